/* What one job of an Amalthea process does: the longest way through its activity graph. */
// NOLINTBEGIN(misc-no-recursion): draft_step() limits the depth.
#include "base/text.h"
#include "formats/amalthea/amalthea_model.h"

struct amalthea_job {
    struct amalthea_reader *reader;
    const struct amalthea_core *core;
    struct draft_task *first, *task; /* its first row, and the current one */
    size_t parts;                    /* rows before the current one */
    struct job_trace trace;
    size_t branches;            /* that the current item lies within */
    bool is_conditional;        /* a call so far runs only at times */
    bool uninterruptible;       /* a group around it is */
    const struct node *trigger; /* the first so far */
    picoseconds trigger_time;
};

static bool refuse_item(const struct amalthea_job *job, const struct node *item, const char *what)
{
    return NODE_FAIL(item, "%.60s: %.100s is not modelled", job->task->name, what);
}

/* Runs the greatest value of a constant, a distribution or a histogram, at `rate` a second. */
static bool run_greatest(struct amalthea_job *job, const struct node *spread, struct decimal rate)
{
    bool bounded = false;
    struct decimal most = {0};
    for (const struct node *node = spread; node; node = node_following(node, spread)) {
        if (!draft_step(job->trace.draft, node, 0))
            return false;
        const bool constant = strstr(amalthea_type(node), "Constant") != NULL;
        const struct decimal value =
            node_number(node, constant ? "value" : "upperBound", NO_NUMBER);
        bounded |= constant || node_child(node, "upperBound");
        if (opam_decimal_to_double(value) > opam_decimal_to_double(most))
            most = value;
    }
    trace_run(&job->trace, time_of(most, 3, rate, ROUND_UP));
    return bounded || refuse_item(job, spread, "an execution time without an upper bound");
}

static bool run_ticks(struct amalthea_job *job, const struct node *item)
{
    const struct node *spread = node_child(item, "default");
    FOR_EACH_CHILD(entry, item, "extended") {
        if (!draft_step(job->trace.draft, entry, 0))
            return false;
        if (amalthea_follow(job->reader, entry, "key", "definitions") == job->core->definition)
            spread = node_child(entry, "value");
    }
    if (!spread)
        return NODE_FAIL(item, "%.60s: these ticks are not given for its kind of core",
                         job->task->name);
    return run_greatest(job, spread, job->core->clock);
}

/* A core's feature says how much of a need it serves in a tick, such as instructions. */
static bool run_need(struct amalthea_job *job, const struct node *need)
{
    struct decimal rate = {0};
    struct reference_list list = references_of(job->core->definition, "features");
    while (reference_next(&list)) {
        const struct node *feature = reference_target(job->reader, &list, "features");
        if (!feature)
            return false;
        if (node_says(feature->parent, "name", node_text(need, "key")))
            rate = node_number(feature, "value", rate);
    }
    rate.exponent += job->core->clock.exponent;
    if (!node_child(need, "value") || rate.digits == 0 ||
        __builtin_mul_overflow(rate.digits, job->core->clock.digits, &rate.digits))
        return NODE_FAIL(need, "%.60s: its core has no feature that serves the need \"%.60s\"",
                         job->task->name, node_text(need, "key"));
    return run_greatest(job, node_child(need, "value"), rate);
}

static bool pass_semaphore(struct amalthea_job *job, const struct node *item)
{
    const struct node *lock = amalthea_follow(job->reader, item, "semaphore", "semaphores");
    if (!lock || node_integer(lock, "maxValue", 1) > 1)
        return refuse_item(job, item, "a counting or unnamed semaphore");
    const bool spins = node_says(lock, "semaphoreType", "Spinlock") ||
                       node_says(item, "waitingBehaviour", "active");
    const char *protocol = node_says(lock, "priorityCeilingProtocol", "true") ? "ceiling" : "none";
    if (spins && !node_says(lock, "semaphoreType", "Spinlock"))
        return refuse_item(job, item, "an active wait for a semaphore that is no Spinlock");
    (node_says(item, "access", "release") ? trace_unlock : trace_lock)(
        &job->trace, item, node_text(lock, "name"), spins ? "spin" : protocol);
    return true;
}

