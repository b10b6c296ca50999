#include "bin/sim/views.h"

#include <stdlib.h>

#include "model/locks.h"
#include "priority/numbers.h"
#include "sim/slices.h"

const char *const view_names[] = {"task", "type", "job", "slice", "assignment", NULL};

#define FIGURES "jobs,misses,min_margin,median_margin,mean_margin,max_margin,max_response"

static const char *const view_titles[] = {
    [VIEW_TASK] = "task,priority," FIGURES,
    [VIEW_TYPE] = "type," FIGURES,
    [VIEW_JOB] = "sequence,task,job,arrival,start,finish,deadline,margin,release",
    [VIEW_SLICE] = "sequence,task,job,state,core,start,end,arrival,deadline,resource,rank",
};

struct view_writer {
    struct writer *writer;
    const struct system *system;
    const struct solution_id *label;
    const char *sequence;
    uint16_t ranks[MAX_TASKS];
};

static void begin_row(const struct view_writer *out)
{
    opam_write_text(out->writer, out->system->name);
    if (out->label)
        opam_write_solution_id(out->writer, out->label);
}

static void begin_job_row(const struct view_writer *out, const struct job *job)
{
    begin_row(out);
    opam_write_text(out->writer, out->sequence);
    opam_write_text(out->writer, out->system->tasks[job->task].name);
    opam_write_integer(out->writer, job->number);
}

static void write_times(const struct view_writer *out, const ticks *times, size_t count)
{
    for (size_t i = 0; i < count; i++)
        write_time(out->writer, times[i], out->system->tick);
}

/* A background job has no deadline, and so no margin. */
static void write_unless_background(const struct view_writer *out, const struct job *job,
                                    ticks time)
{
    if (job->deadline == NO_DEADLINE)
        opam_write_text(out->writer, "");
    else
        write_time(out->writer, time, out->system->tick);
}

static void write_job(void *context, const struct job *job)
{
    const struct view_writer *out = context;
    begin_job_row(out, job);
    write_times(out, (ticks[]){job->arrival, job->start, job->finish}, 3);
    write_unless_background(out, job, job->arrival + job->deadline);
    write_unless_background(out, job, job_margin(job));
    write_times(out, &job->release, 1);
    opam_end_row(out->writer);
}

static void write_slice(void *context, const struct slice *slice)
{
    static const char *const states[] = {"running", "spinning", "blocked", "waiting"};
    const struct view_writer *out = context;
    const struct job *job = &slice->dealt.job;
    const enum activity activity = slice->dealt.activity;
    begin_job_row(out, job);
    opam_write_text(out->writer, states[activity]);
    if (activity == ACTIVITY_BLOCKED || activity == ACTIVITY_WAITING)
        opam_write_text(out->writer, "");
    else
        opam_write_integer(out->writer, (int64_t)slice->core);
    write_times(out, (ticks[]){job->start, job->finish, job->arrival}, 3);
    write_unless_background(out, job, job->arrival + job->deadline);
    opam_write_text(out->writer, activity == ACTIVITY_RUNNING || activity == ACTIVITY_WAITING
                                     ? ""
                                     : lock_name(out->system, slice->dealt.lock));
    opam_write_integer(out->writer, out->ranks[job->task] + 1);
    opam_end_row(out->writer);
}

/* With one division, so that a mean that is a short decimal is written as one. */
static double mean_in_ms(const struct margins *figures, struct decimal tick)
{
    const double power = opam_decimal_to_double((struct decimal){1, abs(tick.exponent)});
    const double sum = (double)figures->sum * (double)tick.digits;
    return tick.exponent < 0 ? sum / ((double)figures->jobs * power)
                             : sum * power / (double)figures->jobs;
}

