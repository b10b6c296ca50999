#include "analysis/bounds.h"

enum {
    /* After so many rounds, a bound that still grows is given up if it is far past the deadline or
     * the budget is spent; after the most, in any case. */
    FREE_ROUNDS = 4,
    MOST_ROUNDS = 100,
    FAR_PAST_DEADLINE = 100,
    BUDGET_FOR_GUESS = 1 << 16
};

static void close_levels(struct analysis *analysis)
{
    for (size_t core = 0; core < analysis->premises.system->cores; core++)
        analysis->core.demands[core].is_open = false;
}

void opam_set_assignment(struct analysis *analysis, const struct assignment *assignment)
{
    opam_ranking_set(&analysis->premises.ranking, assignment);
    close_levels(analysis);
}

/* A handler above the isr_limit may interrupt the holder of its lock, and wait for it for ever. */
static bool locks_above_isr_limit(const struct system *system)
{
    for (size_t id = 0; uses(system, FEATURE_ISR_LIMIT) && id < system->task_count; id++)
        if (system->tasks[id].unmasked && system->tasks[id].contends)
            return true;
    return false;
}

static bool start(struct analysis *analysis, const struct assignment *assignment, int64_t budget)
{
    const feature_set supported = SET_FEATURES | FEATURE_SHARED_QUEUE | FEATURE_OVERLAP |
                                  FEATURE_TRIGGERS | FEATURE_THRESHOLDS | FEATURE_THREADS |
                                  FEATURE_WAITS;
    if (!supports(supported, opam_assignment_features(analysis->premises.system, assignment)) ||
        locks_above_isr_limit(analysis->premises.system))
        return false;
    analysis->effort.budget = (struct budget){budget};
    opam_premises_reset(&analysis->premises, false);
    opam_set_assignment(analysis, assignment);
    if (analysis->core.suspension)
        analysis->core.suspension->is_used = false;
    return !analysis->premises.ranking.splits_a_thread;
}

static bool runs_away(const struct effort *effort, const struct task *task, ticks response,
                      size_t round)
{
    return round >= MOST_ROUNDS ||
           (round >= FREE_ROUNDS &&
            (budget_left(&effort->budget) < 0 || response / FAR_PAST_DEADLINE > task->deadline));
}

/* Whether a bound may rest on those of tasks that are not above it. */
static bool has_mutual_rivals(const struct analysis *analysis)
{
    const struct premises *premises = &analysis->premises;
    if (premises->terms.shared_queue)
        return premises->ranking.shares_levels || premises->ranking.can_block;
    return analysis->core.suspension && analysis->core.suspension->is_used;
}

/* Tells whether it grew. */
static bool raise_bound(struct analysis *analysis, task_id id, ticks limit, size_t round)
{
    const struct premises *premises = &analysis->premises;
    const struct task *task = &premises->system->tasks[id];
    struct bound *known = &premises->bounds[id];
    opam_raise_jitter(&analysis->premises, id);
    /* A high load is looked at again: it may rest on jobs whose trigger turns out to starve. */
    if (round > 0 && known->response == NEVER && known->cause != CAUSE_HIGH_LOAD)
        return false;
    struct bound bound = premises->terms.shared_queue
                             ? opam_queue_bound(&analysis->queue, id, limit)
                             : opam_core_bound(&analysis->core, id, limit);
    const bool feeds_back = task->triggers.count > 0 || has_mutual_rivals(analysis);
    const bool grows = bound.response > known->response;
    if (bound.response != NEVER &&
        (known->response == NEVER ||
         (feeds_back && grows && runs_away(&analysis->effort, task, bound.response, round))))
        bound = no_bound(bound.blocking, CAUSE_DIVERGES, id);
    premises->chain_finishes[id] = bound.end_to_end;
    if (round == 0 || bound.response >= known->response)
        *known = bound;
    return opam_raise_finish(&analysis->premises, id) || grows;
}

static bool needs_proof(const struct task *task)
{
    return task->hard && task->arrives != ARRIVES_IN_BACKGROUND;
}

