#include "search/memetic/core_search.h"

#include <math.h>

#include "search/exact/exact.h"

/* The jobs that a cycle simulates in each lane. They grow slowly with the tasks, and within limits
 * with the tests' length to the power of 7/16: ten times the length takes under three times as
 * long. */
static int64_t cycle_jobs(const struct core_problem *problem)
{
    const double root = sqrt((double)distinct_jobs(problem->tests) / MEMETIC.typical_test_jobs);
    const double jobs =
        MEMETIC.cycle_jobs * fmax(1, fmin(root / sqrt(sqrt(sqrt(root))), MEMETIC.most_test_factor));
    return (int64_t)(jobs * sqrt(sqrt(fmax(1, (double)problem->system->task_count /
                                                  MEMETIC.typical_tasks))));
}

/* Each sample is half as long again as the last: coarse differences show on few jobs. */
static int64_t sample_jobs(const struct episode_pool *pool, int64_t stage)
{
    int64_t jobs = pool->typical_jobs * 2 / 5;
    for (int64_t sample = 0; sample < stage / MEMETIC.stages_of_a_sample; sample++)
        jobs += jobs / 2;
    return jobs;
}

static int64_t typical_run_work(const struct core_search *search)
{
    return search->cycle_work * MEMETIC.typical_cycles;
}

/* How many rows of a front may be scored at once. */
static size_t affordable_rows(const struct core_search *search, const struct local_search *scorer)
{
    const int64_t work = typical_run_work(search) / MEMETIC.stages;
    return max_size(MEMETIC.least_rows,
                    (size_t)(work / scoring_work(&search->judge, scorer->tests)));
}

/* Judging every seed makes the answer at least as safe as each, even where none is proved. */
static bool propose_seeds(struct core_search *search, struct local_search *scorer)
{
    bool ok = true;
    for (size_t i = 0; ok && i < search->seeds.count; i++)
        ok = opam_propose_copy(scorer, &search->seeds.rows[i].assignment);
    return ok && (scorer != search->active || opam_propose_blends(scorer, &search->seeds)) &&
           opam_judge_batch(scorer);
}

static bool start_sampling(struct core_search *search, const struct core_problem *problem)
{
    if (distinct_jobs(problem->tests) <= 5 * cycle_jobs(problem) / 2)
        return true;
    if (!opam_pool_init(&search->pool, problem->system, problem->tests, cycle_jobs(problem) / 2,
                        &search->random))
        return false;
    if (search->pool.count == 0)
        return true;
    search->active = &search->sampled;
    return opam_pool_draw(&search->pool, sample_jobs(&search->pool, 0), &search->random) &&
           opam_local_search_init(&search->sampled, &search->judge, &search->pool.sample);
}

bool opam_core_search_init(struct core_search *search, const struct run *run,
                           struct core_problem problem)
{
    search->random =
        random_seeded(run->options.seed + scramble(problem.core), STREAM_SEARCH, run->options.run);
    search->cycle_work =
        EVALUATOR_BATCH * cycle_jobs(&problem) * 2 / (int64_t)(problem.core_count + 1);
    search->active = &search->full;
    return opam_judge_init(&search->judge, run, problem.system, problem.tests, &search->random) &&
           opam_local_search_init(&search->full, &search->judge, problem.tests) &&
           opam_list_seeds(&search->judge.provers[0], &search->judge.rules, &search->seeds) &&
           start_sampling(search, &problem) && propose_seeds(search, search->active);
}

void opam_core_search_free(struct core_search *search)
{
    opam_front_free(&search->front);
    opam_front_free(&search->seeds);
    opam_pool_free(&search->pool);
    opam_local_search_free(&search->sampled);
    opam_local_search_free(&search->full);
    opam_judge_free(&search->judge);
}

/* Scores what was found on the sample in full, and goes on there. */
static bool leave_sample(struct core_search *search)
{
    if (search->active == &search->full)
        return true;
    bool ok = opam_judge_batch(&search->sampled) &&
              opam_propose_elites(&search->full, &search->sampled.archive,
                                  affordable_rows(search, &search->full));
    const size_t seeds = search->judge.knows_proof ? 1 : search->seeds.count;
    for (size_t i = 0; ok && i < seeds; i++)
        ok = opam_propose_copy(&search->full, &search->seeds.rows[i].assignment);
    search->active = &search->full;
    return ok && opam_judge_batch(&search->full);
}

/* A fresh sample, which has more of the episodes that the ends of the front find hard. */
static bool draw_sample(struct core_search *search, int64_t stage)
{
    const struct archive *archive = &search->active->archive;
    const size_t ends[] = {archive->front[0], archive->front[archive->front_count - 1]};
    bool ok = true;
    for (size_t i = ends[0] == ends[1]; ok && i < COUNT_OF(ends); i++)
        ok = opam_pool_learn(&search->pool, &archive->elites[ends[i]].solution.assignment);
    ok = ok && opam_pool_draw(&search->pool, sample_jobs(&search->pool, stage), &search->random) &&
         opam_judge_again(&search->sampled, SIZE_MAX) &&
         (search->active == &search->sampled ||
          opam_propose_elites(&search->sampled, archive, SIZE_MAX));
    search->active = &search->sampled;
    return ok && opam_judge_batch(&search->sampled);
}

/* A run that is asked for more cycles than usual uses them all. */
static bool may_end_early(const struct core_search *search)
{
    return search->judge.run->options.cycles <= MEMETIC.typical_cycles;
}

/* Finds the exact front where that is cheap. It ends the search, unless shared levels, spares or
 * soft misses could still change the answer. */
