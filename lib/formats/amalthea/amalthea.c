/* Amalthea models (Eclipse APP4MC), from version 0.9.3: processes, stimuli and requirements. */
#include <stdlib.h>

#include "base/text.h"
#include "formats/amalthea/amalthea_model.h"
#include "formats/format.h"

static bool check_version(const struct node *root)
{
    static const char space[] = "app4mc.eclipse.org/amalthea/";
    const char *version = "";
    for (const struct node *child = root->first; child && child->text; child = child->next)
        if (strstr(child->text, space) && !version[0])
            version = strstr(child->text, space) + strlen(space);

    return strcmp(version, "0.9.3") >= 0 ||
           NODE_FAIL(
               root,
               "this is no Amalthea model of version 0.9.3 or later; APP4MC migrates older ones");
}

static bool index_mention(struct amalthea_reader *reader, const struct node *node)
{
    static const char *const tags[] = {"taskAllocation", "isrAllocation", "schedulerAllocation",
                                       NULL};
    static const char *const subjects[] = {"task", "isr", "scheduler"};
    const size_t kind = opam_find_choice(node->name, tags);
    if (kind == NOT_FOUND)
        return true;
    struct reference_list subject = references_of(node, subjects[kind]);
    if (!reference_next(&subject))
        return true;
    if (index_find(&reader->elements, tags[kind], subject.name))
        return NODE_FAIL(node, "%.60s is allocated twice", subject.name);
    return index_add(&reader->elements, tags[kind], subject.name, node);
}

static bool index_element(struct amalthea_reader *reader, const struct node *node)
{
    static const char *const tags[] = {
        "tasks",       "isrs",    "runnables", "stimuli",        "modules",
        "definitions", "domains", "features",  "taskSchedulers", "interruptControllers",
        "semaphores",  NULL};
    struct import *import = reader->draft.import;
    if (!node_text(node, "name")[0] || opam_find_choice(node->name, tags) == NOT_FOUND)
        return index_mention(reader, node);
    const char *name = amalthea_name(reader, node);
    const bool is_feature = node_is(node, "features");
    if (is_feature && !draft_step(&reader->draft, node->parent, 0))
        return false;
    if (is_feature)
        name = import_print(import, "%.200s/%s", node_text(node->parent, "name"), name);
    const bool is_process = node_is(node, "tasks") || node_is(node, "isrs");
    const bool is_core = strcmp(amalthea_type(node), "ProcessingUnit") == 0;
    if (index_find(&reader->elements, node->name, name) &&
        (is_process || is_core || !node_is(node, "modules")))
        return NODE_FAIL(node, "the model has two %s called \"%.60s\"", node->name, name);
    if (is_core && reader->cores.keys.count == MAX_CORES)
        return NODE_FAIL(node, "past the limit of %d cores", MAX_CORES);
    if (is_process && !draft_add_task(&reader->draft, name, node->line))
        return false;
    return index_add(&reader->elements, node->name, name, node) &&
           (!is_process || index_add(&reader->processes, node->name, name, node)) &&
           (!is_core || index_add(&reader->cores, "", name, node));
}

/* The constant, or else that bound of the distribution; null if there is neither. */
static const struct node *bound_of(const struct node *spread, const char *bound)
{
    return node_child(spread, node_child(spread, "value") ? "value" : bound);
}

static bool read_periodic(const struct node *stimulus, struct draft_task *task)
{
    const struct node *jitter = node_child(stimulus, "jitter");
    task->type = "periodic";
    task->period = amalthea_time(node_child(stimulus, "recurrence"), ROUND_DOWN);
    task->offset = amalthea_time(node_child(stimulus, "offset"), ROUND_DOWN);
    /* An activation that may come early moves the arrivals forward, and adds to the jitter. */
    const picoseconds early =
        longer_of(-amalthea_shift(bound_of(jitter, "lowerBound"), ROUND_DOWN), 0);
    task->jitter = early + amalthea_shift(bound_of(jitter, "upperBound"), ROUND_UP);
    task->offset -= early;
    if (task->offset < 0 && task->period > 0)
        task->offset = (task->offset % task->period + task->period) % task->period;
    return !jitter ||
           (bound_of(jitter, "upperBound") && task->jitter >= 0 && task->jitter < ENDLESS) ||
           NODE_FAIL(jitter, "%.60s: jitter without an upper bound is not modelled", task->name);
}

static bool read_stimulus(const struct node *stimulus, struct draft_task *task)
{
    const char *type = amalthea_type(stimulus);
    const struct node *gap = node_child(stimulus, "nextOccurrence");
    gap = gap ? gap : node_child(stimulus, "occurrence");
    if (strcmp(type, "PeriodicStimulus") == 0)
        return read_periodic(stimulus, task);
    task->type = "sporadic";
    if (strcmp(type, "PeriodicBurstStimulus") == 0) {
        task->burst = node_integer(stimulus, "occurrenceCount", 0);
        task->min_gap = amalthea_time(node_child(stimulus, "recurrence"), ROUND_DOWN);
        return true;
    }
    if (strcmp(type, "RelativePeriodicStimulus") != 0 && strcmp(type, "SporadicStimulus") != 0)
        return NODE_FAIL(stimulus, "%.60s: a stimulus of the type %.60s is not modelled",
                         task->name, type);
    task->min_gap = amalthea_time(bound_of(gap, "lowerBound"), ROUND_DOWN);
    task->max_gap = amalthea_time(bound_of(gap, "upperBound"), ROUND_UP);
    return task->min_gap > 0 ||
           NODE_FAIL(stimulus, "%.60s: a stimulus without a least interval is not modelled",
                     task->name);
}

