#include "bin/rta/views.h"

#include <math.h>

#include "analysis/causes.h"
#include "analysis/headroom.h"
#include "model/load.h"
#include "model/locks.h"

static const char *const verdict_names[] = {"yes", "no", "unknown"};

static void write_if(struct writer *writer, bool known, ticks time, struct decimal tick)
{
    if (known)
        write_time(writer, time, tick);
    else
        opam_write_text(writer, "");
}

/* To the sooner of its two deadlines. */
static void write_margin(struct writer *writer, const struct system *system,
                         const struct task *task, const struct bound *bound)
{
    const bool chained = task->end_to_end > 0;
    write_if(writer, bound->response != NEVER && (!chained || bound->end_to_end != NEVER),
             min_i64(task->deadline - bound->response,
                     chained ? task->end_to_end - bound->end_to_end : NEVER),
             system->tick);
}

#define BOUND_TITLES                                                                               \
    "subject,task,priority,blocking,response_bound,deadline,margin,schedulable,note,"              \
    "end_to_end_bound"
#define CAUSE_TITLES "subject,task,cause,source,resource,jobs,time,deadline"
#define FAULT_TITLE ",miss_probability"
#define CHAIN_TITLES ",end_to_end,chain_time"

/* Where the chain's deadline binds: that, and what the chain adds before the task's own bound. */
static void write_chain(struct writer *writer, const struct verdict *verdict, size_t id)
{
    const struct task *task = &verdict->system->tasks[id];
    const struct bound *bound = &verdict->bounds[id];
    const bool binds = chain_binds(task, bound);
    write_if(writer, binds, task->end_to_end, verdict->system->tick);
    write_if(writer, binds, binds ? bound->end_to_end - bound->response : 0, verdict->system->tick);
}

void write_bounds(struct writer *writer, struct analysis *analysis, const struct verdict *verdict,
                  struct rta_columns columns)
{
    const struct system *system = verdict->system;
    static const char *const titles[2][2] = {
        {BOUND_TITLES, BOUND_TITLES CHAIN_TITLES},
        {BOUND_TITLES FAULT_TITLE, BOUND_TITLES FAULT_TITLE CHAIN_TITLES}};
    opam_write_header(writer, titles[columns.faults][columns.chains]);
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        const struct bound *bound = &verdict->bounds[id];
        const bool in_chain =
            task->arrives == ARRIVES_BY_TRIGGER || task->triggers.count > 0 || task->end_to_end > 0;
        opam_write_text(writer, system->name);
        opam_write_text(writer, task->name);
        opam_write_integer(writer, task->priority);
        write_if(writer, bound->blocking != NEVER, bound->blocking, system->tick);
        write_if(writer, bound->response != NEVER, bound->response, system->tick);
        write_if(writer, task->arrives != ARRIVES_IN_BACKGROUND, task->deadline, system->tick);
        write_margin(writer, system, task, bound);
        opam_write_text(writer, verdict_names[bound->verdict]);
        opam_write_text(writer, opam_verdict_note(verdict, id).text);
        write_if(writer, in_chain && bound->end_to_end != NEVER, bound->end_to_end, system->tick);
        if (columns.faults) {
            const double chance = opam_miss_probability_of(analysis, verdict, (task_id)id);
            if (isnan(chance))
                opam_write_text(writer, "");
            else
                opam_write_real(writer, chance);
        }
        if (columns.chains)
            write_chain(writer, verdict, id);
        opam_end_row(writer);
    }
}

