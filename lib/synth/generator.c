#include "synth/generator.h"

#include <inttypes.h>
#include <stdio.h>

#include "model/assignment.h"
#include "model/link.h"
#include "synth/draft.h"

/* How often the periods are drawn before the tick is taken to be too coarse for the load. */
enum { MOST_PERIOD_DRAWS = 1000 };

static bool check_periods(const struct recipe *recipe, struct error *error)
{
    const struct period_choice *periods = &recipe->periods;
    if (stretched(periods->most, recipe->range_factor) > (double)MAX_TICKS)
        return FAIL(error, "--range-factor: times the longest period, it is past the limit of 2^62 "
                           "ticks; use a coarser --tick");
    if ((recipe->deadlines == DEADLINES_ARBITRARY || recipe->chain_count > 0) &&
        periods->most > MAX_TICKS / LONGEST_CHAIN)
        return FAIL(error, "a deadline of several periods is past the limit of 2^62 ticks; use a "
                           "coarser --tick");
    if (periods->law == PERIODS_LISTED || periods->law == PERIODS_AUTOMOTIVE)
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

static bool check_count(const struct recipe *recipe, size_t count, struct error *error)
{
    if (recipe->handler_count > count)
        return FAIL(error, "--handlers: %zu is more than the %zu --tasks", recipe->handler_count,
                    count);
    if (recipe->resource_count > 0 && count < recipe->handler_count + 2)
        return FAIL(error, "--resources: sharing one takes at least 2 --tasks%s",
                    recipe->handler_count > 0 ? " that are not --handlers" : "");
    return 2 * recipe->chain_count <= count ||
           FAIL(error, "--chains: %zu take at least %zu --tasks", recipe->chain_count,
                2 * recipe->chain_count);
}

/* Shares from `least` to `most` are shares from 0 to 1, moved and scaled. */
static bool init_sampler(struct generator *generator, struct error *error)
{
    const struct recipe *recipe = &generator->recipe;
    const double count = (double)recipe->task_count;
    const double width = recipe->most_load - recipe->least_load;
    double total = recipe->utilization;
    if (width < 1) {
        if (total < count * recipe->least_load * (1 - 1e-12) ||
            total > count * recipe->most_load * (1 + 1e-12))
            return FAIL(error, "--task-load: %zu such tasks have a load from %g to %g, not %g",
                        recipe->task_count, count * recipe->least_load, count * recipe->most_load,
                        total);
        total = width > 0 ? fmin(fmax((total - count * recipe->least_load) / width, 1e-12), count)
                          : count;
    }
    if (total > count)
        return FAIL(error, "--utilization: %g needs at least %.0f --tasks, as none may exceed 1",
                    total, ceil(total));
    return opam_utilization_init(&generator->sampler, recipe->method, recipe->task_count, total,
                                 &generator->arena, error);
}

bool opam_generator_init(struct generator *generator, const struct recipe *recipe,
                         struct error *error)
{
    *generator = (struct generator){*recipe};
    const bool is_automotive = recipe->periods.law == PERIODS_AUTOMOTIVE;
    if (!check_periods(recipe, error) ||
        !(is_automotive || check_count(recipe, recipe->task_count, error)))
        return false;
    if (recipe->section_ratio > 0 && recipe->resource_count == 0)
        return FAIL(error, "--sections: there is no lock to hold; add --resources");
    if (!(recipe->utilization > 0))
        return FAIL(error, "--utilization: must be above 0");
    if (recipe->most_load == 0)
        generator->recipe.most_load = 1;
    if (recipe->horizon < 0)
        generator->recipe.horizon = (ticks)stretched(recipe->periods.most, recipe->range_factor);
    return is_automotive || init_sampler(generator, error);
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

static void order_by_rate(struct system *system)
{
    ticks periods[MAX_TASKS];
    for (size_t id = 0; id < system->task_count; id++) {
        periods[id] = system->tasks[id].min_gap;
        system->given.order[id] = (task_id)id;
    }
    opam_order_sort(system->given.order, system->task_count, periods);
}

/* A triggered task gets the period of its trigger, whose row is earlier, and so keeps its load. */
static void draw_periods(struct set_draft *draft)
{
    struct system *system = draft->system;
    for (struct task *task = system->tasks; task < system->tasks + system->task_count; task++) {
        const ticks period = draw_period(&draft->recipe->periods, &draft->random);
        if (task->arrives != ARRIVES_BY_TRIGGER)
            set_period(task, period);
        if (task->triggers.count > 0)
            set_period(&system->tasks[task->triggers.ids[0]], task->min_gap);
    }
    order_by_rate(system);
}

/* Returns the part of `utilization` that whole ticks could not express, or NAN if no number of
 * ticks lies within the bounds on a task's load. */
static double set_wcet(const struct recipe *recipe, struct task *task, double utilization,
                       double round_up)
{
    const double period = (double)task->min_gap;
    const double least = fmax(1, ceil(recipe->least_load * period - NOISE));
    const double most = fmin(period, stretched(task->min_gap, recipe->most_load));
    const double wcet = fmin(fmax(utilization * period + round_up, least), most);
    task->wcet = min_i64((ticks)wcet, task->min_gap);
    return least <= most ? utilization - (double)task->wcet / period : NAN;
}

/* Each task's rounding error goes to the next longer period, where a tick weighs less. A pass
 * back then sheds any excess, so that a full system is never rounded into an overloaded one.
 * Returns whether the total came near enough. */
static bool round_wcets(const struct set_draft *draft, const double *utilizations)
{
    struct task *tasks = draft->system->tasks;
    const task_id *order = draft->system->given.order;
    double owed = 0;
    for (size_t rank = 0; rank < draft->system->task_count; rank++)
        owed = set_wcet(draft->recipe, &tasks[order[rank]], utilizations[order[rank]] + owed, 0.5);
    for (size_t rank = draft->system->task_count; rank-- > 0;) {
        struct task *task = &tasks[order[rank]];
        owed =
            set_wcet(draft->recipe, task, (double)task->wcet / (double)task->min_gap + owed, NOISE);
    }
    const double total = draft->recipe->utilization;
    return owed >= -NOISE * total && owed < fmin(LOAD_TOLERANCE, total / 100);
}

/* The paper's listing. */
static bool draw_periodic_tasks(struct set_draft *draft, const struct utilization_sampler *sampler,
                                struct error *error)
{
    const struct recipe *recipe = draft->recipe;
    double utilizations[MAX_TASKS];
    opam_draw_utilizations(sampler, &draft->random, utilizations);
    for (size_t id = 0; id < sampler->count; id++)
        utilizations[id] =
            recipe->least_load + (recipe->most_load - recipe->least_load) * utilizations[id];
    for (size_t draws = 0; draws < MOST_PERIOD_DRAWS; draws++) {
        draw_periods(draft);
        if (round_wcets(draft, utilizations))
            return true;
    }
    return FAIL(error,
                "--tick: execution times in steps of %s ms do not add up to a utilisation of %g; "
                "use a finer tick or longer periods",
                time_text(1, draft->recipe->tick).text, draft->recipe->utilization);
}

/* The fastest tasks are the handlers. They and the threads are each numbered from 1. */
static void number_by_rate(const struct set_draft *draft)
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

/* Refuses a system that no command could simulate. */
static bool check_limits(const struct system *system, struct error *error)
{
    wide jobs = 0;
    wide end = system->horizon;
    for (size_t i = 0; i < system->task_count; i++) {
        const wide own = system->horizon / system->tasks[i].min_gap + 1;
        jobs += own;
        end += own * (system->tasks[i].wcet +
                      (system->tasks[i].wait_count > 0 ? system->tasks[i].waits->length : 0)) +
               system->tasks[i].jitter;
    }
    if (jobs > MAX_JOBS)
        return FAIL(error, "%s: past the limit of %d jobs a sequence; set a shorter --horizon",
                    system->name, MAX_JOBS);
    return end <= MAX_TICKS ||
           FAIL(error, "%s: its jobs may end past the limit of 2^62 ticks; use a coarser --tick",
                system->name);
}

static bool start_draft(struct set_draft *draft, size_t count, struct error *error)
{
    const struct recipe *recipe = draft->recipe;
    struct system *system = draft->system = opam_system_new(count);
    if (!system)
        return FAIL_MEMORY(error);
    system->lock_count = recipe->resource_count;
    system->tick = recipe->tick;
    system->horizon = recipe->horizon;
    system->highest = recipe->highest;
    system->isr_highest = recipe->isr_highest;
    const char *labels = recipe->name_labels ? recipe->name_labels : "";
    const size_t size = strlen(labels) + 64;
    char *name = ARENA_NEW(&system->arena, char, size);
    if (name)
        (void)snprintf(name, size, "seed%" PRIu64 "%s-set%" PRIu64, recipe->seed, labels,
                       draft->number);
    system->name = name;
    for (size_t id = 0; id < count; id++) {
        char task_name[DECIMAL_TEXT_SIZE + 1] = "t";
        opam_format_decimal(task_name + 1, id + 1, 0);
        system->tasks[id].name = opam_arena_text(&system->arena, task_name);
    }
    return !system->arena.failed || FAIL_MEMORY(error);
}

static bool draw_automotive_tasks(struct set_draft *draft, struct error *error)
{
    ticks periods[MAX_TASKS];
    ticks wcets[MAX_TASKS];
    const size_t count = opam_draw_runnables(draft, periods, wcets, error);
    if (count == 0 || !check_count(draft->recipe, count, error) ||
        !start_draft(draft, count, error))
        return false;
    for (size_t id = 0; id < count; id++) {
        set_period(&draft->system->tasks[id], periods[id]);
        draft->system->tasks[id].wcet = wcets[id];
    }
    order_by_rate(draft->system);
    return opam_draw_chains(draft, error);
}

static bool finish_draft(struct set_draft *draft, struct error *error)
{
    struct system *system = draft->system;
    number_by_rate(draft);
    opam_draw_extras(draft);
    if (system->arena.failed)
        return FAIL_MEMORY(error);
    if (!check_limits(system, error))
        return false;
    for (struct task *task = system->tasks; task < system->tasks + system->task_count; task++)
        if (task->arrives == ARRIVES_BY_TRIGGER)
            task->period.numerator = task->min_gap = task->max_gap = 0;
    return opam_system_link(system, &(struct link_fault){0}, error);
}

struct system *opam_generate(const struct generator *generator, uint64_t number,
                             struct error *error)
{
    const struct recipe *recipe = &generator->recipe;
    struct set_draft draft = {recipe, number, random_seeded(recipe->seed, STREAM_TASKS, number)};
    const bool has_tasks = recipe->periods.law == PERIODS_AUTOMOTIVE
                               ? draw_automotive_tasks(&draft, error)
                               : start_draft(&draft, recipe->task_count, error) &&
                                     opam_draw_chains(&draft, error) &&
                                     draw_periodic_tasks(&draft, &generator->sampler, error);
    if (has_tasks && finish_draft(&draft, error))
        return draft.system;
    opam_system_free(draft.system);
    return NULL;
}
