/* The cells that say where a task runs and whom it outranks. */
#include <string.h>

#include "model/assignment.h"
#include "model/kernel.h"
#include "model/ties.h"
#include "table/tasks/setting_lists.h"
#include "table/tasks/subject_parts.h"

static void read_cores(struct builder *builder)
{
    const struct subject *subject = builder->subject;
    struct system *system = subject->system;
    const bool is_stated = subject->settings.given[SETTING_CORES];
    system->cores = is_stated ? (size_t)subject->settings.cores : 1;
    size_t unbound = NOT_FOUND; /* the first without a core, or else the first that says "any" */
    bool says_any = false;
    for (size_t id = 0; id < system->task_count; id++) {
        const struct value core = take_value(builder, id, FIELD_CORE);
        if (core.state == VALUE_UNREADABLE)
            continue;
        if (core.state == VALUE_BLANK || core.as.integer < 0) {
            if (unbound == NOT_FOUND || (says_any && core.notation != AS_ANY_CORE)) {
                unbound = id;
                says_any = core.notation == AS_ANY_CORE;
            }
        } else if (is_stated && (size_t)core.as.integer >= system->cores) {
            REFUSE_CELL(builder, subject->rows[id], FIELD_CORE,
                        "there is no core %lld: cores count from 0, and --cores is %zu",
                        (long long)core.as.integer, system->cores);
        } else {
            system->tasks[id].has_core = true;
            system->tasks[id].core = system->tasks[id].pinned_core = (uint16_t)core.as.integer;
            system->cores = max_size(system->cores, (size_t)core.as.integer + 1);
            system->bound = true;
        }
    }
    if (unbound == NOT_FOUND)
        return;
    const bool is_mixed = system->bound && !subject->settings.hints.allows_free_cores;
    if (is_mixed && says_any)
        opam_doubt_cell(builder, unbound, FIELD_CORE, CELL_WITHHOLDS,
                        "is free, but other tasks are bound, so all are taken as free; bind all "
                        "tasks or none, or let opam-assign --partition do it");
    else if (is_mixed)
        REFUSE_CELL(builder, subject->rows[unbound], FIELD_CORE,
                    "names no core, but other tasks are bound to one; bind all tasks or none, or "
                    "let opam-assign --partition do it");
    system->bound = false;
    for (size_t id = 0; id < system->task_count; id++)
        system->tasks[id].core = 0;
}

/* No thread can be `above` a handler. If only its type made it one, it becomes a thread. */
static bool keep_handlers_above(struct builder *builder)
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
            const bool is_stated =
                task_states(subject, lower, FIELD_ISR) ||
                task_value(subject, lower, FIELD_PRIORITY).notation == AS_HANDLER;
            if (tasks[lower].isr && is_stated)
                return REFUSE_CELL(builder, subject->rows[thread], FIELD_ABOVE,
                                   "no thread can be above the interrupt handler \"%.60s\"",
                                   tasks[lower].name);
            if (tasks[lower].isr)
                threads[count++] = (task_id)lower;
            tasks[lower].isr = false;
        }
    }
    return true;
}

static void read_rank(struct builder *builder, size_t id)
{
    const struct subject *subject = builder->subject;
    struct task *task = &builder->system->tasks[id];
    const struct value isr = take_value(builder, id, FIELD_ISR);
    const struct value priority = take_value(builder, id, FIELD_PRIORITY);
    const bool in_nvic = priority.notation == AS_HANDLER;
    task->isr = isr.state == VALUE_READ
                    ? isr.as.flag
                    : in_nvic || task_value(subject, id, FIELD_TYPE).notation == AS_HANDLER;
    task->priority = priority.as.integer;
    task->lacks_priority = priority.state == VALUE_BLANK;
    task->threshold = take_value(builder, id, FIELD_THRESHOLD).as.integer;
    task->fixed = take_value(builder, id, FIELD_FIXED).as.flag;
    const struct value frame = task_value(subject, id, FIELD_CAN_ID);
    if (frame.state == VALUE_READ)
        task->frame_format = frame.notation == AS_EXTENDED ? FRAME_EXTENDED : FRAME_STANDARD;
    if (!in_nvic && !task->isr && task_value(subject, id, FIELD_TYPE).notation == AS_HANDLER)
        opam_doubt_cell(builder, id, FIELD_ISR, CELL_WARNS | CELL_TRAVELS,
                        "is no, so \"%.60s\" is a thread whatever its type says", task->name);
    if (in_nvic && !task->isr)
        REFUSE_CELL(builder, subject->rows[id], FIELD_ISR, "is no, but the priority is an NVIC's");
}

/* A frame without a priority has that of its identifier. */
static void rank_by_identifiers(struct builder *builder)
{
    const struct system *system = builder->system;
    for (size_t id = 0; builder->subject->values[FIELD_CAN_ID] && kernel_of(system)->is_bus &&
                        id < system->task_count;
         id++) {
        struct task *task = &system->tasks[id];
        if (task->lacks_priority && task->frame_format != FRAME_UNSTATED) {
            task->priority = opam_priority_of_frame(builder->subject, id, FIELD_CAN_ID);
            task->lacks_priority = false;
        }
    }
}

