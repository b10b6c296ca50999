/* How much the tasks ask of the cores when they arrive at their densest. */
#ifndef OPAM_MODEL_LOAD_H
#define OPAM_MODEL_LOAD_H

#include "model/bound.h"

/* A sum of utilisations, which starts zeroed. It is exact while its fraction fits, so that a
 * system that is exactly full is not taken for an overloaded one. */
struct load {
    wide numerator, denominator;
    bool inexact;
    long double value;
};

/* Adds `work` ticks in every `period`. */
void opam_load_add(struct load *load, ticks work, struct ratio period);
bool opam_load_exceeds(const struct load *load, size_t cores);

/* Of all tasks, triggered ones included. */
struct load opam_total_load(const struct system *system);

/* Fills `loads`, by task: the share of a core that its jobs need, from all their sources. */
void opam_task_loads(const struct system *system, double *loads);
/* Their sum on a bound core; a shared queue is core 0. */
#define ALL_CORES SIZE_MAX
double opam_queue_load(const struct system *system, size_t core);

/* Fills `lengths`, by task: from the arrival that begins its longest chain of triggers to its own
 * finish, with all jitter and waits, and no other task in its way. Capped at MAX_TICKS + 1. */
void opam_chain_lengths(const struct system *system, ticks *lengths);

enum overload_of {
    OF_THE_TASK,
    OF_HARD_TASKS, /* the task, or a hard one before it in the order */
    OF_ANY_TASK    /* perhaps only a soft one, whose backlog then leaves room for the task */
};

/* Whether a backlog can surely grow without end, because the task at `rank` and those above it ask
 * for more than their cores can give. Of `bounds`, by task, only the responses are read. */
bool opam_is_overloaded(const struct system *system, const struct assignment *assignment,
                        const struct bound *bounds, size_t rank, enum overload_of whose);

#endif
