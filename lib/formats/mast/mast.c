/* MAST models (University of Cantabria): processors, networks and servers. In the older dialect a
 * server names its processor, and in the newer one a scheduler stands between them. */
#include "base/text.h"
#include "formats/format.h"
#include "formats/mast/mast_model.h"

const struct node *mast_object(struct mast_reader *reader, const char *keyword,
                               const struct node *owner, const struct node *name)
{
    const char *text = name && name->text ? name->text : "";
    const struct node *object = index_find(&reader->objects, keyword, text);
    if (!object)
        (void)NODE_FAIL(name ? name : owner, "no %s is called \"%.60s\"", keyword, text);
    return draft_step(&reader->draft, object, 0) ? object : NULL;
}

picoseconds mast_time(const struct node *node, const char *name, struct decimal speed,
                      enum rounding rounding)
{
    return node ? node_time(node, name, tree_of(node)->import->options->unit, speed, rounding) : 0;
}

bool mast_refuse(const struct node *node, const char *what)
{
    const struct node *object = node;
    while (object->parent->parent)
        object = object->parent;
    return NODE_FAIL(node, "%.40s %.60s: %.100s is not modelled", object->name,
                     node_text(object, "name"), what[0] ? what : "a missing type");
}

static bool check_type(const struct node *node, const char *const *types)
{
    return opam_find_choice(node_text(node, "type"), types) != NOT_FOUND ||
           mast_refuse(node, node_text(node, "type"));
}

static bool find_host(struct mast_reader *reader, struct mast_server *server)
{
    const struct node *direct = node_child(server->node, "server_processing_resource");
    if (direct) {
        server->policy = server->host =
            mast_object(reader, "processing_resource", server->node, direct);
        return server->host != NULL;
    }
    const struct node *scheduler =
        mast_object(reader, "scheduler", server->node, node_child(server->node, "scheduler"));
    if (!scheduler || !check_type(scheduler, (const char *[]){"primary_scheduler", NULL}))
        return false;
    server->policy = node_child(scheduler, "policy");
    if (server->policy &&
        !check_type(server->policy, (const char *[]){"fixed_priority", "fp_packet_based", NULL}))
        return false;
    server->host =
        mast_object(reader, "processing_resource", scheduler, node_child(scheduler, "host"));
    return server->host != NULL;
}

bool mast_read_server(struct mast_reader *reader, const struct node *activity,
                      struct mast_server *server)
{
    static const char *const hosts[] = {"fixed_priority_processor", "regular_processor",
                                        "fixed_priority_network", "packet_based_network", NULL};
    static const char *const policies[] = {"fixed_priority_policy", "non_preemptible_fp_policy",
                                           "interrupt_fp_policy", NULL};
    *server = (struct mast_server){0};
    server->node =
        mast_object(reader, "scheduling_server", activity, node_child(activity, "activity_server"));
    if (!server->node || !find_host(reader, server) || !check_type(server->host, hosts))
        return false;
    server->parameters = node_child(server->node, "server_sched_parameters");
    if (!server->parameters)
        return mast_refuse(server->node, "a server without server_sched_parameters");
    if (!draft_step(&reader->draft, server->parameters, 0) ||
        !draft_step(&reader->draft, server->policy, 0) ||
        !draft_step(&reader->draft, node_child(server->host, "system_timer"), 0) ||
        !check_type(server->parameters, policies))
        return false;
    server->speed = node_number(server->host, "speed_factor", UNDIVIDED);
    if (server->speed.digits == 0)
        return mast_refuse(server->host, "a speed_factor of 0");
    if (node_first(node_child(server->host, "list_of_drivers")))
        return mast_refuse(server->host, "the work of a network's drivers");
    server->is_network = strstr(node_text(server->host, "type"), "network") != NULL;
    server->is_interrupt = node_says(server->parameters, "type", "interrupt_fp_policy");
    return true;
}

static bool index_object(struct mast_reader *reader, const struct node *object)
{
    static const char *const keywords[] = {
        "model",           "processing_resource", "scheduler",   "scheduling_server",
        "shared_resource", "operation",           "transaction", NULL};
    const char *name = node_text(object, "name");
    if (node_is(object, "real_time_situation"))
        return NODE_FAIL(object, "these are MAST's results; give the model instead");
    if (opam_find_choice(object->name, keywords) == NOT_FOUND)
        return NODE_FAIL(object, "\"%.60s\" is no object of a MAST model", object->name);
    if (index_find(&reader->objects, object->name, name))
        return NODE_FAIL(object, "a second %s is called \"%.60s\"", object->name, name);
    const bool is_host = node_is(object, "processing_resource");
    return index_add(&reader->objects, object->name, name, object) &&
           (!is_host || index_add(&reader->hosts, "", name, object));
}

/* A server with several activities gives a task for each, which then needs a longer name. */
static void find_shared_servers(struct mast_reader *reader, const struct node *transaction)
{
    FOR_EACH_CHILD(handler, node_child(transaction, "event_handlers"), "") {
        const char *server = node_text(handler, "activity_server");
        const char *place = index_find(&reader->objects, "first", server) ? "second" : "first";
        if (server[0])
            index_add(&reader->objects, place, server, handler);
    }
}

