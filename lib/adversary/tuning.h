/* Every heuristic of the adversary. A change here alters what it finds, never what is legal.
 * A double is a probability. A die is rolled from 0 to below its `faces`, and gives the first
 * choice whose number is above the roll. */
#ifndef OPAM_ADVERSARY_TUNING_H
#define OPAM_ADVERSARY_TUNING_H

#include "base/util.h"

static const struct {
    /* In steps of the budget, each about one simulated job. The victims share `search`. */
    struct {
        int64_t sampling, search, least_search, most_search;
        int64_t near_miss_divisor, near_miss_factor; /* under 1/divisor of its deadline is spare */
    } effort;
    struct {
        int64_t per_sample, per_window, tasks_per_step, tasks_per_watch, jobs_per_draw;
    } price;
    struct {
        int64_t least, most, short_jobs, long_jobs, most_interval, most_background_spacing;
        double after_jitter, blocker_first, late_start, whole_bursts, whole_jobs, most_shortened;
    } sample;
    struct {
        int64_t least, refine_percent, most_jobs, most_watched; /* the last in jobs times tasks */
        size_t patience, patience_per_task, opening_moves;      /* in moves without a gain */
        double two_moves, against_end_to_end;
    } window;
    /* Dice. A roll from `jobs` up changes a task's jobs, if they have choices. */
    struct {
        uint64_t faces, opening, critical, block, shift_one, shift_half, shift_all, align, jobs;
    } move;
    struct {
        uint64_t faces, anywhere, release, before_finish, during, start, block;
    } event;
    struct {
        uint64_t faces, to_block, job_length, within_chain, distance, tick_late;
    } lead;
    struct {
        uint64_t faces, bcet, wcet, shifted, at_section;
    } execution;
    /* The details of each move. */
    struct {
        double blocking_event, alignment, section_end, execution;
    } tick_early;
    struct {
        double one_task, full_delay, new_time, sparse_background, tiny_shift, any_shift;
    } release;
    struct {
        double by_jitter, timed_mid_job, timed_at_start, sparse_before, at_once;
        int64_t most_ahead;
    } block;
    struct {
        double keep_chain, meet_blocker, full_delay, dense_before, whole_jobs;
    } critical;
    struct {
        double near_event, shorten, before_section, any_delay, full_delay, resize, whole_burst, all;
    } jobs;
    struct {
        double as_event, own_event, defer, change, all_later, skip_all;
    } waits;
} TUNING = {
    .effort = {.sampling = 1000000,
               .search = 6000000,
               .least_search = 60000,
               .most_search = 400000,
               .near_miss_divisor = 4,
               .near_miss_factor = 4},
    .price = {.per_sample = 20,
              .per_window = 10,
              .tasks_per_step = 2,
              .tasks_per_watch = 32,
              .jobs_per_draw = 8},
    .sample = {.least = 4,
               .most = 2000,
               .short_jobs = 3000,
               .long_jobs = 100000,
               .most_interval = 4,
               .most_background_spacing = 8,
               .after_jitter = 0.7,
               .blocker_first = 0.5,
               .late_start = 0.5,
               .whole_bursts = 0.8,
               .whole_jobs = 0.5,
               .most_shortened = 0.6},
    .window = {.least = 12,
               .refine_percent = 70,
               .most_jobs = 4000,
               .most_watched = 100000,
               .patience = 60,
               .patience_per_task = 30,
               .opening_moves = 8,
               .two_moves = 0.1,
               .against_end_to_end = 0.5},
    .move = {.faces = 24,
             .opening = 12,
             .critical = 1,
             .block = 3,
             .shift_one = 6,
             .shift_half = 7,
             .shift_all = 8,
             .align = 10,
             .jobs = 18},
    .event = {.faces = 12,
              .anywhere = 1,
              .release = 4,
              .before_finish = 5,
              .during = 6,
              .start = 7,
              .block = 8},
    .lead = {.faces = 12,
             .to_block = 2,
             .job_length = 3,
             .within_chain = 4,
             .distance = 5,
             .tick_late = 6},
    .execution = {.faces = 7, .bcet = 1, .wcet = 3, .shifted = 4, .at_section = 5},
    .tick_early = {.blocking_event = 0.5, .alignment = 0.3, .section_end = 0.7, .execution = 0.3},
    .release = {.one_task = 0.65,
                .full_delay = 0.8,
                .new_time = 0.3,
                .sparse_background = 0.8,
                .tiny_shift = 0.06,
                .any_shift = 0.6},
    .block = {.by_jitter = 0.5,
              .timed_mid_job = 0.8,
              .timed_at_start = 0.15,
              .sparse_before = 0.7,
              .at_once = 0.5,
              .most_ahead = 6},
    .critical = {.keep_chain = 0.5,
                 .meet_blocker = 0.5,
                 .full_delay = 0.7,
                 .dense_before = 0.4,
                 .whole_jobs = 0.7},
    .jobs = {.near_event = 0.7,
             .shorten = 0.5,
             .before_section = 0.3,
             .any_delay = 0.3,
             .full_delay = 0.5,
             .resize = 0.4,
             .whole_burst = 0.5,
             .all = 0.2},
    .waits = {.as_event = 0.3,
              .own_event = 0.5,
              .defer = 0.6,
              .change = 0.6,
              .all_later = 0.3,
              .skip_all = 0.3},
};

#endif
