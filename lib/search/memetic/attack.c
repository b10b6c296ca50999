/* Attacks an assignment that is not proved, and keeps what breaks it for judging others. */
#include "adversary/stress.h"
#include "search/memetic/judge.h"

struct attacker {
    struct judge *judge;
    const struct assignment *assignment;
    struct attack_result *result;
    bool victims[MAX_TASKS];
};

/* Every later candidate is simulated on a kept attack, so a long one keeps only episodes that miss.
 */
static bool trim_attack(const struct attacker *attacker, struct workload *load)
{
    if (load->streamed || load->distinct_jobs < MEMETIC.jobs_worth_trimming)
        return true;
    const struct system *system = attacker->judge->system;
    struct workload one = *load;
    size_t kept = 0;
    one.episode_count = one.first_half = 1;
    load->distinct_jobs = 0;
    for (size_t i = 0; i < load->episode_count &&
                       (kept == 0 || load->distinct_jobs < MEMETIC.jobs_worth_trimming);
         i++) {
        const struct arrivals arrivals = episode_arrivals(load, &load->episodes[i]);
        struct outcome outcome;
        one.episodes = &load->episodes[i];
        one.distinct_jobs = 0;
        for (size_t k = 0; k < arrivals.count; k++)
            one.distinct_jobs += system->tasks[arrival_task(arrivals.words[k])].chain_jobs;
        if (!opam_evaluate(attacker->judge->evaluator, &one, 1, attacker->assignment, 1, &outcome))
            return false;
        if (outcome.hard_misses > 0) {
            load->episodes[kept++] = load->episodes[i];
            load->distinct_jobs += one.distinct_jobs;
        }
    }
    load->episode_count = load->first_half = kept;
    return true;
}

static bool keep_attack(const struct attacker *attacker, const struct sequence *sequence)
{
    struct judge *judge = attacker->judge;
    struct sequence *kept = opam_sequence_set_add(&judge->attacks, judge->system, NULL);
    if (!kept || !opam_sequence_copy(kept, sequence) ||
        !opam_workloads_add(&judge->attack_loads, judge->system, kept, 1))
        return false;
    struct workload *load = &judge->attack_loads.items[judge->attack_loads.count - 1];
    attacker->result->is_news = true;
    return opam_note_misses(&attacker->result->known, judge->system, attacker->assignment, load,
                            1) &&
           trim_attack(attacker, load);
}

/* A sequence that only repeats a known miss would slow the search and teach it nothing. */
static bool keep_new_attacks(const struct attacker *attacker, const struct attacks *found)
{
    const bool *missed = attacker->result->known.missed;
    for (size_t kept = 0; kept < MEMETIC.most_kept_at_once; kept++) {
        const struct sequence *worst = NULL;
        ticks least = 0;
        for (size_t i = 0; i < found->sequences.count; i++) {
            if (!missed[found->items[i].victim] && found->items[i].margin < least) {
                worst = &found->sequences.items[i];
                least = found->items[i].margin;
            }
        }
        if (worst && !keep_attack(attacker, worst))
            return false;
    }
    return true;
}

/* With `keeps`, the adversary may not change the tick, the order or the horizon, so that its
 * sequences can judge other candidates. */
static bool stress(struct attacker *attacker, unsigned divisor, bool keeps)
{
    const struct judge *judge = attacker->judge;
    struct known_misses *known = &attacker->result->known;
    struct monitor monitor = judge->run->options.monitor;
    bool any = false;
    for (size_t id = 0; id < judge->system->task_count; id++) {
        attacker->victims[id] &= !known->missed[id];
        any |= attacker->victims[id];
    }
    if (!any || judge->run->stopped)
        return true;
    const struct stress_options options = {judge->run->options.seed, divisor,
                                           attacker->victims,        opam_uncounted(&monitor),
                                           .until_miss = !keeps,     .keep_tick = keeps,
                                           .keep_order = keeps,      .keep_horizon = keeps};
    struct attacks found;
    const bool ok = opam_stress(judge->system, attacker->assignment, &options,
                                judge->run->machine.workers, &found) &&
                    (!keeps || keep_new_attacks(attacker, &found));
    for (size_t i = 0; ok && i < found.sequences.count; i++)
        if (found.items[i].margin < 0)
            opam_note_miss(known, found.items[i].victim,
                           ceil_div(-found.items[i].margin, found.subdivision));
    opam_attacks_free(&found);
    return ok;
}

/* A short run gets short attacks. */
static unsigned effort_divisor(const struct run *run)
{
    return (unsigned)max_i64(1, MEMETIC.typical_cycles /
                                    (run->options.cycles + MEMETIC.attack_extra_cycles));
}

static bool attack_fully(struct attacker *attacker)
{
    struct judge *judge = attacker->judge;
    struct attack_result *result = attacker->result;
    const size_t known = result->known.count;
    /* Where a miss is known, it only remains to name the others. */
    if (!stress(attacker, known > 0 ? effort_divisor(judge->run) : 1, false))
        return false;
    if (known > 0 || result->known.count == 0 || judge->refuted.count == MEMETIC.most_refuted)
        return true;
    /* Try for a sequence that can be kept. Failing that, only this assignment is refuted. */
    const struct known_misses found = result->known;
    memcpy(attacker->victims, found.missed, sizeof attacker->victims);
    result->known = (struct known_misses){0};
    const bool ok = stress(attacker, 2 * effort_divisor(judge->run), true);
    result->known = found;
    result->is_news = true;
    return ok && opam_memo_put(&judge->refuted,
                               opam_assignment_hash(judge->system, attacker->assignment), 0);
}

bool opam_attack(struct judge *judge, const struct workload_set *tests,
                 const struct solution *solution, enum attack_effort effort,
                 struct attack_result *result)
{
    const struct system *system = judge->system;
    struct attacker attacker = {judge, &solution->assignment, result};
    *result = (struct attack_result){0};
    const struct verdict verdict = opam_check(judge->provers[0].analysis, attacker.assignment);
    for (size_t id = 0; id < system->task_count; id++)
        attacker.victims[id] = hard_verdict(system, verdict.bounds, id) != VERDICT_YES;
    const bool ok = opam_note_misses(&result->known, system, attacker.assignment, tests->items,
                                     solution->outcome.hard_misses > 0 ? tests->count : 0) &&
                    opam_note_misses(&result->known, system, attacker.assignment,
                                     judge->attack_loads.items, judge->attack_loads.count) &&

                    /* Misses on the tests weigh more than any attack would. */
                    (solution->outcome.hard_misses > 0 ||
                     stress(&attacker, MEMETIC.quick_divisor * effort_divisor(judge->run), true));
    opam_note_refuted(&result->known, &verdict);
    if (!ok || effort == ATTACK_QUICK || result->is_news)
        return ok;
    const bool attacked = attack_fully(&attacker);
    result->is_complete = !judge->run->stopped && run_is_wanted(judge->run);
    return attacked;
}
