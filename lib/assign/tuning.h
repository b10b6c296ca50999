/* Every figure that tunes a method. A step is about a nanosecond of work. */
#ifndef OPAM_ASSIGN_TUNING_H
#define OPAM_ASSIGN_TUNING_H

enum {
    /* The budget of a search: well under a second for 30 tasks, and a few seconds at most. */
    BUDGET_PER_TASK = 10000000,
    FEWEST_BUDGETED_TASKS = 30,
    MOST_BUDGETED_TASKS = 150,
    BUDGET_FOR_A_PROVING_MOVE = 10000000, /* every move of 30 tasks; the default search waits */
    PERCENT_KEPT_FOR_SINGLE_MOVES = 25,
    PERCENT_OVERDRAWN_FOR_LIMITS = 50, /* fnr-pa and opta, to shorten regions and thresholds */

    /* The prices of the analysis. */
    STEPS_PER_EFFORT = 6,
    STEPS_PER_TRIAL = 60,
    STEPS_TO_RANK_A_TASK = 20,

    /* repair and epaf */
    BEAM_WIDENING = 4,
    MOST_TASKS_IN_A_LAYER = 1 << 19,
    MOST_CROWDED = 256, /* the lower bound holds for any part of the crowded tasks */
    STEPS_PER_CHILD = 400,
    STEPS_TO_MEND_A_TASK = 100,
    STEPS_TO_WEIGH_A_PAIR = 6,
    STEPS_TO_COMPARE_A_PAIR = 2,
    STEPS_TO_SCAN_A_TASK = 4,

    /* prpa */
    FAULTS_FOLLOWED = 400, /* the analysis follows no more */
    STEPS_PER_PAIR_OF_FAULTS = 20
};

#endif
