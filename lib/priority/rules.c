#include "priority/rules.h"

#include "model/ties.h"

static const struct number_range every_number = {INT64_MIN, INT64_MAX};

size_t opam_count_levels(const struct system *system, const struct assignment *assignment,
                         enum band band)
{
    size_t count = 0;
    for (size_t rank = 0; rank < system->task_count; rank++)
        count +=
            level_at(assignment, rank) == rank && band_of(system, assignment->order[rank]) == band;
    return count;
}

static void find_capacity(struct band_rules *rules, const struct system *system, enum band band)
{
    rules->number_count = 0;
    for (size_t i = 0; i < rules->range_count; i++)
        rules->number_count += range_size(band_range(rules, i));
    if (rules->range_count == 0 || rules->number_count >= MAX_TASKS)
        rules->capacity = MAX_TASKS;
    else if (rules->number_count > 0)
        rules->capacity = (size_t)rules->number_count;
    else /* No named number has the band's sign, so it makes do with its own. */
        rules->capacity = opam_count_levels(system, &system->given, band);
}

static void find_sharing(struct priority_rules *rules)
{
    const struct system *system = rules->system;
    rules->is_scarce = false;
    for (enum band band = 0; band < BAND_COUNT; band++) {
        find_capacity(&rules->bands[band], system, band);
        rules->is_scarce |= band_is_scarce(rules, band);
    }
    rules->must_share = rules->is_scarce;
    for (size_t rank = 0; rank < rules->fixed_handlers; rank++)
        rules->must_share |= level_at(&system->given, rank) != rank;
    rules->may_share = rules->must_share ||
                       (names_numbers(rules, BAND_THREADS) && uses(system, FEATURE_FIFO_LEVELS));
}

struct priority_rules opam_priority_rules_with(const struct system *system,
                                               struct number_set levels,
                                               struct number_set isr_levels)
{
    struct priority_rules rules = {
        system, .fixed_handlers = isr_levels.range_count == 0 ? system->handler_count : 0};
    for (enum band band = 0; band < BAND_COUNT; band++) {
        const struct number_set numbers = band == BAND_HANDLERS ? isr_levels : levels;
        rules.bands[band] = (struct band_rules){numbers.range_count, numbers.ranges, every_number};
    }
    if (kernel_of(system)->cooperative_signs) {
        const bool counts_up = system->highest == HIGHEST_MIN;
        struct band_rules *negative = &rules.bands[counts_up ? BAND_UPPER_THREADS : BAND_THREADS];
        negative->is_negative = true;
        negative->window.greatest = -1;
        rules.bands[counts_up ? BAND_THREADS : BAND_UPPER_THREADS].window.least = 0;
    }
    for (size_t id = 0; id < system->task_count; id++)
        rules.bands[band_of(system, id)].task_count++;
    find_sharing(&rules);
    return rules;
}

static bool has_room_around(const struct band_rules *band, struct number_range span)
{
    for (size_t i = 0; i < band->range_count; i++)
        if (band->ranges[i].least <= span.least && span.greatest <= band->ranges[i].greatest)
            return range_size(band->ranges[i]) > range_size(span);
    return band->range_count == 0;
}

bool opam_narrow_to_own_span(struct priority_rules *rules)
{
    const struct system *system = rules->system;
    if (system->handler_count == system->task_count)
        return false;
    const int64_t first = system->tasks[system->given.order[system->handler_count]].priority;
    const int64_t last = system->tasks[system->given.order[system->task_count - 1]].priority;
    const struct number_range span = {min_i64(first, last), max_i64(first, last)};
    if (!has_room_around(&rules->bands[BAND_THREADS], span))
        return false;
    for (enum band band = BAND_UPPER_THREADS; band < BAND_COUNT; band++) {
        struct band_rules *threads = &rules->bands[band];
        threads->range_count = 1;
        threads->ranges = &every_number;
        threads->window = (struct number_range){max_i64(threads->window.least, span.least),
                                                min_i64(threads->window.greatest, span.greatest)};
    }
    find_sharing(rules);
    return true;
}

size_t opam_band_end(const struct system *system, const task_id *order, size_t rank)
{
    const enum band band = band_of(system, order[rank]);
    while (rank < system->task_count && band_of(system, order[rank]) == band)
        rank++;
    return rank;
}

bool opam_must_outrank(const struct priority_rules *rules, task_id upper, task_id lower)
{
    const struct system *system = rules->system;
    const struct task *tasks = system->tasks;
    if (band_of(system, upper) != band_of(system, lower))
        return band_of(system, upper) < band_of(system, lower);
    if (is_fixed(rules, upper))
        return order_rank_of(system->given.order, upper) <
               order_rank_of(system->given.order, lower);
    for (size_t k = 0; k < tasks[upper].above.count; k++)
        if (tasks[upper].above.ids[k] == lower)
            return true;
    return tasks[upper].type != TYPE_BACKGROUND && tasks[lower].type == TYPE_BACKGROUND &&
           tasks[lower].above.count == 0;
}

bool opam_has_movable_tie(const struct priority_rules *rules)
{
    const struct system *system = rules->system;
    return opam_find_tie_in(system, &system->given, rules->fixed_handlers, system->task_count,
                            TIE_ON_ONE_CORE)
               .lower != NO_TASK;
}