/* "1 (highest)" gives the direction of the threads, unless a setting does. */
static void follow_remark(struct builder *builder, size_t id)
{
    struct system *system = builder->system;
    const struct task *task = &system->tasks[id];
    const enum notation remark = task_value(builder->subject, id, FIELD_PRIORITY).notation;
    for (size_t k = 0; (remark == AS_HIGHEST || remark == AS_LOWEST) && k < system->task_count;
         k++) {
        const struct task *other = &system->tasks[k];
        if (other->isr != task->isr || other->lacks_priority || other->priority == task->priority)
            continue;
        const enum highest meant = (task->priority < other->priority) == (remark == AS_HIGHEST)
                                       ? HIGHEST_MIN
                                       : HIGHEST_MAX;
        if (!task->isr && !system->highest_is_stated) {
            builder->subject->settings.highest = meant;
            builder->subject->settings.given[SETTING_HIGHEST] = true;
            opam_apply_kernel(system, &builder->subject->settings);
        }
        if (meant != (task->isr ? system->isr_highest : system->highest)) {
            opam_doubt_cell(builder, id, FIELD_PRIORITY, CELL_WITHHOLDS | CELL_TRAVELS,
                            "\"%.60s\" is %s than \"%.60s\" here; mend it, or give --%shighest %s",
                            cell_text(builder->subject->rows[id], FIELD_PRIORITY),
                            remark == AS_HIGHEST ? "lower" : "higher", other->name,
                            task->isr ? "isr-" : "", opam_highest_names[meant]);
            return;
        }
    }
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
static void number_the_rest(struct builder *builder, bool of_handlers)
{
    struct system *system = builder->system;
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
        if (task->lacks_priority)
            rest[count++] = (task_id)id;
        else if (!lowest || outranks(system, of_handlers, lowest->priority, task->priority))
            lowest = task;
    }
    if (count == 0)
        return;
    opam_order_sort(rest, count, deadlines);
    if (lowest)
        opam_doubt_cell(builder, rest[0], FIELD_PRIORITY, CELL_WARNS,
                        "is empty; %s without a priority rank below the others, by deadline",
                        of_handlers ? "handlers" : "tasks");
    int64_t priority = lowest ? lowest->priority : counts_up ? 0 : (int64_t)count + 1;
    /* A negative number would make the thread cooperative. */
    if (kernel_of(system)->cooperative_signs && counts_up)
        priority = max_i64(priority, -1);
    bool is_numbered[MAX_TASKS] = {false}; /* by a thread's first row, which keeps its number */
    for (size_t i = 0; i < count; i++) {
        const task_id first = system->tasks[rest[i]].thread;
        if (!is_numbered[first])
            system->tasks[first].priority = priority += counts_up ? 1 : -1;
        is_numbered[first] = true;
        system->tasks[rest[i]].priority = system->tasks[first].priority;
    }
    if (priority > MAX_TICKS || priority < -MAX_TICKS)
        number_by_rank(system, of_handlers);
}

/* The first two handlers, or threads, that have one number on one core. */
static struct tie given_tie(const struct system *system, bool of_handlers)
{
    size_t handlers = 0;
    while (handlers < system->task_count && system->tasks[system->given.order[handlers]].isr)
        handlers++;
    const size_t end = of_handlers ? handlers : system->task_count;
    for (size_t from = of_handlers ? 0 : handlers;;) {
        const struct tie tie = opam_find_tie_in(system, &system->given, from, end, TIE_ON_ONE_CORE);
        if (tie.lower == NO_TASK ||
            system->tasks[tie.lower].thread != system->tasks[tie.upper].thread)
            return tie;
        from = order_rank_of(system->given.order, tie.lower);
    }
}

static void warn_of_priorities(struct builder *builder)
{
    const struct subject *subject = builder->subject;
    const struct system *system = subject->system;
    struct tie tie = given_tie(system, false);
    tie = tie.lower != NO_TASK ? tie : given_tie(system, true);
    const task_id id = tie.lower;
    if (id != NO_TASK && system->ties == TIES_UNSTATED && !builder->source->is_only_copied)
        opam_warn_of_cell(
            builder, subject->rows[id], FIELD_PRIORITY,
            "\"%.60s\" and \"%.60s\" share the priority %lld; equals are simulated in row "
            "order and proved for any, unless --ties or --kernel says how they run",
            system->tasks[tie.upper].name, system->tasks[id].name,
            (long long)system->tasks[id].priority);
}

static bool contradicts(const struct system *system, enum remarked_direction direction)
{
    return direction == (system->highest == HIGHEST_MAX ? LEAST_WINS : GREATEST_WINS);
}

