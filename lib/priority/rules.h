/* What an assignment must be like before a search or a classical method may propose it.
 *
 * Tasks fall into bands, which no proposal mixes: handlers on either side of the `isr_limit`, and
 * then threads, of each sign where a kernel gives negative numbers a meaning. Within a band a
 * proposal honours `above`, ranks background tasks last, leaves fixed tasks their numbers, and uses
 * no more levels than there are numbers. The rows of a thread are a unit, which is never parted; so
 * are fixed tasks with one number. */
#ifndef OPAM_PRIORITY_RULES_H
#define OPAM_PRIORITY_RULES_H

#include "model/assignment.h"
#include "model/kernel.h"
#include "priority/pool.h"

/* From the top. */
enum band { BAND_UNMASKED, BAND_HANDLERS, BAND_UPPER_THREADS, BAND_THREADS, BAND_COUNT };

struct band_rules {
    struct number_pool pool;
    bool is_named;    /* by `levels` or the like; otherwise the pool is all that the kernel has */
    bool is_negative; /* the kernel wants its numbers to stay so */
    bool has_fixed;   /* `fixed` tasks, between which the others must find room */
    size_t thread_count;
    size_t capacity; /* the most levels that it may use; MAX_TASKS if there is no limit */
};

/* A plain value: compute it once for a system, and copy it freely. */
struct priority_rules {
    const struct system *system;
    struct band_rules bands[BAND_COUNT];
    size_t
        fixed_handlers; /* without `isr_levels`, all: they keep their numbers and the first ranks */
    bool has_fixed;     /* some band has */
    bool has_units;     /* that, or rows share a thread */
    bool is_scarce;     /* some band is */
    bool must_share;    /* a proposal needs `levels`: for those reasons, or for equal handlers */
    bool may_share;     /* or it may keep the table's ties, as the numbers are named */
    bool states_thresholds; /* every thread gets one in the written table, where that is harmless */
};

/* With these numbers for threads and handlers. Threads without any keep to the kernel's. */
struct priority_rules opam_priority_rules_with(const struct system *system,
                                               struct number_set levels,
                                               struct number_set isr_levels);

static inline struct priority_rules priority_rules_of(const struct system *system)
{
    return opam_priority_rules_with(system, system->levels, system->isr_levels);
}

/* The same, but blind to the kernel's numbers, as the paper's methods are. */
struct priority_rules opam_plain_rules(const struct system *system);

/* Holds the threads to the numbers from the table's least to its greatest, if the kernel has
 * those, and counts them as named. */
void opam_narrow_to_own_span(struct priority_rules *rules);

static inline enum band band_of(const struct system *system, size_t task)
{
    if (system->tasks[task].isr)
        return is_above_isr_limit(system, &system->tasks[task]) ? BAND_UNMASKED : BAND_HANDLERS;
    return kernel_of(system)->cooperative_signs &&
                   is_cooperative_number(system, system->tasks[task].priority) ==
                       (system->highest == HIGHEST_MIN)
               ? BAND_UPPER_THREADS
               : BAND_THREADS;
}

size_t opam_count_levels(const struct system *system, const struct assignment *assignment,
                         enum band band);
/* One past the last rank of the band that has this rank, in an order that keeps to the bands. */
size_t opam_band_end(const struct system *system, const task_id *order, size_t rank);

/* Whether its tasks may have to share levels. */
static inline bool band_is_scarce(const struct priority_rules *rules, enum band band)
{
    return rules->bands[band].thread_count > rules->bands[band].capacity ||
           rules->bands[band].has_fixed;
}

static inline bool names_numbers(const struct priority_rules *rules, enum band band)
{
    return rules->bands[band].is_named;
}

/* Whether every proposal leaves the task its priority. */
static inline bool is_fixed(const struct priority_rules *rules, size_t task)
{
    const struct task *row = &rules->system->tasks[task];
    return row->fixed || (row->isr && rules->fixed_handlers > 0);
}

/* The first row of the task's unit, which stands for it. */
task_id opam_unit_of(const struct priority_rules *rules, size_t task);
/* The unit's next row after this one, or NO_TASK. */
task_id opam_next_in_unit(const struct priority_rules *rules, size_t task);

static inline bool leads_unit(const struct priority_rules *rules, size_t task)
{
    return !rules->has_units || opam_unit_of(rules, task) == task;
}

#define FOR_ROWS_OF_UNIT(row, rules, first)                                                        \
    for (task_id row = (first); (row) != NO_TASK;                                                  \
         (row) = (rules)->has_units ? opam_next_in_unit((rules), (row)) : NO_TASK)

/* A walk along some tasks of one band, from the highest down. Set only `tasks` and `count`. */
struct free_stretch {
    const task_id *tasks;
    size_t count;
    size_t from, to;  /* these lie between two fixed levels, or an end of the list */
    wide first, room; /* and may take so many positions, from this one */
};

/* Goes on to the next stretch; false if there is none. The tasks that it passes get their
 * `numbers`, by task: they are fixed, or share a fixed task's level and may have its number. */
bool opam_next_stretch(const struct priority_rules *rules, const struct assignment *assignment,
                       struct free_stretch *stretch, int64_t *numbers);

/* The rules for an order, pair by pair. */
bool opam_must_outrank(const struct priority_rules *rules, task_id upper, task_id lower);

/* Whether each core's priorities mean nothing to the other cores. */
static inline bool has_several_domains(const struct system *system)
{
    return uses(system, FEATURE_BOUND_CORES) && !uses(system, FEATURE_REMOTE_LOCKS);
}

/* Whether the table gives one priority to two units of one core, other than fixed handlers. */
bool opam_has_movable_tie(const struct priority_rules *rules);

#endif
