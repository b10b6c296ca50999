#include "table/results/result_table.h"

#include <stdlib.h>

#include "model/locks.h"
#include "priority/proposal.h"
#include "sim/slices.h"

const char *const opam_view_names[] = {"task", "type", "job", "slice", "assignment", NULL};

#define FIGURES "jobs,misses,min_margin,median_margin,mean_margin,max_margin,max_response"

static const char *const view_titles[] = {
    [VIEW_TASK] = "task,priority," FIGURES,
    [VIEW_TYPE] = "type," FIGURES,
    [VIEW_JOB] = "sequence,task,job,arrival,start,finish,deadline,margin,release",
    [VIEW_SLICE] = "sequence,task,job,state,core,start,end,arrival,deadline,resource,rank",
};

struct result_sheet {
    struct writer *writer;
    const struct system *system;
    const struct label *label;
    const char *sequence;
    uint16_t ranks[MAX_TASKS];
};

static void begin_row(const struct result_sheet *sheet)
{
    opam_write_text(sheet->writer, sheet->system->name);
    if (sheet->label)
        opam_write_label(sheet->writer, sheet->label);
}

static void begin_job_row(const struct result_sheet *sheet, const struct job *job)
{
    begin_row(sheet);
    opam_write_text(sheet->writer, sheet->sequence);
    opam_write_text(sheet->writer, sheet->system->tasks[job->task].name);
    opam_write_integer(sheet->writer, job->number);
}

static void write_times(const struct result_sheet *sheet, const ticks *times, size_t count)
{
    for (size_t i = 0; i < count; i++)
        write_time(sheet->writer, times[i], sheet->system->tick);
}

/* A background job has no deadline, and so no margin. */
static void write_unless_background(const struct result_sheet *sheet, const struct job *job,
                                    ticks time)
{
    if (job->deadline == NO_DEADLINE)
        opam_write_text(sheet->writer, "");
    else
        write_time(sheet->writer, time, sheet->system->tick);
}

static void write_job(void *context, const struct job *job)
{
    const struct result_sheet *sheet = context;
    begin_job_row(sheet, job);
    write_times(sheet, (ticks[]){job->arrival, job->start, job->finish}, 3);
    write_unless_background(sheet, job, job->arrival + job->deadline);
    write_unless_background(sheet, job, job_margin(job));
    write_times(sheet, &job->release, 1);
    opam_end_row(sheet->writer);
}

static void write_slice(void *context, const struct slice *slice)
{
    static const char *const states[] = {"running", "spinning", "blocked"};
    const struct result_sheet *sheet = context;
    const struct job *job = &slice->dealt.job;
    const enum activity activity = slice->dealt.activity;
    begin_job_row(sheet, job);
    opam_write_text(sheet->writer, states[activity]);
    if (activity == ACTIVITY_BLOCKED)
        opam_write_text(sheet->writer, "");
    else
        opam_write_integer(sheet->writer, (int64_t)slice->core);
    write_times(sheet, (ticks[]){job->start, job->finish, job->arrival}, 3);
    write_unless_background(sheet, job, job->arrival + job->deadline);
    opam_write_text(sheet->writer, activity == ACTIVITY_RUNNING
                                       ? ""
                                       : lock_name(sheet->system, slice->dealt.lock));
    opam_write_integer(sheet->writer, sheet->ranks[job->task] + 1);
    opam_end_row(sheet->writer);
}

/* With one division, so that a mean that is a short decimal is written as one. */
static double mean_in_ms(const struct margins *figures, struct decimal tick)
{
    const double power = opam_decimal_to_double((struct decimal){1, abs(tick.exponent)});
    const double sum = (double)figures->sum * (double)tick.digits;
    return tick.exponent < 0 ? sum / ((double)figures->jobs * power)
                             : sum * power / (double)figures->jobs;
}

