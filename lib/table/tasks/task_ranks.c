/* The cells that say where a task runs and whom it outranks. */
#include <string.h>

#include "model/assignment.h"
#include "table/tasks/setting_lists.h"
#include "table/tasks/subject_parts.h"

static bool read_core(const struct builder *builder, size_t id, const struct row **unbound)
{
    const struct subject *subject = builder->subject;
    const struct row *row = subject->rows[id];
    struct system *system = subject->system;
    int64_t core = -1;
    if (!opam_cell_core(row, &core, builder->error))
        return false;
    if (core < 0) {
        *unbound = *unbound ? *unbound : row;
        return true;
    }
    if (subject->settings.given[SETTING_CORES] && (size_t)core >= system->cores)
        return CELL_FAIL(row, FIELD_CORE, builder->error,
                         "there is no core %lld: cores count from 0, and --cores is %zu",
                         (long long)core, system->cores);
    system->tasks[id].core = (uint16_t)core;
    system->cores = max_size(system->cores, (size_t)core + 1);
    system->bound = true;
    return true;
}

static bool read_cores(const struct builder *builder)
{
    const struct settings *settings = &builder->subject->settings;
    struct system *system = builder->subject->system;
    system->cores = settings->given[SETTING_CORES] ? (size_t)settings->cores : 1;
    const struct row *unbound = NULL;
    for (size_t id = 0; id < system->task_count; id++)
        if (!opam_go_on(builder, read_core(builder, id, &unbound)))
            return false;
    return opam_go_on(
        builder, !system->bound || !unbound ||
                     CELL_FAIL(unbound, FIELD_CORE, builder->error,
                               "is empty, but other tasks are bound to a core; bind all tasks or "
                               "none"));
}

static bool states_isr(const struct row *row)
{
    return !opam_cell_is_blank(row, FIELD_ISR) || opam_priority_scale(row) == NVIC_NUMBERS;
}

/* A task that only its type makes a handler is none if a thread must outrank it. */
static bool keep_handlers_above(const struct builder *builder)
{
    const struct subject *subject = builder->subject;
    struct task *tasks = subject->system->tasks;
    task_id threads[MAX_TASKS];
    size_t count = 0;
    for (size_t id = 0; id < subject->system->task_count; id++)
        if (!tasks[id].isr)
            threads[count++] = (task_id)id;
    while (count > 0) {
        const task_id thread = threads[--count];
        for (size_t k = 0; k < tasks[thread].above.count; k++) {
            const uint32_t lower = tasks[thread].above.ids[k];
            if (tasks[lower].isr && states_isr(subject->rows[lower]))
                return CELL_FAIL(subject->rows[thread], FIELD_ABOVE, builder->error,
                                 "no thread can be above the interrupt handler \"%.60s\"",
                                 tasks[lower].name);
            if (tasks[lower].isr)
                threads[count++] = (task_id)lower;
            tasks[lower].isr = false;
        }
    }
    return true;
}

static bool read_rank(const struct builder *builder, size_t id)
{
    const struct row *row = builder->subject->rows[id];
    struct task *task = &builder->subject->system->tasks[id];
    const bool in_nvic = opam_priority_scale(row) == NVIC_NUMBERS;
    task->isr = in_nvic || opam_has_handler_type(row);
    return opam_cell_flag(row, FIELD_ISR, &task->isr, builder->error) &&
           opam_cell_priority(row, FIELD_PRIORITY, &task->priority, builder->error) &&
           opam_cell_priority(row, FIELD_THRESHOLD, &task->threshold, builder->error) &&
           (task->isr || !in_nvic ||
            CELL_FAIL(row, FIELD_ISR, builder->error, "is no, but the priority is an NVIC's"));
}

/* For numbers that have run past the limits. */
static void number_by_rank(struct system *system, bool of_handlers)
{
    int64_t numbers[MAX_TASKS];
    for (size_t id = 0; id < system->task_count; id++)
        numbers[id] = system->tasks[id].priority;
    for (size_t id = 0; id < system->task_count; id++) {
        int64_t lesser = 0;
        for (size_t other = 0; other < system->task_count; other++)
            lesser += numbers[other] < numbers[id];
        if (system->tasks[id].isr == of_handlers)
            system->tasks[id].priority = lesser + 1;
    }
}

/* Numbers for the handlers or the threads that have none, below the rest and by deadline, so that
 * every view has a priority to show. */
static void number_the_rest(const struct builder *builder, bool of_handlers)
{
    const struct subject *subject = builder->subject;
    struct system *system = subject->system;
    const bool counts_up = outranks(system, of_handlers, 0, 1);
    task_id rest[MAX_TASKS];
    int64_t deadlines[MAX_TASKS];
    size_t count = 0;
    const struct task *lowest = NULL;
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        deadlines[id] = task->deadline;
        if (task->isr != of_handlers)
            continue;
        if (opam_cell_is_blank(subject->rows[id], FIELD_PRIORITY))
            rest[count++] = (task_id)id;
        else if (!lowest || outranks(system, of_handlers, lowest->priority, task->priority))
            lowest = task;
    }
    if (count == 0)
        return;
    opam_order_sort(rest, count, deadlines);
    if (lowest)
        CELL_WARN(builder, subject->rows[rest[0]], FIELD_PRIORITY,
                  "is empty; %s without a priority rank below the others, by deadline",
                  of_handlers ? "handlers" : "tasks");
    int64_t priority = lowest ? lowest->priority : counts_up ? 0 : (int64_t)count + 1;
    /* A negative number would make the thread cooperative. */
    if (system->kernel == KERNEL_ZEPHYR && counts_up)
        priority = max_i64(priority, -1);
    for (size_t i = 0; i < count; i++)
        system->tasks[rest[i]].priority = priority += counts_up ? 1 : -1;
    if (priority > MAX_TICKS || priority < -MAX_TICKS)
        number_by_rank(system, of_handlers);
}

