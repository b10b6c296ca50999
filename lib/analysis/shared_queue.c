#include "analysis/shared_queue.h"

#include <math.h>
#include <string.h>

enum { MOST_JOBS_IN_BACKLOG = 1000 };

static void concede_core(struct interference *others, task_id rival)
{
    const struct premises *premises = others->premises;
    const bool takes_all = premises->system->overlap && !premises->assumes_deadlines;
    others->cores = takes_all || others->cores == 0 ? 0 : others->cores - 1;
    others->unbounded = others->unbounded == NO_TASK ? rival : others->unbounded;
}

static void add_rival(struct interference *others, task_id rival, ticks work)
{
    const struct premises *premises = others->premises;
    const struct task *task = &premises->system->tasks[rival];
    const struct arrival_model *model = &premises->arrivals[rival];
    const ticks early = max_i64(premises->bounds[rival].response, task->jitter);
    if (jitter_sum(early, model->jitter) == NEVER || model->load > 1 + 1e-9) {
        concede_core(others, rival);
        return;
    }
    others->scratch->rivals[others->rival_count++] = (struct keyed_index){work, rival};
    others->load += model->load * ((double)work / (double)cost_of(premises, rival));
    others->meets_deferrers |= task->wait_count > 0 || has_siblings(premises, rival);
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
    if (may_intrude(premises, lower, level)) {
        concede_core(others, lower);
        return;
    }
    const ticks stretch = opam_survey_lower_task(premises, lower, level, NULL).lifted.time;
    if (stretch > 0 && as_rival && system->tasks[lower].contends)
        concede_core(others, lower);
    else if (stretch > 0 && as_rival)
        add_rival(others, lower, cost_of(premises, lower));
    for (size_t job = 0; stretch > 0 && !as_rival && job < (system->overlap ? system->cores : 1);
         job++)
        opam_keep_largest(others->scratch->blockers, &others->blocker_count, system->cores,
                          (struct keyed_index){stretch, lower});
}

