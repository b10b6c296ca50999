#include "priority/numbers.h"

#include "priority/frames.h"

enum { ALL_CORES = MAX_CORES };

/* The tasks that take their numbers from one pool: a band, or its part on one core. */
struct number_users {
    const struct priority_rules *rules;
    enum band band;
    size_t core;
    size_t count, level_count;
    task_id tasks[MAX_TASKS];   /* from the highest down */
    uint16_t places[MAX_TASKS]; /* beside them: their levels, counted from 0 */
};

static void find_users(struct number_users *users, const struct assignment *assignment)
{
    const struct system *system = users->rules->system;
    users->count = users->level_count = 0;
    for (size_t rank = 0, level = NOT_FOUND; rank < system->task_count; rank++) {
        const task_id id = assignment->order[rank];
        if (band_of(system, id) != users->band ||
            (users->core != ALL_CORES && system->tasks[id].core != users->core))
            continue;
        users->level_count += level_at(assignment, rank) != level;
        level = level_at(assignment, rank);
        users->tasks[users->count] = id;
        users->places[users->count++] = (uint16_t)(users->level_count - 1);
    }
}

/* If a task keeps its number, a certain count of higher numbers is skipped. Tasks can keep theirs
 * together if that count never falls from level to level, and is equal within one. So this finds
 * the longest non-decreasing subsequence of skipped numbers. */
static void keep_most_numbers(const struct number_users *users, const struct free_stretch *stretch,
                              int64_t *priorities)
{
    const struct task *tasks = users->rules->system->tasks;
    const struct number_pool *pool = &users->rules->bands[users->band].pool;
    const uint16_t *places = users->places;
    const wide first = stretch->first - places[stretch->from];
    const wide spare = stretch->room - (places[stretch->to - 1] - places[stretch->from] + 1);
    int64_t unused[MAX_TASKS];
    uint16_t kept[MAX_TASKS];
    task_id previous[MAX_TASKS];
    size_t last = NO_TASK;
    for (size_t i = stretch->from; i < stretch->to; i++) {
        const struct task *task = &tasks[users->tasks[i]];
        const wide skipped = opam_pool_position(pool, task->priority) - first - places[i];
        const bool may_keep = task->thread == users->tasks[i] &&
                              opam_pool_has(pool, task->priority) && skipped >= 0 &&
                              skipped <= spare && skipped < INT64_MAX;
        unused[i] = may_keep ? (int64_t)skipped : -1;
        kept[i] = may_keep;
        previous[i] = NO_TASK;
        for (size_t j = stretch->from; may_keep && j < i; j++) {
            if (kept[j] >= kept[i] &&
                (places[j] == places[i] ? unused[j] == unused[i] : unused[j] <= unused[i])) {
                kept[i] = kept[j] + 1;
                previous[i] = (task_id)j;
            }
        }
        if (may_keep && (last == NO_TASK || kept[i] > kept[last]))
            last = i;
    }
    /* With none to keep, the numbers start from the least. */
    wide skipped = last != NO_TASK ? unused[last] : pool->counts_up || spare < 0 ? 0 : spare;
    for (size_t i = stretch->to; i-- > stretch->from;) {
        for (; last != NO_TASK && places[last] >= places[i]; last = previous[last])
            skipped = unused[last];
        priorities[users->tasks[i]] = opam_pool_number(pool, first + places[i] + skipped);
    }
}

