/* Searches over proofs of a copy of the system, whose execution times are changed in place. Only
 * whole proofs decide the answer. Guesses from one task's bound choose where to try them, and slack
 * lets them pass over the tasks that are far from their deadlines. */
#include "analysis/headroom.h"

#include "analysis/analysis.h"
#include "analysis/bounds.h"
#include "model/clone.h"

enum { THOUSAND = 1000, MOST_GUESSES = 8 };

struct variant {
    const struct system *original;
    struct system *system;
    struct analysis *analysis;
    bool is_finer;  /* its tick is a thousandth of the original's */
    size_t changed; /* the task, or the core */
    void (*change)(struct variant *variant, int64_t value);
    const ticks *sure; /* by task: up to which value it is surely proved; may be null */
};

/* It keeps the original's tick if the times are too long for a finer one. */
static bool open_variant(struct variant *variant, const struct system *system, bool finer)
{
    struct system *fine = finer ? opam_system_rescale(system, 3) : NULL;
    *variant =
        (struct variant){system, fine ? fine : opam_system_clone(system), .is_finer = fine != NULL};
    variant->analysis = variant->system ? opam_analysis_new(variant->system) : NULL;
    return variant->analysis != NULL;
}

static void close_variant(struct variant *variant)
{
    opam_analysis_free(variant->analysis);
    opam_system_free(variant->system);
}

static task_id unproved_at(struct variant *variant, int64_t value)
{
    const size_t count = variant->system->task_count;
    bool known[MAX_TASKS];
    for (size_t id = 0; id < count; id++)
        known[id] = variant->sure && value <= variant->sure[id];
    variant->change(variant, value);
    return opam_find_unproved(variant->analysis, &variant->system->given, 0, count,
                              BUDGET_FOR_BOUNDS, known);
}

/* All tasks are proved at `good`, and one is not at `bad`. */
struct bracket {
    int64_t good, bad;
    task_id limited_by;
};

/* It at most doubles, since `bad` may be far off. */
static int64_t middle(struct bracket bracket)
{
    return bracket.good + min_i64(bracket.good, (bracket.bad - bracket.good) / 2);
}

/* The greatest value at which the suspect seems proved, but above `good`. */
static int64_t guess(struct variant *variant, struct bracket bracket, task_id suspect)
{
    const int64_t least = bracket.good + 1;
    for (int64_t value = least; bracket.bad - bracket.good > 1; value = middle(bracket)) {
        variant->change(variant, value);
        if (opam_seems_proved(variant->analysis, (task_id)variant->changed, suspect))
            bracket.good = value;
        else
            bracket.bad = value;
    }
    return max_i64(least, bracket.good);
}

/* The answer is proved and the next value is not, even if the bounds should not be monotonic. */
static struct headroom narrow(struct variant *variant, struct bracket bracket, task_id suspect)
{
    for (size_t tries = 0; bracket.bad - bracket.good > 1; tries++) {
        const bool guesses = suspect != NO_TASK && tries < MOST_GUESSES;
        const int64_t value = guesses ? guess(variant, bracket, suspect) : middle(bracket);
        variant->analysis->effort.ran_out = false;
        const task_id unproved = unproved_at(variant, value);
        /* No guess can tell where the effort will run out. */
        tries = variant->analysis->effort.ran_out ? MOST_GUESSES : tries;
        if (unproved == NO_TASK)
            bracket.good = value;
        else
            bracket = (struct bracket){bracket.good, value, unproved};
        suspect = unproved == NO_TASK || suspect == NO_TASK ? suspect : unproved;
    }
    return (struct headroom){bracket.good, bracket.limited_by};
}

static struct headroom search(struct variant *variant, task_id unproved_as_given, task_id suspect,
                              int64_t least, int64_t given, int64_t most)
{
    if (unproved_as_given == NO_TASK) {
        /* A suspect's guesses need the last bounds, which a proof at the extreme would spoil. */
        const task_id at_most = suspect == NO_TASK ? unproved_at(variant, most) : suspect;
        if (at_most == NO_TASK)
            return (struct headroom){NEVER, NO_TASK};
        const struct headroom found =
            narrow(variant, (struct bracket){given, most + (suspect != NO_TASK), at_most}, suspect);
        return found.most == most ? (struct headroom){NEVER, NO_TASK} : found;
    }
    const task_id at_least = unproved_at(variant, least);
    if (at_least != NO_TASK)
        return (struct headroom){0, at_least};
    return narrow(variant, (struct bracket){least, given, unproved_as_given}, suspect);
}

static void set_wcet(struct variant *variant, int64_t wcet)
{
    struct task *task = &variant->system->tasks[variant->changed];
    task->wcet = wcet;
    for (size_t i = 0; i < task->section_count; i++)
        task->sections[i].length = task->sections[i].whole_job ? wcet : task->sections[i].length;
    opam_premises_measure(&variant->analysis->premises, (task_id)variant->changed);
}

static ticks least_wcet(const struct task *task)
{
    ticks least = max_i64(task->bcet < task->wcet ? task->bcet : 1, task->final_region);
    for (size_t i = 0; i < task->section_count; i++)
        least =
            task->sections[i].whole_job ? least : max_i64(least, section_end(&task->sections[i]));
    for (size_t i = 0; i < task->wait_count; i++)
        least = task->waits[i].floats ? least : max_i64(least, task->waits[i].place + 1);
    return least;
}

/* With independent levels, a task stays proved while the work that is added fits in its slack. */
struct slacks {
    ticks slack[MAX_TASKS], due[MAX_TASKS], sure[MAX_TASKS];
};

