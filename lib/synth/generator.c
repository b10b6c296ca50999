#include "synth/generator.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdio.h>

#include "model/assignment.h"
#include "model/link.h"

/* How often the periods are drawn before the tick is taken to be too coarse for the load. */
enum { MOST_PERIOD_DRAWS = 1000 };

/* A share of a tick that is only the error of floating point. */
static const double NOISE = 1e-7;

/* One task set in the making. */
struct system_draft {
    const struct recipe *recipe;
    struct random random;
    struct system *system;
    double *utilizations;
};

/* Rounds down, after making up for a factor such as 1.15 whose double is slightly too small. */
static double stretched(ticks period, double factor)
{
    return floor((double)period * factor * (1 + 2 * DBL_EPSILON));
}

static bool check_periods(const struct recipe *recipe, struct error *error)
{
    const struct period_choice *periods = &recipe->periods;
    if (stretched(periods->most, recipe->range_factor) > (double)MAX_TICKS)
        return FAIL(error, "--range-factor: times the longest period, it is past the limit of 2^62 "
                           "ticks; use a coarser --tick");
    if (periods->law == PERIODS_LISTED)
        return true;
    if (periods->least > periods->most)
        return FAIL(error, "--period-min: %s ms is above --period-max, %s ms",
                    time_text(periods->least, recipe->tick).text,
                    time_text(periods->most, recipe->tick).text);
    if (ceil_div(periods->least, periods->granularity) > periods->most / periods->granularity)
        return FAIL(error, "--granularity: no multiple of %s ms lies from %s to %s ms",
                    time_text(periods->granularity, recipe->tick).text,
                    time_text(periods->least, recipe->tick).text,
                    time_text(periods->most, recipe->tick).text);
    return true;
}

bool opam_generator_init(struct generator *generator, const struct recipe *recipe,
                         struct error *error)
{
    *generator = (struct generator){*recipe};
    if (!check_periods(recipe, error))
        return false;
    if (recipe->handler_count > recipe->task_count)
        return FAIL(error, "--handlers: %zu is more than the %zu --tasks", recipe->handler_count,
                    recipe->task_count);
    if (recipe->resource_count > 0 && recipe->task_count < recipe->handler_count + 2)
        return FAIL(error, "--resources: sharing one takes at least 2 --tasks%s",
                    recipe->handler_count > 0 ? " that are not --handlers" : "");
    if (recipe->section_ratio > 0 && recipe->resource_count == 0)
        return FAIL(error, "--sections: there is no lock to hold; add --resources");
    if (recipe->horizon < 0)
        generator->recipe.horizon = (ticks)stretched(recipe->periods.most, recipe->range_factor);
    return opam_utilization_init(&generator->sampler, recipe->method, recipe->task_count,
                                 recipe->utilization, &generator->arena, error);
}

void opam_generator_free(struct generator *generator)
{
    opam_arena_free(&generator->arena);
}

static ticks draw_period(const struct period_choice *periods, struct random *random)
{
    if (periods->law == PERIODS_LISTED)
        return periods->list[random_below(random, periods->count)];
    const int64_t first = ceil_div(periods->least, periods->granularity);
    const int64_t last = periods->most / periods->granularity;
    if (periods->law == PERIODS_UNIFORM)
        return random_between(random, first, last) * periods->granularity;
    /* Each multiple gets the interval above it, the last one too (Emberson, Stafford and Davis). */
    const double multiple =
        (double)first * pow((double)(last + 1) / (double)first, random_unit(random));
    return max_i64(first, min_i64((int64_t)multiple, last)) * periods->granularity;
}

/* It leaves the given order rate-monotonic. */
static void draw_periods(struct system_draft *draft)
{
    struct system *system = draft->system;
    ticks periods[MAX_TASKS];
    for (size_t id = 0; id < system->task_count; id++) {
        struct task *task = &system->tasks[id];
        periods[id] = draw_period(&draft->recipe->periods, &draft->random);
        task->deadline = task->min_gap = task->max_gap = periods[id];
        task->period = (struct ratio){periods[id], 1};
        system->given.order[id] = (task_id)id;
    }
    opam_order_sort(system->given.order, system->task_count, periods);
}

/* Returns the part of `utilization` that whole ticks could not express. */
static double set_wcet(struct task *task, double utilization, double round_up)
{
    const double period = (double)task->min_gap;
    const double wcet = fmin(fmax(utilization * period + round_up, 1), period);
    task->wcet = min_i64((ticks)wcet, task->min_gap);
    return utilization - (double)task->wcet / period;
}

