/* Every heuristic of the default search. Its budget counts steps: one step is one job, simulated in
 * one lane of a vector. A cycle is a fixed number of steps, and a stage is a number of cycles. */
#ifndef OPAM_SEARCH_MEMETIC_TUNING_H
#define OPAM_SEARCH_MEMETIC_TUNING_H

#include "base/util.h"

static const struct memetic_tuning {
    /* Prices in steps. */
    int64_t scalar_job, job_sections, candidate, candidate_task, candidate_level, proof_task;
    int64_t analysis_step, queue_tasks_at_full_price, queue_tasks_at_least_price;
    int64_t proofs_averaged, exact_set_task, proof_worth_sharing;
    /* The length of cycles and stages. */
    double cycle_jobs, typical_test_jobs, most_test_factor, typical_tasks;
    int64_t typical_cycles, stages, longest_stage, worst_cycle_divisor, most_worst_cycles;
    /* Rows of a front, and orders. */
    size_t least_rows, typical_rows, most_rows, most_dominated, most_enumerated_tasks, blends;
    int64_t merged_jobs;
    /* Samples of long tests, and spares for short ones. */
    int64_t sampled_stages, stages_of_a_sample, least_pieces, samples_in_a_pool, beginning_jobs;
    int64_t short_test_jobs, spare_jobs;
    /* Attacks. */
    int64_t stages_between_attacks, attack_extra_cycles, jobs_worth_trimming;
    unsigned quick_divisor, most_final_attacks, most_kept_at_once, most_refuted;
    /* Chances of each parent and each variation. The search is not sensitive to them. */
    double any_elite, front_end, fewest_soft_misses, repeat, crossover, swap, join_level;
    double further_move, further_move_when_stale;
    size_t stale_repeats;
    /* Simplifying the pick. */
    double worthwhile_share;
    size_t single_steps;
} MEMETIC = {
    .scalar_job = 6,
    .job_sections = 4,     /* on top of that, where there are sections */
    .candidate = 16,       /* to make and look up one... */
    .candidate_task = 3,   /* ...and for each of its tasks */
    .candidate_level = 13, /* more for each, where tasks may share levels */
    .proof_task = 8,
    .analysis_step = 2,
    /* On a shared queue a step of the analysis takes about as long as one in a lane. Smaller
     * systems can afford more of them, so they pay less. */
    .queue_tasks_at_full_price = 400,
    .queue_tasks_at_least_price = 128,
    .proofs_averaged = 8,
    .exact_set_task = 25,
    .proof_worth_sharing =
        5000, /* such proofs wait for one another, to be made on several threads */

    .cycle_jobs = 1600, /* in each lane, for tests and systems up to the typical size */
    .typical_test_jobs = 1000,
    .most_test_factor = 4,
    .typical_tasks = 32,
    .typical_cycles = 1000,
    .stages = 16,
    .longest_stage = 100,      /* so that a long run that is cut short has been attacked */
    .worst_cycle_divisor = 20, /* of the side search for --worst */
    .most_worst_cycles = 100,

    .least_rows = 24, /* however long it takes to score them */
    .typical_rows = 48,
    .most_rows = 144,       /* up to here, a longer front gets longer cycles */
    .most_dominated = 1024, /* useful parents, but a large system has too many values of fc */
    .most_enumerated_tasks = 7,
    .blends = 4,
    .merged_jobs = 4 << 20, /* simulated for the rows of a front that is merged from cores */

    .sampled_stages = 12,
    .stages_of_a_sample = 2,
    .least_pieces = 8, /* in a sample */
    .samples_in_a_pool = 32,
    .beginning_jobs = 1 << 17, /* that stand for a sequence too long to hold */
    .short_test_jobs = 600,
    .spare_jobs = 2000,

    .stages_between_attacks = 8,
    .attack_extra_cycles = 30, /* a run attacks as hard as one that is so much longer */
    .jobs_worth_trimming = 1000,
    .quick_divisor = 24, /* of the adversary's effort */
    .most_final_attacks = 12,
    .most_kept_at_once = 4,
    .most_refuted = 3,

    .any_elite = 0.1,  /* rather than one of the front */
    .front_end = 0.05, /* for each end */
    .fewest_soft_misses = 0.1,
    .repeat = 0.2, /* a move that helped before */
    .crossover = 0.35,
    .swap = 0.1,
    .join_level = 0.7, /* a moved task shares its anchor's level, where it may */
    .further_move = 0.1,
    .further_move_when_stale = 0.6,
    .stale_repeats = 3, /* candidates in a row that had been seen */

    .worthwhile_share = 0.001, /* of fs, that each change to the table must gain */
    .single_steps = 8,
};

#endif
