#include "analysis/analysis.h"

#include "analysis/bounds.h"
#include "analysis/causes.h"
#include "model/load.h"

/* A few for each task and for itself, and one for each core, each lock and each of its users. */
static size_t most_delays(const struct system *system)
{
    size_t count = 4 * system->task_count + system->cores + system->lock_count + 6;
    for (size_t lock = 0; lock < system->lock_count; lock++)
        count += system->locks[lock].users.count;
    return count;
}

struct analysis *opam_analysis_new(const struct system *system)
{
    struct arena first = {0};
    struct analysis *analysis = ARENA_NEW(&first, struct analysis, 1);
    if (!analysis)
        return NULL;
    analysis->arena = first;
    struct arena *arena = &analysis->arena;
    if (opam_premises_init(&analysis->premises, system, arena)) {
        opam_core_scratch_init(&analysis->core, &analysis->premises, &analysis->effort, arena);
        analysis->core.suspension = opam_suspension_new(&analysis->core, arena);
        analysis->delays = ARENA_NEW(arena, struct delay, most_delays(system));
    }
    if (analysis->premises.terms.shared_queue) {
        struct queue_scratch *queue = &analysis->queue;
        *queue = (struct queue_scratch){&analysis->premises, &analysis->effort};
        queue->rivals = ARENA_NEW(arena, struct keyed_index, system->task_count);
        queue->direct.streams = ARENA_NEW(arena, struct stream, analysis->core.stream_count);
        queue->direct.blames = ARENA_NEW(arena, struct delay, analysis->core.stream_count);
        queue->wanted = ARENA_NEW(arena, bool, system->lock_count);
        queue->workloads = ARENA_NEW(arena, struct rival_work, system->task_count + system->cores);
        queue->carried = ARENA_NEW(arena, struct rival_work, system->task_count);
        queue->blockers = ARENA_NEW(arena, struct keyed_index, system->cores);
        queue->gains = ARENA_NEW(arena, struct keyed_index, system->cores);
    }
    if (!arena->failed)
        return analysis;
    opam_analysis_free(analysis);
    return NULL;
}

void opam_analysis_free(struct analysis *analysis)
{
    if (analysis)
        opam_arena_free(&analysis->arena);
}

bool opam_analysis_is_exact(const struct analysis *analysis)
{
    return analysis->premises.terms.exact;
}

const struct system *opam_analysis_system(const struct analysis *analysis)
{
    return analysis->premises.system;
}

bool opam_analysis_depends_on_sets(const struct analysis *analysis)
{
    return supports(SET_FEATURES, analysis->premises.system->features) &&
           !analysis->core.suspension;
}

bool opam_analysis_proves(struct analysis *analysis, const struct assignment *assignment,
                          size_t from, size_t to)
{
    return opam_find_unproved(analysis, assignment, from, to, BUDGET_FOR_PROOF, NULL) == NO_TASK;
}

/* Notes by core the highest level with two tasks that cannot be released together. */
static void find_levels_kept_apart(const struct premises *premises, priority_level *kept_apart)
{
    const struct system *system = premises->system;
    for (size_t core = 0; core < system->cores; core++)
        kept_apart[core] = PRIORITY_NONE;
    for (size_t rank = 1; !premises->terms.exact && rank < system->task_count; rank++) {
        const struct task *task = &system->tasks[premises->ranking.order[rank]];
        for (size_t above = 0; above < rank && kept_apart[task->core] == PRIORITY_NONE; above++) {
            const struct task *higher = &system->tasks[premises->ranking.order[above]];
            if (higher->core == task->core && !opam_may_coincide(task, higher))
                kept_apart[task->core] = level_of_rank(premises, rank);
        }
    }
}

/* On one core it costs a step for each stream of the task and of those above it. */
static bool is_overloaded(struct analysis *analysis, task_id id)
{
    const struct premises *premises = &analysis->premises;
    const struct system *system = premises->system;
    const struct assignment *assignment = &premises->ranking.assignment;
    if (premises->bounds[id].response != NEVER)
        return false;
    for (size_t other = 0; !premises->terms.shared_queue && other < system->task_count; other++)
        if (system->tasks[other].core == system->tasks[id].core &&
            (other == id || level_of(premises, other) < level_of(premises, id)))
            budget_charge(&analysis->effort.budget, (int64_t)premises->arrivals[other].count);
    return opam_is_overloaded(system, assignment, premises->bounds,
                              order_rank_of(assignment->order, id), OF_THE_TASK);
}

