/* An assignment that is being filled from the lowest level up. */
#ifndef OPAM_ASSIGN_PARTIAL_H
#define OPAM_ASSIGN_PARTIAL_H

#include "assign/assigner.h"

struct partial {
    struct assigner *assigner;
    /* What trials see. The unplaced tasks come first, in the order that they started in. */
    struct assignment trial;
    uint16_t *ends; /* by task: one past the last rank of its level; 0 while it is unplaced */
    size_t unplaced;
    /* The open level has the ranks from `unplaced` to `end`. */
    size_t end;
    enum band band;
    size_t spare_levels; /* of that band, above the open one */
    bool is_scarce;      /* the band has more tasks than levels */
    bool ranks_by_row;   /* trials take a level's later rows for lower, as under `ties rows` */
};

/* The tasks that may take the open level, from the lowest in the starting order up. */
struct candidates {
    const struct partial *partial;
    size_t count;
    task_id tasks[MAX_TASKS];
};

/* Works in the draft's order, which keeps to the bands, and in its levels. No level is open. */
struct partial opam_partial_start(struct assigner *assigner, struct assignment *draft);
/* The same, after sorting the draft by dkc. */
struct partial opam_partial_from_dkc(struct assigner *assigner, struct assignment *draft);
struct partial opam_partial_copy(const struct partial *partial, task_id *order, uint16_t *ends);
/* Whether only handlers that keep their priorities are left. */
bool opam_partial_is_complete(const struct partial *partial);
/* Opens the next level. False if its band has no number left. */
bool opam_partial_open_level(struct partial *partial);
/* Whether `above`, the bands and the rows let an unplaced task join the open level. */
bool opam_partial_allows(const struct partial *partial, task_id task);
/* Lists those that may: only the background tasks, while there are any. */
void opam_list_candidates(const struct partial *partial, struct candidates *candidates);
void opam_partial_place(struct partial *partial, task_id task);
/* Writes a complete partial's order and levels to a draft, which may be the one it works in. */
void opam_partial_finish(const struct partial *partial, struct assignment *draft);

/* Call this before a trial, after placing a task or using the analysis for anything else. */
static inline void partial_prepare_trials(const struct partial *partial)
{
    opam_prepare_trials(partial->assigner, &partial->trial);
}

/* An unplaced task on the open level. */
static inline struct trial partial_trial(const struct partial *partial, task_id task)
{
    return (struct trial){task, (partial->ranks_by_row ? partial->unplaced : partial->end) - 1};
}

static inline bool is_in_time(const struct partial *partial, task_id task)
{
    return opam_admits(partial->assigner, partial_trial(partial, task));
}

static inline bool is_safe_at_level(const struct partial *partial, task_id task)
{
    return !partial->assigner->system->tasks[task].hard || is_in_time(partial, task);
}

#endif
