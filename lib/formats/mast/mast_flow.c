/* A MAST transaction: events flow from outside, through activities, to their deadlines. */
#include "formats/mast/mast_model.h"
#include "model/system.h"

/* An alarm clock puts a task for its interrupt before the activity's own. */
struct mast_activity {
    const struct node *node;
    struct draft_task *first, *task;
};

struct mast_flow {
    struct mast_reader *reader;
    const struct node *transaction;
    struct node_index external; /* events, by name */
    struct node_index joints;   /* multicasts and concentrators, by their output events */
    struct node_index outputs;  /* activities, by their output events */
    struct mast_activity activities[MAX_TASKS]; /* numbered as `outputs` */
    size_t activity_count;
};

/* Called for each external event or activity from which an event can come. */
typedef bool origin_function(struct mast_flow *flow, const struct node *event,
                             const struct mast_activity *activity, const void *context);

// NOLINTNEXTLINE(misc-no-recursion): draft_step() limits the depth.
static void for_each_origin(struct mast_flow *flow, const struct node *name, size_t depth,
                            origin_function *visit, const void *context)
{
    const char *event = name && name->text ? name->text : "";
    name = name ? name : flow->transaction;
    if (!draft_step(&flow->reader->draft, name, depth))
        return;
    const struct node *external = index_find(&flow->external, "", event);
    const size_t activity = index_number(&flow->outputs, "", event);
    const struct node *joint = index_find(&flow->joints, "", event);
    if (external || activity < flow->activity_count)
        visit(flow, external, external ? NULL : &flow->activities[activity], context);
    else if (!joint)
        (void)NODE_FAIL(name, "nothing makes the event \"%.60s\"", event);
    else if (node_child(joint, "input_event"))
        for_each_origin(flow, node_child(joint, "input_event"), depth + 1, visit, context);
    else
        FOR_EACH_CHILD(input, node_child(joint, "input_events_list"), "")
            for_each_origin(flow, input, depth + 1, visit, context);
}

static bool read_external_event(const struct node *event, struct draft_task *task)
{
    const char *type = node_text(event, "type");
    if (strcmp(type, "periodic") == 0) {
        task->type = "periodic";
        task->period = mast_interval(event, "period");
        task->offset = mast_interval(event, "phase");
        task->jitter += mast_time(event, "max_jitter", UNDIVIDED, ROUND_UP);
        return true;
    }
    const bool bursts = strcmp(type, "bursty") == 0;
    if (!bursts && strcmp(type, "sporadic") != 0 && strcmp(type, "unbounded") != 0)
        return mast_refuse(event, type);
    task->min_gap = mast_interval(event, bursts ? "bound_interval" : "min_interarrival");
    task->type = task->min_gap > 0 ? "sporadic" : "background";
    task->burst = task->min_gap > 0 ? node_integer(event, "max_arrivals", 0) : 0;
    return true;
}

static bool is_triggered(const struct draft *draft, const struct draft_task *task)
{
    return draft->trigger_count > 0 && draft->triggers[draft->trigger_count - 1].to == task;
}

static bool feed_activity(struct mast_flow *flow, const struct node *event,
                          const struct mast_activity *origin, const void *context)
{
    const struct mast_activity *activity = context;
    struct draft *draft = &flow->reader->draft;
    if (activity->first->type || (event && is_triggered(draft, activity->first)))
        return mast_refuse(activity->node,
                           "a concentrator that merges an external event with others");
    return event ? read_external_event(event, activity->first)
                 : draft_add_trigger(draft, origin->task, activity->first);
}

static const char *name_activity(struct mast_flow *flow, const struct node *activity)
{
    struct mast_reader *reader = flow->reader;
    struct import *import = reader->draft.import;
    const char *server = node_text(activity, "activity_server");
    const struct node *second = index_find(&reader->objects, "second", server);
    if (!second)
        return server;
    if (second == activity)
        IMPORT_WARN(import, activity->line,
                    "each activity of the server %.60s becomes a task, and a search may give "
                    "them different priorities",
                    server);
    const char *name = import_print(import, "%s.%s", server, node_text(activity, "output_event"));
    for (size_t i = 0; i < reader->draft.task_count; i++)
        if (strcmp(reader->draft.tasks[i].name, name) == 0)
            return import_print(import, "%s.%s", name, node_text(flow->transaction, "name"));
    return name;
}

/* The system's timer wakes the activity: an alarm clock at once, and a ticker at its next tick. */
static bool wake_by_timer(struct mast_reader *reader, const struct mast_server *server,
                          struct mast_activity *activity)
{
    const struct node *timer = node_child(server->host, "system_timer");
    struct draft_task *task = activity->task;
    if (node_says(timer, "type", "ticker")) {
        task->jitter = mast_time(timer, "period", UNDIVIDED, ROUND_UP);
        return true;
    }
    const char *name = import_print(reader->draft.import, "%s.timer", task->name);
    struct draft_task *handler = mast_add_timer(reader, server->host, name);
    activity->first = handler ? handler : task;
    return !handler || draft_add_trigger(&reader->draft, handler, task);
}

