/* Bounds for a whole assignment. They depend on one another through triggers, and among rivals on a
 * shared queue, so all are raised in rounds until they agree. */
#include "analysis/state.h"

enum {
    /* After so many rounds, a bound that still grows is given up if it is far past the deadline or
     * the budget is spent; after the most, in any case. */
    FREE_ROUNDS = 4,
    MOST_ROUNDS = 100,
    FAR_PAST_DEADLINE = 100
};

/* Streams are in the order of their roots, and a task has all the roots that its triggers have. */
static void raise_jitter(struct arrival_model *models, task_id id)
{
    struct arrival_model *model = &models[id];
    for (size_t k = 0; k < model->triggers.count; k++) {
        const struct arrival_model *trigger = &models[model->triggers.ids[k]];
        struct stream *own = model->streams;
        for (size_t i = 0; i < trigger->count; i++) {
            while (own->root != trigger->streams[i].root)
                own++;
            own->jitter = max_i64(own->jitter, trigger->streams[i].finish);
            model->jitter = max_i64(model->jitter, own->jitter);
        }
    }
}

/* Raises the time from each root's arrival to the task's finish, and tells whether one grew. */
static bool raise_finish(struct analysis *analysis, task_id id)
{
    const struct arrival_model *model = &analysis->arrivals[id];
    struct bound *bound = &analysis->bounds[id];
    bool grew = false;
    bound->end_to_end = 0;
    for (struct stream *stream = model->streams; stream < model->streams + model->count; stream++) {
        const ticks finish =
            min_i64(time_sum(stream->jitter, bound->response), analysis->tasks[id].window_finish);
        bound->end_to_end = max_i64(bound->end_to_end, max_i64(finish, stream->finish));
        grew |= jitter_sum(finish, 0) > stream->finish;
        stream->finish = max_i64(stream->finish, jitter_sum(finish, 0));
    }
    return grew;
}

static bool pass_along_chains(struct analysis *analysis)
{
    bool grew = false;
    for (size_t i = 0; i < analysis->system->task_count; i++) {
        raise_jitter(analysis->arrivals, analysis->system->trigger_order[i]);
        grew |= raise_finish(analysis, analysis->system->trigger_order[i]);
    }
    return grew;
}

static void start(struct analysis *analysis, bool assume_deadlines_met)
{
    const struct system *system = analysis->system;
    analysis->assume_deadlines_met = assume_deadlines_met;
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        struct arrival_model *model = &analysis->arrivals[id];
        const bool assumed = assume_deadlines_met && task->end_to_end > 0;
        analysis->bounds[id].response =
            max_i64(analysis->tasks[id].cost, assume_deadlines_met ? response_limit(task) : 0);
        analysis->tasks[id].window_finish = assumed ? task->end_to_end : NEVER;
        model->jitter = task->arrives == ARRIVES_IN_BACKGROUND ? NEVER : 0;
        for (size_t i = 0; i < model->count; i++)
            model->streams[i].jitter = model->streams[i].finish = model->jitter;
    }
    if (uses(system, FEATURE_TRIGGERS))
        (void)pass_along_chains(analysis);
}

void opam_analysis_assume_deadlines(struct analysis *analysis)
{
    start(analysis, true);
}

static bool runs_away(const struct analysis *analysis, task_id id, ticks response, size_t round)
{
    return round >= MOST_ROUNDS ||
           (round >= FREE_ROUNDS &&
            (analysis->effort.spent > analysis->effort.budget ||
             response / FAR_PAST_DEADLINE > analysis->system->tasks[id].deadline));
}

/* On a shared queue a bound rests on those of its rivals, which need not all be above it. */
static bool has_mutual_rivals(const struct analysis *analysis)
{
    return analysis->shared_queue && (analysis->shares_levels || analysis->can_block);
}

