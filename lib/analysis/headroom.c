/* Bisects over proofs of a copy of the system, whose execution times are changed in place. */
#include "analysis/headroom.h"

#include <string.h>

#include "analysis/state.h"

enum { THOUSAND = 1000, MOST_SUSPECTS = 4 };

struct variant {
    const struct system *original;
    struct system system;
    struct analysis *analysis;
    ticks refinement; /* so many of its ticks make one of the original's */
    size_t changed;   /* the task, or the core */
    void (*change)(struct variant *variant, int64_t value);
    struct arena arena;
};

static ticks *times_of(struct task *task, size_t index)
{
    ticks *const times[] = {&task->wcet,    &task->deadline,        &task->end_to_end,
                            &task->jitter,  &task->final_region,    &task->switch_cost,
                            &task->min_gap, &task->period.numerator};
    return index < COUNT_OF(times) ? times[index] : NULL;
}

static bool can_refine(const struct system *system)
{
    for (size_t id = 0; id < system->task_count; id++) {
        struct task task = system->tasks[id];
        for (size_t i = 0; times_of(&task, i); i++)
            if (*times_of(&task, i) != NO_DEADLINE && *times_of(&task, i) > MAX_TICKS / THOUSAND)
                return false;
    }
    return true;
}

static void refine(struct task *task, ticks factor)
{
    for (size_t i = 0; times_of(task, i); i++)
        *times_of(task, i) *= *times_of(task, i) == NO_DEADLINE ? 1 : factor;
    for (size_t i = 0; i < task->section_count; i++) {
        task->sections[i].start *= factor;
        task->sections[i].length *= factor;
    }
}

static bool open_variant(struct variant *variant, const struct system *system, ticks refinement)
{
    *variant = (struct variant){system, *system, .refinement = refinement};
    struct task *tasks = ARENA_NEW(&variant->arena, struct task, system->task_count);
    for (size_t id = 0; tasks && id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        tasks[id] = *task;
        tasks[id].sections = ARENA_NEW(&variant->arena, struct section, task->section_count);
        if (!tasks[id].sections)
            return false;
        if (task->section_count > 0)
            memcpy(tasks[id].sections, task->sections,
                   task->section_count * sizeof *task->sections);
        refine(&tasks[id], refinement);
    }
    variant->system.tasks = tasks;
    variant->analysis = tasks ? opam_analysis_new(&variant->system) : NULL;
    return variant->analysis != NULL;
}

static void close_variant(struct variant *variant)
{
    opam_analysis_free(variant->analysis);
    opam_arena_free(&variant->arena);
}

/* Among the hard tasks with a rank in [from, to). */
static task_id unproved_among(struct variant *variant, int64_t value, size_t from, size_t to)
{
    variant->change(variant, value);
    opam_analysis_measure(variant->analysis);
    return opam_analysis_find_unproved(variant->analysis, &variant->system.given, from, to,
                                       BUDGET_FOR_BOUNDS);
}

static task_id unproved_at(struct variant *variant, int64_t value)
{
    return unproved_among(variant, value, 0, variant->system.task_count);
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
    const size_t count = variant->system.task_count;
    for (size_t tries = 0; tries < MOST_SUSPECTS && bracket->bad - bracket->good > 1; tries++) {
        const size_t rank = order_rank_of(variant->system.given.order, suspect);
        struct bracket alone = *bracket;
        bisect(variant, &alone, rank, rank + 1);
        *bracket = (struct bracket){bracket->good, alone.bad, alone.limited_by};
        if (alone.good > bracket->good)
            probe(variant, bracket, alone.good, 0, count);
        suspect = bracket->limited_by;
    }
    /* A suspect need not be the highest task that gives way. */
    const task_id higher = unproved_among(
        variant, bracket->bad, 0, order_rank_of(variant->system.given.order, bracket->limited_by));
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
    if (suspect != NO_TASK && bounds_stand_alone(variant->analysis))
        try_suspects(variant, &bracket, suspect);
    bisect(variant, &bracket, 0, variant->system.task_count);
    return (struct headroom){bracket.good, bracket.limited_by};
}

static void set_wcet(struct variant *variant, int64_t wcet)
{
    struct task *task = &variant->system.tasks[variant->changed];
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
    return least;
}

bool opam_find_task_headroom(const struct system *system, struct headroom *by_task)
{
    struct variant variant;
    const bool ok = open_variant(&variant, system, 1);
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

/* Rounded up, where the times are too long for a finer tick. */
static ticks scaled(const struct variant *variant, ticks time, int64_t thousandths)
{
    const wide product = (wide)time * variant->refinement * thousandths;
    return min_i64(to_ticks((product + THOUSAND - 1) / THOUSAND), MAX_TICKS / 2);
}

static void set_scale(struct variant *variant, int64_t thousandths)
{
    for (size_t id = 0; id < variant->system.task_count; id++) {
        const struct task *given = &variant->original->tasks[id];
        struct task *task = &variant->system.tasks[id];
        if (task->core != variant->changed)
            continue;
        task->wcet = scaled(variant, given->wcet, thousandths);
        task->final_region = scaled(variant, given->final_region, thousandths);
        for (size_t i = 0; i < task->section_count; i++) {
            const struct section *section = &given->sections[i];
            const ticks end = scaled(variant, section_end(section), thousandths);
            task->sections[i].start =
                min_i64(end - 1, scaled(variant, section->start, thousandths));
            task->sections[i].length = end - task->sections[i].start;
        }
    }
}

static struct core_headroom measure_core(struct variant *variant, const struct analysis *given,
                                         size_t core)
{
    const struct system *system = variant->original;
    struct core_headroom found = {0};
    bool proved = true;
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        const bool in_time = given->bounds[id].verdict == VERDICT_YES;
        variant->system.tasks[id].hard = task->hard && (task->core == core || in_time);
        if (task->core != core)
            continue;
        found.task_count++;
        proved &= in_time || !task->hard;
        for (size_t i = 0; i < given->arrivals[id].count; i++) {
            struct stream stream = given->arrivals[id].streams[i];
            opam_stream_set_cost(&stream, job_length(task));
            found.load += has_rate(&system->tasks[stream.root]) ? stream.load : 0;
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
    const bool ok = open_variant(&variant, system, can_refine(system) ? THOUSAND : 1) && given;
    if (ok)
        (void)opam_analysis_bounds(given, &system->given);
    for (size_t core = 0; ok && core < queue_count(system); core++)
        by_queue[core] = measure_core(&variant, given, core);
    opam_analysis_free(given);
    close_variant(&variant);
    return ok;
}