static void end_with_figures(const struct result_sheet *sheet, const struct margins *figures,
                             bool is_background)
{
    struct writer *writer = sheet->writer;
    const struct decimal tick = sheet->system->tick;
    opam_write_integer(writer, figures->jobs);
    opam_write_integer(writer, figures->misses);
    if (figures->jobs == 0 || is_background) {
        for (int i = figures->jobs == 0 ? 5 : 4; i > 0; i--)
            opam_write_text(writer, "");
        write_times(sheet, &figures->max_response, figures->jobs > 0);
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
    write_times(sheet, (ticks[]){figures->greatest, figures->max_response}, 2);
    opam_end_row(writer);
}

static void write_tasks(const struct result_sheet *sheet, const struct assignment *assignment,
                        const struct margins *figures)
{
    const struct system *system = sheet->system;
    int64_t priorities[MAX_TASKS];
    opam_proposal_priorities(system, assignment, priorities);
    for (size_t id = 0; id < system->task_count; id++) {
        begin_row(sheet);
        opam_write_text(sheet->writer, system->tasks[id].name);
        opam_write_integer(sheet->writer,
                           sheet->label ? priorities[id] : system->tasks[id].priority);
        end_with_figures(sheet, &figures[id], system->tasks[id].type == TYPE_BACKGROUND);
    }
}

static void write_types(const struct result_sheet *sheet, const struct margins *figures)
{
    bool present[TYPE_COUNT + 1] = {[TYPE_COUNT] = true};
    for (size_t id = 0; id < sheet->system->task_count; id++)
        present[sheet->system->tasks[id].type] = true;
    for (size_t type = 0; type <= TYPE_COUNT; type++) {
        if (!present[type])
            continue;
        begin_row(sheet);
        opam_write_text(sheet->writer, type < TYPE_COUNT ? opam_type_names[type] : "all");
        end_with_figures(sheet, &figures[type], type == TYPE_BACKGROUND);
    }
}

static bool write_figures(const struct result_sheet *sheet, enum view view,
                          const struct simulation *trial)
{
    struct margins *figures = calloc(trial->system->task_count + TYPE_COUNT, sizeof *figures);
    const bool ok =
        figures && opam_measure_margins(trial, view == VIEW_TASK ? BY_TASK : BY_TYPE, figures);
    if (ok && view == VIEW_TASK)
        write_tasks(sheet, trial->assignment, figures);
    else if (ok)
        write_types(sheet, figures);
    free(figures);
    return ok;
}

/* Equals share the rank of the first, unless their rows rank them. */
static void rank_tasks(struct result_sheet *sheet, const struct assignment *assignment)
{
    for (size_t rank = 0, first = 0; rank < sheet->system->task_count; rank++) {
        if (sheet->system->ties != TIES_FIFO ||
            level_at(assignment, rank) != level_at(assignment, first))
            first = rank;
        sheet->ranks[assignment->order[rank]] = (uint16_t)first;
    }
}

bool opam_write_view(struct writer *writer, enum view view, const struct simulation *trial,
                     const struct label *label)
{
    char titles[160];
    (void)snprintf(titles, sizeof titles, "subject,%s%s", label ? "method,run,solution," : "",
                   view_titles[view]);
    struct result_sheet sheet = {writer, trial->system, label, NULL};
    rank_tasks(&sheet, trial->assignment);
    opam_write_header(writer, titles);
    if (view == VIEW_TASK || view == VIEW_TYPE)
        return write_figures(&sheet, view, trial);
    bool ok = true;
    for (size_t i = 0; ok && !writer->failure && i < trial->sequence_count; i++) {
        const struct sequence *sequence = &trial->sequences[i];
        const struct assignment *assignment = assignment_for(trial, i);
        sheet.sequence = sequence->name;
        ok = view == VIEW_JOB ? opam_simulate(trial->scheduler, sequence, assignment,
                                              (struct observer){write_job, NULL, &sheet})
                              : opam_simulate_slices(trial->scheduler, trial->system, sequence,
                                                     assignment, write_slice, &sheet);
    }
    return ok;
}
