/* The numbers that express a proposal, and how far it is from the table's own. */
#include "priority/proposal.h"

enum { ALL_CORES = MAX_CORES };

/* The tasks that take their numbers from one pool: a band, or its part on one core. */
struct number_users {
    const struct system *system;
    enum band band;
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
        const struct task *task = &system->tasks[assignment->order[rank]];
        if (opam_band_of(system, task) != users->band ||
            (users->core != ALL_CORES && task->core != users->core))
            continue;
        users->level_count += level_at(assignment, rank) != level;
        level = level_at(assignment, rank);
        users->tasks[users->count] = assignment->order[rank];
        users->places[users->count++] = (uint16_t)(users->level_count - 1);
    }
}

/* The table's distinct numbers among the users, from the highest down. */
static size_t list_own_numbers(struct number_users *users, int64_t *numbers)
{
    find_users(users, &users->system->given);
    for (size_t i = 0; i < users->count; i++)
        numbers[users->places[i]] = users->system->tasks[users->tasks[i]].priority;
    return users->level_count;
}

static bool counts_up(const struct number_users *users)
{
    return outranks(users->system, users->band == BAND_HANDLERS, 0, 1);
}

/* Where a number stands among the band's, from the highest priority down; -1 if it is not one. */
static wide position_of(const struct number_users *users, int64_t number, wide total)
{
    wide lesser = 0;
    for (size_t i = 0; i < band_numbers(users->system, users->band)->range_count; i++) {
        const struct number_range range = opam_band_range(users->system, users->band, i);
        if (number >= range.least && number <= range.greatest) {
            lesser += (wide)number - range.least;
            return counts_up(users) ? lesser : total - 1 - lesser;
        }
        lesser += range.least <= range.greatest ? (wide)range.greatest - range.least + 1 : 0;
    }
    return -1;
}

static int64_t number_at(const struct number_users *users, wide position, wide total)
{
    wide lesser = counts_up(users) ? position : total - 1 - position;
    for (size_t i = 0;; i++) {
        const struct number_range range = opam_band_range(users->system, users->band, i);
        if (lesser <= (wide)range.greatest - range.least)
            return (int64_t)(range.least + lesser);
        lesser -= range.least <= range.greatest ? (wide)range.greatest - range.least + 1 : 0;
    }
}

/* A task keeps its number if so many of the higher numbers go unused. Tasks can keep theirs
 * together if that count never falls from level to level, and is equal within one. */