static bool pass_trigger(struct amalthea_job *job, const struct node *item)
{
    struct amalthea_reader *reader = job->reader;
    struct draft *draft = &reader->draft;
    const struct node *stimulus = amalthea_follow(reader, item, "stimulus", "stimuli");
    if (!job->trigger) {
        job->trigger = item;
        job->trigger_time = job->trace.elapsed;
    }
    if (job->branches > 0)
        amalthea_doubt(reader, item, DOUBT_CONDITION);
    const char *name = amalthea_name(reader, stimulus);
    draft->steps += reader->processes.keys.count;
    for (size_t task = 0; task < reader->processes.keys.count; task++)
        if (index_find(&reader->elements, integer_text((int64_t)task).text, name) &&
            !draft_add_trigger(draft, job->task, &draft->tasks[task]))
            return false;
    return true;
}

/* Only what every job sets can bound another's wait. */
static bool pass_set(struct amalthea_job *job, const struct node *item)
{
    struct amalthea_reader *reader = job->reader;
    struct reference_list events = references_of(node_child(item, "eventMask"), "events");
    while (job->branches == 0 && !job->is_conditional && reference_next(&events))
        index_add(&reader->setters, integer_text(job->first - reader->draft.tasks).text,
                  events.name, item);
    return true;
}

static bool end_row(struct amalthea_job *job, const struct node *place)
{
    if (job->trigger && job->trigger_time < job->trace.elapsed)
        return refuse_item(job, job->trigger, "a trigger before the end of its job");
    if (job->trace.elapsed == 0 && job->task->thread)
        trace_run(&job->trace, NANOSECOND);
    return trace_finish(&job->trace, place, job->task);
}

/* Triggers fire when a row's job ends, so a job that has just triggered goes on in a new row. */
static bool pass_wait(struct amalthea_job *job, const struct node *item)
{
    struct amalthea_reader *reader = job->reader;
    struct draft *draft = &reader->draft;
    struct amalthea_wait wait = {item, job->first, job->task};
    for (size_t i = 0; i < job->trace.section_count; i++)
        wait.lock = job->trace.sections[i].open ? job->trace.sections[i].lock : wait.lock;
    if (job->trigger) {
        if (job->branches > 0 || wait.lock)
            return refuse_item(job, item,
                               "a wait for a task that it starts, in a branch or with a lock,");
        job->first->thread = job->first->name;
        const char *name =
            import_print(draft->import, "%s.%zu", job->first->name, ++job->parts + 1);
        wait.rest = end_row(job, item) ? draft_add_task(draft, name, item->line) : NULL;
        if (!wait.rest)
            return false;
        wait.rest->thread = job->first->name;
        wait.rest->core = job->first->core;
        wait.rest->isr = job->first->isr;
        wait.rest->nonpreemptive = job->first->nonpreemptive;
        job->task = wait.rest;
        job->trace = (struct job_trace){.draft = draft};
        job->trigger = NULL;
    }
    if (!IMPORT_RESERVE(draft->import, reader->waits, reader->wait_capacity,
                        reader->wait_count + 1))
        return false;
    reader->waits[reader->wait_count++] = wait;
    return true;
}

static bool run_items(struct amalthea_job *job, const struct node *parent, size_t depth);

/* Any branch may block others, so those with sections are laid end to end. */
static bool run_switch(struct amalthea_job *job, const struct node *item, size_t depth)
{
    struct job_trace *trace = &job->trace;
    const picoseconds start = trace->elapsed;
    picoseconds longest = 0;
    job->branches++;
    for (const struct node *branch = item->first; branch; branch = branch->next) {
        const picoseconds before = trace->elapsed;
        const size_t sections = trace->section_count;
        if (!run_items(job, branch, depth))
            return false;
        longest = longer_of(longest, trace->elapsed - before);
        if (trace->section_count == sections)
            trace->elapsed = before;
        else if (before > start)
            amalthea_doubt(job->reader, item, DOUBT_BRANCH_LOCKS);
    }
    job->branches--;
    trace_run(trace, longer_of(start + longest - trace->elapsed, 0));
    return true;
}

