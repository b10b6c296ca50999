/* Audsley's scheme, which fills the ranks from the lowest up, for the methods that build on it. */
#ifndef OPAM_ASSIGN_AUDSLEY_H
#define OPAM_ASSIGN_AUDSLEY_H

#include "assign/assigner.h"

/* partial.c: an assignment that is being filled. */
struct partial {
    struct assigner *assigner;
    /* What trials see. The unplaced tasks come first, in the order that they started in. */
    struct assignment trial;
    uint16_t *ends; /* by task: one past the last rank of its level; 0 while it is unplaced */
    size_t unplaced;
    /* The open level has the ranks from `unplaced` to `end`. */
    size_t end;
    enum band band;
    wide position;      /* in the band's pool: so many numbers are left above the open level */
    task_id next_fixed; /* the band's lowest fixed unit that is unplaced; it may begin any level */
    bool takes_free_tasks; /* the open level has a number from the pool */
    bool is_scarce;        /* the band is, and its tasks may share a level */
    void *context;         /* for the level test */
    bool ranks_by_row;     /* trials take a level's later rows for lower, as under `ties rows` */
};

/* The units, each by its first row, that may take the open level, from the lowest in the starting
 * order up. */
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
static inline bool partial_is_complete(const struct partial *partial)
{
    return partial->unplaced <= partial->assigner->rules->fixed_handlers;
}

/* The highest position that a task may take below the next fixed unit. */
wide opam_partial_last_position(const struct partial *partial);
/* Opens the next level. False if its band has no number left. */
bool opam_partial_open_level(struct partial *partial);
/* Whether `above`, the bands, fixed tasks and the rows let an unplaced unit join the open level. */
bool opam_partial_allows(const struct partial *partial, task_id task);
/* Whether it is a background task that may join, and so comes before any other. */
bool opam_must_go_last(const struct partial *partial, task_id task);
/* Lists those that may: only the background tasks, while there are any. */
void opam_list_candidates(const struct partial *partial, struct candidates *candidates);
/* Places the whole unit. */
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

/* Whether each row of a unit, or each hard one, meets its deadline there despite a further burst.
 */
bool opam_unit_is_in_time(const struct partial *partial, task_id unit, bool only_hard, ticks burst);

static inline bool is_in_time(const struct partial *partial, task_id task)
{
    return opam_unit_is_in_time(partial, task, false, 0);
}

static inline bool is_safe_at_level(const struct partial *partial, task_id task)
{
    return opam_unit_is_in_time(partial, task, true, 0);
}

/* Whether an unplaced task will do on the open level. If so, it must also do on any higher one. */
typedef bool level_test(const struct partial *partial, task_id task);

/* Who gets the rank, or NO_TASK if none will do. */
typedef task_id rank_choice(struct candidates *candidates);
task_id opam_first_passing(const struct candidates *candidates, level_test *passes);

/* Drops the hard candidates, unless there are no others. */
void opam_prefer_soft(struct candidates *candidates);

/* Rearranges the draft's order, and fits it to the levels. Where no task will do, a soft one gets
 * the rank, or else the one with the longest deadline. */
void opam_audsley(struct assigner *assigner, rank_choice *choose, struct assignment *draft);

/* Completes the assignment by giving each level every task that passes there, which takes the
 * fewest levels (Audsley 2001). False if there are too few. */
bool opam_fill_levels(struct partial *partial, level_test *passes);
/* The same from the start, and then splits levels. It adopts the outcome if that is proved safe. */
bool opam_adopt_filled_levels(struct assigner *assigner, level_test *passes, void *context);

/* Whether the result of opam_audsley() stands: it is proved safe, or no order is. */
bool opam_audsley_settles(struct assigner *assigner);
/* Trials assume that all other tasks are in time, so a late soft task can mislead them. */
bool opam_has_soft_task(const struct system *system);
/* A trial is weaker than a whole proof, so where a search fails a simpler order may still be
 * proved. This adopts the first that is: the fewest levels; with `search_again`, a search that
 * ranks soft tasks lowest; dkc, dm and rm; and the given order. */
void opam_fall_back(struct assigner *assigner, bool search_again);

#endif
