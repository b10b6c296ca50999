/* What an assignment must be like before a search or a classical method may propose it.
 *
 * Tasks fall into bands, which no proposal mixes: handlers, and then threads; under Zephyr the
 * threads with negative numbers have a band of their own. Within a band a proposal honours `above`,
 * ranks background tasks last, and uses no more levels than there are numbers. */
#ifndef OPAM_MODEL_PROPOSAL_H
#define OPAM_MODEL_PROPOSAL_H

#include "model/assignment.h"

/* From the top. */
enum band { BAND_HANDLERS, BAND_UPPER_THREADS, BAND_THREADS, BAND_COUNT };

enum band opam_band_of(const struct system *system, const struct task *task);
/* How many levels the band may use; MAX_TASKS if there is no limit. */
size_t opam_band_capacity(const struct system *system, enum band band);
/* The same, of the numbers that `levels` or `isr_levels` name; 0 if they name none. */
wide opam_band_number_count(const struct system *system, enum band band);
/* The band's part of one range of those numbers. It is empty if least > greatest. */
struct number_range opam_band_range(const struct system *system, enum band band, size_t index);

static inline const struct number_set *band_numbers(const struct system *system, enum band band)
{
    return band == BAND_HANDLERS ? &system->isr_levels : &system->levels;
}

static inline bool keeps_its_priority(const struct system *system, const struct task *task)
{
    return task->isr && system->isr_levels.range_count == 0;
}

/* Those tasks have the first ranks of every proposal. */
static inline size_t fixed_handler_count(const struct system *system)
{
    return system->isr_levels.range_count == 0 ? system->handler_count : 0;
}

/* Whether a proposal needs `levels`: there are too few numbers, or equal handlers stay equal. */
bool opam_proposals_share_levels(const struct system *system);

/* The same, or a proposal may keep the table's ties, since `levels` says that equals are meant. */
bool opam_proposals_may_share_levels(const struct system *system);

/* Makes an order keep to the bands and to `above`. One that does so already stays as it is. */
void opam_proposal_mend_order(const struct system *system, task_id *order);
/* Mends the order, and sets the levels, if the assignment has room for them. Where there are too
 * few, those neighbours share one that delay each other least. */
void opam_proposal_from_order(const struct system *system, struct assignment *assignment);
/* The same, for an order with levels: tasks that share one go on doing so where they may. */
void opam_proposal_mend(const struct system *system, struct assignment *assignment);

/* proposal_numbers.c */

/* The priority numbers, by task, that express an assignment. From `levels` they are chosen so that
 * the most tasks keep theirs. Otherwise they are the table's own, dealt out afresh, or, where those
 * are too few, 1 to n. */
void opam_proposal_priorities(const struct system *system, const struct assignment *assignment,
                              int64_t *priorities);
/* The number for a task's `threshold` cell, beside those priorities. */
int64_t opam_proposal_threshold(const struct system *system, const struct assignment *assignment,
                                const int64_t *priorities, size_t task);
/* The fewest tasks that must move to turn the given assignment into this one. */
size_t opam_proposal_moves(const struct system *system, const struct assignment *assignment);
/* The same, and which tasks those are. */
size_t opam_proposal_moved_tasks(const struct system *system, const struct assignment *assignment,
                                 bool *moved);

#endif
