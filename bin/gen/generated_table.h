/* The text side of the generator: lists of periods in, task tables out. */
#ifndef OPAM_BIN_GEN_GENERATED_TABLE_H
#define OPAM_BIN_GEN_GENERATED_TABLE_H

#include "synth/generator.h"
#include "table/tasks/settings.h"

/* Reads "log-uniform", "uniform" or a list of times such as "5,10,1s", which goes in the arena. */
bool parse_periods(struct period_choice *periods, const char *text, struct decimal tick,
                   struct arena *arena, struct error *error);

/* Writes a system from opam_generate(), with the settings that were given. */
void write_generated(struct writer *writer, const struct recipe *recipe,
                     const struct system *system, const struct settings *settings);

#endif