/* Each task's rounding error goes to the next longer period, where a tick weighs less. A pass
 * back then sheds any excess, so that a full system is never rounded into an overloaded one.
 * Returns whether the total came near enough. */
static bool round_wcets(const struct system_draft *draft)
{
    struct task *tasks = draft->system->tasks;
    const task_id *order = draft->system->given.order;
    double owed = 0;
    for (size_t rank = 0; rank < draft->system->task_count; rank++)
        owed = set_wcet(&tasks[order[rank]], draft->utilizations[order[rank]] + owed, 0.5);
    for (size_t rank = draft->system->task_count; rank-- > 0;) {
        struct task *task = &tasks[order[rank]];
        owed = set_wcet(task, (double)task->wcet / (double)task->min_gap + owed, NOISE);
    }
    const double total = draft->recipe->utilization;
    return owed >= -NOISE * total && owed < fmin(0.002, total / 100);
}

static bool draw_periodic_tasks(struct system_draft *draft, struct error *error)
{
    for (size_t draws = 0; draws < MOST_PERIOD_DRAWS; draws++) {
        draw_periods(draft);
        if (round_wcets(draft))
            return true;
    }
    return FAIL(error,
                "--tick: execution times in steps of %s ms do not add up to a utilisation of %g; "
                "use a finer tick or longer periods",
                time_text(1, draft->recipe->tick).text, draft->recipe->utilization);
}

/* The fastest tasks are the handlers. They and the threads are each numbered from 1. */
static void number_by_rate(const struct system_draft *draft)
{
    struct system *system = draft->system;
    const size_t handlers = draft->recipe->handler_count;
    for (size_t rank = 0; rank < system->task_count; rank++) {
        struct task *task = &system->tasks[system->given.order[rank]];
        task->isr = rank < handlers;
        const size_t first = task->isr ? 0 : handlers;
        const size_t end = task->isr ? handlers : system->task_count;
        task->priority =
            (int64_t)(outranks(system, task->isr, 0, 1) ? rank - first + 1 : end - rank);
    }
}

static void convert_to_aperiodic(struct system_draft *draft)
{
    const size_t count = draft->system->task_count;
    size_t wanted = (size_t)(draft->recipe->aperiodic_ratio * (double)count + 0.5 + NOISE);
    for (size_t i = 0; i < count; i++) {
        if (random_below(&draft->random, count - i) >= wanted)
            continue;
        wanted--;
        struct task *task = &draft->system->tasks[i];
        const ticks longest = (ticks)stretched(task->min_gap, draft->recipe->range_factor);
        task->type = TYPE_APERIODIC;
        task->arrives = ARRIVES_FREELY;
        if (longest > task->min_gap)
            task->max_gap = random_between(&draft->random, task->min_gap + 1, longest);
    }
}

/* Jitter has a stream of its own, so that adding locks leaves it unchanged. */
static void draw_deadlines_and_jitter(struct system_draft *draft, uint64_t number)
{
    struct random random = random_seeded(draft->recipe->seed, STREAM_JITTER, number);
    struct system *system = draft->system;
    system->scale = MAX_TICKS;
    for (struct task *task = system->tasks; task < system->tasks + system->task_count; task++) {
        if (draft->recipe->deadlines == DEADLINES_CONSTRAINED)
            task->deadline = random_between(&draft->random, task->wcet, task->min_gap);
        system->scale = min_i64(system->scale, task->deadline);
        const ticks most = (ticks)stretched(task->min_gap, draft->recipe->jitter_ratio);
        task->jitter = random_between(&random, 0, min_i64(task->min_gap, most));
    }
}

/* Gives each lock to two threads, for the whole job. */
static void choose_users(struct system *system, struct random *random)
{
    const size_t uses = 2 * system->lock_count;
    size_t *users = ARENA_NEW(&system->arena, size_t, uses);
    struct id_list **held = ARENA_NEW(&system->arena, struct id_list *, system->task_count);
    if (system->arena.failed)
        return;
    size_t threads = 0;
    for (size_t id = 0; id < system->task_count; id++)
        if (!system->tasks[id].isr)
            held[threads++] = &system->tasks[id].job_locks;
    for (size_t use = 0; use < uses; use += 2)
        random_pair(random, threads, &users[use], &users[use + 1]);
    for (size_t use = 0; use < uses; use++)
        held[users[use]]->count++;
    for (size_t i = 0; i < threads; i++)
        *held[i] = (struct id_list){0, ARENA_NEW(&system->arena, uint32_t, held[i]->count)};
    for (size_t use = 0; use < uses && !system->arena.failed; use++)
        held[users[use]]->ids[held[users[use]]->count++] = (uint32_t)(use / 2);
}

