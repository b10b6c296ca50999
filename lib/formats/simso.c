/* The XML files of the simulator SimSo. Its times are in ms, and its overheads in cycles. */
#include <stdlib.h>

#include "formats/draft.h"
#include "formats/format.h"
#include "model/system.h"

struct simso_reader {
    struct draft draft;
    const struct node *simulation;
    struct decimal cycles_per_ms, speed;
    struct node_index ids;          /* of the tasks, numbered as in the draft */
    picoseconds periods[MAX_TASKS]; /* also of the tasks that are not periodic */
};

static bool read_processors(struct simso_reader *reader)
{
    struct draft *draft = &reader->draft;
    FOR_EACH_CHILD(processor, node_child(reader->simulation, "processors"), "processor") {
        const struct decimal speed = node_number(processor, "speed", UNDIVIDED);
        picoseconds cost = node_time(processor, "cs_overhead", 0, reader->cycles_per_ms, ROUND_UP);
        cost += node_time(processor, "cl_overhead", 0, reader->cycles_per_ms, ROUND_UP);
        if (speed.digits == 0 || (draft->cores++ > 0 && !decimal_equal(speed, reader->speed)))
            return NODE_FAIL(processor,
                             "processors of different speeds, or of none, are not modelled");
        reader->speed = speed;
        draft->switch_cost = longer_of(draft->switch_cost, cost);
    }
    return true;
}

static void check_overheads(struct import *import, const struct node *simulation)
{
    static const char *const overheads[] = {"overhead", "overhead_activate", "overhead_terminate"};
    const struct node *scheduler = node_child(simulation, "sched");
    const char *model = node_text(simulation, "etm");
    if (strcmp(model, "cache") == 0 || strcmp(model, "fixedpenalty") == 0)
        (void)NODE_FAIL(simulation,
                        "execution times that preemption lengthens (etm=\"%s\") are not modelled",
                        model);
    else if (model[0] && strcmp(model, "wcet") != 0)
        IMPORT_WARN(import, 0, "etm=\"%.40s\" is left out: every job runs for its WCET", model);
    for (size_t i = 0; i < COUNT_OF(overheads); i++)
        if (node_number(scheduler, overheads[i], NO_NUMBER).digits != 0)
            (void)NODE_FAIL(scheduler, "%s is not modelled; set it to 0, and see --switch-cost",
                            overheads[i]);
}

static int compare_dates(const void *left, const void *right)
{
    return COMPARE(*(const picoseconds *)left, *(const picoseconds *)right);
}

/* The dates tell how close the arrivals can be. Where they are too few, the period does. */
static bool read_dates(struct import *import, const struct node *node, picoseconds period,
                       struct draft_task *task)
{
    const char *text = node_text(node, "list_activation_dates");
    size_t room = 1;
    for (const char *c = text; *c; c++)
        room += *c == ',';
    picoseconds *dates = ARENA_NEW(&import->arena, picoseconds, room);
    if (!dates)
        return false;
    size_t count = 0;
    for (; text[strspn(text, " ")]; text += *text == ',') {
        struct decimal date = {0};
        text = scan_model_number(text, &date);
        text = text ? text + strspn(text, " ") : NULL;
        if (!text || (*text && *text != ','))
            return NODE_FAIL(node, "list_activation_dates is not a list of times");
        dates[count++] = time_of(date, 0, UNDIVIDED, ROUND_DOWN);
    }
    qsort(dates, count, sizeof *dates, compare_dates);
    for (size_t i = 0; i < count; i++)
        gather_item(import, ms_text(dates[i]).text);
    task->arrivals = keep_gathered(import);
    task->type = "sporadic";
    task->min_gap = count < 2 ? period : 0;
    return true;
}

