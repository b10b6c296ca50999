/* Bisects over proofs of a copy of the system, whose execution times are changed in place. */
#include "analysis/headroom.h"

#include "analysis/analysis.h"
#include "analysis/bounds.h"
#include "model/clone.h"

enum { THOUSAND = 1000, MOST_SUSPECTS = 4 };

struct variant {
    const struct system *original;
    struct system *system;
    struct analysis *analysis;
    bool is_finer;  /* its tick is a thousandth of the original's */
    size_t changed; /* the task, or the core */
    void (*change)(struct variant *variant, int64_t value);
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

/* Among the hard tasks with a rank in [from, to). */
static task_id unproved_among(struct variant *variant, int64_t value, size_t from, size_t to)
{
    variant->change(variant, value);
    opam_premises_measure(&variant->analysis->premises);
    return opam_find_unproved(variant->analysis, &variant->system->given, from, to,
                              BUDGET_FOR_BOUNDS);
}

static task_id unproved_at(struct variant *variant, int64_t value)
{
    return unproved_among(variant, value, 0, variant->system->task_count);
}

/* All tasks are proved at `good`, and one is not at `bad`. */
struct bracket {
    int64_t good, bad;
    task_id limited_by;
};

static void probe(struct variant *variant, struct bracket *bracket, int64_t value, size_t from,
                  size_t to)
{
    const task_id unproved = unproved_among(variant, value, from, to);
    if (unproved == NO_TASK)
        bracket->good = value;
    else
        *bracket = (struct bracket){bracket->good, value, unproved};
}

static void bisect(struct variant *variant, struct bracket *bracket, size_t from, size_t to)
{
    while (bracket->bad - bracket->good > 1)
        probe(variant, bracket,
              bracket->good + min_i64(bracket->good, (bracket->bad - bracket->good) / 2), from, to);
}

/* One task's bound costs far less than all, so each suspect's own limit is found first. */
static void try_suspects(struct variant *variant, struct bracket *bracket, task_id suspect)
{
    const size_t count = variant->system->task_count;
    for (size_t tries = 0; tries < MOST_SUSPECTS && bracket->bad - bracket->good > 1; tries++) {
        const size_t rank = order_rank_of(variant->system->given.order, suspect);
        struct bracket alone = *bracket;
        bisect(variant, &alone, rank, rank + 1);
        *bracket = (struct bracket){bracket->good, alone.bad, alone.limited_by};
        if (alone.good > bracket->good)
            probe(variant, bracket, alone.good, 0, count);
        suspect = bracket->limited_by;
    }
    /* A suspect need not be the highest task that gives way. */
    const task_id higher = unproved_among(
        variant, bracket->bad, 0, order_rank_of(variant->system->given.order, bracket->limited_by));
    bracket->limited_by = higher == NO_TASK ? bracket->limited_by : higher;
}

/* The answer is proved and the next value is not, even if the bounds should not be monotonic. */
static struct headroom search(struct variant *variant, task_id unproved_as_given, task_id suspect,
                              int64_t least, int64_t given, int64_t most)
{
    const bool grows = unproved_as_given == NO_TASK;
    const task_id at_extreme = unproved_at(variant, grows ? most : least);
    if (grows == (at_extreme == NO_TASK))
        return (struct headroom){grows ? NEVER : 0, at_extreme};
    struct bracket bracket = grows ? (struct bracket){given, most, at_extreme}
                                   : (struct bracket){least, given, unproved_as_given};
    if (suspect != NO_TASK && bounds_stand_alone(&variant->analysis->premises))
        try_suspects(variant, &bracket, suspect);
    bisect(variant, &bracket, 0, variant->system->task_count);
    return (struct headroom){bracket.good, bracket.limited_by};
}

static void set_wcet(struct variant *variant, int64_t wcet)
{
    struct task *task = &variant->system->tasks[variant->changed];
    task->wcet = wcet;
    for (size_t i = 0; i < task->section_count; i++)
        task->sections[i].length = task->sections[i].whole_job ? wcet : task->sections[i].length;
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

bool opam_find_task_headroom(const struct system *system, struct headroom *by_task)
{
    struct variant variant;
    const bool ok = open_variant(&variant, system, false);
    variant.change = set_wcet;
    const task_id unproved = ok ? unproved_at(&variant, system->tasks[0].wcet) : NO_TASK;
    /* Neighbours in priority are often limited by the same task. */
    task_id suspects[MAX_CORES];
    for (size_t core = 0; core < system->cores; core++)
        suspects[core] = NO_TASK;
    for (size_t rank = 0; ok && rank < system->task_count; rank++) {
        const task_id id = system->given.order[rank];
        const struct task *task = &system->tasks[id];
        variant.changed = id;
        by_task[id] = search(&variant, unproved, suspects[task->core], least_wcet(task), task->wcet,
                             max_i64(task->wcet, MAX_TICKS - 2 * task->switch_cost));
        set_wcet(&variant, task->wcet);
        suspects[task->core] = by_task[id].limited_by;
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
