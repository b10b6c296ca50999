#include "search/memetic/judge.h"

#include "synth/sampling.h"

static bool draw_spares(struct judge *judge, struct random *random)
{
    for (int64_t jobs = 0; jobs < MEMETIC.spare_jobs;) {
        struct sequence *spare = opam_sequence_set_add(&judge->spares, judge->system, NULL);
        if (!spare || !opam_draw_random_sequence(judge->system, random, spare) ||
            !opam_workloads_add(&judge->spare_loads, judge->system, spare, 1))
            return false;
        jobs += opam_sequence_jobs(judge->system, spare) + 1;
    }
    return true;
}

bool opam_judge_init(struct judge *judge, const struct run *run, const struct system *system,
                     const struct workload_set *tests, struct random *random)
{
    *judge = (struct judge){run, system, opam_evaluator_new(system, run->machine),
                            .ranks_safety = !run->options.allow_misses,
                            .rules = priority_rules_of(system)};
    if (!judge->evaluator || !opam_prover_init(&judge->provers[0], system, run->options.spare))
        return false;
    bool in_lanes = opam_evaluator_suits_vectors(judge->evaluator) &&
                    !(judge->rules.may_share && system->ties == TIES_FIFO);
    for (size_t i = 0; i < tests->count; i++)
        in_lanes &= !tests->items[i].streamed && tests->items[i].features == 0;
    judge->job_work =
        in_lanes ? 1
                 : MEMETIC.scalar_job + (uses(system, FEATURE_SECTIONS) ? MEMETIC.job_sections : 0);
    return !samples_vary(system) || distinct_jobs(tests) >= MEMETIC.short_test_jobs ||
           draw_spares(judge, random);
}

void opam_judge_free(struct judge *judge)
{
    opam_workload_set_free(&judge->attack_loads);
    opam_sequence_set_free(&judge->attacks);
    opam_memo_free(&judge->refuted);
    opam_memo_free(&judge->long_proofs);
    opam_workload_set_free(&judge->spare_loads);
    opam_sequence_set_free(&judge->spares);
    for (size_t i = 0; i < PROOFS_AT_ONCE; i++)
        opam_prover_free(&judge->provers[i]);
    opam_evaluator_free(judge->evaluator);
}

static void charge_analysis(struct judge *judge, int64_t steps)
{
    const int64_t tasks = (int64_t)judge->system->task_count;
    const int64_t queue_work =
        min_i64(steps, steps * max_i64(tasks, MEMETIC.queue_tasks_at_least_price) /
                           MEMETIC.queue_tasks_at_full_price);
    const int64_t work =
        MEMETIC.proof_task * tasks +
        (uses(judge->system, FEATURE_SHARED_QUEUE) ? queue_work : steps * MEMETIC.analysis_step);
    budget_charge(&judge->budget, work);
    judge->proof_work += (work - judge->proof_work) / MEMETIC.proofs_averaged;
}

struct proof_round {
    const struct prover *provers;
    struct proof **proofs;
};

/* Each proof of a round has its own prover, so that no effort depends on which thread comes first.
 */
static void make_proof(void *context, size_t item, size_t worker)
{
    (void)worker;
    const struct proof_round *round = context;
    struct proof *proof = round->proofs[item];
    proof->holds = opam_prover_proves(&round->provers[item], proof->assignment, proof->changed.from,
                                      proof->changed.to, &proof->effort);
}

