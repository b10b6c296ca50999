/* What an assignment must be like before a search or a classical method may propose it.
 *
 * Tasks fall into bands, which no proposal mixes: handlers, and then threads. Where a kernel gives
 * negative numbers a meaning, the threads of each sign are a band. Within a band a proposal honours
 * `above`, ranks background tasks last, and uses no more levels than there are numbers. */
#ifndef OPAM_PRIORITY_RULES_H
#define OPAM_PRIORITY_RULES_H

#include "model/assignment.h"
#include "model/kernel.h"

/* From the top. */
enum band { BAND_HANDLERS, BAND_UPPER_THREADS, BAND_THREADS, BAND_COUNT };

struct band_rules {
    size_t range_count; /* 0 if nothing names its numbers */
    const struct number_range *ranges;
    struct number_range window; /* the band takes only the numbers within this */
    wide number_count;          /* of those */
    bool is_negative;           /* the kernel wants its numbers to stay so */
    size_t task_count;
    size_t capacity; /* the most levels that it may use; MAX_TASKS if there is no limit */
};

/* A plain value: compute it once for a system, and copy it freely. */
struct priority_rules {
    const struct system *system;
    struct band_rules bands[BAND_COUNT];
    size_t fixed_handlers; /* these keep their priorities, and the first ranks */
    bool is_scarce;        /* some band has more tasks than levels */
    bool must_share;       /* a proposal needs `levels`: for that reason, or for fixed equals */
    bool may_share;        /* or it may keep the table's ties, as the numbers are named */
};

/* With these numbers for threads and handlers. Handlers without any keep their own. */
struct priority_rules opam_priority_rules_with(const struct system *system,
                                               struct number_set levels,
                                               struct number_set isr_levels);

static inline struct priority_rules priority_rules_of(const struct system *system)
{
    return opam_priority_rules_with(system, system->levels, system->isr_levels);
}

/* Holds the threads to the numbers from the table's least to its greatest. Returns false, and
 * changes nothing, unless the rules allow all of those and more. */
bool opam_narrow_to_own_span(struct priority_rules *rules);

/* The band's part of one range of its numbers. It is empty if least > greatest. */
static inline struct number_range band_range(const struct band_rules *band, size_t index)
{
    const struct number_range range = band->ranges[index];
    return (struct number_range){max_i64(range.least, band->window.least),
                                 min_i64(range.greatest, band->window.greatest)};
}

static inline wide range_size(struct number_range range)
{
    return range.least <= range.greatest ? (wide)range.greatest - range.least + 1 : 0;
}

static inline enum band band_of(const struct system *system, size_t task)
{
    if (system->tasks[task].isr)
        return BAND_HANDLERS;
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

static inline bool band_is_scarce(const struct priority_rules *rules, enum band band)
{
    return rules->bands[band].task_count > rules->bands[band].capacity;
}

static inline bool names_numbers(const struct priority_rules *rules, enum band band)
{
    return rules->bands[band].range_count > 0;
}

/* Whether every proposal leaves the task its priority. */
static inline bool is_fixed(const struct priority_rules *rules, size_t task)
{
    return rules->fixed_handlers > 0 && rules->system->tasks[task].isr;
}

/* The rules for an order, pair by pair. */
bool opam_must_outrank(const struct priority_rules *rules, task_id upper, task_id lower);

/* Whether each core's priorities mean nothing to the other cores. */
static inline bool has_several_domains(const struct system *system)
{
    return uses(system, FEATURE_BOUND_CORES) && !uses(system, FEATURE_REMOTE_LOCKS);
}

/* Whether the table gives one priority to two tasks of one core that a proposal may move. */
bool opam_has_movable_tie(const struct priority_rules *rules);

#endif