static enum cause cause_of_sure_miss(struct analysis *analysis, task_id id, ticks chain_length,
                                     bool may_coincide)
{
    const struct premises *premises = &analysis->premises;
    const struct task *task = &premises->system->tasks[id];
    if (task->wcet > task->deadline)
        return CAUSE_LONG_JOB;
    if (is_overloaded(analysis, id))
        return CAUSE_OVERLOAD;
    if (task->end_to_end > 0 && chain_length > task->end_to_end)
        return CAUSE_LONG_CHAIN;
    if ((wide)task->jitter + job_length(task) > task->deadline)
        return CAUSE_LATE_RELEASE;
    if ((wide)task->jitter + job_length(task) + task->wait_time > task->deadline)
        return CAUSE_LONG_WAIT;
    if (!premises->terms.shared_queue && may_coincide &&
        opam_core_surely_misses(&analysis->core, id))
        return CAUSE_EXACT_MISS;
    return CAUSE_NONE;
}

static struct delay largest_delay(struct analysis *analysis, task_id id)
{
    const struct premises *premises = &analysis->premises;
    const struct delay *delays = NULL;
    if (opam_analysis_delays(analysis, id, &delays) > 0)
        return delays[0];
    const struct system *system = premises->system;
    task_id heaviest = id;
    for (size_t other = 0;
         premises->bounds[id].cause == CAUSE_OVERLOAD && other < system->task_count; other++)
        if (system->tasks[other].core == system->tasks[id].core &&
            level_of(premises, other) < level_of(premises, id) &&
            premises->arrivals[other].load > premises->arrivals[heaviest].load)
            heaviest = (task_id)other;
    return (struct delay){heaviest == id ? DELAY_OWN : DELAY_PREEMPTION, heaviest, NO_RESOURCE};
}

/* A bound past the deadline is a `no` only where a miss can really happen. */
static void judge_bounds(struct analysis *analysis, bool explains)
{
    const struct premises *premises = &analysis->premises;
    const struct system *system = premises->system;
    priority_level kept_apart[MAX_CORES];
    ticks chain_lengths[MAX_TASKS];
    bool prepared = false;
    analysis->effort.budget = (struct budget){BUDGET_FOR_BOUNDS};
    for (size_t rank = 0; rank < system->task_count; rank++) {
        const task_id id = premises->ranking.order[rank];
        const struct task *task = &system->tasks[id];
        struct bound *bound = &premises->bounds[id];
        const bool in_background = task->arrives == ARRIVES_IN_BACKGROUND;
        if (in_background || meets_deadlines(task, bound)) {
            bound->verdict = VERDICT_YES;
            bound->cause = in_background ? CAUSE_NO_DEADLINE : CAUSE_NONE;
            continue;
        }
        if (!prepared) {
            find_levels_kept_apart(premises, kept_apart);
            opam_chain_lengths(system, chain_lengths);
            prepared = true;
        }
        const enum cause sure = cause_of_sure_miss(analysis, id, chain_lengths[id],
                                                   level_of(premises, id) < kept_apart[task->core]);
        if (sure != CAUSE_NONE) {
            bound->verdict = VERDICT_NO;
            bound->cause = sure;
            const struct effort effort = analysis->effort;
            if (explains || bound->response == NEVER)
                bound->largest = largest_delay(analysis, id);
            analysis->effort = effort;
        } else if (bound->response <= task->deadline && task->arrives == ARRIVES_BY_TRIGGER) {
            bound->cause = CAUSE_END_TO_END;
        }
    }
}

static struct bound *find_and_judge(struct analysis *analysis, const struct assignment *assignment,
                                    bool answers_only)
{
    struct bound *bounds = analysis->premises.bounds;
    if (opam_find_bounds(analysis, assignment, answers_only))
        judge_bounds(analysis, !answers_only);
    else
        for (size_t id = 0; id < analysis->premises.system->task_count; id++)
            bounds[id] = no_bound(NEVER, CAUSE_UNSUPPORTED, (task_id)id);
    return bounds;
}

struct bound *opam_analysis_bounds(struct analysis *analysis, const struct assignment *assignment)
{
    return find_and_judge(analysis, assignment, false);
}

struct bound *opam_analysis_answers(struct analysis *analysis, const struct assignment *assignment)
{
    return find_and_judge(analysis, assignment, true);
}

ticks opam_analysis_shortest_gap(const struct analysis *analysis, task_id task)
{
    const struct arrival_model *model = &analysis->premises.arrivals[task];
    ticks gap = NEVER;
    for (size_t i = 0; i < model->count; i++)
        gap = min_i64(gap, stream_gap(&model->streams[i]));
    return gap;
}

int64_t opam_analysis_proof_effort(const struct analysis *analysis)
{
    return analysis->effort.budget.spent;
}
