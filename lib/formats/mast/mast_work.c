/* What a MAST activity executes or sends. */
#include "formats/mast/mast_model.h"

struct mast_job {
    struct mast_reader *reader;
    const struct mast_server *server;
    struct job_trace trace;
    size_t waits;       /* sections that can block, each at the cost of two more switches */
    picoseconds excess; /* of the parts of enclosing operations, over those operations' own times */
};

static picoseconds job_time(const struct mast_job *job, const struct node *node, const char *name)
{
    return mast_time(node, name, job->server->speed, ROUND_UP);
}

/* A network's figures are given as times, or as bits to divide by its throughput. */
static picoseconds network_time(const struct mast_job *job, const struct node *node,
                                const char *as_time, const char *as_bits)
{
    if (!node_child(node, as_bits))
        return job_time(job, node, as_time);
    const struct decimal bits = node_number(node, as_bits, NO_NUMBER);
    const struct decimal throughput = node_number(job->server->host, "throughput", NO_NUMBER);
    const struct decimal speed = job->server->speed;
    struct decimal rate = {0, throughput.exponent + speed.exponent};
    if (__builtin_mul_overflow(throughput.digits, speed.digits, &rate.digits) || rate.digits == 0)
        return bits.digits == 0 ? 0 : ENDLESS;
    return mast_time(node, as_bits, rate, ROUND_UP);
}

static void pass_locks(struct mast_job *job, const struct node *list, bool taking)
{
    FOR_EACH_CHILD(item, list, "") {
        const struct node *lock = mast_object(job->reader, "shared_resource", list, item);
        if (!lock)
            return;
        const bool inherits = node_says(lock, "type", "priority_inheritance_resource");
        if (!inherits && !node_says(lock, "type", "immediate_ceiling_resource"))
            mast_refuse(lock, node_text(lock, "type"));
        job->waits += taking && inherits;
        (taking ? trace_lock : trace_unlock)(&job->trace, item, item->text ? item->text : "",
                                             inherits ? "inherit" : "ceiling");
    }
}

static bool run_simple(struct mast_job *job, const struct node *operation)
{
    const struct node *held = node_child(operation, "shared_resources_list");
    const bool timed = node_child(operation, "worst_case_execution_time") ||
                       node_child(operation, "max_message_size");
    const picoseconds time =
        timed ? network_time(job, operation, "worst_case_execution_time", "max_message_size")
              : ENDLESS;
    pass_locks(job, held, true);
    pass_locks(job, node_child(operation, "shared_resources_to_lock"), true);
    trace_run(&job->trace, time);
    pass_locks(job, node_child(operation, "shared_resources_to_unlock"), false);
    pass_locks(job, held, false);
    return import_ok(job->reader->draft.import);
}

/* An enclosing operation has a time of its own, and lists its parts only for their locks. They may
 * be alternatives, which together take longer than it does. */
static void enclose(struct mast_job *job, const struct node *operation, picoseconds start)
{
    static const char wcet[] = "worst_case_execution_time";
    const picoseconds own = node_child(operation, wcet) ? job_time(job, operation, wcet) : ENDLESS;
    const picoseconds parts = job->trace.elapsed - job->excess - start;
    if (job->trace.elapsed < ENDLESS)
        job->excess += longer_of(parts - own, 0);
    trace_run(&job->trace, longer_of(own - parts, 0));
}

// NOLINTNEXTLINE(misc-no-recursion): draft_step() limits the depth.
static bool run_operation(struct mast_job *job, const struct node *owner, const struct node *name,
                          size_t depth)
{
    const struct node *operation = mast_object(job->reader, "operation", owner, name);
    if (!operation || !draft_step(job->trace.draft, name, depth))
        return false;
    if (node_child(operation, "new_sched_parameters"))
        return mast_refuse(operation, "a priority that an operation overrides");
    const char *type = node_text(operation, "type");
    if (strcmp(type, "simple") == 0 || strcmp(type, "message_transmission") == 0)
        return run_simple(job, operation);
    const bool encloses = strcmp(type, "enclosing") == 0;
    if (!encloses && strcmp(type, "composite") != 0)
        return mast_refuse(operation, type);
    struct job_trace *trace = &job->trace;
    const picoseconds start = trace->elapsed - job->excess;
    FOR_EACH_CHILD(part, node_child(operation, "composite_operation_list"), "") {
        const picoseconds before = trace->elapsed;
        const size_t sections = trace->section_count;
        const size_t open = trace->open_count;
        if (!run_operation(job, operation, part, depth + 1))
            return false;
        if (encloses && open == 0 && trace->section_count == sections)
            trace->elapsed = before;
    }
    if (encloses)
        enclose(job, operation, start);
    return true;
}

/* A task's sections must fit into its execution time. */
static void drop_excess(struct mast_job *job, const struct draft_task *task)
{
    struct job_trace *trace = &job->trace;
    const picoseconds stated = trace->elapsed - job->excess;
    const picoseconds needed = trace_needed_by_sections(trace);
    if (trace->elapsed >= ENDLESS)
        return;
    trace->elapsed = longer_of(stated, needed);
    if (needed > stated + (picoseconds)trace->section_count * NANOSECOND)
        IMPORT_WARN(trace->draft->import, task->line,
                    "the sections of %.60s add up to more than its own time, so their sum is taken",
                    task->name);
}

static void add_switches(struct mast_job *job)
{
    const struct mast_server *server = job->server;
    const picoseconds cost = server->is_interrupt
                                 ? job_time(job, server->host, "worst_isr_switch")
                                 : job_time(job, server->policy, "worst_context_switch");
    trace_run(&job->trace, 2 * cost * (1 + (picoseconds)job->waits));
}

/* A message can be preempted only between packets, which is modelled as a section of one packet on
 * a lock for the whole network. Without a packet size, MAST preempts it at any point. */
static void add_packets(struct mast_job *job, const struct node *activity, struct draft_task *task)
{
    const struct mast_server *server = job->server;
    const picoseconds packet =
        network_time(job, server->host, "max_packet_transmission_time", "max_packet_size");
    const picoseconds overhead =
        network_time(job, server->policy, "packet_worst_overhead", "packet_overhead_max_size");
    const picoseconds blocking = job_time(job, server->host, "max_blocking");
    struct job_trace *trace = &job->trace;
    const picoseconds length = trace->elapsed;
    const picoseconds packets = packet > 0 && packet < length ? (length + packet - 1) / packet : 1;
    const picoseconds overheads = overhead > ENDLESS / packets ? ENDLESS : packets * overhead;
    if (packet > 0 && packet < ENDLESS && !task->nonpreemptive) {
        const char *network = node_text(server->host, "name");
        trace->elapsed = 0;
        trace_lock(trace, activity, network, "ceiling");
        trace_run(trace, (packets > 1 ? packet : length) + overhead);
        trace_unlock(trace, activity, network, "ceiling");
    }
    trace->elapsed = length;
    trace_run(trace, overheads + blocking);
}

bool mast_read_work(struct mast_reader *reader, const struct node *activity,
                    const struct mast_server *server, struct draft_task *task)
{
    struct mast_job job = {reader, server, {.draft = &reader->draft}};
    if (!run_operation(&job, activity, node_child(activity, "activity_operation"), 0))
        return false;
    if (server->is_network)
        add_packets(&job, activity, task);
    else
        add_switches(&job);
    drop_excess(&job, task);
    return trace_finish(&job.trace, activity, task);
}
