#include "check/check.h"

#include <math.h>

#include "analysis/faults.h"
#include "model/load.h"
#include "priority/mend.h"

struct verdict opam_check(struct analysis *analysis, const struct assignment *assignment)
{
    const struct system *system = opam_analysis_system(analysis);
    struct verdict verdict = {system,      assignment,
                              VERDICT_YES, EVIDENCE_BOUNDS,
                              NO_TASK,     opam_analysis_bounds(analysis, assignment)};
    for (size_t rank = 0; rank < system->task_count && verdict.answer != VERDICT_NO; rank++) {
        const enum answer answer = hard_verdict(system, verdict.bounds, assignment->order[rank]);
        if (answer != VERDICT_YES && answer != verdict.answer) {
            verdict.answer = answer;
            verdict.culprit = assignment->order[rank];
        }
    }
    return verdict;
}

bool opam_check_proves(struct analysis *analysis, const struct assignment *assignment)
{
    return opam_analysis_proves(analysis, assignment, 0,
                                opam_analysis_system(analysis)->task_count);
}

/* The hard tasks together may be overloaded, though the bounds cannot say which of them is late. */
static struct verdict check_with_overload(struct analysis *analysis,
                                          const struct assignment *assignment)
{
    const struct system *system = opam_analysis_system(analysis);
    const struct verdict verdict = opam_check(analysis, assignment);
    for (size_t rank = 0; rank < system->task_count; rank++) {
        const task_id id = assignment->order[rank];
        if (system->tasks[id].hard &&
            opam_is_overloaded(system, assignment, verdict.bounds, rank, OF_HARD_TASKS))
            return (struct verdict){system, assignment,    VERDICT_NO, EVIDENCE_OVERLOAD,
                                    id,     verdict.bounds};
    }
    return verdict;
}

bool opam_check_simulation(struct analysis *analysis, const struct assignment *assignment,
                           const struct simulation *simulation, struct verdict *verdict)
{
    struct worst_job worst;
    if (!opam_find_worst_job(simulation, &worst))
        return false;
    *verdict = worst.margin < 0 ? (struct verdict){opam_analysis_system(analysis),
                                                   assignment,
                                                   VERDICT_NO,
                                                   EVIDENCE_WITNESS,
                                                   worst.job.task,
                                                   NULL,
                                                   worst}
                                : check_with_overload(analysis, assignment);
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

bool opam_confirm_proofs(const struct system *system, struct front *front)
{
    struct analysis *analysis = opam_analysis_new(system);
    for (struct solution *row = front->rows; analysis && row < front->rows + front->count; row++)
        if (row->safety == SAFETY_PROVED && !opam_check_proves(analysis, &row->assignment))
            row->safety = SAFETY_UNTESTED;
    opam_analysis_free(analysis);
    return analysis != NULL;
}

static void warn_of_long_jobs(const struct system *system, const struct warnings *warnings)
{
    ticks chains[MAX_TASKS];
    opam_chain_lengths(system, chains);
    for (size_t i = 0; i < system->task_count; i++) {
        const task_id id = system->trigger_order[i];
        const struct task *task = &system->tasks[id];
        const ticks alone = min_i64(job_length(task), MAX_TICKS) + task->jitter;
        const bool is_long = alone > task->deadline;
        if (task->hard && task->deadline != NO_DEADLINE &&
            (is_long || (task->end_to_end > 0 && chains[id] > task->end_to_end)))
            opam_warn(warnings,
                      "%.200s: no order can help: %s\"%.200s\" can take %s ms undisturbed, and is "
                      "due in %s ms",
                      system->name, is_long ? "" : "the chain that ends in ", task->name,
                      time_text(is_long ? alone : chains[id], system->tick).text,
                      time_text(is_long ? task->deadline : task->end_to_end, system->tick).text);
    }
}

bool opam_warn_if_no_order_helps(const struct system *system, const struct warnings *warnings)
{
    warn_of_long_jobs(system, warnings);
    task_id hard_first[MAX_TASKS];
    int64_t keys[MAX_TASKS];
    for (size_t id = 0; id < system->task_count; id++)
        keys[id] = !system->tasks[id].hard;
    order_copy(hard_first, system->given.order, system->task_count);
    opam_order_sort(hard_first, system->task_count, keys);
    const struct priority_rules rules = priority_rules_of(system);
    opam_mend_order(&rules, hard_first);

    struct analysis *analysis = opam_analysis_new(system);
    if (!analysis)
        return false;
    const struct verdict verdict = check_with_overload(analysis, &(struct assignment){hard_first});
    opam_analysis_free(analysis);
    if (verdict.evidence == EVIDENCE_OVERLOAD)
        opam_warn(warnings,
                  "%.200s: no order can help: the hard tasks, with those that must be above them, "
                  "overload %s%s",
                  system->name, system->bound ? "core " : "the processor",
                  system->bound ? integer_text(system->tasks[verdict.culprit].core).text : "");
    return true;
}
