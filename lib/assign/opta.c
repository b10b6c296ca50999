/* Priorities and preemption thresholds, after the OPTA of Hatvani, Afshar and Bril (2018).
 *
 * Backtracking fills the ranks from the highest down. Each task takes the highest threshold whose
 * blocking the tasks above it tolerate. The task with the least slack is tried first, and a branch
 * ends as soon as any task that is left would be late on the next level. */

#include "assign/audsley.h"

#define LATE ((ticks)-1)

/* What was last tried at a rank. Tasks that share the level above go first, by their deadlines. */
struct rank_attempt {
    bool has_own_level;
    ticks key;
    task_id task;
    size_t spare_levels; /* of its band, below it */
    ticks tolerance;     /* of blocking, by the task that has the rank now */
};

struct threshold_search {
    struct assigner *assigner;
    const struct system *system;
    struct assignment *draft;
    size_t end; /* the lower ranks are settled */
    ticks longest_job;
    struct rank_attempt *attempts; /* by rank */
};

static const struct task *task_at(const struct threshold_search *search, size_t rank)
{
    return &search->system->tasks[search->draft->order[rank]];
}

static enum band band_at(const struct threshold_search *search, size_t rank)
{
    return band_of(search->system, search->draft->order[rank]);
}

static int64_t threads_above(const struct system *system, const struct assignment *assignment,
                             size_t rank)
{
    return system->tasks[assignment->order[rank]].preemptive
               ? (int64_t)(rank - system->handler_count)
               : 0;
}

/* A threshold names a task of a higher level on the same core, or else its own task. */
static void set_threshold(const struct system *system, struct assignment *assignment, size_t rank,
                          int64_t ranks_higher)
{
    const task_id *order = assignment->order;
    size_t named = rank - (size_t)ranks_higher;
    while (system->tasks[order[named]].core != system->tasks[order[rank]].core)
        named++;
    assignment->thresholds[order[rank]] =
        order[level_at(assignment, named) < level_at(assignment, rank) ? named : rank];
}

static void raise_threshold(const struct threshold_search *search, size_t rank)
{
    const struct task *task = task_at(search, rank);
    const size_t first = search->system->handler_count;
    size_t top = task->hard && task->preemptive ? level_at(search->draft, rank) : first;
    size_t named = rank;
    for (; top > first; top--) {
        if (task_at(search, top - 1)->core == task->core &&
            search->attempts[top - 1].tolerance < job_length(task))
            break;
        named = level_at(search->draft, top - 1) == top - 1 ? top - 1 : named;
    }
    set_threshold(search->system, search->draft, rank, (int64_t)(rank - named));
}

/* Leaves the ranks from this one down without thresholds, and each on a level of its own. */
static void unplace_from(const struct threshold_search *search, size_t from)
{
    for (size_t rank = from; rank < search->end; rank++) {
        const task_id task = search->draft->order[rank];
        search->draft->levels[task] = (uint16_t)rank;
        search->draft->thresholds[task] = task;
    }
}

static void place_at(const struct threshold_search *search, size_t rank, task_id task,
                     bool has_own_level)
{
    struct assignment *draft = search->draft;
    opam_order_move(draft->order, rank + order_rank_of(draft->order + rank, task), rank);
    unplace_from(search, rank);
    draft->levels[task] = has_own_level ? (uint16_t)rank : level_at(draft, rank - 1);
    raise_threshold(search, rank);
    opam_prepare_trials(search->assigner, draft);
}

/* The least slack of a hard task on the level that ends with this rank, or LATE. */
static ticks slack_of_level(const struct threshold_search *search, size_t last)
{
    ticks least = MAX_TICKS;
    for (size_t rank = level_at(search->draft, last); rank <= last && least != LATE; rank++) {
        const struct task *task = task_at(search, rank);
        if (!task->hard)
            continue;
        const ticks bound = opam_trial_bound(
            search->assigner, (struct trial){search->draft->order[rank], last}, task->deadline);
        least = bound == NEVER ? LATE : min_i64(least, task->deadline - bound);
    }
    return least;
}

static void find_tolerances(const struct threshold_search *search, size_t last)
{
    opam_prepare_trials(search->assigner, search->draft);
    for (size_t rank = level_at(search->draft, last); rank <= last; rank++) {
        struct trial trial = {search->draft->order[rank], last, .blocking = search->longest_job};
        ticks borne = task_at(search, rank)->hard ? 0 : search->longest_job;
        for (ticks most = search->longest_job; borne < most;
             trial.blocking = most - (most - borne) / 2) {
            if (opam_admits(search->assigner, trial))
                borne = trial.blocking;
            else
                most = trial.blocking - 1;
        }
        search->attempts[rank].tolerance = borne;
    }
}

/* Whether `above` and the place of background tasks let the task onto the level. */
static bool may_take(const struct threshold_search *search, size_t level, task_id id,
                     size_t spare_levels)
{
    const struct task *task = &search->system->tasks[id];
    const bool must_be_last = task->type == TYPE_BACKGROUND && spare_levels > 0;
    for (size_t rank = level; (search->system->has_above || must_be_last) && rank < search->end &&
                              band_at(search, rank) == band_at(search, level);
         rank++) {
        const struct task *other = task_at(search, rank);
        if (must_be_last && other->type != TYPE_BACKGROUND)
            return false;
        for (size_t k = 0; k < other->above.count; k++)
            if (other->above.ids[k] == id)
                return false;
    }
    return true;
}

static bool comes_after(ticks key, task_id task, const struct rank_attempt *other)
{
    return other->task == NO_TASK || key > other->key || (key == other->key && task > other->task);
}