size_t opam_find_tie(const struct system *system, const int64_t *priorities, bool of_handlers,
                     task_id *equal)
{
    task_id last[MAX_CORES];
    memset(last, 0xff, sizeof last);
    for (size_t rank = 0; rank < system->task_count; rank++) {
        const task_id id = system->given.order[rank];
        if (system->tasks[id].isr != of_handlers)
            continue;
        *equal = last[system->tasks[id].core];
        if (*equal != NO_TASK && priorities[*equal] == priorities[id])
            return rank;
        last[system->tasks[id].core] = id;
    }
    return 0;
}

static void warn_of_priorities(const struct builder *builder, const int64_t *priorities)
{
    const struct subject *subject = builder->subject;
    const struct system *system = subject->system;
    task_id equal = NO_TASK;
    size_t rank = opam_find_tie(system, priorities, false, &equal);
    rank = rank > 0 ? rank : opam_find_tie(system, priorities, true, &equal);
    const task_id id = system->given.order[rank];
    if (rank > 0 && system->ties == TIES_UNSTATED && !builder->is_only_copied)
        CELL_WARN(builder, subject->rows[id], FIELD_PRIORITY,
                  "\"%.60s\" and \"%.60s\" share the priority %lld; equals are simulated in row "
                  "order and proved for any, unless --ties or --kernel says how they run",
                  system->tasks[equal].name, system->tasks[id].name, (long long)priorities[id]);
    const struct row *first = subject->rows[system->given.order[0]];
    if (!system->highest_is_stated && !opam_cell_is_blank(first, FIELD_PRIORITY) &&
        strpbrk(first->header->titles[first->header->columns[FIELD_PRIORITY]], "(["))
        CELL_WARN(builder, first, FIELD_PRIORITY,
                  "the remark in the title is not read: the greatest number wins, unless --highest "
                  "is min");
}

static void review_threshold(const struct builder *builder, size_t id)
{
    const struct system *system = builder->subject->system;
    const struct row *row = builder->subject->rows[id];
    struct task *task = &system->tasks[id];
    if (opam_cell_is_blank(row, FIELD_THRESHOLD))
        return;
    const bool is_below = outranks(system, false, task->priority, task->threshold);
    task->has_threshold = !task->isr && !is_below;
    if (task->isr && task->threshold != task->priority)
        CELL_WARN(builder, row, FIELD_THRESHOLD, "ignored, since \"%.60s\" is an interrupt handler",
                  task->name);
    else if (is_below)
        CELL_WARN(builder, row, FIELD_THRESHOLD,
                  "has no effect, since it is below the priority of \"%.60s\"", task->name);
}

/* A kernel whose threads share numbers has no more of them than the table spans. */
static bool span_levels(struct system *system)
{
    struct number_range *span = ARENA_NEW(&system->arena, struct number_range, 1);
    if (!span)
        return false;
    *span = (struct number_range){INT64_MAX, INT64_MIN};
    for (const struct task *task = system->tasks; task < system->tasks + system->task_count; task++)
        if (!task->isr)
            *span = (struct number_range){min_i64(span->least, task->priority),
                                          max_i64(span->greatest, task->priority)};
    system->levels = (struct number_set){1, span};
    return true;
}

static bool choose_levels(const struct builder *builder, const int64_t *priorities)
{
    const struct settings *settings = &builder->subject->settings;
    struct system *system = builder->subject->system;
    if (settings->given[SETTING_ISR_LEVELS] &&
        !opam_levels_from_text(&system->isr_levels, settings->isr_levels, system, true))
        return false;
    if (!settings->given[SETTING_LEVELS])
        return system->kernel == KERNEL_NONE ||
               opam_find_tie(system, priorities, false, &(task_id){0}) == 0 || span_levels(system);
    int64_t only = 0;
    if (opam_integer_parse(settings->levels, '.', &only) && only > 1)
        SETTING_WARN(builder, SETTING_LEVELS,
                     "this is the one number %lld; for that many levels, write 1..%lld",
                     (long long)only, (long long)only);
    return opam_levels_from_text(&system->levels, settings->levels, system, false);
}

bool opam_build_ranks(const struct builder *builder)
{
    struct system *system = builder->subject->system;
    bool go_on = read_cores(builder);
    for (size_t id = 0; go_on && id < system->task_count; id++)
        go_on = opam_go_on(builder, read_rank(builder, id));
    if (!go_on || !opam_go_on(builder, keep_handlers_above(builder)))
        return false;
    /* Ranking a refused table would only raise false doubts. */
    if (builder->refusals->count > 0)
        return true;
    number_the_rest(builder, true);
    number_the_rest(builder, false);
    int64_t priorities[MAX_TASKS];
    size_t id = 0;
    do {
        priorities[id] = system->tasks[id].priority;
        review_threshold(builder, id);
    } while (++id < system->task_count);
    opam_assignment_from_priorities(&system->given, system, priorities);
    warn_of_priorities(builder, priorities);
    opam_apply_cooperation(builder);
    return opam_go_on(builder, choose_levels(builder, priorities) || FAIL_MEMORY(builder->error));
}