/* The table's own numbers, if they are enough and the kernel has them; else 1 to n, or -n to -1. */
static void deal_numbers(struct number_users *users, const struct assignment *assignment,
                         int64_t *priorities)
{
    const struct system *system = users->rules->system;
    const struct band_rules *band = &users->rules->bands[users->band];
    const size_t needed = users->level_count;
    int64_t own[MAX_TASKS]; /* by the table's level */
    find_users(users, &system->given);
    for (size_t i = 0; i < users->count; i++)
        own[users->places[i]] = system->tasks[users->tasks[i]].priority;
    const bool own_will_do = users->level_count >= needed &&
                             (band->is_named || (opam_pool_has(&band->pool, own[0]) &&
                                                 opam_pool_has(&band->pool, own[needed - 1])));
    const int64_t least = band->is_negative ? -(int64_t)needed
                          : !band->is_named && band->pool.size == (wide)needed
                              ? band->pool.window.least
                              : 1;
    for (size_t place = 0; !own_will_do && place < needed; place++)
        own[place] = least + (int64_t)(band->pool.counts_up ? place : needed - 1 - place);
    find_users(users, assignment);
    for (size_t i = 0; i < users->count; i++)
        priorities[users->tasks[i]] = own[users->places[i]];
}

static void number_users(struct number_users *users, const struct assignment *assignment,
                         int64_t *priorities)
{
    const struct band_rules *band = &users->rules->bands[users->band];
    find_users(users, assignment);
    struct free_stretch stretch = {users->tasks, users->count};
    if (users->count == 0)
        return;
    /* Frames of two formats cannot trade their identifiers. */
    const struct system *system = users->rules->system;
    const bool keeps_most =
        band->is_named || (kernel_of(system)->is_bus && opam_has_both_formats(system));
    if (!band->has_fixed && !(keeps_most && band->pool.size >= (wide)users->level_count))
        deal_numbers(users, assignment, priorities);
    else
        while (opam_next_stretch(users->rules, assignment, &stretch, priorities))
            keep_most_numbers(users, &stretch, priorities);
}

/* Whether each core has numbers of its own. The table must repeat some, and unless the numbers are
 * named, only across cores. */
static bool numbers_go_by_core(const struct priority_rules *rules)
{
    const struct system *system = rules->system;
    bool repeats = false;
    for (size_t rank = rules->fixed_handlers; rank < system->task_count; rank++)
        repeats |=
            level_at(&system->given, rank) != rank && leads_unit(rules, system->given.order[rank]);
    return repeats && has_several_domains(system) &&
           (names_numbers(rules, BAND_THREADS) || !opam_has_movable_tie(rules));
}

void opam_number_tasks(const struct priority_rules *rules, const struct assignment *assignment,
                       int64_t *priorities)
{
    const struct system *system = rules->system;
    const bool by_core = numbers_go_by_core(rules);
    const bool keeps_handlers =
        !names_numbers(rules, BAND_HANDLERS) &&
        order_equal(assignment->order, system->given.order, system->handler_count);
    struct number_users users;
    users.rules = rules;
    for (size_t id = 0; id < system->task_count; id++)
        priorities[id] = system->tasks[id].priority;
    for (users.band = keeps_handlers ? BAND_UPPER_THREADS : BAND_UNMASKED; users.band < BAND_COUNT;
         users.band++) {
        for (size_t core = 0;
             rules->bands[users.band].thread_count > 0 && core < (by_core ? system->cores : 1);
             core++) {
            users.core = by_core ? core : ALL_CORES;
            number_users(&users, assignment, priorities);
        }
    }
    if (kernel_of(system)->is_bus)
        opam_keep_frame_formats(system, assignment->order, priorities);
}

int64_t opam_proposal_threshold(const struct system *system, const struct assignment *assignment,
                                const int64_t *priorities, size_t task)
{
    const int64_t named = priorities[threshold_of(system, assignment, task)];
    const int64_t least =
        outranks(system, false, named, priorities[task]) ? named : priorities[task];
    const int64_t old = system->tasks[task].threshold;
    /* The table's own number stays if it still means the same. An internal resource has only the
     * priority of its highest user. */
    bool means_the_same = system->tasks[task].has_threshold &&
                          !kernel_of(system)->internal_resources &&
                          !outranks(system, false, least, old);
    for (size_t id = 0; means_the_same && id < system->task_count; id++)
        means_the_same = system->tasks[id].isr || !outranks(system, false, priorities[id], least) ||
                         outranks(system, false, priorities[id], old);
    return means_the_same ? old : least;
}