/* Finds the attempt of the same kind that follows the last. False if there is none. */
static bool find_next_attempt(const struct threshold_search *search, size_t rank)
{
    struct rank_attempt *attempt = &search->attempts[rank];
    const size_t level = attempt->has_own_level ? rank : level_at(search->draft, rank - 1);
    task_id left[MAX_TASKS];
    size_t count = 0;
    for (; rank + count < search->end && band_at(search, rank + count) == band_at(search, rank);
         count++)
        left[count] = search->draft->order[rank + count];
    struct rank_attempt next = *attempt;
    next.task = NO_TASK;
    for (size_t i = 0; i < count; i++) {
        ticks key = search->system->tasks[left[i]].deadline;
        if (attempt->has_own_level) {
            place_at(search, rank, left[i], true);
            const ticks slack = slack_of_level(search, rank);
            if (slack == LATE)
                return false;
            key = band_is_scarce(search->assigner->rules, band_at(search, rank)) ? key : slack;
        }
        if (comes_after(key, left[i], attempt) &&
            (next.task == NO_TASK || !comes_after(key, left[i], &next)) &&
            may_take(search, level, left[i], attempt->spare_levels)) {
            next.key = key;
            next.task = left[i];
        }
    }
    *attempt = next;
    return next.task != NO_TASK;
}

static bool begin_own_level(const struct threshold_search *search, size_t rank)
{
    const bool begins_band = rank == 0 || band_at(search, rank - 1) != band_at(search, rank);
    const size_t levels = begins_band
                              ? search->assigner->rules->bands[band_at(search, rank)].capacity
                              : search->attempts[rank - 1].spare_levels;
    search->attempts[rank] = (struct rank_attempt){true, 0, NO_TASK, levels - 1};
    unplace_from(search, rank);
    if (levels > 0 && rank > search->system->handler_count)
        find_tolerances(search, rank - 1);
    return levels > 0;
}

static bool begin_rank(const struct threshold_search *search, size_t rank)
{
    if (rank == 0 || band_at(search, rank - 1) != band_at(search, rank) ||
        !band_is_scarce(search->assigner->rules, band_at(search, rank)))
        return begin_own_level(search, rank);
    search->attempts[rank] = search->attempts[rank - 1];
    search->attempts[rank].has_own_level = false;
    return true;
}

static bool place_next(const struct threshold_search *search, size_t rank)
{
    const struct rank_attempt *attempt = &search->attempts[rank];
    while (!attempt->has_own_level) {
        if (find_next_attempt(search, rank)) {
            place_at(search, rank, attempt->task, false);
            if (slack_of_level(search, rank) != LATE)
                return true;
        } else if (!begin_own_level(search, rank)) {
            return false;
        }
    }
    if (!find_next_attempt(search, rank))
        return false;
    place_at(search, rank, attempt->task, true);
    return true;
}

static bool fill_from_the_top(const struct threshold_search *search)
{
    const size_t first = search->system->handler_count;
    for (size_t rank = first; rank < search->end; rank++) {
        if (!has_steps_left(search->assigner))
            return false;
        for (bool begun = begin_rank(search, rank); !begun || !place_next(search, rank);
             begun = true)
            if (rank-- == first)
                return false;
    }
    return true;
}

/* In the best case: the task has the highest threshold, and no other task has one. */
static bool passes_at_best(const struct partial *partial, task_id task)
{
    const size_t first = partial->assigner->system->handler_count;
    const task_id *order = partial->trial.order;
    const struct priority_rules *rules = partial->assigner->rules;
    FOR_ROWS_OF_UNIT(row, rules, task)
        if (partial->band > BAND_HANDLERS && partial->end > first + 1)
            partial->trial.thresholds[row] = order[first + (order[first] == row)];
    const bool safe = is_safe_at_level(partial, task);
    FOR_ROWS_OF_UNIT(row, rules, task)
        partial->trial.thresholds[row] = row;
    return safe;
}

/* A task that is safe at the bottom without a threshold harms nobody there. */
static void settle_lowest_ranks(struct partial *partial)
{
    struct candidates candidates;
    for (struct partial next = *partial; !partial_is_complete(&next); *partial = next) {
        if (!opam_partial_open_level(&next) || next.is_scarce)
            return;
        opam_list_candidates(&next, &candidates);
        partial_prepare_trials(&next);
        const task_id safe = opam_first_passing(&candidates, is_safe_at_level);
        if (safe == NO_TASK)
            return;
        opam_partial_place(&next, safe);
    }
}

static bool search_thresholds(struct assigner *assigner, struct assignment *draft)
{
    const struct system *system = assigner->system;
    struct partial partial = opam_partial_from_dkc(assigner, draft);
    settle_lowest_ranks(&partial);
    struct threshold_search search = {assigner, system, draft, partial.unplaced};
    /* This rules most hopeless systems out at once, and gives the handlers their levels. */
    if (!opam_fill_levels(&partial, passes_at_best))
        return false;
    opam_partial_finish(&partial, draft);
    opam_split_levels(assigner->rules, draft);

    for (size_t id = 0; id < system->task_count; id++)
        search.longest_job = max_i64(search.longest_job, job_length(&system->tasks[id]));
    search.attempts = ARENA_NEW(assigner->arena, struct rank_attempt, search.end + 1);
    if (!search.attempts || !fill_from_the_top(&search))
        return false;
    opam_sort_equals_by_row(system, draft);
    /* The search from the top ranks single rows. */
    if (assigner->rules->has_units)
        opam_mend_assignment(assigner->rules, draft);
    return true;
}

void opam_assign_opta(struct assigner *assigner)
{
    opam_assign_with_limits(
        assigner, &(struct preemption_limit){threads_above, set_threshold, search_thresholds});
}
