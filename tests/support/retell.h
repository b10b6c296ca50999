/* Reads a task or arrival table and tells it again, so that two readings can be compared as text.
 * The fuzz targets use this too, so it does without Check. */
#ifndef OPAM_TESTS_RETELL_H
#define OPAM_TESTS_RETELL_H

#include "table/tasks/subject.h"

/* Starts zeroed. */
struct retelling {
    char *table;      /* as the commands write it: an arrival table, if the first file is one */
    char *model;      /* every figure of the systems and sequences, in ticks */
    uint64_t numbers; /* a hash of the priorities and thresholds */
    size_t doubt_count;
    struct error error;
    struct error warnings; /* all of them, each followed by a space */
};

/* A stream that gives these bytes. */
FILE *open_text(const char *text, size_t size);

/* Every figure of a system, in ticks. */
void describe_system(FILE *file, const struct system *system);

/* False as soon as a subject is refused. Free the retelling whatever the result. */
bool retell_source(struct retelling *retelling, const struct subject_source *source);
/* The table is named t.csv. */
bool retell(struct retelling *retelling, const char *table, size_t size);
void retelling_free(struct retelling *retelling);

#endif