/* A thread does not keep its core from a handler, nor through a wait. */
static ticks unpreempted_tail(const struct premises *premises, task_id id)
{
    const struct system *system = premises->system;
    const struct task *task = &system->tasks[id];
    const ticks region = final_region_of(system, &premises->ranking.assignment, id);
    if ((system->handler_count > 0 && !task->isr) || task->wait_count > 0)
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

static void gather_rivals(struct interference *others, priority_level level,
                          struct queue_method method)
{
    const struct premises *premises = others->premises;
    const struct system *system = premises->system;
    const task_id id = others->task;
    others->tail = unpreempted_tail(premises, id);
    others->rest = max_i64(0, others->tail - 1);
    size_t on_level = level_of(premises, id) < level ? 0 : 1;
    for (size_t rank = 0; rank < system->task_count; rank++) {
        const task_id other = premises->ranking.order[rank];
        if (other == id || (method.without_chain && never_meets(premises, id, other)))
            continue;
        on_level += level_of(premises, other) == level;
        if (level_of(premises, other) <= level && system->tasks[other].contends)
            concede_core(others, other);
        else if (level_of(premises, other) <= level)
            add_rival(others, other, cost_of(premises, other));
        else if (premises->ranking.can_block)
            add_lower(others, other, level, method.lower_as_rivals);
        else
            break;
    }
    others->limited_carry_in = always_yields(premises, id, level) && others->blocker_count == 0 &&
                               on_level == 1 && !others->meets_deferrers &&
                               system->tasks[id].wait_count == 0 && !method.without_chain &&
                               !method.lower_as_rivals;
}

/* While anyone spins, a holder runs, or else a job runs that can keep a holder from its core. */
static ticks causes_spinning(const struct premises *premises, task_id id,
                             bool holders_are_preempted)
{
    const ticks time = premises->terms.tasks[id].spin_time;
    if (holders_are_preempted && premises->system->tasks[id].isr)
        return cost_of(premises, id);
    if (holders_are_preempted && uses(premises->system, FEATURE_INHERIT | FEATURE_HANDLER_LOCKS))
        return opam_survey_lower_task(premises, id, PRIORITY_UNPREEMPTED, NULL).total;
    return time;
}

/* Marks the groups of the thread's rows, and finds the floor. */
static struct holdups find_holdups(const struct interference *others, priority_level level)
{
    const struct premises *premises = others->premises;
    const struct system *system = premises->system;
    struct holdups holdups = {premises, others->scratch->wanted, level, level, NO_TASK};
    memset(holdups.wanted, 0, system->lock_count * sizeof *holdups.wanted);
    for (task_id row = system->tasks[others->task].thread; row != NO_TASK;
         row = premises->terms.tasks[row].next_row) {
        const struct task_terms *own = &premises->terms.tasks[row];
        for (const struct lock_use *use = own->uses; use < own->uses + own->use_count; use++)
            if (group_of(premises, use).is_outermost)
                holdups.wanted[group_of(premises, use).group] = true;
    }
    for (task_id holder = 0; holder < system->task_count; holder++) {
        const struct task_terms *own = &premises->terms.tasks[holder];
        for (const struct lock_use *use = own->uses; use < own->uses + own->use_count; use++)
            if (is_wanted(&holdups, use) &&
                premises->groups.locks[group_of(premises, use).group].may_not_lift)
                opam_lower_floor(&holdups, holder);
    }
    return holdups;
}

/* While a job is pending and neither runs nor waits, another row of its thread runs or waits, a
 * holder of its groups does, someone spins, or all cores run at or above the floor. So the first
 * three count in full, as if they were its own time, and only the rest of each job is a rival. */
static void gather_holders(struct interference *others, priority_level level, bool without_chain)
{
    const struct premises *premises = others->premises;
    const struct system *system = premises->system;
    const struct holdups holdups = find_holdups(others, level);
    struct charges *direct = &others->scratch->direct;
    bool holders_are_preempted = false;
    for (size_t id = 0; uses(system, FEATURE_SPIN | FEATURE_ISR_LIMIT) && id < system->task_count;
         id++)
        holders_are_preempted |= premises->terms.tasks[id].spin_time > 0;
    for (task_id other = 0; other < system->task_count; other++) {
        if (other == others->task || (without_chain && never_meets(premises, others->task, other)))
            continue;
        const ticks cost = cost_of(premises, other);
        const bool is_sibling = are_siblings(premises, other, others->task);
        const struct holding held =
            is_sibling ? (struct holding){cost, system->tasks[other].wait_time, .lock = NO_RESOURCE}
                       : opam_holding(&holdups, other);
        const ticks run = min_i64(
            cost, time_sum(held.run, causes_spinning(premises, other, holders_are_preempted)));
        const ticks time = time_sum(run, held.nap_time);
        const enum delay_kind kind = is_sibling     ? DELAY_PREEMPTION
                                     : held.run > 0 ? DELAY_BLOCKING
                                                    : DELAY_SPIN;
        opam_charge(direct, premises, blame_on(kind, other, held.lock), time, time);
        const ticks rest = opam_work_above_floor(&holdups, other, held.run) - held.run;
        if (rest > 0 && run < cost)
            add_rival(others, other, rest);
    }
    for (size_t i = 0; i < direct->count; i++)
        others->direct_load += direct->streams[i].load;
    if (direct->unbounded != NO_TASK) {
        others->cores = 0;
        others->unbounded = direct->unbounded;
    }
    budget_charge(&others->scratch->effort->budget, (int64_t)system->task_count);
}

struct interference opam_queue_gather(struct queue_scratch *scratch, task_id id,
                                      priority_level level, struct queue_method method)
{
    const size_t cores = scratch->premises->system->cores;
    struct interference others = {scratch->premises, scratch, id, cores, .unbounded = NO_TASK};
    scratch->direct.count = 0;
    scratch->direct.unbounded = NO_TASK;
    if (method.with_holders)
        gather_holders(&others, level, method.without_chain);
    else
        gather_rivals(&others, level, method);
    effort_allow_bound(scratch->effort, others.rival_count + scratch->direct.count + cores);
    return others;
}

/* Its waits count as if it ran. */
static ticks own_time(const struct premises *premises, task_id id)
{
    return time_sum(cost_of(premises, id), premises->system->tasks[id].wait_time);
}

/* Whether, in the long run, the rivals leave the task the share of a core that it needs. */
static bool catches_up(const struct interference *others)
{
    const struct premises *premises = others->premises;
    const double share =
        (double)own_time(premises, others->task) / (double)cost_of(premises, others->task);
    const double slack = 1 - premises->arrivals[others->task].load * share - others->direct_load;
    double taken = 0;
    for (size_t i = 0; i < others->rival_count; i++) {
        const struct keyed_index rival = others->scratch->rivals[i];
        taken += fmin(slack, premises->arrivals[rival.index].load *
                                 ((double)rival.key / (double)cost_of(premises, rival.index)));
    }
    return slack >= 0 && taken <= slack * (double)others->cores;
}

/* There is no bound if the rivals fill the cores. This also keeps the sums from overflowing. */
static bool has_a_chance(const struct interference *others)
{
    const struct arrival_model *model = &others->premises->arrivals[others->task];
    return others->load < (double)others->cores * (1 - others->direct_load) &&
           model->load <= 1 + 1e-9 && model->jitter != NEVER;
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
            to_ticks((wide)jobs * own_time(premises, others->task) + further - rest), jobs};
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

static bool needs_only_a_core(const struct premises *premises, task_id id)
{
    return !premises->system->tasks[id].contends && !has_siblings(premises, id) &&
           !premises->terms.stalls_switches;
}

struct queue_job opam_queue_worst_job(struct queue_scratch *scratch, struct trial trial,
                                      priority_level level, ticks limit)
{
    const struct premises *premises = scratch->premises;
    static const struct queue_method methods[] = {{.without_chain = true},
                                                  {.lower_as_rivals = true},
                                                  {0},
                                                  {true, .with_holders = true},
                                                  {.with_holders = true}};
    const bool is_free = needs_only_a_core(premises, trial.task);
    const bool has_holders = !is_free || uses(premises->system, LOCK_FEATURES | FEATURE_WAITS);
    const ticks further = time_sum(trial.interference, trial.blocking);
    struct queue_job best = {NEVER};
    for (size_t i = 0; i < COUNT_OF(methods); i++) {
        const struct queue_method method = methods[i];
        if (!(method.with_holders ? has_holders : is_free) ||
            (method.without_chain && !may_avoid_its_chain(premises, trial.task)) ||
            (method.lower_as_rivals && !premises->ranking.can_block))
            continue;
        const struct interference others = opam_queue_gather(scratch, trial.task, level, method);
        struct queue_job job =
            follow_backlog(&others, further, min_i64(limit, best.response), method.without_chain);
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
    const priority_level level = level_of(premises, id);
    const struct queue_job job = opam_queue_worst_job(scratch, (struct trial){id}, level, limit);
    const bool with_holders = job.method.with_holders;
    const struct interference others =
        opam_queue_gather(scratch, id, level, with_holders ? job.method : (struct queue_method){0});
    ticks blocking = others.blocker_count == system->cores ? scratch->blockers[0].key : 0;
    if (with_holders)
        blocking = job.response == NEVER ? NEVER : opam_direct_time(&others, job.window);
    const enum cause cause =
        system->tasks[id].contends ? CAUSE_LOCK_ON_SHARED_QUEUE : CAUSE_SHARED_QUEUE;
    if (job.response != NEVER)
        return (struct bound){blocking, job.response, VERDICT_UNKNOWN, cause, id, NEVER};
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
        to_ticks((wide)own_time(premises, trial.task) + trial.interference + trial.blocking);
    if (own > limit - task->jitter)
        return false;
    if (limit > task->min_gap || task->burst > 1 || task->triggers.count > 0 ||
        premises->ranking.can_block || !needs_only_a_core(premises, trial.task))
        return opam_queue_worst_job(scratch, trial, level, limit).response != NEVER;
    const struct interference others =
        opam_queue_gather(scratch, trial.task, level, (struct queue_method){0});
    const ticks rest = others.rest;
    return has_a_chance(&others) && opam_queue_excess(&others, (struct queue_query){own - rest, 1},
                                                      limit - task->jitter - rest) < 0;
}
