#include "check/parts.h"

#include <math.h>

#include "analysis/faults.h"
#include "model/clone.h"
#include "model/link.h"
#include "priority/numbers.h"
#include "synth/sampling.h"

static bool is_withheld(const struct system *system)
{
    struct phrase why;
    return opam_withholds_proof(system, &why);
}

static struct verdict weigh(const struct system *system, const struct assignment *assignment,
                            struct bound *bounds)
{
    struct verdict verdict = {system, assignment, .culprit = NO_TASK, bounds,
                              .withheld = is_withheld(system)};
    for (size_t id = 0; verdict.withheld && id < system->task_count; id++) {
        if (bounds[id].verdict == VERDICT_YES) {
            bounds[id].verdict = VERDICT_UNKNOWN;
            bounds[id].cause = CAUSE_WITHHELD;
        }
    }
    for (size_t rank = 0; rank < system->task_count && verdict.answer != VERDICT_NO; rank++) {
        const enum answer answer = hard_verdict(system, verdict.bounds, assignment->order[rank]);
        if (answer != VERDICT_YES && answer != verdict.answer) {
            verdict.answer = answer;
            verdict.culprit = assignment->order[rank];
        }
    }
    if (verdict.withheld && verdict.answer == VERDICT_YES)
        verdict.answer = VERDICT_UNKNOWN;
    return verdict;
}

struct verdict opam_check(struct analysis *analysis, const struct assignment *assignment)
{
    return weigh(opam_analysis_system(analysis), assignment,
                 opam_analysis_bounds(analysis, assignment));
}

struct verdict opam_check_answers(struct analysis *analysis, const struct assignment *assignment)
{
    return weigh(opam_analysis_system(analysis), assignment,
                 opam_analysis_answers(analysis, assignment));
}

bool opam_check_proves(struct analysis *analysis, const struct assignment *assignment)
{
    const struct system *system = opam_analysis_system(analysis);
    return !is_withheld(system) &&
           opam_analysis_proves(analysis, assignment, 0, system->task_count);
}

task_id opam_find_overloaded(const struct verdict *verdict, enum overload_of whose)
{
    const task_id *order = verdict->assignment->order;
    for (size_t rank = 0; rank < verdict->system->task_count; rank++)
        if (verdict->system->tasks[order[rank]].hard &&
            opam_is_overloaded(verdict->system, verdict->assignment, verdict->bounds, rank, whose))
            return order[rank];
    return NO_TASK;
}

static void note_miss(void *missed, const struct job *job)
{
    ((bool *)missed)[job->task] |= job_margin(job) < 0;
}

/* Finds the highest hard task that misses when all arrive at their densest, far past the horizon.
 */
static bool find_late_miss(const struct verdict *verdict, task_id *late)
{
    enum { JOBS = 1000000 };
    struct system *system = opam_system_clone(verdict->system);
    if (!system)
        return false;
    double jobs_a_tick = 0;
    for (const struct task *task = system->tasks; task < system->tasks + system->task_count; task++)
        if (has_rate(task))
            jobs_a_tick += (double)task->chain_jobs * (double)task->burst / (double)task->min_gap;
    system->horizon = (ticks)fmin(JOBS / jobs_a_tick, (double)MAX_TICKS / 16);
    struct scheduler *scheduler = opam_scheduler_new(system);
    struct sequence densest = {0};
    bool ok = scheduler && opam_sequence_init(&densest, system);
    for (size_t id = 0; ok && id < system->task_count; id++) {
        if (system->tasks[id].arrives != ARRIVES_FREELY)
            continue;
        space_evenly(&densest.tracks[id], system->tasks[id].min_gap, system->horizon);
        ok = opam_make_bursts(&densest.tracks[id], &system->tasks[id], NULL, NULL);
    }
    bool missed[MAX_TASKS] = {false};
    struct error past_limits;
    if (ok && opam_sequence_check_limits(system, &densest, &past_limits))
        ok = opam_simulate(scheduler, &densest, verdict->assignment,
                           (struct observer){note_miss, NULL, missed});
    for (size_t rank = system->task_count; rank-- > 0;) {
        const task_id id = verdict->assignment->order[rank];
        *late = missed[id] && system->tasks[id].hard ? id : *late;
    }
    opam_sequence_free(&densest);
    opam_scheduler_free(scheduler);
    opam_system_free(system);
    return ok;
}

bool opam_check_simulation(struct analysis *analysis, const struct assignment *assignment,
                           const struct simulation *simulation, struct verdict *verdict)
{
    *verdict =
        (struct verdict){opam_analysis_system(analysis), assignment, VERDICT_NO, EVIDENCE_WITNESS};
    if (!opam_find_worst_job(simulation, &verdict->witness))
        return false;
    if (verdict->witness.margin < 0) {
        verdict->culprit = verdict->witness.job.task;
        return true;
    }
    *verdict = opam_check(analysis, assignment);
    task_id overloaded = opam_find_overloaded(verdict, OF_HARD_TASKS);
    /* The loads alone may not tell whether a hard task falls behind, or only soft ones do. */
    if (overloaded == NO_TASK && opam_find_overloaded(verdict, OF_ANY_TASK) != NO_TASK &&
        !find_late_miss(verdict, &overloaded))
        return false;
    if (overloaded != NO_TASK) {
        verdict->answer = VERDICT_NO;
        verdict->evidence = EVIDENCE_OVERLOAD;
        verdict->culprit = overloaded;
    }
    return true;
}

double opam_miss_probability_of(struct analysis *analysis, const struct verdict *verdict,
                                task_id task)
{
    const struct bound *bound = &verdict->bounds[task];
    if (verdict->system->fault_rate > 0 &&
        (bound->response != NEVER || bound->verdict == VERDICT_NO))
        return opam_analysis_bound_miss_probability(analysis, task);
    return NAN;
}

enum safety opam_check_safety(const struct verdict *verdict, enum safety so_far)
{
    if (verdict->answer == VERDICT_UNKNOWN)
        return so_far == SAFETY_PROVED ? SAFETY_UNTESTED : so_far;
    return verdict->answer == VERDICT_YES ? SAFETY_PROVED : SAFETY_MISSES;
}

/* The row must be safe as it stands, and the numbers that it would get must raise no doubt. */
bool opam_confirm_proofs(const struct system *system, struct front *front)
{
    const struct priority_rules rules = priority_rules_of(system);
    struct analysis *analysis = opam_analysis_new(system);
    bool ok = analysis != NULL;
    for (struct solution *row = front->rows; ok && row < front->rows + front->count; row++) {
        if (row->safety != SAFETY_PROVED)
            continue;
        struct system *applied = opam_apply_proposal(&rules, &row->assignment);
        ok = applied != NULL;
        if (!ok || is_withheld(applied) ||
            !opam_analysis_proves(analysis, &row->assignment, 0, system->task_count))
            row->safety = SAFETY_UNTESTED;
        opam_system_free(applied);
    }
    opam_analysis_free(analysis);
    return ok;
}

struct system *opam_with_spare(const struct system *system, int64_t thousandths)
{
    /* On a tick a thousand times finer, no time is rounded. */
    struct system *finer = opam_system_rescale(system, 3);
    struct system *longer = finer ? finer : opam_system_clone(system);
    if (!longer)
        return NULL;
    for (size_t id = 0; id < system->task_count; id++)
        opam_task_scale_work(&longer->tasks[id], &system->tasks[id],
                             (struct ratio){1000 + thousandths, finer ? 1 : 1000});
    if (opam_system_link(longer, &(struct link_fault){0}, &(struct error){""}))
        return longer;
    opam_system_free(longer);
    return NULL;
}
