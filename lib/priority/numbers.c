#include "priority/numbers.h"

enum { ALL_CORES = MAX_CORES };

/* The tasks that take their numbers from one pool: a band, or its part on one core. */
struct number_users {
    const struct system *system;
    enum band band;
    const struct band_rules *pool;
    bool counts_up; /* from the highest priority down */
    size_t core;
    size_t count, level_count;
    task_id tasks[MAX_TASKS];   /* from the highest down */
    uint16_t places[MAX_TASKS]; /* beside them: their levels, counted from 0 */
};

static void find_users(struct number_users *users, const struct assignment *assignment)
{
    const struct system *system = users->system;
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

/* Where a number stands among the band's, from the highest priority down; -1 if it is not one. */
static wide position_of(const struct number_users *users, int64_t number)
{
    wide lesser = 0;
    for (size_t i = 0; i < users->pool->range_count; i++) {
        const struct number_range range = band_range(users->pool, i);
        if (number >= range.least && number <= range.greatest) {
            lesser += (wide)number - range.least;
            return users->counts_up ? lesser : users->pool->number_count - 1 - lesser;
        }
        lesser += range_size(range);
    }
    return -1;
}

static int64_t number_at(const struct number_users *users, wide position)
{
    wide lesser = users->counts_up ? position : users->pool->number_count - 1 - position;
    for (size_t i = 0;; i++) {
        const struct number_range range = band_range(users->pool, i);
        if (lesser < range_size(range))
            return (int64_t)(range.least + lesser);
        lesser -= range_size(range);
    }
}

/* If a task keeps its number, a certain count of higher numbers is skipped. Tasks can keep theirs
 * together if that count never falls from level to level, and is equal within one. So this finds
 * the longest non-decreasing subsequence of skipped numbers. */
static void keep_most_numbers(const struct number_users *users, int64_t *priorities)
{
    const wide spare = users->pool->number_count - (wide)users->level_count;
    int64_t unused[MAX_TASKS];
    uint16_t kept[MAX_TASKS];
    task_id previous[MAX_TASKS];
    size_t last = NO_TASK;
    for (size_t i = 0; i < users->count; i++) {
        const wide skipped =
            position_of(users, users->system->tasks[users->tasks[i]].priority) - users->places[i];
        const bool may_keep = skipped >= 0 && skipped <= spare && skipped < INT64_MAX;
        unused[i] = may_keep ? (int64_t)skipped : -1;
        kept[i] = may_keep;
        previous[i] = NO_TASK;
        for (size_t j = 0; may_keep && j < i; j++) {
            if (kept[j] >= kept[i] &&
                (users->places[j] == users->places[i] ? unused[j] == unused[i]
                                                      : unused[j] <= unused[i])) {
                kept[i] = kept[j] + 1;
                previous[i] = (task_id)j;
            }
        }
        if (may_keep && (last == NO_TASK || kept[i] > kept[last]))
            last = i;
    }
    /* With none to keep, the numbers start from the least. */
    wide skipped = last != NO_TASK ? unused[last] : users->counts_up ? 0 : spare;
    for (size_t i = users->count; i-- > 0;) {
        for (; last != NO_TASK && users->places[last] >= users->places[i]; last = previous[last])
            skipped = unused[last];
        priorities[users->tasks[i]] = number_at(users, users->places[i] + skipped);
    }
}

/* The named numbers if they are enough; else the table's own; else 1 to n, or -n to -1. */
static void number_users(struct number_users *users, const struct assignment *assignment,
                         int64_t *priorities)
{
    int64_t own[MAX_TASKS]; /* by the table's level */
    find_users(users, &users->system->given);
    const size_t own_count = users->level_count;
    for (size_t i = 0; i < users->count; i++)
        own[users->places[i]] = users->system->tasks[users->tasks[i]].priority;
    find_users(users, assignment);
    const size_t needed = users->level_count;
    const int64_t least = users->pool->is_negative ? -(int64_t)needed : 1;
    for (size_t place = 0; own_count < needed && place < needed; place++)
        own[place] = least + (int64_t)(users->counts_up ? place : needed - 1 - place);
    if (users->pool->number_count >= (wide)needed)
        keep_most_numbers(users, priorities);
    else
        for (size_t i = 0; i < users->count; i++)
            priorities[users->tasks[i]] = own[users->places[i]];
}

/* Whether each core has numbers of its own. The table must repeat some, and unless the numbers are
 * named, only across cores. */
static bool numbers_go_by_core(const struct priority_rules *rules)
{
    const struct system *system = rules->system;
    bool repeats = false;
    for (size_t rank = rules->fixed_handlers; rank < system->task_count; rank++)
        repeats |= level_at(&system->given, rank) != rank;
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
    users.system = system;
    for (size_t id = 0; id < system->task_count; id++)
        priorities[id] = system->tasks[id].priority;
    for (users.band = keeps_handlers ? BAND_UPPER_THREADS : BAND_HANDLERS; users.band < BAND_COUNT;
         users.band++) {
        users.pool = &rules->bands[users.band];
        users.counts_up = outranks(system, users.band == BAND_HANDLERS, 0, 1);
        for (size_t core = 0; core < (by_core ? system->cores : 1); core++) {
            users.core = by_core ? core : ALL_CORES;
            number_users(&users, assignment, priorities);
        }
    }
}

int64_t opam_proposal_threshold(const struct system *system, const struct assignment *assignment,
                                const int64_t *priorities, size_t task)
{
    const int64_t named = priorities[threshold_of(system, assignment, task)];
    const int64_t least =
        outranks(system, false, named, priorities[task]) ? named : priorities[task];
    const int64_t old = system->tasks[task].threshold;
    /* The table's own number stays if it still means the same. */
    bool means_the_same = system->tasks[task].has_threshold && !outranks(system, false, least, old);
    for (size_t id = 0; means_the_same && id < system->task_count; id++)
        means_the_same = system->tasks[id].isr || !outranks(system, false, priorities[id], least) ||
                         outranks(system, false, priorities[id], old);
    return means_the_same ? old : least;
}