/* Each section lies in its own equal part of the job. In a job with fewer ticks than locks they
 * nest, which cannot deadlock, since every task takes its locks in ascending order. */
static void cut_into_sections(struct system *system, struct task *task, double ratio,
                              struct random *random)
{
    task->section_count = task->job_locks.count;
    task->job_locks.count = 0;
    task->sections = ARENA_NEW(&system->arena, struct section, task->section_count);
    for (size_t k = 0; k < task->section_count && !system->arena.failed; k++) {
        const ticks part = task->wcet / (ticks)task->section_count;
        const ticks longest = min_i64(part, (ticks)(ratio * (double)task->wcet));
        const ticks length = random_between(random, 1, max_i64(1, longest));
        const ticks start = (ticks)k * part + random_between(random, 0, max_i64(0, part - length));
        task->sections[k] = (struct section){task->job_locks.ids[k], start, length};
    }
}

/* Refuses a system that no command could simulate. */
static bool check_limits(const struct system *system, struct error *error)
{
    wide jobs = 0;
    wide end = system->horizon;
    for (size_t i = 0; i < system->task_count; i++) {
        const wide own = system->horizon / system->tasks[i].min_gap + 1;
        jobs += own;
        end += own * system->tasks[i].wcet + system->tasks[i].jitter;
    }
    if (jobs > MAX_JOBS)
        return FAIL(error, "%s: past the limit of %d jobs a sequence; set a shorter --horizon",
                    system->name, MAX_JOBS);
    return end <= MAX_TICKS ||
           FAIL(error, "%s: its jobs may end past the limit of 2^62 ticks; use a coarser --tick",
                system->name);
}

static bool start_draft(struct system_draft *draft, uint64_t number)
{
    const struct recipe *recipe = draft->recipe;
    struct system *system = draft->system = opam_system_new(recipe->task_count);
    if (!system)
        return false;
    system->lock_count = recipe->resource_count;
    system->tick = recipe->tick;
    system->horizon = recipe->horizon;
    system->highest = recipe->highest;
    system->isr_highest = recipe->isr_highest;
    char name[64];
    (void)snprintf(name, sizeof name, "seed%" PRIu64 "-set%" PRIu64, recipe->seed, number);
    system->name = opam_arena_text(&system->arena, name);
    for (size_t i = 0; i < system->task_count; i++) {
        (void)snprintf(name, sizeof name, "t%zu", i + 1);
        system->tasks[i].name = opam_arena_text(&system->arena, name);
    }
    draft->utilizations = ARENA_NEW(&system->arena, double, system->task_count);
    return !system->arena.failed;
}

/* The paper's listing, and then our additions: deadlines, jitter and locks. */
static bool synthesize(struct system_draft *draft, const struct utilization_sampler *sampler,
                       uint64_t number, struct error *error)
{
    opam_draw_utilizations(sampler, &draft->random, draft->utilizations);
    if (!draw_periodic_tasks(draft, error))
        return false;
    number_by_rate(draft);
    convert_to_aperiodic(draft);
    draw_deadlines_and_jitter(draft, number);
    struct system *system = draft->system;
    choose_users(system, &draft->random);
    for (size_t id = 0; draft->recipe->section_ratio > 0 && id < system->task_count; id++)
        cut_into_sections(system, &system->tasks[id], draft->recipe->section_ratio, &draft->random);
    return (!system->arena.failed || FAIL_MEMORY(error)) && check_limits(system, error) &&
           opam_system_link(system, &(struct link_fault){0}, error);
}

struct system *opam_generate(const struct generator *generator, uint64_t number,
                             struct error *error)
{
    struct system_draft draft = {&generator->recipe,
                                 random_seeded(generator->recipe.seed, STREAM_TASKS, number)};
    if ((start_draft(&draft, number) || FAIL_MEMORY(error)) &&
        synthesize(&draft, &generator->sampler, number, error))
        return draft.system;
    opam_system_free(draft.system);
    return NULL;
}