static void end_with_figures(const struct view_writer *out, const struct margins *figures,
                             bool is_background)
{
    struct writer *writer = out->writer;
    const struct decimal tick = out->system->tick;
    opam_write_integer(writer, figures->jobs);
    opam_write_integer(writer, figures->misses);
    if (figures->jobs == 0 || is_background) {
        for (int i = figures->jobs == 0 ? 5 : 4; i > 0; i--)
            opam_write_text(writer, "");
        write_times(out, &figures->max_response, figures->jobs > 0);
        opam_end_row(writer);
        return;
    }
    write_time(writer, figures->least, tick);
    const wide twice = ((wide)figures->middle[0] + figures->middle[1]) * tick.digits;
    if (twice % 2 == 0)
        opam_write_decimal(writer, twice / 2, tick.exponent);
    else
        opam_write_decimal(writer, twice * 5, tick.exponent - 1);
    opam_write_real(writer, mean_in_ms(figures, tick));
    write_times(out, (ticks[]){figures->greatest, figures->max_response}, 2);
    opam_end_row(writer);
}

static void write_tasks(const struct view_writer *out, const struct assignment *assignment,
                        const struct margins *figures)
{
    const struct system *system = out->system;
    int64_t priorities[MAX_TASKS];
    const struct priority_rules rules = priority_rules_of(system);
    opam_number_tasks(&rules, assignment, priorities);
    for (size_t id = 0; id < system->task_count; id++) {
        begin_row(out);
        opam_write_text(out->writer, system->tasks[id].name);
        opam_write_integer(out->writer, out->label ? priorities[id] : system->tasks[id].priority);
        end_with_figures(out, &figures[id], system->tasks[id].type == TYPE_BACKGROUND);
    }
}

static void write_types(const struct view_writer *out, const struct margins *figures)
{
    bool present[TYPE_COUNT + 1] = {[TYPE_COUNT] = true};
    for (size_t id = 0; id < out->system->task_count; id++)
        present[out->system->tasks[id].type] = true;
    for (size_t type = 0; type <= TYPE_COUNT; type++) {
        if (!present[type])
            continue;
        begin_row(out);
        opam_write_text(out->writer, type < TYPE_COUNT ? opam_type_names[type] : "all");
        end_with_figures(out, &figures[type], type == TYPE_BACKGROUND);
    }
}

static bool write_figures(const struct view_writer *out, enum view view,
                          const struct simulation *simulation)
{
    struct margins *figures = calloc(simulation->system->task_count + TYPE_COUNT, sizeof *figures);
    const bool ok =
        figures && opam_measure_margins(simulation, view == VIEW_TASK ? BY_TASK : BY_TYPE, figures);
    if (ok && view == VIEW_TASK)
        write_tasks(out, simulation->assignment, figures);
    else if (ok)
        write_types(out, figures);
    free(figures);
    return ok;
}

bool write_view(struct writer *writer, enum view view, const struct simulation *simulation,
                const struct solution_id *label)
{
    char titles[160];
    (void)snprintf(titles, sizeof titles, "subject,%s%s", label ? "method,run,solution," : "",
                   view_titles[view]);
    struct view_writer out = {writer, simulation->system, label, NULL};
    /* Equals share the rank of the first, unless their rows rank them. */
    for (size_t rank = 0; rank < simulation->system->task_count; rank++)
        out.ranks[simulation->assignment->order[rank]] =
            simulation->system->ties == TIES_FIFO ? level_at(simulation->assignment, rank)
                                                  : (uint16_t)rank;
    opam_write_header(writer, titles);
    if (view == VIEW_TASK || view == VIEW_TYPE)
        return write_figures(&out, view, simulation);
    bool ok = true;
    for (size_t i = 0; ok && !writer->failure && i < simulation->sequence_count; i++) {
        const struct sequence *sequence = &simulation->sequences[i];
        const struct assignment *assignment = assignment_for(simulation, i);
        out.sequence = sequence->name;
        ok = view == VIEW_JOB ? opam_simulate(simulation->scheduler, sequence, assignment,
                                              (struct observer){write_job, NULL, &out})
                              : opam_simulate_slices(simulation->scheduler, simulation->system,
                                                     sequence, assignment, write_slice, &out);
    }
    return ok;
}
