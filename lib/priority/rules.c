#include "priority/rules.h"

#include "priority/frames.h"

static const struct number_range every_number = {-MAX_TICKS, MAX_TICKS};
/* From osPriorityLow to osPriorityRealtime: the names that CMSIS-RTOS 1 and 2 both have. */
static const struct number_range cmsis_numbers[] = {{8, 8},   {16, 16}, {24, 24},
                                                    {32, 32}, {40, 40}, {48, 48}};

size_t opam_count_levels(const struct system *system, const struct assignment *assignment,
                         enum band band)
{
    size_t count = 0;
    for (size_t rank = 0; rank < system->task_count; rank++)
        count +=
            level_at(assignment, rank) == rank && band_of(system, assignment->order[rank]) == band;
    return count;
}

static void find_sharing(struct priority_rules *rules)
{
    const struct system *system = rules->system;
    rules->is_scarce = false;
    for (enum band band = 0; band < BAND_COUNT; band++) {
        struct band_rules *own = &rules->bands[band];
        own->capacity = own->pool.size < MAX_TASKS ? (size_t)own->pool.size : MAX_TASKS;
        /* If no named number lies on the band's side, it makes do with its own. */
        if (own->capacity == 0)
            own->capacity = opam_count_levels(system, &system->given, band);
        rules->is_scarce |= band_is_scarce(rules, band);
    }
    rules->must_share = rules->is_scarce || rules->has_units;
    for (size_t rank = 0; rank < rules->fixed_handlers; rank++)
        rules->must_share |= level_at(&system->given, rank) != rank;
    rules->may_share =
        rules->must_share || (names_numbers(rules, BAND_THREADS) &&
                              uses(system, FEATURE_FIFO_LEVELS) && !kernel_of(system)->is_bus);
}

/* Of the threads' priorities, or of those that the table states. It is empty if there are none. */
static struct number_range own_span(const struct system *system, bool only_stated)
{
    struct number_range span = {INT64_MAX, INT64_MIN};
    for (const struct task *task = system->tasks; task < system->tasks + system->task_count; task++)
        if (!task->isr && !(only_stated && task->lacks_priority))
            span = (struct number_range){min_i64(span.least, task->priority),
                                         max_i64(span.greatest, task->priority)};
    return span;
}

static struct number_range kernel_numbers(const struct system *system)
{
    const struct kernel_facts *kernel = kernel_of(system);
    if (kernel->is_bus)
        return (struct number_range){0, opam_greatest_frame_number(system)};
    const struct number_range own =
        kernel->numbers_may_widen ? own_span(system, true) : kernel->numbers;
    return (struct number_range){min_i64(own.least, kernel->numbers.least),
                                 max_i64(own.greatest, kernel->numbers.greatest)};
}

/* Gives the upper band the numbers that outrank `edge`, and the next band the rest. */
static void divide_numbers(struct band_rules *upper, int64_t edge)
{
    const bool counts_up = upper->pool.counts_up;
    const int64_t last_lesser = counts_up ? edge - 1 : edge;
    opam_pool_narrow(&upper[!counts_up].pool, (struct number_range){INT64_MIN, last_lesser});
    opam_pool_narrow(&upper[counts_up].pool, (struct number_range){last_lesser + 1, INT64_MAX});
}

static struct band_rules band_with(const struct system *system, bool isr, struct number_set named,
                                   struct number_range unnamed)
{
    const bool counts_up = outranks(system, isr, 0, 1);
    const struct number_range all = {INT64_MIN, INT64_MAX};
    struct band_rules band = {{named.range_count, named.ranges, all, counts_up},
                              named.range_count > 0};
    if (!band.is_named)
        band.pool = (struct number_pool){1, &every_number, unnamed, counts_up};
    opam_pool_narrow(&band.pool, all);
    return band;
}

static struct priority_rules rules_of_bands(const struct system *system, struct band_rules handlers,
                                            struct band_rules threads)
{
    struct priority_rules rules = {system,
                                   {handlers, handlers, threads, threads},
                                   handlers.is_named ? 0 : system->handler_count};
    if (system->has_isr_limit && handlers.is_named)
        divide_numbers(&rules.bands[BAND_UNMASKED], system->isr_limit);
    if (kernel_of(system)->cooperative_signs) {
        divide_numbers(&rules.bands[BAND_UPPER_THREADS], threads.pool.counts_up ? 0 : -1);
        rules.bands[threads.pool.counts_up ? BAND_UPPER_THREADS : BAND_THREADS].is_negative = true;
    }
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        struct band_rules *band = &rules.bands[band_of(system, id)];
        band->thread_count += task->thread == id;
        band->has_fixed |= task->fixed && (handlers.is_named || !task->isr);
        rules.has_fixed |= band->has_fixed;
    }
    rules.has_units = rules.has_fixed || uses(system, FEATURE_THREADS);
    /* Room beside a fixed task is not found among negative numbers that the table never used. */
    for (enum band band = BAND_UPPER_THREADS;
         rules.has_fixed && !threads.is_named && band < BAND_COUNT; band++)
        if (!rules.bands[band].is_negative)
            opam_pool_narrow(
                &rules.bands[band].pool,
                (struct number_range){min_i64(own_span(system, true).least, 0), INT64_MAX});
    find_sharing(&rules);
    return rules;
}