static bool find_slacks(struct analysis *analysis, struct slacks *slacks)
{
    const struct premises *premises = &analysis->premises;
    if (!bounds_stand_alone(premises) || analysis->core.suspension || premises->terms.spin_holds)
        return false;
    for (task_id id = 0; id < premises->system->task_count; id++)
        slacks->slack[id] = opam_core_slack(&analysis->core, id, &slacks->due[id]);
    return true;
}

/* Each tick more of the changed task adds one for each of its jobs to the tasks at or below it. To
 * the blocking of those above, it adds at most one, and one for each of its locks. Returns the
 * greatest wcet with which all are surely proved. */
static ticks find_sure_wcets(const struct premises *premises, struct slacks *slacks,
                             task_id changed)
{
    const struct system *system = premises->system;
    const struct task *task = &system->tasks[changed];
    struct stream stream = premises->arrivals[changed].streams[0];
    stream.jitter = task->jitter;
    ticks least = NEVER;
    for (size_t id = 0; id < system->task_count; id++) {
        const ticks slack = slacks->slack[id];
        wide growth =
            premises->ranking.can_block ? 1 + premises->terms.tasks[changed].use_count : 0;
        if (level_of(premises, id) >= level_of(premises, changed))
            growth = slack < 0 ? 1 : streams_jobs(&stream, 1, slacks->due[id]);
        if (growth == 0 || system->tasks[id].core != task->core || !system->tasks[id].hard)
            slacks->sure[id] = NEVER;
        else
            slacks->sure[id] = task->wcet + (ticks)(max_i64(0, slack) / growth);
        least = min_i64(least, slacks->sure[id]);
    }
    return least;
}

bool opam_find_wcet_headroom(const struct system *system, struct headroom *by_task,
                             const struct monitor *monitor)
{
    struct variant variant;
    bool ok = open_variant(&variant, system, false);
    struct slacks *slacks = ok ? ARENA_NEW(&variant.system->arena, struct slacks, 1) : NULL;
    ok = slacks != NULL;
    variant.change = set_wcet;
    const task_id unproved = ok ? unproved_at(&variant, system->tasks[0].wcet) : NO_TASK;
    /* Without a hard task, a proof has not looked at the assignment. */
    if (ok)
        opam_set_assignment(variant.analysis, &variant.system->given);
    if (ok && unproved == NO_TASK && find_slacks(variant.analysis, slacks))
        variant.sure = slacks->sure;
    /* Neighbours in priority are often limited by the same task. */
    task_id suspects[MAX_CORES];
    for (size_t core = 0; core < system->cores; core++)
        suspects[core] = NO_TASK;
    for (size_t rank = 0; ok && rank < system->task_count; rank++) {
        const task_id id = system->given.order[rank];
        const struct task *task = &system->tasks[id];
        const ticks most = max_i64(task->wcet, MAX_TICKS - 2 * task->switch_cost);
        const ticks good =
            variant.sure ? min_i64(most, find_sure_wcets(&variant.analysis->premises, slacks, id))
                         : task->wcet;
        variant.changed = id;
        by_task[id] = search(&variant, unproved, task->hard ? suspects[task->core] : NO_TASK,
                             least_wcet(task), good, most);
        set_wcet(&variant, task->wcet);
        suspects[task->core] = by_task[id].limited_by;
        if (monitor && !monitor_step(monitor, 1))
            break;
    }
    close_variant(&variant);
    return ok;
}

static void set_scale(struct variant *variant, int64_t thousandths)
{
    const struct ratio factor = {thousandths, variant->is_finer ? 1 : THOUSAND};
    for (size_t id = 0; id < variant->system->task_count; id++)
        if (variant->system->tasks[id].core == variant->changed)
            opam_task_scale_work(&variant->system->tasks[id], &variant->original->tasks[id],
                                 factor);
    opam_premises_measure(&variant->analysis->premises, NO_TASK);
}

static struct core_headroom measure_core(struct variant *variant, const struct premises *given,
                                         size_t core)
{
    const struct system *system = variant->original;
    struct core_headroom found = {0};
    bool proved = true;
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        const bool in_time = given->bounds[id].verdict == VERDICT_YES;
        variant->system->tasks[id].hard = task->hard && (task->core == core || in_time);
        if (task->core != core)
            continue;
        found.task_count++;
        proved &= in_time || !task->hard;
        for (size_t i = 0; i < given->arrivals[id].count; i++) {
            struct stream stream = given->arrivals[id].streams[i];
            opam_stream_set_cost(&stream, job_length(task));
            found.load += stream_gap(&stream) != NEVER ? stream.load : 0;
        }
    }
    variant->changed = core;
    variant->change = set_scale;
    found.scale =
        search(variant, unproved_at(variant, THOUSAND), NO_TASK, 1, THOUSAND, MAX_TICKS / THOUSAND);
    set_scale(variant, THOUSAND);
    /* A shared queue's bounds gain a little from a coarse tick. */
    found.scale.most = proved ? max_i64(found.scale.most, THOUSAND) : found.scale.most;
    return found;
}

bool opam_find_core_headroom(const struct system *system, struct core_headroom *by_queue)
{
    struct variant variant;
    struct analysis *given = opam_analysis_new(system);
    const bool ok = open_variant(&variant, system, true) && given;
    if (ok)
        (void)opam_analysis_bounds(given, &system->given);
    for (size_t core = 0; ok && core < queue_count(system); core++)
        by_queue[core] = measure_core(&variant, &given->premises, core);
    opam_analysis_free(given);
    close_variant(&variant);
    return ok;
}