void write_causes(struct writer *writer, struct analysis *analysis, const struct verdict *verdict,
                  task_id task, struct rta_columns columns)
{
    const struct system *system = verdict->system;
    const struct delay *delays = NULL;
    const size_t count = opam_analysis_delays(analysis, task, &delays);
    opam_write_header(writer, columns.chains ? CAUSE_TITLES CHAIN_TITLES : CAUSE_TITLES);
    const struct task *delayed = &system->tasks[task];
    for (size_t i = 0; i < max_size(count, 1); i++) {
        const struct delay *delay = count > 0 ? &delays[i] : NULL;
        opam_write_text(writer, system->name);
        opam_write_text(writer, delayed->name);
        opam_write_text(writer, delay ? opam_delay_names[delay->kind] : "");
        opam_write_text(writer, delay ? system->tasks[delay->source].name : "");
        opam_write_text(writer,
                        delay && delay->lock != NO_RESOURCE ? lock_name(system, delay->lock) : "");
        if (delay && delay->jobs > 0)
            opam_write_integer(writer, delay->jobs);
        else
            opam_write_text(writer, "");
        write_if(writer, delay != NULL, delay ? delay->time : 0, system->tick);
        write_if(writer, delayed->arrives != ARRIVES_IN_BACKGROUND, delayed->deadline,
                 system->tick);
        if (columns.chains)
            write_chain(writer, verdict, task);
        opam_end_row(writer);
    }
}

/* The last digits of a sum of loads are only rounding. */
static void write_load(struct writer *writer, double load)
{
    opam_write_real(writer, nearbyint(load * 1e12) / 1e12);
}

void write_subject(struct writer *writer, const struct verdict *verdict)
{
    opam_write_header(writer, "subject,tasks,load,schedulable");
    opam_write_text(writer, verdict->system->name);
    opam_write_integer(writer, (int64_t)verdict->system->task_count);
    write_load(writer, opam_queue_load(verdict->system, ALL_CORES));
    opam_write_text(writer, verdict_names[verdict->answer]);
    opam_end_row(writer);
}

/* The last two cells of a row. */
static void write_headroom(struct writer *writer, const struct verdict *verdict,
                           struct headroom headroom, struct decimal unit)
{
    const struct system *system = verdict->system;
    if (verdict->withheld)
        headroom = (struct headroom){0, NO_TASK};
    if (headroom.most == NEVER)
        opam_write_text(writer, "inf");
    else
        write_if(writer, headroom.most > 0, headroom.most, unit);
    opam_write_text(writer,
                    headroom.limited_by == NO_TASK ? "" : system->tasks[headroom.limited_by].name);
    opam_end_row(writer);
}

bool write_task_headroom(struct writer *writer, const struct verdict *verdict,
                         struct monitor monitor)
{
    const struct system *system = verdict->system;
    struct headroom by_task[MAX_TASKS];
    enum { NOT_REACHED = -1 };
    for (size_t id = 0; id < system->task_count; id++)
        by_task[id].most = NOT_REACHED;
    if (!opam_find_wcet_headroom(system, by_task, &monitor))
        return false;
    opam_write_header(writer, "subject,task,wcet,max_wcet,limited_by");
    for (size_t id = 0; id < system->task_count; id++) {
        if (by_task[id].most == NOT_REACHED)
            continue;
        opam_write_text(writer, system->name);
        opam_write_text(writer, system->tasks[id].name);
        write_time(writer, system->tasks[id].wcet, system->tick);
        write_headroom(writer, verdict, by_task[id], system->tick);
    }
    return true;
}

bool write_core_headroom(struct writer *writer, const struct verdict *verdict)
{
    const struct system *system = verdict->system;
    struct core_headroom by_queue[MAX_CORES];
    if (!opam_find_core_headroom(system, by_queue))
        return false;
    opam_write_header(writer, "subject,core,tasks,load,max_scale,limited_by");
    for (size_t core = 0; core < queue_count(system); core++) {
        opam_write_text(writer, system->name);
        if (uses(system, FEATURE_SHARED_QUEUE))
            opam_write_text(writer, "");
        else
            opam_write_integer(writer, (int64_t)core);
        opam_write_integer(writer, (int64_t)by_queue[core].task_count);
        write_load(writer, by_queue[core].load);
        write_headroom(writer, verdict, by_queue[core].scale, (struct decimal){1, -3});
    }
    return true;
}
