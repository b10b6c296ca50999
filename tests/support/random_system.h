/* Small seeded systems and sequences, for checking one implementation against another. */
#ifndef OPAM_TESTS_RANDOM_SYSTEM_H
#define OPAM_TESTS_RANDOM_SYSTEM_H

#include "base/random.h"
#include "model/sequence.h"

/* What a system may have. Each allowed feature is used by about half of the systems. */
enum random_feature {
    WITH_CORES = 1 << 0,
    WITH_RESOURCES = 1 << 1,
    WITH_TRIGGERS = 1 << 2,
    WITH_OVERLAP = 1 << 3,
    WITH_OFFSETS = 1 << 4,
    WITH_PROTOCOLS = 1 << 5,
    WITH_BOUND_CORES = 1 << 6,
    WITH_NONPREEMPTIVE = 1 << 7,
    WITH_SOFT_DEADLINES = 1 << 8,
    WITH_ABOVE = 1 << 9,
    WITH_BASIC_RULES = (1 << 10) - 1,

    WITH_SECTIONS = 1 << 10,
    WITH_NESTING = 1 << 11,
    WITH_MIXED_PROTOCOLS = 1 << 12,
    WITH_SPIN_LOCKS = 1 << 13,
    WITH_HANDLERS = 1 << 14,
    WITH_SHARED_LEVELS = 1 << 15,
    WITH_THRESHOLDS = 1 << 16,
    WITH_FINAL_REGIONS = 1 << 17,
    WITH_JITTER = 1 << 18,
    WITH_SHORT_JOBS = 1 << 19,
    WITH_SWITCH_COST = 1 << 20,
    WITH_BURSTS = 1 << 21,
    WITH_BACKGROUND = 1 << 22,
    WITH_END_TO_END = 1 << 23,
    WITH_EVERYTHING = (1 << 24) - 1,
    WITH_KERNEL_RULES = WITH_EVERYTHING & ~WITH_BASIC_RULES,

    WITH_ISR_LIMIT = 1 << 24,
    WITH_THREADS = 1 << 25,
    WITH_WAITS = 1 << 26,
    WITH_ALL_RULES = (1 << 27) - 1
};

/* From 2 to `most_tasks` tasks, from lightly loaded to overloaded, with a random given order. */
struct system *random_system(struct random *random, size_t most_tasks, unsigned features);
/* The same, but every feature of `always` is used. */
struct system *random_system_with(struct random *random, size_t most_tasks, unsigned features,
                                  unsigned always);
/* First arrivals fall anywhere from 0, and half of all gaps are the least allowed. Bursts,
 * background jobs, delays, executions and, in half of the sequences, shorter waits are drawn too.
 */
void random_sequence(struct sequence *sequence, const struct system *system, struct random *random);

/* Multiplies every time, as a finer tick would. */
void stretch_times(struct system *system, struct sequence *sequence, ticks factor);

/* Whether every gap, burst, delay, execution and wait is in range, and no arrival is missing. */
bool is_valid_sequence(const struct system *system, const struct sequence *sequence,
                       bool from_zero);
/* Whether the order lists every task, and each above those that it must outrank. */
bool honours_above(const struct system *system, const task_id *order);

#endif
