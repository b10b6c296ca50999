/* Waits for events. Amalthea gives them no length, so that follows from whoever sets the event. */
#include "formats/amalthea/amalthea_model.h"

static bool sets_event(const struct amalthea_reader *reader, const struct draft_task *task,
                       const char *event)
{
    return index_find(&reader->setters, integer_text(task - reader->draft.tasks).text, event) !=
           NULL;
}

/* The row in which a process ends. */
static struct draft_task *last_row(const struct amalthea_reader *reader, struct draft_task *task)
{
    struct draft_task *last = task;
    for (size_t i = 0; i < reader->wait_count; i++)
        if (reader->waits[i].first == task && reader->waits[i].rest)
            last = reader->waits[i].rest;
    return last;
}

static picoseconds deadline_of(const struct draft_task *task)
{
    return task->deadline > 0 ? task->deadline : tighter_of(task->period, task->min_gap);
}

/* The job hands work to another task, whose end triggers the rest of the job in the same thread. */
static bool chain_through_helper(struct amalthea_reader *reader, struct amalthea_wait wait,
                                 const char *event)
{
    struct draft *draft = &reader->draft;
    wait.rest->has_priority = wait.first->has_priority;
    wait.rest->priority = wait.first->priority;
    wait.rest->end_to_end = deadline_of(wait.first);
    if (node_says(wait.item, "waitingBehaviour", "active"))
        node_report(wait.item, IMPORT_WITHHOLDS,
                    opam_phrase("%.60s spins until another task ends, and that time on its core is "
                                "not counted; make the wait passive",
                                wait.first->name)
                        .text);
    draft->steps += draft->trigger_count;
    for (size_t i = 0; i < draft->trigger_count; i++)
        if (draft->triggers[i].from == wait.task &&
            sets_event(reader, draft->triggers[i].to, event))
            return draft_add_trigger(draft, last_row(reader, draft->triggers[i].to), wait.rest);
    return NODE_FAIL(wait.item,
                     "%.60s: a trigger before the end of its job is not modelled, unless the job "
                     "then waits for that task",
                     wait.first->name);
}

/* The next job of a task that sets the event arrives within its longest gap, and ends by its
 * deadline, which the same analysis checks. */
static bool sleep_until_set(struct amalthea_reader *reader, struct amalthea_wait wait,
                            const char *event)
{
    struct draft *draft = &reader->draft;
    picoseconds length = 0;
    draft->steps += draft->task_count;
    for (const struct draft_task *task = draft->tasks; task < draft_end(draft); task++) {
        const picoseconds gap = tighter_of(task->period, task->max_gap);
        if (task != wait.first && gap > 0 && sets_event(reader, task, event))
            length = tighter_of(length, gap + deadline_of(task));
    }
    if (length == 0 || length >= ENDLESS)
        return NODE_FAIL(wait.item,
                         "%.60s: its wait has no bound, since no task with a longest gap sets "
                         "\"%.60s\" in every job",
                         wait.first->name, event);
    if (node_says(wait.item, "waitingBehaviour", "active")) {
        wait.task->wcet += length;
        return !wait.lock ||
               NODE_FAIL(wait.item, "%.60s: an active wait that holds a lock is not modelled",
                         wait.first->name);
    }
    gather(draft->import, wait.task->waits ? wait.task->waits : "");
    gather_item(draft->import, wait.lock ? wait.lock : "");
    gather(draft->import, opam_phrase("%s%sms", wait.lock ? ":" : "", ms_text(length).text).text);
    draft->steps += draft->import->gathered_size;
    wait.task->waits = keep_gathered(draft->import);
    return true;
}

void amalthea_settle_waits(struct amalthea_reader *reader)
{
    for (size_t i = 0;
         i < reader->wait_count && draft_step(&reader->draft, reader->waits[i].item, 0); i++) {
        const struct amalthea_wait wait = reader->waits[i];
        struct reference_list events = references_of(node_child(wait.item, "eventMask"), "events");
        const bool has_event = reference_next(&events);
        struct reference_list others = events;
        reader->draft.steps += reader->wait_count;
        if (!has_event || reference_next(&others))
            (void)NODE_FAIL(wait.item,
                            "%.60s: a wait for several events, or for none, is not modelled",
                            wait.first->name);
        else
            (wait.rest ? chain_through_helper : sleep_until_set)(reader, wait, events.name);
    }
}