/* A remark in the title of the priorities, or in a title row. */
static void doubt_direction(struct builder *builder)
{
    const struct system *system = builder->system;
    const task_id id = system->given.order[0];
    const struct header *header = builder->subject->rows[id]->header;
    if (system->tasks[id].lacks_priority || !header_has(header, FIELD_PRIORITY))
        return;
    const char *remark = strpbrk(header->titles[header->columns[FIELD_PRIORITY]], "([");
    if (!remark && !header->direction)
        return;
    const struct phrase rule = opam_phrase("the %s number wins, unless --highest is %s",
                                           system->highest == HIGHEST_MAX ? "greatest" : "least",
                                           system->highest == HIGHEST_MAX ? "min" : "max");
    const bool is_contradicted = remark && contradicts(system, opam_remarked_direction(remark));
    if (is_contradicted || (remark && !system->highest_is_stated))
        opam_doubt_cell(builder, id, FIELD_PRIORITY,
                        (is_contradicted ? CELL_WITHHOLDS : CELL_WARNS) | CELL_TRAVELS,
                        "the remark in the title is not read: %s", rule.text);
    if (contradicts(system, header->direction))
        opam_raise_doubt(builder,
                         (struct doubt){DOUBT_WARNS, true,
                                        opam_phrase("%s:%zu: this line is not read: %s",
                                                    header->file, header->direction_line, rule.text)
                                            .text});
}

static void review_threshold(struct builder *builder, size_t id)
{
    const struct system *system = builder->system;
    struct task *task = &system->tasks[id];
    if (!task_states(builder->subject, id, FIELD_THRESHOLD))
        return;
    const bool is_below = outranks(system, false, task->priority, task->threshold);
    task->has_threshold = !task->isr && !is_below;
    if (task->isr && task->threshold != task->priority)
        opam_doubt_cell(builder, id, FIELD_THRESHOLD, CELL_WARNS,
                        "ignored, since \"%.60s\" is an interrupt handler", task->name);
    else if (is_below)
        opam_doubt_cell(builder, id, FIELD_THRESHOLD, CELL_WARNS,
                        "has no effect, since it is below the priority of \"%.60s\"", task->name);
}

static void apply_cooperation(struct builder *builder, size_t id)
{
    const struct kernel_facts *kernel = kernel_of(builder->system);
    struct task *task = &builder->system->tasks[id];
    if (!kernel->is_bus && !is_cooperative_thread(builder->system, task))
        return;
    if (task->preemptive && task_states(builder->subject, id, FIELD_PREEMPTIVE))
        opam_doubt_cell(builder, id, FIELD_PREEMPTIVE, CELL_WARNS,
                        kernel->is_bus
                            ? "ignored, since nothing is preempted on a %s bus"
                            : "ignored, since %s never preempts a thread with a negative priority",
                        kernel->title);
    task->preemptive = false;
}

/* Threads that share numbers suggest that the kernel has few, so keep to the table's range. */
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

static bool choose_levels(struct builder *builder)
{
    const struct settings *settings = &builder->subject->settings;
    struct system *system = builder->system;
    if (settings->given[SETTING_ISR_LEVELS] &&
        !opam_levels_from_text(&system->isr_levels, settings->isr_levels, system, true))
        return false;
    if (!settings->given[SETTING_LEVELS])
        return system->kernel == KERNEL_NONE || kernel_of(system)->is_bus ||
               system->has_cmsis_names || given_tie(system, false).lower == NO_TASK ||
               span_levels(system);
    int64_t only = 0;
    if (opam_integer_parse(settings->levels, '.', &only) && only > 1)
        opam_warn_of_cell(builder, settings->source[SETTING_LEVELS],
                          FIELD_SETTINGS + SETTING_LEVELS,
                          "this is the one number %lld; for that many levels, write 1..%lld",
                          (long long)only, (long long)only);
    return opam_levels_from_text(&system->levels, settings->levels, system, false);
}

void opam_build_ranks(struct builder *builder)
{
    struct system *system = builder->system;
    read_cores(builder);
    for (size_t id = 0; id < system->task_count; id++)
        read_rank(builder, id);
    keep_handlers_above(builder);
    opam_refuse_mixed_threads(builder);
    /* Ranking a refused table would only give false warnings. */
    if (builder->error_count > 0)
        return;
    rank_by_identifiers(builder);
    for (size_t id = 0; id < system->task_count; id++)
        follow_remark(builder, id);
    number_the_rest(builder, true);
    number_the_rest(builder, false);
    int64_t priorities[MAX_TASKS];
    size_t id = 0;
    do {
        priorities[id] = system->tasks[id].priority;
        review_threshold(builder, id);
    } while (++id < system->task_count);
    opam_assignment_from_priorities(&system->given, system, priorities);
    warn_of_priorities(builder);
    doubt_direction(builder);
    for (id = 0; id < system->task_count; id++)
        apply_cooperation(builder, id);
    if (!choose_levels(builder))
        REFUSE_FOR_MEMORY(builder);
}