static bool read_stimuli(struct amalthea_reader *reader, size_t index)
{
    const struct node *process = reader->processes.nodes[index];
    struct draft_task *task = &reader->draft.tasks[index];
    bool triggered = false;
    for (struct reference_list list = references_of(process, "stimuli"); reference_next(&list);) {
        const struct node *stimulus = reference_target(reader, &list, "stimuli");
        if (!stimulus)
            return false;
        const bool triggers = strcmp(amalthea_type(stimulus), "InterProcessStimulus") == 0;
        if (task->type || (triggered && !triggers))
            return NODE_FAIL(process, "%.60s: several stimuli for one task are not modelled",
                             task->name);
        triggered = triggers;
        if (node_child(stimulus, "counter") || node_child(stimulus, "executionCondition"))
            amalthea_doubt(reader, stimulus, DOUBT_CONDITION);
        if (!triggers && !read_stimulus(stimulus, task))
            return false;
        if (triggers)
            index_add(&reader->elements, integer_text((int64_t)index).text, list.name, process);
    }
    return triggered || task->type || NODE_FAIL(process, "%.60s has no stimulus", task->name);
}

static bool read_requirement(struct amalthea_reader *reader, const struct node *requirement)
{
    const struct node *limit = node_child(requirement, "limit");
    struct reference_list process = references_of(requirement, "process");
    if (!reference_next(&process) || !node_says(limit, "metric", "ResponseTime") ||
        !node_says(limit, "limitType", "UpperLimit")) {
        amalthea_doubt(reader, requirement, DOUBT_CONSTRAINT);
        return true;
    }
    const char *tag = strcmp(process.type, "ISR") == 0 ? "isrs" : "tasks";
    if (!reference_target(reader, &process, tag))
        return false;
    const picoseconds deadline = amalthea_time(node_child(limit, "limitValue"), ROUND_DOWN);
    struct draft_task *task =
        &reader->draft.tasks[index_number(&reader->processes, tag, process.name)];
    task->deadline = tighter_of(task->deadline, deadline);
    return deadline > 0 ||
           NODE_FAIL(limit, "%.60s: the limit on its response time is 0", task->name);
}

static void read_constraints(struct amalthea_reader *reader, const struct node *constraints)
{
    if (node_child(constraints, "timingConstraints"))
        amalthea_doubt(reader, node_child(constraints, "timingConstraints"), DOUBT_CONSTRAINT);
    FOR_EACH_CHILD(requirement, constraints, "requirements")
        read_requirement(reader, requirement);
}

static void rank_monotonically(struct amalthea_reader *reader)
{
    picoseconds keys[MAX_TASKS];
    const bool by_deadline = strcmp(reader->monotonic, "DeadlineMonotonic") == 0;
    for (size_t i = 0; i < reader->draft.task_count; i++) {
        const struct draft_task *task = &reader->draft.tasks[i];
        if (task->has_priority)
            return;
        keys[i] = by_deadline && task->deadline > 0 ? task->deadline
                                                    : tighter_of(task->period, task->min_gap);
    }
    draft_rank_by(&reader->draft, keys);
}

static bool read_processes(struct amalthea_reader *reader)
{
    struct draft *draft = &reader->draft;
    struct amalthea_core *cores =
        ARENA_NEW(&draft->import->arena, struct amalthea_core, draft->task_count + 1);
    if (!cores)
        return import_lacks_memory(draft->import);
    for (size_t i = 0; i < draft->task_count; i++)
        if (!amalthea_place(reader, reader->processes.nodes[i], &draft->tasks[i], &cores[i]) ||
            !read_stimuli(reader, i))
            return false;
    for (size_t i = 0; i < reader->processes.keys.count; i++) {
        const struct node *process = reader->processes.nodes[i];
        struct draft_task *task = &draft->tasks[i];
        task->nonpreemptive = node_says(process, "preemption", "non_preemptive");
        if (node_says(process, "preemption", "cooperative"))
            return NODE_FAIL(process, "%.60s: cooperative preemption is not modelled", task->name);
        if (!amalthea_read_work(reader, process, &cores[i], task))
            return false;
    }
    return true;
}

static const struct node *read_file(struct amalthea_reader *reader, const struct source *source)
{
    const struct node *root = xml_parse(reader->draft.import, source, NULL);
    if (!root || !check_version(root))
        return NULL;
    for (const struct node *node = root; node; node = node_following(node, root))
        if (node->first && !index_element(reader, node))
            return NULL;
    return root;
}

void import_amalthea(struct import *import)
{
    struct amalthea_reader reader = {.draft = {.import = import, .ties = "fifo"}};
    const struct node **roots =
        ARENA_NEW(&import->arena, const struct node *, import->source_count);
    for (size_t i = 0; roots && i < import->source_count; i++)
        roots[i] = read_file(&reader, &import->sources[i]);
    if (roots && import_ok(import) && read_processes(&reader))
        for (size_t i = 0; i < import->source_count; i++)
            read_constraints(&reader, node_child(roots[i], "constraintsModel"));
    if (reader.monotonic)
        rank_monotonically(&reader);
    amalthea_settle_waits(&reader);
    free(reader.waits);
    index_free(&reader.setters);
    index_free(&reader.elements);
    index_free(&reader.processes);
    index_free(&reader.cores);
    draft_finish(&reader.draft);
}