static bool try_exact_method(struct core_search *search)
{
    struct judge *judge = &search->judge;
    const int64_t set_work = distinct_jobs(search->full.tests) +
                             MEMETIC.exact_set_task * (int64_t)judge->system->task_count;
    const struct exact_request request = {judge->run, &judge->rules, judge->provers[0].analysis,
                                          search->full.tests,
                                          typical_run_work(search) / 2 / set_work};
    if (opam_exact_refusal(&request))
        return true;
    struct front found = {0};
    const enum exact_status status = opam_exact_front(&request, &found);
    bool ok = status != EXACT_NO_MEMORY;
    for (size_t i = 0; ok && i < found.count; i++)
        ok = opam_propose_copy(&search->full, &found.rows[i].assignment);
    opam_front_free(&found);
    if (!ok || status != EXACT_FOUND)
        return ok;
    ok = opam_judge_batch(&search->full);
    search->is_finished = ok && may_end_early(search) && !judge->rules.may_share &&
                          judge->spares.count == 0 &&
                          search->full.archive.fewest_soft_misses.solution.outcome.soft_misses == 0;
    return ok;
}

static bool try_every_order(struct core_search *search)
{
    const struct judge *judge = &search->judge;
    const size_t movable = judge->system->task_count - judge->rules.fixed_handlers;
    int64_t work = scoring_work(judge, search->full.tests);
    for (size_t count = 2; count <= min_size(movable, MEMETIC.most_enumerated_tasks); count++)
        work *= (int64_t)count;
    if (movable > 1 && (judge->rules.may_share || movable > MEMETIC.most_enumerated_tasks ||
                        work > 2 * typical_run_work(search)))
        return true;
    search->is_finished = movable <= 1 || may_end_early(search);
    return opam_propose_every_order(&search->full) && opam_judge_batch(&search->full);
}

/* After an attack has taught the judge something. */
static bool judge_again(struct core_search *search, struct local_search *scorer)
{
    return opam_judge_again(scorer, affordable_rows(search, scorer)) &&
           propose_seeds(search, scorer) && (!search->is_finished || try_every_order(search));
}

static bool attack_pick(struct core_search *search, enum attack_effort effort)
{
    const struct front *front = &search->front;
    struct local_search *full = &search->full;
    return opam_attack(&search->judge, search->active->tests, &front->rows[front->picked], effort,
                       &search->attack) &&
           (!search->attack.is_news ||
            (judge_again(search, search->active) &&
             (search->active == full || full->archive.count == 0 || judge_again(search, full))));
}

static bool export_front(struct core_search *search)
{
    opam_front_free(&search->front);
    return opam_judge_batch(search->active) &&
           opam_archive_export(&search->active->archive, &search->front);
}

static bool needs_attack(const struct core_search *search)
{
    return weighs_unproved(&search->judge) && archive_risk(&search->active->archive).unproved;
}

bool opam_core_search_begin_stage(struct core_search *search, int64_t stage)
{
    const struct budget before = search->judge.budget; /* this work is free */
    bool ok = opam_judge_batch(search->active);
    if (stage == 0)
        ok = ok && try_exact_method(search) && (search->is_finished || try_every_order(search));
    if (search->is_finished)
        return ok;
    stage %= MEMETIC.stages;
    if (search->pool.count > 0 && stage < MEMETIC.sampled_stages &&
        stage % MEMETIC.stages_of_a_sample == 0)
        ok = ok && draw_sample(search, stage);
    if (stage == MEMETIC.sampled_stages)
        ok = ok && leave_sample(search);
    if (ok && needs_attack(search) && archive_risk(&search->active->archive).misses == 0 &&
        (search->attack.is_news || stage % MEMETIC.stages_between_attacks == 0))
        ok = export_front(search) && attack_pick(search, ATTACK_QUICK);
    search->judge.budget = before;
    return ok;
}

bool opam_core_search_cycle(struct core_search *search)
{
    struct judge *judge = &search->judge;
    const struct local_search *active = search->active;
    /* A batch that the rest of the run could not pay for is not begun. */
    const int64_t batch_work = scoring_work(judge, active->tests) * (int64_t)active->batch_size;
    if (search->is_finished || batch_work > typical_run_work(search) / 4)
        return true;
    /* Sampling noise affects every point, so larger fronts get more work. */
    const size_t rows =
        search->pool.count > 0 ? min_size(active->archive.front_count, MEMETIC.most_rows) : 0;
    judge->budget.limit += search->cycle_work * (int64_t)max_size(rows, MEMETIC.typical_rows) /
                           (int64_t)MEMETIC.typical_rows;
    bool ok = true;
    while (ok && !budget_is_spent(&judge->budget))
        ok = opam_propose_neighbour(search->active, &search->random);
    return ok;
}

bool opam_core_search_end(struct core_search *search)
{
    return leave_sample(search) && export_front(search);
}

bool opam_core_search_conclude(struct core_search *search, double other_fs, int64_t stage_cycles)
{
    const struct run *run = search->judge.run;
    const struct workload_set *sample =
        search->pool.count > 0 ? &search->pool.sample : search->full.tests;
    const int64_t most_work = typical_run_work(search) / (run->stopped ? MEMETIC.stages : 1);
    search->attack = (struct attack_result){0};
    for (unsigned attack = 1; search->judge.ranks_safety; attack++) {
        if (!opam_simplify_pick(&search->full, sample, other_fs, most_work, &search->front))
            return false;
        if (!needs_attack(search)) {
            search->attack = (struct attack_result){0};
            return true;
        }
        if (!attack_pick(search, ATTACK_FULL))
            return false;
        if (!search->attack.is_news || attack == MEMETIC.most_final_attacks)
            return true;
        bool ok = true;
        for (int64_t cycle = 0; ok && cycle < stage_cycles && run_is_wanted(run); cycle++)
            ok = opam_core_search_cycle(search);
        if (!ok || !export_front(search))
            return false;
    }
    return true;
}