bool opam_judge_proofs(struct judge *judge, struct proof *proofs, size_t count)
{
    const bool are_long = has_long_proofs(judge);
    struct proof *open[MOST_JUDGED];
    size_t open_count = 0;
    for (struct proof *proof = proofs; proof < proofs + count; proof++) {
        const double *known =
            are_long ? opam_memo_find(&judge->long_proofs,
                                      opam_assignment_hash(judge->system, proof->assignment))
                     : NULL;
        proof->holds = known && *known > 0;
        if (!known)
            open[open_count++] = proof;
    }
    const size_t width = are_long ? min_size(open_count, PROOFS_AT_ONCE) : 1;
    for (struct prover *prover = judge->provers; prover < judge->provers + width; prover++)
        if (!prover->analysis &&
            !opam_prover_init(prover, judge->system, judge->run->options.spare))
            return false;
    for (size_t first = 0; first < open_count; first += width)
        opam_workers_run(width > 1 ? judge->run->machine.workers : NULL,
                         min_size(width, open_count - first), make_proof,
                         &(struct proof_round){judge->provers, open + first});
    bool ok = true;
    for (size_t i = 0; ok && i < open_count; i++) {
        charge_analysis(judge, open[i]->effort);
        judge->knows_proof |= open[i]->holds;
        ok =
            !has_long_proofs(judge) ||
            opam_memo_put(&judge->long_proofs,
                          opam_assignment_hash(judge->system, open[i]->assignment), open[i]->holds);
    }
    return ok;
}

static bool score(struct judge *judge, const struct workload_set *loads, const struct elite *rows,
                  size_t count, struct solution *scored)
{
    const int64_t lanes = ceil_div((int64_t)count, EVALUATOR_BATCH) * EVALUATOR_BATCH;
    budget_charge(&judge->budget,
                  (judge->job_work == 1 ? lanes : (int64_t)count) * scoring_work(judge, loads));
    for (size_t i = 0; i < count; i++) {
        const struct assignment *row = &rows[i].solution.assignment;
        scored[i] = (struct solution){{row->order, judge->rules.may_share ? row->levels : NULL}};
    }
    return opam_score_rows(judge->evaluator, loads, scored, count);
}

bool opam_judge_scores(struct judge *judge, const struct workload_set *tests, struct elite *rows,
                       size_t count)
{
    struct solution scored[MOST_JUDGED];
    if (!score(judge, tests, rows, count, scored))
        return false;
    for (size_t i = 0; i < count; i++) {
        struct solution *row = &rows[i].solution;
        row->outcome = scored[i].outcome;
        row->point =
            (struct point){scored[i].point.fs, opam_order_fc(judge->system, row->assignment.order)};
        if (judge->ranks_safety)
            rows[i].risk = (struct risk){row->outcome.hard_misses > 0, row->outcome.hard_misses,
                                         row->outcome.hard_lateness};
    }
    return true;
}

static bool is_refuted(struct judge *judge, const struct assignment *assignment)
{
    if (opam_memo_find(&judge->refuted, opam_assignment_hash(judge->system, assignment)))
        return true;
    const enum answer answer = opam_check(judge->provers[0].analysis, assignment).answer;
    charge_analysis(judge, opam_analysis_proof_effort(judge->provers[0].analysis));
    return answer == VERDICT_NO;
}

static bool judge_unproved(struct judge *judge, struct elite *rows, size_t count)
{
    struct solution scored[MOST_JUDGED];
    const bool attacked = judge->attack_loads.count > 0;
    if (attacked && !score(judge, &judge->attack_loads, rows, count, scored))
        return false;
    for (size_t i = 0; i < count; i++) {
        struct risk *risk = &rows[i].risk;
        risk->attack_misses = attacked ? scored[i].outcome.hard_misses : 0;
        risk->attack_lateness = attacked ? scored[i].outcome.hard_lateness : 0;
        risk->refuted = risk->unproved && risk->misses + risk->attack_misses == 0 &&
                        is_refuted(judge, &rows[i].solution.assignment);
    }
    return true;
}

bool opam_judge_risks(struct judge *judge, struct elite *rows, size_t count)
{
    struct solution scored[MOST_JUDGED];
    if (weighs_unproved(judge) && !judge->knows_proof && !judge_unproved(judge, rows, count))
        return false;
    if (judge->spare_loads.count == 0)
        return true;
    if (!score(judge, &judge->spare_loads, rows, count, scored))
        return false;
    for (size_t i = 0; i < count; i++)
        rows[i].spare_fs = scored[i].point.fs;
    return true;
}
