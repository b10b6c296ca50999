#include "bin/sim/deadline_check.h"

#include "analysis/analysis.h"
#include "cli/bound_conclusion.h"
#include "model/load.h"

static struct conclusion conclude_from_miss(const struct check_subject *subject,
                                            const struct simulation *trial,
                                            const struct worst_job *worst)
{
    const struct system *system = trial->system;
    const struct task *task = &system->tasks[worst->job.task];
    const struct assignment *assignment =
        assignment_for(trial, (size_t)(worst->sequence - trial->sequences));
    const bool reordered =
        !order_equal(assignment->order, trial->assignment->order, system->task_count);
    struct conclusion result = {FOUND_NOT_SAFE, .next_steps = NEXT_SCHEDULE | NEXT_REPAIR,
                                .why_flags = *subject->typed_flags, .fails = subject->check};
    opam_error_set(&result.text,
                   "\"%.200s\" misses a hard %sdeadline by %s ms: job %lld, arriving at %s in "
                   "sequence %.200s%s",
                   task->name, worst->job.deadline < task->deadline ? "end-to-end " : "",
                   time_text(-worst->margin, system->tick).text, (long long)worst->job.number,
                   time_text(worst->job.arrival, system->tick).text, worst->sequence->name,
                   reordered ? ", where that task is the last of its equals" : "");
    return result;
}

static task_id highest_that_can_miss(const struct check_subject *subject,
                                     const struct bound *bounds)
{
    for (size_t rank = 0; rank < subject->system->task_count; rank++) {
        const task_id id = subject->assignment->order[rank];
        if (subject->system->tasks[id].hard && bounds[id].verdict == VERDICT_NO)
            return id;
    }
    return NO_TASK;
}

/* For a simulation without a miss. The worst case may lie far beyond the horizon. */
static bool consult_analysis(const struct check_subject *subject, struct conclusion *result)
{
    const struct system *system = subject->system;
    struct analysis *analysis = opam_analysis_new(system);
    if (!analysis)
        return false;
    const struct bound *bounds = opam_analysis_bounds(analysis, subject->assignment);
    const task_id late = highest_that_can_miss(subject, bounds);
    *result = conclude_from_bounds(system, subject->assignment->order, bounds);
    opam_analysis_free(analysis);
    result->next_steps &= ~(unsigned)NEXT_ATTACK;
    result->warns = late != NO_TASK && subject->is_listed;
    result->fails = late != NO_TASK && !subject->is_listed;
    if (result->warns)
        opam_error_set(&result->text,
                       "the listed sequences pass, but in others \"%.200s\" can miss a hard "
                       "deadline; see opam-rta",
                       system->tasks[late].name);
    else if (result->fails)
        opam_error_set(&result->text,
                       "\"%.200s\" can miss a hard deadline, though no simulated job did; see "
                       "opam-rta",
                       system->tasks[late].name);
    else if (result->finding == FOUND_NOT_PROVED)
        opam_error_prefix(&result->text, "the check passed, but ");
    return true;
}

static bool conclude(const struct check_subject *subject, const struct simulation *trial,
                     struct conclusion *result)
{
    const struct system *system = subject->system;
    struct worst_job worst;
    task_id starved = NO_TASK;
    if (!opam_find_worst_job(trial, &worst) ||
        !opam_find_starved_task(system, subject->assignment->order, &starved))
        return false;
    if (worst.margin < 0) {
        *result = conclude_from_miss(subject, trial, &worst);
    } else if (starved != NO_TASK) {
        *result =
            (struct conclusion){FOUND_NOT_SAFE, .next_steps = NEXT_REPAIR, .fails = subject->check};
        opam_error_set(&result->text,
                       "\"%.200s\" and the tasks above it ask for more than the cores can give, so "
                       "it can miss after the horizon",
                       system->tasks[starved].name);
    } else if (subject->check) {
        return consult_analysis(subject, result);
    } else {
        *result = (struct conclusion){FOUND_NO_MISS, .next_steps = NEXT_PROOF};
        opam_error_set(&result->text,
                       "every hard deadline was met, but other arrivals may be worse");
    }
    return true;
}

bool deadline_check(struct conclusions *all, const struct check_subject *subject,
                    const struct simulation *trial)
{
    const struct label *label = subject->label;
    struct conclusion conclusion;
    if (!conclude(subject, trial, &conclusion))
        return false;
    struct error who;
    opam_error_set(&who, "%.200s", subject->system->name);
    if (label)
        opam_error_append(&who, ", %.60s run %.20s solution %.20s", label->method, label->run,
                          label->solution);
    conclusion.next_steps &= subject->useful_steps;
    conclusions_add(all, who.message, &conclusion);
    return true;
}

void describe_simulation(struct cli *cli, const struct system *system, size_t sequences)
{
    struct error line;
    opam_error_set(&line, "%.200s: %zu sequence%s of %s ms on %zu core%s; tick %s ms, highest %s",
                   system->name, sequences, sequences == 1 ? "" : "s",
                   time_text(system->horizon, system->tick).text, system->cores,
                   system->cores == 1 ? "" : "s", time_text(1, system->tick).text,
                   opam_highest_names[system->highest]);
    if (system->lock_count > 0)
        opam_error_append(&line, ", protocol %s", opam_protocol_names[system->protocol]);
    cli_say(cli, "%s%s", line.message, system->overlap ? ", overlap" : "");
}
