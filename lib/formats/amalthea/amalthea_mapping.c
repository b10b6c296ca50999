/* Where an Amalthea process runs: its scheduler, priority and core. */
#include "base/text.h"
#include "formats/amalthea/amalthea_model.h"

static const struct node *find_mention(struct amalthea_reader *reader, const char *tag,
                                       const struct node *element)
{
    return element ? index_find(&reader->elements, tag, amalthea_name(reader, element)) : NULL;
}

/* Up to version 1 the algorithm is a type, and since then a definition with the same name. */
static bool check_scheduler(struct amalthea_reader *reader, const struct node *scheduler)
{
    static const char *const by_priority[] = {
        "", "OSEK", "FixedPriorityPreemptive", "PriorityBased", "PriorityBasedRoundRobin", NULL};
    static const char *const monotonic[] = {"RateMonotonic", "DeadlineMonotonic", NULL};
    struct reference_list definition = references_of(scheduler, "definition");
    const char *algorithm = reference_next(&definition)
                                ? definition.name
                                : amalthea_type(node_child(scheduler, "schedulingAlgorithm"));
    if (node_child(scheduler, "parentAssociation") || strstr(algorithm, "Server") ||
        strstr(algorithm, "Budget"))
        return NODE_FAIL(scheduler, "%.60s: hierarchical schedulers and budgets are not modelled",
                         node_text(scheduler, "name"));
    if (node_child(scheduler, "computationItems") || node_child(scheduler->parent, "overhead"))
        return NODE_FAIL(scheduler,
                         "%.60s: the overheads of an operating system are not modelled; remove "
                         "them, and see --switch-cost",
                         node_text(scheduler, "name"));
    const size_t ranking = opam_find_choice(algorithm, monotonic);
    if (ranking != NOT_FOUND)
        reader->monotonic = monotonic[ranking];
    else if (opam_find_choice(algorithm, by_priority) == NOT_FOUND)
        amalthea_doubt(reader, scheduler, DOUBT_POLICY);
    return true;
}

/* The entry of a list of keys and values whose key is "priority". */
static const struct node *priority_entry(const struct node *node, const char *list)
{
    FOR_EACH_CHILD(entry, node, list) {
        struct reference_list key = references_of(entry, "key");
        if (reference_next(&key) && opam_same_ignoring_case(key.name, "priority"))
            return node_child(entry, "value");
    }
    return NULL;
}

static void read_priority(const struct node *process, const struct node *allocation,
                          struct draft_task *task)
{
    const struct node *holder =
        task->isr ? allocation : node_child(allocation, "schedulingParameters");
    const char *attribute = "priority";
    if (!node_child(holder, attribute)) {
        holder = priority_entry(allocation, "schedulingParameters");
        holder = holder ? holder : priority_entry(process, "customProperties");
        attribute = "value";
    }
    task->has_priority = holder != NULL;
    task->priority = node_integer(holder, attribute, 0);
}

static void collect_cores(struct amalthea_reader *reader, const struct node *node,
                          const char *attribute, struct core_set *set)
{
    struct reference_list list = references_of(node, attribute);
    while (reference_next(&list) && reference_target(reader, &list, "modules")) {
        const size_t core = index_number(&reader->cores, "", list.name);
        if (core != NOT_FOUND && !set->has[core]) {
            set->has[core] = true;
            set->count++;
        }
    }
}

static bool describe_core(struct amalthea_reader *reader, const struct node *unit,
                          const struct node *process, struct amalthea_core *core)
{
    static const char *const units[] = {"Hz", "kHz", "MHz", "GHz", NULL};
    struct import *import = reader->draft.import;
    if (!draft_step(&reader->draft, unit, 0))
        return false;
    core->definition = amalthea_follow(reader, unit, "definition", "definitions");
    const struct node *domain = amalthea_follow(reader, unit, "frequencyDomain", "domains");
    const struct node *frequency = node_child(domain, "defaultValue");
    const size_t prefix = opam_find_choice(node_text(frequency, "unit"), units);
    core->clock = prefix == NOT_FOUND ? NO_NUMBER : node_number(frequency, "value", NO_NUMBER);
    core->clock.exponent += prefix == NOT_FOUND ? 0 : 3 * (int)prefix;
    if (import->hints->clock.digits > 0)
        core->clock = import->hints->clock;
    return core->clock.digits > 0 ||
           NODE_FAIL(process,
                     "%.60s: the model gives its core no frequency; name the file with the "
                     "hardware too, or give --clock",
                     node_text(process, "name"));
}

/* Either each task has one core, or all tasks share the same cores, which are alike. */
static bool settle_cores(struct amalthea_reader *reader, const struct node *process,
                         const struct core_set *set, struct draft_task *task,
                         struct amalthea_core *core)
{
    struct draft *draft = &reader->draft;
    struct core_set *first = &reader->first_cores;
    if (task == draft->tasks)
        *first = *set;
    if ((set->count > 1 || first->count > 1) && memcmp(set->has, first->has, sizeof set->has) != 0)
        return NODE_FAIL(process,
                         "%.60s and %.60s: clusters are not modelled; give each task one core, or "
                         "all tasks the same ones",
                         draft->tasks->name, task->name);
    draft->bound = set->count == 1 && reader->cores.keys.count > 1;
    draft->cores = draft->bound ? reader->cores.keys.count : set->count;
    for (size_t i = 0, seen = 0; i < reader->cores.keys.count; i++) {
        const struct amalthea_core previous = *core;
        if (!set->has[i])
            continue;
        if (!describe_core(reader, reader->cores.nodes[i], process, core))
            return false;
        if (seen++ > 0 && (previous.definition != core->definition ||
                           !decimal_equal(previous.clock, core->clock)))
            return NODE_FAIL(process,
                             "%.60s: one queue for cores of different kinds is not modelled; "
                             "allocate the task to a core",
                             task->name);
        task->core = i;
    }
    return set->count > 0 || describe_core(reader, NULL, process, core);
}

bool amalthea_place(struct amalthea_reader *reader, const struct node *process,
                    struct draft_task *task, struct amalthea_core *core)
{
    const bool isr = task->isr = node_is(process, "isrs");
    const struct node *allocation =
        find_mention(reader, isr ? "isrAllocation" : "taskAllocation", process);
    const struct node *scheduler =
        isr ? amalthea_follow(reader, allocation, "controller", "interruptControllers")
            : amalthea_follow(reader, allocation, "scheduler", "taskSchedulers");
    if (scheduler &&
        !(draft_step(&reader->draft, scheduler->parent, 0) && check_scheduler(reader, scheduler)))
        return false;
    read_priority(process, allocation, task);
    struct core_set set = {0};
    collect_cores(reader, allocation, "affinity", &set);
    if (set.count == 0)
        collect_cores(reader, find_mention(reader, "schedulerAllocation", scheduler),
                      "responsibility", &set);
    if (set.count == 0 && reader->cores.keys.count > 1)
        amalthea_doubt(reader, process, DOUBT_ALLOCATION);
    if (set.count == 0)
        for (; set.count < reader->cores.keys.count; set.count++)
            set.has[set.count] = true;
    return settle_cores(reader, process, &set, task, core);
}