struct priority_rules opam_priority_rules_with(const struct system *system,
                                               struct number_set levels,
                                               struct number_set isr_levels)
{
    struct band_rules threads = band_with(system, false, levels, kernel_numbers(system));
    if (system->has_cmsis_names && !threads.is_named) {
        threads.is_named = true;
        threads.pool.range_count = COUNT_OF(cmsis_numbers);
        threads.pool.ranges = cmsis_numbers;
        opam_pool_narrow(&threads.pool, every_number);
    }
    return rules_of_bands(system, band_with(system, true, isr_levels, every_number), threads);
}

struct priority_rules opam_plain_rules(const struct system *system)
{
    return rules_of_bands(system, band_with(system, true, system->isr_levels, every_number),
                          band_with(system, false, system->levels, every_number));
}

void opam_narrow_to_own_span(struct priority_rules *rules)
{
    const struct system *system = rules->system;
    bool fits = true;
    for (size_t id = 0; id < system->task_count; id++)
        fits &=
            opam_pool_has(&rules->bands[band_of(system, id)].pool, system->tasks[id].priority) ||
            system->tasks[id].isr;
    for (enum band band = BAND_UPPER_THREADS; band < BAND_COUNT; band++) {
        rules->bands[band].is_named = true;
        if (fits)
            opam_pool_narrow(&rules->bands[band].pool, own_span(system, false));
    }
    find_sharing(rules);
}

static bool are_one_unit(const struct priority_rules *rules, size_t a, size_t b)
{
    const struct task *tasks = rules->system->tasks;
    return tasks[a].thread == tasks[b].thread ||
           (tasks[a].fixed && tasks[b].fixed &&
            rules->system->given.levels[a] == rules->system->given.levels[b]);
}

task_id opam_unit_of(const struct priority_rules *rules, size_t task)
{
    if (!rules->system->tasks[task].fixed || !rules->has_fixed)
        return rules->system->tasks[task].thread;
    task_id first = 0;
    while (!are_one_unit(rules, first, task))
        first++;
    return first;
}

task_id opam_next_in_unit(const struct priority_rules *rules, size_t task)
{
    for (size_t next = task + 1; next < rules->system->task_count; next++)
        if (are_one_unit(rules, task, next))
            return (task_id)next;
    return NO_TASK;
}

size_t opam_band_end(const struct system *system, const task_id *order, size_t rank)
{
    const enum band band = band_of(system, order[rank]);
    while (rank < system->task_count && band_of(system, order[rank]) == band)
        rank++;
    return rank;
}

/* The fixed task whose number the task at this index has, or NO_TASK. */
static task_id find_pin(const struct priority_rules *rules, const struct assignment *assignment,
                        const struct free_stretch *stretch, size_t index)
{
    const task_id *tasks = stretch->tasks;
    const struct band_rules *band = &rules->bands[band_of(rules->system, tasks[index])];
    if (is_fixed(rules, tasks[index]) || band->pool.size == 0)
        return tasks[index];
    if (!band->has_fixed || !assignment->levels)
        return NO_TASK;
    const uint16_t level = assignment->levels[tasks[index]];
    while (index > 0 && assignment->levels[tasks[index - 1]] == level)
        index--;
    for (; index < stretch->count && assignment->levels[tasks[index]] == level; index++)
        if (is_fixed(rules, tasks[index]) &&
            opam_pool_has(&band->pool, rules->system->tasks[tasks[index]].priority))
            return tasks[index];
    return NO_TASK;
}

bool opam_next_stretch(const struct priority_rules *rules, const struct assignment *assignment,
                       struct free_stretch *stretch, int64_t *numbers)
{
    const struct task *tasks = rules->system->tasks;
    const struct number_pool *pool = &rules->bands[band_of(rules->system, stretch->tasks[0])].pool;
    task_id pin = NO_TASK;
    for (stretch->from = stretch->to;
         stretch->from < stretch->count &&
         (pin = find_pin(rules, assignment, stretch, stretch->from)) != NO_TASK;
         stretch->from++) {
        numbers[stretch->tasks[stretch->from]] = tasks[pin].priority;
        stretch->first = position_below(pool, tasks[pin].priority);
    }
    for (stretch->to = stretch->from;
         stretch->to < stretch->count &&
         (pin = find_pin(rules, assignment, stretch, stretch->to)) == NO_TASK;)
        stretch->to++;
    stretch->room = (pin == NO_TASK ? pool->size : opam_pool_position(pool, tasks[pin].priority)) -
                    stretch->first;
    return stretch->from < stretch->count;
}

bool opam_must_outrank(const struct priority_rules *rules, task_id upper, task_id lower)
{
    const struct system *system = rules->system;
    const struct task *tasks = system->tasks;
    if (band_of(system, upper) != band_of(system, lower))
        return band_of(system, upper) < band_of(system, lower);
    if (is_fixed(rules, upper) && is_fixed(rules, lower))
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
    task_id last[MAX_CORES];
    memset(last, 0xff, system->cores * sizeof *last);
    for (size_t rank = rules->fixed_handlers; rank < system->task_count; rank++) {
        const task_id id = system->given.order[rank];
        task_id *upper = &last[system->tasks[id].core];
        if (*upper != NO_TASK && system->given.levels[*upper] == system->given.levels[id] &&
            !are_one_unit(rules, *upper, id))
            return true;
        *upper = id;
    }
    return false;
}
