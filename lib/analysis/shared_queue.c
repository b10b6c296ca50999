#include "analysis/shared_queue.h"

#include <math.h>

#include "analysis/blocking.h"

enum { MOST_JOBS_IN_BACKLOG = 1000 };

static void concede_core(struct interference *others, task_id rival)
{
    const struct premises *premises = others->premises;
    const bool takes_all = premises->system->overlap && !premises->assumes_deadlines;
    others->cores = takes_all || others->cores == 0 ? 0 : others->cores - 1;
    others->unbounded = others->unbounded == NO_TASK ? rival : others->unbounded;
}

static void add_rival(struct interference *others, task_id rival)
{
    const struct premises *premises = others->premises;
    const struct arrival_model *model = &premises->arrivals[rival];
    const ticks early =
        max_i64(premises->bounds[rival].response, premises->system->tasks[rival].jitter);
    if (jitter_sum(early, model->jitter) == NEVER || model->load > 1 + 1e-9) {
        concede_core(others, rival);
        return;
    }
    others->scratch->rivals[others->rival_count++] = rival;
    others->load += model->load;
}

/* Whether it may be lifted to the level while it has no core, or spin there for another's lock. */
static bool may_intrude(const struct premises *premises, task_id id, priority_level level)
{
    const struct task_terms *terms = &premises->terms.tasks[id];
    for (const struct lock_use *use = terms->uses; use < terms->uses + terms->use_count; use++) {
        const struct lock *lock = &premises->system->locks[use->lock];
        const priority_level reach = premises->ranking.locks[use->lock].reach;
        if (!is_contended(lock) || lock->protocol == PROTOCOL_NONE)
            continue;
        if (lock_spins(lock) ||
            ((reach <= level || reach <= premises->ranking.lowest_cooperative) &&
             !holds_only_raised(&premises->ranking, id, use, level)))
            return true;
    }
    return false;
}

static void add_lower(struct interference *others, task_id lower, priority_level level,
                      bool as_rival)
{
    const struct premises *premises = others->premises;
    const struct system *system = premises->system;
    const bool intrudes = may_intrude(premises, lower, level);
    if (intrudes && !premises->assumes_deadlines) {
        concede_core(others, lower);
        return;
    }
    const ticks stretch = intrudes && premises->ranking.tasks[lower].raised > level
                              ? 0
                              : opam_survey_lower_task(premises, lower, level, NULL).lifted.time;
    if (stretch > 0 && as_rival)
        add_rival(others, lower);
    for (size_t job = 0; stretch > 0 && !as_rival && job < (system->overlap ? system->cores : 1);
         job++)
        opam_keep_largest(others->scratch->blockers, &others->blocker_count, system->cores,
                          (struct keyed_index){stretch, lower});
}

/* A thread does not keep its core from a handler. */
static ticks unpreempted_tail(const struct premises *premises, task_id id)
{
    const struct system *system = premises->system;
    const struct task *task = &system->tasks[id];
    const ticks region = final_region_of(system, &premises->ranking.assignment, id);
    if (system->handler_count > 0 && !task->isr)
        return 0;
    if (!task->preemptive)
        return cost_of(premises, id);
    return region > 0 ? region + task->switch_cost : 0;
}

static bool always_yields(const struct premises *premises, task_id id, priority_level level)
{
    return opam_raised_level(&premises->ranking, id, level) == level &&
           final_region_of(premises->system, &premises->ranking.assignment, id) == 0 &&
           (premises->system->tasks[id].section_count == 0 || premises->assumes_deadlines);
}

struct interference opam_queue_gather(struct queue_scratch *scratch, task_id id,
                                      priority_level level, enum queue_method method)
{
    const struct premises *premises = scratch->premises;
    const struct system *system = premises->system;
    struct interference others = {premises, scratch, id, system->cores, .unbounded = NO_TASK};
    others.tail = unpreempted_tail(premises, id);
    others.rest = max_i64(0, others.tail - 1);
    size_t on_level = level_of(premises, id) < level ? 0 : 1;
    for (size_t rank = 0; rank < system->task_count; rank++) {
        const task_id other = premises->ranking.order[rank];
        if (other == id || (method == QUEUE_WITHOUT_CHAIN && never_meets(premises, id, other)))
            continue;
        on_level += level_of(premises, other) == level;
        if (level_of(premises, other) <= level)
            add_rival(&others, other);
        else if (premises->ranking.can_block)
            add_lower(&others, other, level, method == QUEUE_LOWER_AS_RIVALS);
        else
            break;
    }
    others.limited_carry_in = always_yields(premises, id, level) && others.blocker_count == 0 &&
                              on_level == 1 && method == QUEUE_PLAIN;
    effort_allow_bound(scratch->effort, others.rival_count + system->cores);
    return others;
}

/* Whether, in the long run, the rivals leave the task the share of a core that it needs. */
static bool catches_up(const struct interference *others)
{
    const struct premises *premises = others->premises;
    const double slack = 1 - premises->arrivals[others->task].load;
    double taken = 0;
    for (size_t i = 0; i < others->rival_count; i++)
        taken += fmin(slack, premises->arrivals[others->scratch->rivals[i]].load);
    return slack >= 0 && taken <= slack * (double)others->cores;
}