/* Tells whether it grew. */
static bool raise_bound(struct analysis *analysis, task_id id, ticks limit, size_t round)
{
    struct bound *known = &analysis->bounds[id];
    raise_jitter(analysis->arrivals, id);
    /* A high load is looked at again: it may rest on jobs whose trigger turns out to starve. */
    if (round > 0 && known->response == NEVER && known->cause != CAUSE_HIGH_LOAD)
        return false;
    struct bound bound = analysis->shared_queue ? opam_queue_bound(analysis, id, limit)
                                                : opam_core_bound(analysis, id, limit);
    const bool feeds_back =
        analysis->system->tasks[id].triggers.count > 0 || has_mutual_rivals(analysis);
    const bool grows = bound.response > known->response;
    if (bound.response != NEVER &&
        (known->response == NEVER ||
         (feeds_back && grows && runs_away(analysis, id, bound.response, round))))
        bound = no_bound(bound.blocking, CAUSE_DIVERGES, id);
    analysis->tasks[id].window_finish = bound.end_to_end;
    if (round == 0 || bound.response >= known->response)
        *known = bound;
    return raise_finish(analysis, id) || grows;
}

static bool is_watched(const struct system *system, task_id id, const bool *watched)
{
    return watched && watched[id] && system->tasks[id].hard &&
           system->tasks[id].arrives != ARRIVES_IN_BACKGROUND;
}

/* Bounds only grow, so it stops at the first hard task in `watched` that is late, and returns it.
 */
static task_id find_bounds(struct analysis *analysis, const bool *watched)
{
    const struct system *system = analysis->system;
    const bool chains = uses(system, FEATURE_TRIGGERS);
    /* Each comes after those that its bound rests on most. */
    const task_id *order =
        chains && !analysis->shared_queue ? system->trigger_order : analysis->order;
    for (size_t round = 0, again = true; again; round++) {
        bool grew = false;
        for (size_t i = 0; i < system->task_count; i++) {
            const task_id id = order[i];
            const struct task *task = &system->tasks[id];
            const bool decides = is_watched(system, id, watched);
            grew |= raise_bound(analysis, id, decides ? response_limit(task) : MAX_TICKS, round);
            if (decides && !meets_deadlines(task, &analysis->bounds[id]))
                return id;
        }
        grew |= chains && pass_along_chains(analysis);
        again = grew && (chains || has_mutual_rivals(analysis));
    }
    return NO_TASK;
}

task_id opam_analysis_find_unproved(struct analysis *analysis, const struct assignment *assignment,
                                    size_t from, size_t to, int64_t budget)
{
    const task_id *order = assignment->order;
    const struct system *system = analysis->system;
    while (to > from && !system->tasks[order[to - 1]].hard)
        to--;
    if (from >= to)
        return NO_TASK;
    if (!opam_analysis_supports(analysis, assignment))
        return order[to - 1];
    start(analysis, false);
    analysis->effort = (struct effort){.budget = budget};
    opam_analysis_set_assignment(analysis, assignment);
    if (!bounds_stand_alone(analysis)) {
        bool watched[MAX_TASKS];
        for (size_t rank = 0; rank < system->task_count; rank++)
            watched[order[rank]] = rank >= from && rank < to;
        return find_bounds(analysis, watched);
    }
    for (size_t rank = from; rank < to; rank++) {
        const task_id id = order[rank];
        if (system->tasks[id].hard && system->tasks[id].arrives != ARRIVES_IN_BACKGROUND &&
            !opam_core_admits(analysis, (struct trial){id}, analysis->tasks[id].level))
            return id;
    }
    return NO_TASK;
}

bool opam_analysis_proves(struct analysis *analysis, const struct assignment *assignment,
                          size_t from, size_t to)
{
    return opam_analysis_find_unproved(analysis, assignment, from, to, BUDGET_FOR_PROOF) == NO_TASK;
}

const struct bound *opam_analysis_bounds(struct analysis *analysis,
                                         const struct assignment *assignment)
{
    const struct system *system = analysis->system;
    if (!opam_analysis_supports(analysis, assignment)) {
        for (size_t id = 0; id < system->task_count; id++)
            analysis->bounds[id] = no_bound(NEVER, CAUSE_UNSUPPORTED, (task_id)id);
        return analysis->bounds;
    }
    start(analysis, false);
    analysis->effort = (struct effort){.budget = BUDGET_FOR_BOUNDS};
    opam_analysis_set_assignment(analysis, assignment);
    (void)find_bounds(analysis, NULL);
    opam_judge_bounds(analysis);
    return analysis->bounds;
}