static bool add_activity(struct mast_flow *flow, const struct node *node)
{
    struct mast_reader *reader = flow->reader;
    struct mast_server server;
    if (!mast_read_server(reader, node, &server))
        return false;
    struct draft_task *task = draft_add_task(&reader->draft, name_activity(flow, node), node->line);
    if (!task)
        return false;
    struct mast_activity *activity = &flow->activities[flow->activity_count++];
    *activity = (struct mast_activity){node, task, task};
    task->soft = task->has_priority = true;
    task->priority = node_integer(server.parameters, "the_priority", 1);
    task->isr = server.is_interrupt;
    task->nonpreemptive = node_says(server.parameters, "type", "non_preemptible_fp_policy");
    task->core = index_number(&reader->hosts, "", node_text(server.host, "name"));
    return mast_read_work(reader, node, &server, task) &&
           (node_says(node, "type", "activity") || wake_by_timer(reader, &server, activity));
}

static bool add_output(struct mast_flow *flow, struct node_index *index, const struct node *handler,
                       const char *event)
{
    if (index_find(&flow->external, "", event) || index_find(&flow->joints, "", event) ||
        index_find(&flow->outputs, "", event))
        return NODE_FAIL(handler, "the event \"%.60s\" has two sources", event);
    return index_add(index, "", event, handler);
}

static void add_handler(struct mast_flow *flow, const struct node *handler)
{
    const char *type = node_text(handler, "type");
    const char *output = node_text(handler, "output_event");
    if (strcmp(type, "multicast") == 0)
        FOR_EACH_CHILD(event, node_child(handler, "output_events_list"), "")
            add_output(flow, &flow->joints, handler, event->text ? event->text : "");
    else if (strcmp(type, "concentrator") == 0)
        add_output(flow, &flow->joints, handler, output);
    else if (strcmp(type, "activity") != 0 && strcmp(type, "system_timed_activity") != 0)
        mast_refuse(handler, type);
    else if (add_output(flow, &flow->outputs, handler, output))
        add_activity(flow, handler);
}

/* Where a task has hard and soft deadlines, the shortest is taken as hard. */
static bool impose_deadline(struct mast_flow *flow, const struct node *event,
                            const struct mast_activity *activity, const void *context)
{
    (void)flow;
    const struct node *requirement = context;
    const char *type = node_text(requirement, "type");
    const picoseconds limit = mast_interval(requirement, "deadline");
    if (event || limit >= ENDLESS)
        return true;
    struct draft_task *task = activity->task;
    if (limit == 0)
        return mast_refuse(requirement, "a deadline of 0");
    if (activity->first->type && strcmp(activity->first->type, "background") == 0) {
        NODE_DOUBT(requirement, "%.40s is not checked, since its event has no least interval",
                   type);
        return true;
    }
    picoseconds *deadline =
        task->type || strstr(type, "local") ? &task->deadline : &task->end_to_end;
    *deadline = tighter_of(*deadline, limit);
    task->soft &= strncmp(type, "hard", strlen("hard")) != 0;
    return true;
}

static void read_requirements(struct mast_flow *flow, const struct node *event)
{
    const struct node *all = node_child(event, "timing_requirements");
    for (const struct node *node = all; node; node = node_following(node, all)) {
        const char *type = node_text(node, "type");
        if (strstr(type, "_deadline"))
            for_each_origin(flow, node_child(event, "name"), 0, impose_deadline, node);
        else if (type[0] && strcmp(type, "composite") != 0)
            NODE_DOUBT(node, "%.40s is not checked", type);
    }
}

void mast_read_transaction(struct mast_reader *reader, const struct node *transaction)
{
    if (!node_child(transaction, "event_handlers"))
        mast_refuse(transaction, "a transaction without event_handlers");
    struct mast_flow flow = {reader, transaction};
    FOR_EACH_CHILD(event, node_child(transaction, "external_events"), "")
        add_output(&flow, &flow.external, event, node_text(event, "name"));
    FOR_EACH_CHILD(handler, node_child(transaction, "event_handlers"), "")
        add_handler(&flow, handler);
    for (size_t i = 0; i < flow.activity_count; i++)
        for_each_origin(&flow, node_child(flow.activities[i].node, "input_event"), 0, feed_activity,
                        &flow.activities[i]);
    FOR_EACH_CHILD(event, node_child(transaction, "internal_events"), "")
        read_requirements(&flow, event);
    index_free(&flow.external);
    index_free(&flow.joints);
    index_free(&flow.outputs);
}
