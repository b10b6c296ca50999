#include "bin/sim/remarks.h"

static struct phrase describe_witness(const struct worst_job *worst,
                                      const struct simulation *simulation)
{
    const struct system *system = simulation->system;
    const struct task *task = &system->tasks[worst->job.task];
    const struct assignment *assignment =
        assignment_for(simulation, (size_t)(worst->sequence - simulation->sequences));
    const bool reordered =
        !order_equal(assignment->order, simulation->assignment->order, system->task_count);
    return opam_phrase("\"%.200s\" misses a hard %sdeadline by %s ms: job %lld, arriving at %s in "
                       "sequence %.200s%s",
                       task->name, worst->job.deadline < task->deadline ? "end-to-end " : "",
                       time_text(-worst->margin, system->tick).text, (long long)worst->job.number,
                       time_text(worst->job.arrival, system->tick).text, worst->sequence->name,
                       reordered ? ", where that task is the last of its equals" : "");
}

struct conclusion conclude_simulation(const struct verdict *verdict,
                                      const struct simulation *simulation, enum check_scope scope)
{
    const char *culprit =
        verdict->culprit == NO_TASK ? "" : verdict->system->tasks[verdict->culprit].name;
    if (verdict->evidence == EVIDENCE_WITNESS)
        return (struct conclusion){FOUND_NOT_SAFE, describe_witness(&verdict->witness, simulation),
                                   NEXT_SCHEDULE | NEXT_REPAIR};
    if (verdict->evidence == EVIDENCE_OVERLOAD)
        return (struct conclusion){
            FOUND_NOT_SAFE,
            opam_phrase(
                "\"%.200s\" and the tasks above it ask for more than the cores can give, so "
                "it can miss after the horizon",
                culprit),
            NEXT_REPAIR};
    if (scope == CHECK_NOTHING)
        return (struct conclusion){
            FOUND_NO_MISS,
            opam_phrase("every hard deadline was met, but other arrivals may be worse"),
            NEXT_PROOF};

    struct conclusion result = conclude_from_verdict(verdict);
    result.next_steps &= ~(unsigned)NEXT_ATTACK;
    result.warns = verdict->answer == VERDICT_NO && !fails_check(verdict, scope);
    if (result.warns)
        result.words = opam_phrase("the listed sequences pass, but in others \"%.200s\" can miss a "
                                   "hard deadline; see opam-rta",
                                   culprit);
    else if (verdict->answer == VERDICT_NO)
        result.words = opam_phrase(
            "\"%.200s\" can miss a hard deadline, though no simulated job did; see opam-rta",
            culprit);
    else if (verdict->answer == VERDICT_UNKNOWN && !verdict->withheld)
        result.words = opam_phrase("the check passed, but %s", result.words.text);
    return result;
}

void describe_simulation(struct cli *cli, const struct system *system, size_t sequences)
{
    struct phrase line = opam_phrase(
        "%.200s: %zu sequence%s of %s ms on %zu core%s; tick %s ms, highest %s", system->name,
        sequences, sequences == 1 ? "" : "s", time_text(system->horizon, system->tick).text,
        system->cores, system->cores == 1 ? "" : "s", time_text(1, system->tick).text,
        opam_highest_names[system->highest]);
    if (system->lock_count > 0)
        opam_phrase_append(&line, ", protocol %s", opam_protocol_names[system->protocol]);
    cli_say(cli, "%s%s", line.text, system->overlap ? ", overlap" : "");
}
