/* Every figure that tunes a method. A step is about a nanosecond of work. */
#ifndef OPAM_ASSIGN_TUNING_H
#define OPAM_ASSIGN_TUNING_H

enum {
    /* The budget of a search: well under a second for 30 tasks, and a few seconds at most. */
    BUDGET_PER_TASK = 10000000,
    FEWEST_BUDGETED_TASKS = 30,
    MOST_BUDGETED_TASKS = 150,
    BUDGET_FOR_A_PROVING_MOVE = 10000000, /* every move of 30 tasks; the default search waits */
    PERCENT_FOR_SINGLE_MOVES = 30, /* repair and epaf, once before their search and once after */
    PERCENT_OVERDRAWN_FOR_LIMITS = 50, /* fnr-pa and opta, to shorten regions and thresholds */
    STEPS_BETWEEN_REPORTS = 10000000,

    /* The prices of the analysis. */
    STEPS_PER_EFFORT = 6,
    STEPS_PER_TRIAL = 60,
    STEPS_TO_RANK_A_TASK = 20,
    STEPS_TO_SURVEY_LOCKS = 6, /* for each task, in each bound */

    /* repair and epaf */
    BEAM_WIDENING = 4,
    WIDEST_BEAM_OF_MOVES = 16,
    MOST_TASKS_FOR_MOVES = 100, /* past that, one round of all moves would take the budget */
    MOST_TASKS_IN_A_LAYER = 1 << 19,
    MOST_CROWDED = 256, /* the lower bound holds for any part of the crowded tasks */
    STEPS_PER_CHILD = 400,
    STEPS_TO_MEND_A_TASK = 100,
    STEPS_TO_WEIGH_A_PAIR = 6,
    STEPS_TO_COMPARE_A_PAIR = 2,
    STEPS_TO_SCAN_A_TASK = 4,

    /* --partition search tries so many bindings, divided by the square of the number of tasks. */
    BINDINGS_FOR_ONE_TASK = 1500000,
    FEWEST_BINDINGS = 20,

    /* prpa */
    FAULTS_FOLLOWED = 400, /* the analysis follows no more */
    STEPS_PER_PAIR_OF_FAULTS = 20
};

#endif