/* A ticker interrupts its processor all the time, whether or not a task waits for it. */
static void add_ticker(struct mast_reader *reader, const struct node *host)
{
    const struct node *timer = node_child(host, "system_timer");
    if (!node_says(timer, "type", "ticker"))
        return;
    const char *name = import_print(reader->draft.import, "%s.ticker", node_text(host, "name"));
    struct draft_task *task = mast_add_timer(reader, host, name);
    if (task)
        task->period = mast_interval(timer, "period");
}

struct draft_task *mast_add_timer(struct mast_reader *reader, const struct node *host,
                                  const char *name)
{
    enum { HIGHEST_MAST_PRIORITY = 32767 };
    const struct node *timer = node_child(host, "system_timer");
    const struct decimal speed = node_number(host, "speed_factor", UNDIVIDED);
    const picoseconds overhead =
        speed.digits > 0 ? mast_time(timer, "worst_overhead", speed, ROUND_UP) : 0;
    struct draft_task *task =
        overhead > 0 ? draft_add_task(&reader->draft, name, timer->line) : NULL;
    if (!task)
        return NULL;
    task->wcet = overhead;
    task->isr = task->soft = task->has_priority = true;
    task->priority = node_integer(host, "max_interrupt_priority", HIGHEST_MAST_PRIORITY);
    task->core = index_number(&reader->hosts, "", node_text(host, "name"));
    return task;
}

/* MAST has one scale of priorities, but in our model every handler outranks every thread. So a
 * handler that a thread of its processor can preempt becomes a thread. */
static void settle_handlers(struct draft *draft)
{
    const struct draft_task *end = draft_end(draft);
    for (struct draft_task *handler = draft->tasks; handler != end; handler++)
        for (const struct draft_task *task = draft->tasks; handler->isr && task < end; task++)
            handler->isr =
                task->isr || task->core != handler->core || task->priority < handler->priority;
}

/* A task without a deadline is hard only if it triggers a hard task that has no local deadline. */
static void harden_predecessors(struct draft *draft)
{
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = draft->trigger_count; i-- > 0;) {
            struct draft_task *from = draft->triggers[i].from;
            const struct draft_task *to = draft->triggers[i].to;
            const bool leads_to_hard = !to->soft && to->deadline == 0;
            if (leads_to_hard && from->soft && from->deadline == 0 && from->end_to_end == 0) {
                from->soft = false;
                changed = true;
            }
        }
    }
}

static bool takes_lock(const struct draft_task *task, const char *lock)
{
    const size_t size = strlen(lock);
    for (const char *item = task->resources; item; item = strchr(item, ';')) {
        item += *item == ';';
        if (strncmp(item, lock, size) == 0 && item[size] == ':')
            return true;
    }
    return false;
}

/* In our model a lock's ceiling is its highest user's priority. A preassigned one must act alike.
 */
static bool check_ceiling(struct draft *draft, const struct node *lock)
{
    const struct draft_task *end = draft_end(draft);
    if (node_says(lock, "preassigned", "no") || !node_child(lock, "ceiling"))
        return true;
    for (const struct draft_task *task = draft->tasks; task < end; task++)
        draft->steps += 1 + (task->resources ? strlen(task->resources) / BYTES_A_STEP : 0);
    const int64_t ceiling = node_integer(lock, "ceiling", 0);
    if (!draft_step(draft, lock, 0))
        return false;
    const struct draft_task *highest = NULL;
    for (const struct draft_task *task = draft->tasks; task < end; task++)
        if (takes_lock(task, node_text(lock, "name")) &&
            (!highest || task->priority > highest->priority))
            highest = task;
    if (highest && highest->priority > ceiling)
        return mast_refuse(lock, "a preassigned ceiling below one of its users");
    for (const struct draft_task *task = draft->tasks; highest && task < end; task++)
        if (task->core == highest->core && task->priority > highest->priority &&
            task->priority <= ceiling)
            return mast_refuse(lock, "a preassigned ceiling above its highest user");
    return true;
}

void import_mast(struct import *import)
{
    struct mast_reader reader = {.draft = {.import = import, .ties = "fifo"}};
    struct draft *draft = &reader.draft;
    const struct node *root = mast_parse(import);
    for (const struct node *node = node_first(root); node && index_object(&reader, node);
         node = node->next)
        find_shared_servers(&reader, node);
    FOR_EACH_CHILD(transaction, root, "transaction")
        if (import_ok(import))
            mast_read_transaction(&reader, transaction);
    draft->cores = reader.hosts.keys.count;
    draft->bound = draft->cores > 1;
    for (size_t core = 0; core < draft->cores; core++)
        add_ticker(&reader, reader.hosts.nodes[core]);
    FOR_EACH_CHILD(lock, root, "shared_resource")
        if (import_ok(import) && draft->task_count > 0)
            check_ceiling(draft, lock);
    settle_handlers(draft);
    harden_predecessors(draft);
    index_free(&reader.objects);
    index_free(&reader.hosts);
    draft_finish(draft);
}