/* There is no bound if the rivals fill the cores. This also keeps the sums from overflowing. */
static bool has_a_chance(const struct interference *others)
{
    const struct arrival_model *model = &others->premises->arrivals[others->task];
    return others->load < (double)others->cores && model->load <= 1 + 1e-9 &&
           model->jitter != NEVER;
}

/* R = the greatest t(q) + rest - arrival(q), where t(q) is the window that grants q C - rest, for
 * q = 1, 2, ... until a job ends before the next can arrive. */
static struct queue_job follow_backlog(const struct interference *others, ticks further,
                                       ticks limit, bool one_job)
{
    const struct premises *premises = others->premises;
    const struct arrival_model *model = &premises->arrivals[others->task];
    const ticks jitter = premises->system->tasks[others->task].jitter;
    const ticks rest = others->rest;
    struct queue_job worst = {.piles_up = model->load > 1};
    ticks window = 0;
    ticks since_first = 0;
    for (size_t step = 0; step < MOST_JOBS_IN_BACKLOG && has_a_chance(others); step++) {
        const int64_t jobs =
            one_job ? 1 : to_ticks(streams_jobs(model->streams, model->count, since_first + 1));
        const struct queue_query request = {
            to_ticks((wide)jobs * cost_of(premises, others->task) + further - rest), jobs};
        const ticks arrival = since_first - jitter;
        const ticks due = min_i64(MAX_TICKS, to_ticks((wide)arrival + limit));
        worst.piles_up |= jobs > 1;
        if (!opam_queue_solve(others, request, due - rest, &window))
            break;
        if (window + rest - arrival > worst.response)
            worst = (struct queue_job){window + rest - arrival, arrival, window, request,
                                       worst.piles_up};
        since_first = opam_streams_next(model->streams, model->count, since_first);
        if (one_job || window + rest <= since_first - jitter)
            return worst;
        worst.piles_up = true;
        if (step == 0 && !catches_up(others))
            break;
    }
    return (struct queue_job){NEVER, .piles_up = worst.piles_up};
}

struct queue_job opam_queue_worst_job(struct queue_scratch *scratch, struct trial trial,
                                      priority_level level, ticks limit)
{
    const struct premises *premises = scratch->premises;
    const bool applies[] = {may_avoid_its_chain(premises, trial.task), premises->ranking.can_block,
                            true};
    const ticks further = time_sum(trial.interference, trial.blocking);
    struct queue_job best = {NEVER};
    for (enum queue_method method = 0; method <= QUEUE_PLAIN; method++) {
        if (!applies[method])
            continue;
        const struct interference others = opam_queue_gather(scratch, trial.task, level, method);
        struct queue_job job = follow_backlog(&others, further, min_i64(limit, best.response),
                                              method == QUEUE_WITHOUT_CHAIN);
        job.response = job.piles_up && premises->system->overlap ? NEVER : job.response;
        job.method = method;
        best = job.response <= best.response ? job : best;
    }
    return best;
}

struct bound opam_queue_bound(struct queue_scratch *scratch, task_id id, ticks limit)
{
    const struct premises *premises = scratch->premises;
    const struct system *system = premises->system;
    if (system->tasks[id].contends)
        return no_bound(NEVER, CAUSE_LOCK_ON_SHARED_QUEUE, id);
    const priority_level level = level_of(premises, id);
    const struct queue_job job = opam_queue_worst_job(scratch, (struct trial){id}, level, limit);
    const struct interference others = opam_queue_gather(scratch, id, level, QUEUE_PLAIN);
    const ticks blocking = others.blocker_count == system->cores ? scratch->blockers[0].key : 0;
    if (job.response != NEVER)
        return (struct bound){blocking,           job.response, VERDICT_UNKNOWN,
                              CAUSE_SHARED_QUEUE, id,           NEVER};
    if (premises->arrivals[id].jitter == NEVER)
        return no_bound(blocking, CAUSE_UNBOUNDED_TRIGGER, id);
    if (job.piles_up && system->overlap)
        return no_bound(blocking, CAUSE_OVERLAP, id);
    return others.unbounded == NO_TASK
               ? no_bound(blocking, CAUSE_DIVERGES, id)
               : no_bound(blocking, CAUSE_UNBOUNDED_RIVAL, others.unbounded);
}

/* With deadlines for the rivals' bounds and one look at the whole deadline, this is the DA-LC test
 * of Davis and Burns. */
bool opam_queue_admits(struct queue_scratch *scratch, struct trial trial, priority_level level)
{
    const struct premises *premises = scratch->premises;
    const struct task *task = &premises->system->tasks[trial.task];
    const ticks limit = response_limit(task);
    const ticks own =
        to_ticks((wide)cost_of(premises, trial.task) + trial.interference + trial.blocking);
    if (own > limit - task->jitter)
        return false;
    if (limit > task->min_gap || task->burst > 1 || task->triggers.count > 0 ||
        premises->ranking.can_block)
        return opam_queue_worst_job(scratch, trial, level, limit).response != NEVER;
    const struct interference others = opam_queue_gather(scratch, trial.task, level, QUEUE_PLAIN);
    const ticks rest = others.rest;
    return has_a_chance(&others) && opam_queue_excess(&others, (struct queue_query){own - rest, 1},
                                                      limit - task->jitter - rest) < 0;
}
