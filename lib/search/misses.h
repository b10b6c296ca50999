/* The hard tasks that are known to be able to miss their deadlines under one assignment. */
#ifndef OPAM_SEARCH_MISSES_H
#define OPAM_SEARCH_MISSES_H

#include "check/check.h"
#include "sim/evaluator.h"

/* Starts zeroed. */
struct known_misses {
    size_t count;
    bool missed[MAX_TASKS];
    task_id worst; /* the one with the greatest lateness, if there are any */
    ticks lateness;
};

/* `lateness` is 0 for a miss that no sequence has shown. */
void opam_note_miss(struct known_misses *known, task_id task, ticks lateness);
/* Notes the tasks that the bounds say can miss, perhaps only beyond the horizon. */
void opam_note_refuted(struct known_misses *known, const struct verdict *verdict);
/* Notes the misses on some workloads. False when memory runs out. */
bool opam_note_misses(struct known_misses *known, const struct system *system,
                      const struct assignment *assignment, const struct workload *workloads,
                      size_t count);

#endif