static void keep_most_numbers(const struct number_users *users, wide total, int64_t *priorities)
{
    int64_t unused[MAX_TASKS];
    uint16_t kept[MAX_TASKS];
    task_id previous[MAX_TASKS];
    size_t last = NO_TASK;
    for (size_t i = 0; i < users->count; i++) {
        const wide skipped =
            position_of(users, users->system->tasks[users->tasks[i]].priority, total) -
            users->places[i];
        const bool may_keep =
            skipped >= 0 && skipped <= total - (wide)users->level_count && skipped < INT64_MAX;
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
    wide skipped = last != NO_TASK    ? unused[last]
                   : counts_up(users) ? 0
                                      : total - (wide)users->level_count;
    for (size_t i = users->count; i-- > 0;) {
        for (; last != NO_TASK && users->places[last] >= users->places[i]; last = previous[last])
            skipped = unused[last];
        priorities[users->tasks[i]] = number_at(users, users->places[i] + skipped, total);
    }
}

static void number_users(struct number_users *users, const struct assignment *assignment,
                         int64_t *priorities)
{
    const struct system *system = users->system;
    int64_t own[MAX_TASKS];
    const size_t own_count = list_own_numbers(users, own);
    const wide total = opam_band_number_count(system, users->band);
    find_users(users, assignment);
    if (users->count == 0)
        return;
    if (total >= (wide)users->level_count) {
        keep_most_numbers(users, total, priorities);
        return;
    }
    const bool is_negative = system->kernel == KERNEL_ZEPHYR && users->band != BAND_HANDLERS &&
                             system->tasks[users->tasks[0]].priority < 0;
    const int64_t least = is_negative ? -(int64_t)users->level_count : 1;
    for (size_t i = 0; i < users->count; i++) {
        const size_t place = users->places[i];
        priorities[users->tasks[i]] =
            own_count >= users->level_count
                ? own[place]
                : least + (int64_t)(counts_up(users) ? place : users->level_count - 1 - place);
    }
}

/* Whether each core has numbers of its own: the table repeats some, but only across cores. */
static bool numbers_go_by_core(const struct system *system)
{
    size_t last_level[MAX_CORES];
    bool repeats = false;
    memset(last_level, 0xff, sizeof last_level);
    for (size_t rank = 0; uses(system, FEATURE_BOUND_CORES) && rank < system->task_count; rank++) {
        const struct task *task = &system->tasks[system->given.order[rank]];
        const size_t level = level_at(&system->given, rank);
        if (keeps_its_priority(system, task))
            continue;
        if (last_level[task->core] == level && system->levels.range_count == 0)
            return false;
        last_level[task->core] = level;
        repeats |= level != rank;
    }
    return repeats && !uses(system, FEATURE_REMOTE_LOCKS);
}

static bool keeps_given_handlers(const struct system *system, const struct assignment *assignment)
{
    return system->isr_levels.range_count == 0 &&
           order_equal(assignment->order, system->given.order, system->handler_count);
}

void opam_proposal_priorities(const struct system *system, const struct assignment *assignment,
                              int64_t *priorities)
{
    struct number_users users = {system};
    const bool by_core = numbers_go_by_core(system);
    for (size_t id = 0; id < system->task_count; id++)
        priorities[id] = system->tasks[id].priority;
    for (users.band = keeps_given_handlers(system, assignment) ? BAND_UPPER_THREADS : BAND_HANDLERS;
         users.band < BAND_COUNT; users.band++) {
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

/* Without `levels`, equals that are parted by row have not moved. */
static bool keeps_relation(const struct system *system, const struct assignment *assignment,
                           const uint16_t *given_ranks, size_t upper, size_t lower)
{
    const task_id a = assignment->order[upper];
    const task_id b = assignment->order[lower];
    const bool were_equal = system->given.levels[a] == system->given.levels[b];
    if (level_at(assignment, upper) == level_at(assignment, lower))
        return were_equal;
    return given_ranks[a] < given_ranks[b] && (!were_equal || system->levels.range_count == 0);
}

size_t opam_proposal_moved_tasks(const struct system *system, const struct assignment *assignment,
                                 bool *moved)
{
    const bool by_core = !uses(system, FEATURE_REMOTE_LOCKS);
    uint16_t given_ranks[MAX_TASKS];
    uint16_t staying[MAX_TASKS];  /* the most that can stay, down to each rank and with it */
    uint16_t previous[MAX_TASKS]; /* the rank of the one before it */
    uint16_t last[MAX_CORES];
    memset(last, 0xff, sizeof last);
    opam_order_ranks(system->given.order, system->task_count, given_ranks);
    for (size_t rank = 0; rank < system->task_count; rank++) {
        const size_t core = by_core ? system->tasks[assignment->order[rank]].core : 0;
        moved[rank] = true;
        staying[rank] = 1;
        previous[rank] = NO_TASK;
        for (size_t upper = 0; upper < rank; upper++) {
            if (staying[upper] >= staying[rank] &&
                (!by_core || system->tasks[assignment->order[upper]].core == core) &&
                keeps_relation(system, assignment, given_ranks, upper, rank)) {
                staying[rank] = staying[upper] + 1;
                previous[rank] = (uint16_t)upper;
            }
        }
        if (last[core] == NO_TASK || staying[rank] > staying[last[core]])
            last[core] = (uint16_t)rank;
    }
    size_t moves = system->task_count;
    for (size_t core = 0; core < system->cores; core++)
        for (size_t rank = last[core]; rank != NO_TASK; rank = previous[rank], moves--)
            moved[assignment->order[rank]] = false;
    return moves;
}

size_t opam_proposal_moves(const struct system *system, const struct assignment *assignment)
{
    bool moved[MAX_TASKS];
    return opam_proposal_moved_tasks(system, assignment, moved);
}