static bool read_simso_task(struct simso_reader *reader, const struct node *node)
{
    struct draft *draft = &reader->draft;
    struct draft_task *task = draft_add_task(draft, node_text(node, "name"), node->line);
    if (!task)
        return false;
    if (index_find(&reader->ids, "", node_text(node, "id")))
        return NODE_FAIL(node, "two tasks have the id \"%.40s\"", node_text(node, "id"));
    if (!index_add(&reader->ids, "", node_text(node, "id"), node))
        return false;
    task->wcet = node_time(node, "WCET", 0, reader->speed, ROUND_UP);
    task->deadline = node_ms(node, "deadline");
    const picoseconds period = reader->periods[draft->task_count - 1] = node_ms(node, "period");
    task->has_priority = node_child(node, "priority") != NULL;
    task->priority = node_integer(node, "priority", 0);
    if (node_says(node, "task_type", "Sporadic"))
        return read_dates(draft->import, node, period, task);
    if (!node_says(node, "task_type", "APeriodic") && !node_says(node, "periodic", "no")) {
        task->period = period;
        task->offset = node_ms(node, "activationDate");
    }
    return true;
}

static bool link_followers(struct simso_reader *reader)
{
    struct draft_task *tasks = reader->draft.tasks;
    for (size_t task = 0; task < reader->draft.task_count; task++) {
        const struct node *node = reader->ids.nodes[task];
        const char *id = node_text(node, "followed_by");
        if (!id[0])
            continue;
        const size_t follower = index_number(&reader->ids, "", id);
        if (follower == NOT_FOUND)
            return NODE_FAIL(node, "followed_by: no task has the id \"%.40s\"", id);
        if (!draft_add_trigger(&reader->draft, &tasks[task], &tasks[follower]))
            return false;
    }
    return true;
}

/* The scheduler is a class, as in simso.schedulers.RM, or a file, as in ../RM.py. */
static void apply_policy(struct simso_reader *reader)
{
    const struct node *scheduler = node_child(reader->simulation, "sched");
    const char *path = node_text(scheduler, node_child(scheduler, "class") ? "class" : "className");
    size_t end = strlen(path);
    end -= end > 3 && strcmp(path + end - 3, ".py") == 0 ? 3 : 0;
    size_t start = end;
    while (start > 0 && !strchr("./\\", path[start - 1]))
        start--;
    const char *policy = import_copy(reader->draft.import, path + start, end - start);
    if (strcmp(policy, "RM") == 0 || strcmp(policy, "RM_mono") == 0)
        draft_rank_by(&reader->draft, reader->periods);
    else if (strcmp(policy, "FP") != 0)
        IMPORT_REPORT(reader->draft.import, IMPORT_DOUBTS, 0,
                      "the scheduler \"%.40s\" is left out: the table is for fixed priorities, "
                      "with one queue",
                      policy);
}

static void warn_of_aborts(const struct simso_reader *reader)
{
    bool aborts = false;
    for (size_t task = 0; task < reader->draft.task_count; task++)
        aborts |= !node_says(reader->ids.nodes[task], "abort_on_miss", "no");
    if (aborts)
        IMPORT_WARN(reader->draft.import, 0,
                    "abort_on_miss is left out: a late job runs to its end");
}

static bool read_simulation(struct simso_reader *reader)
{
    const struct node *simulation = reader->simulation;
    struct draft *draft = &reader->draft;
    if (!node_is(simulation, "simulation"))
        return NODE_FAIL(simulation, "this is no SimSo simulation");
    reader->cycles_per_ms = node_number(simulation, "cycles_per_ms", (struct decimal){1, 6});
    if (reader->cycles_per_ms.digits == 0)
        return NODE_FAIL(simulation, "cycles_per_ms must be above 0");
    draft->horizon = node_time(simulation, "duration", 0, reader->cycles_per_ms, ROUND_DOWN);
    check_overheads(draft->import, simulation);
    read_processors(reader);
    FOR_EACH_CHILD(task, node_child(simulation, "tasks"), "task")
        if (!read_simso_task(reader, task))
            return false;
    apply_policy(reader);
    warn_of_aborts(reader);
    return link_followers(reader);
}

void import_simso(struct import *import)
{
    struct simso_reader reader = {.draft = {.import = import, .ties = "fifo"},
                                  .simulation = xml_parse(import, import->sources, NULL),
                                  .speed = UNDIVIDED};
    if (reader.simulation)
        read_simulation(&reader);
    index_free(&reader.ids);
    draft_finish(&reader.draft);
}