/* Bounds only grow, so it stops at the first late hard task in `watched`, and returns it. */
static task_id raise_in_rounds(struct analysis *analysis, const bool *watched)
{
    const struct premises *premises = &analysis->premises;
    const struct system *system = premises->system;
    const bool chains = uses(system, FEATURE_TRIGGERS);
    /* Each comes after those that its bound rests on most. */
    const task_id *order =
        chains && !premises->terms.shared_queue ? system->trigger_order : premises->ranking.order;
    bool stale[MAX_TASKS];
    const bool skips = chains && !premises->terms.shared_queue && !analysis->core.suspension;
    for (size_t round = 0, again = true; again; round++) {
        bool grew = false;
        for (size_t i = 0; i < system->task_count; i++) {
            const task_id id = order[i];
            const struct task *task = &system->tasks[id];
            const bool decides = watched && watched[id] && needs_proof(task);
            /* A chain's bound may be less than that of its last task alone. */
            const ticks limit =
                task->arrives == ARRIVES_BY_TRIGGER ? task->deadline : response_limit(task);
            if (round == 0 || !skips || stale[id])
                grew |= raise_bound(analysis, id, decides ? limit : MAX_TICKS, round);
            if (decides && !meets_deadlines(task, &premises->bounds[id]))
                return id;
        }
        grew |= chains && opam_pass_along_chains(&analysis->premises);
        again = grew && (chains || has_mutual_rivals(analysis));
        if (again && skips)
            opam_core_find_stale(premises, stale);
    }
    return NO_TASK;
}

task_id opam_find_unproved(struct analysis *analysis, const struct assignment *assignment,
                           size_t from, size_t to, int64_t budget, const bool *known)
{
    const struct premises *premises = &analysis->premises;
    const task_id *order = assignment->order;
    const struct system *system = premises->system;
    while (to > from && !system->tasks[order[to - 1]].hard)
        to--;
    if (from >= to)
        return NO_TASK;
    if (!start(analysis, assignment, budget))
        return order[to - 1];
    for (size_t rank = from; bounds_stand_alone(premises) && rank < to; rank++) {
        const task_id id = order[rank];
        if (needs_proof(&system->tasks[id]) && !(known && known[id]) &&
            !opam_core_admits(&analysis->core, (struct trial){id}, level_of(premises, id)))
            return id;
    }
    if (bounds_stand_alone(premises) && !has_mutual_rivals(analysis))
        return NO_TASK;
    bool watched[MAX_TASKS];
    for (size_t rank = 0; rank < system->task_count; rank++)
        watched[order[rank]] = rank >= from && rank < to;
    return raise_in_rounds(analysis, watched);
}

/* Finds afresh the bounds of the task and of those that lead up to it, by their first triggers. */
static bool chain_meets_deadlines(struct analysis *analysis, task_id id)
{
    struct premises *premises = &analysis->premises;
    task_id chain[MAX_TASKS];
    size_t count = 0;
    for (chain[count++] = id; premises->arrivals[id].triggers.count > 0; chain[count++] = id)
        id = (task_id)premises->arrivals[id].triggers.ids[0];
    while (count-- > 0) {
        const struct task *task = &premises->system->tasks[chain[count]];
        opam_reset_task(premises, chain[count]);
        (void)raise_bound(analysis, chain[count], needs_proof(task) ? task->deadline : MAX_TICKS,
                          0);
        if (needs_proof(task) && !meets_deadlines(task, &premises->bounds[chain[count]]) &&
            !effort_is_used_up(&analysis->effort))
            return false;
    }
    return true;
}

bool opam_seems_proved(struct analysis *analysis, task_id changed, task_id suspect)
{
    analysis->effort.budget = (struct budget){BUDGET_FOR_GUESS};
    const struct premises *premises = &analysis->premises;
    close_levels(analysis);
    if (bounds_stand_alone(premises) && !analysis->core.suspension) {

        analysis->effort.ran_out = false;
        return opam_core_admits(&analysis->core, (struct trial){suspect},
                                level_of(premises, suspect)) ||
               analysis->effort.ran_out;
    }
    return chain_meets_deadlines(analysis, changed) && chain_meets_deadlines(analysis, suspect);
}

bool opam_find_bounds(struct analysis *analysis, const struct assignment *assignment,
                      bool stops_when_late)
{
    const struct premises *premises = &analysis->premises;
    if (!start(analysis, assignment, BUDGET_FOR_BOUNDS))
        return false;
    if (!stops_when_late || !bounds_stand_alone(premises) || analysis->core.suspension) {
        (void)raise_in_rounds(analysis, NULL);
        return true;
    }
    for (size_t rank = 0; rank < premises->system->task_count; rank++) {
        const task_id id = premises->ranking.order[rank];
        (void)raise_bound(analysis, id, response_limit(&premises->system->tasks[id]), 0);
    }
    return true;
}
