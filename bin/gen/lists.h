/* The lists and ranges that opam-gen's flags take. */
#ifndef OPAM_BIN_GEN_LISTS_H
#define OPAM_BIN_GEN_LISTS_H

#include "synth/generator.h"

/* The values of a flag, each as one would type it alone. */
struct sweep {
    size_t count;
    const char **values;
    bool is_list; /* even if of one value */
};

/* Reads values and ranges between commas, such as "0.5,0.7..0.9:0.1"; a step is 1 unless given. */
bool parse_sweep(struct sweep *sweep, const char *text, struct arena *arena, struct error *error);
/* Reads "0.01..0.3" into the recipe's bounds on one task's load. */
bool parse_task_load(const char *text, void *recipe, struct error *error);
/* Reads "log-uniform", "uniform" or a list of times such as "5,10,1s", which goes in the arena. */
bool parse_periods(struct period_choice *periods, const char *text, struct decimal tick,
                   struct arena *arena, struct error *error);

#endif