/* What cannot be interrupted is a section with interrupts masked, on a lock of its own core. */
static bool run_group(struct amalthea_job *job, const struct node *item, size_t depth)
{
    if (job->uninterruptible || !node_says(item, "interruptible", "false"))
        return run_items(job, item, depth);
    const struct phrase lock = opam_phrase("uninterruptible_%zu", job->task->core);
    job->uninterruptible = true;
    trace_lock(&job->trace, item, lock.text, "mask");
    const bool ok = run_items(job, item, depth);
    trace_unlock(&job->trace, item, lock.text, "mask");
    job->uninterruptible = false;
    return ok;
}

static bool run_call(struct amalthea_job *job, const struct node *item, size_t depth)
{
    const struct node *runnable = amalthea_follow(job->reader, item, "runnable", "runnables");
    if (node_child(runnable, "executionCondition")) {
        job->is_conditional = true;
        amalthea_doubt(job->reader, runnable, DOUBT_CONDITION);
    }
    return run_items(job, runnable, depth);
}

static bool is_one_of(const char *type, const char *const *types)
{
    return opam_find_choice(type, types) != NOT_FOUND;
}

static bool run_item(struct amalthea_job *job, const struct node *item, size_t depth)
{
    static const char *const accesses[] = {"LabelAccess",         "ModeLabelAccess",
                                           "ChannelSend",         "SenderReceiverRead",
                                           "SenderReceiverWrite", NULL};
    static const char *const timeless[] = {"ClearEvent", "CustomEventTrigger",
                                           "LocalModeLabelAssignment", NULL};
    const char *type = amalthea_type(item);
    if (node_child(item, "counter")) {
        job->is_conditional = true;
        amalthea_doubt(job->reader, item, DOUBT_CONDITION);
    }
    if (strcmp(type, "Ticks") == 0)
        return run_ticks(job, item);
    if (is_one_of(type, (const char *[]){"RunnableCall", "TaskRunnableCall", NULL}))
        return run_call(job, item, depth);
    if (is_one_of(type, (const char *[]){"Group", "CallSequence", NULL}))
        return run_group(job, item, depth);
    if (strstr(type, "Switch"))
        return run_switch(job, item, depth);
    if (strcmp(type, "SemaphoreAccess") == 0)
        return pass_semaphore(job, item);
    if (strcmp(type, "InterProcessTrigger") == 0)
        return pass_trigger(job, item);
    if (strcmp(type, "SetEvent") == 0)
        return pass_set(job, item);
    if (strcmp(type, "WaitEvent") == 0)
        return pass_wait(job, item);
    if (strcmp(type, "ExecutionNeed") == 0) {
        FOR_EACH_CHILD(need, item, "needs")
            if (!draft_step(job->trace.draft, need, 0) || !run_need(job, need))
                return false;
    } else if (is_one_of(type, accesses) ||
               (strcmp(type, "ChannelReceive") == 0 && !node_says(item, "dataMustBeNew", "true"))) {
        amalthea_doubt(job->reader, item, DOUBT_ACCESS);
    } else if (strcmp(type, "SchedulePoint") != 0 || job->task->nonpreemptive) {
        return is_one_of(type, timeless) || refuse_item(job, item, type[0] ? type : "this item");
    }
    return true;
}

/* The tags have changed from version to version. */
static bool run_items(struct amalthea_job *job, const struct node *parent, size_t depth)
{
    static const char *const graphs[] = {"activityGraph", "callGraph", NULL};
    static const char *const items[] = {"items", "graphEntries", "calls", "runnableItems", NULL};
    for (const struct node *child = node_first(parent); child; child = child->next)
        if (!draft_step(job->trace.draft, child, depth) ||
            (is_one_of(child->name, graphs) && !run_items(job, child, depth + 1)) ||
            (is_one_of(child->name, items) && !run_item(job, child, depth + 1)))
            return false;
    return true;
}

bool amalthea_read_work(struct amalthea_reader *reader, const struct node *process,
                        const struct amalthea_core *core, struct draft_task *task)
{
    struct amalthea_job job = {reader, core, task, task, .trace.draft = &reader->draft};
    return run_items(&job, process, 0) && end_row(&job, process);
}
// NOLINTEND(misc-no-recursion)
