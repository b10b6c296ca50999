/* The sequences of opam-sim --check: the sampled ones, and then the adversary's. */
#ifndef OPAM_CLI_ATTACKED_TESTS_H
#define OPAM_CLI_ATTACKED_TESTS_H

#include "adversary/stress.h"
#include "sim/margins.h"

/* Starts zeroed. */
struct attacked_tests {
    struct attacks attacks;
    struct sequence_set finer_tests; /* the sampled ones, if the adversary's tick is finer */
    struct scheduler *scheduler;
};

/* Attacks the simulation's assignment, and makes it one of all the sequences, on the adversary's
 * tick. That lasts until `attacked` is freed, which it must be even when memory runs out. */
bool attack_tests(struct attacked_tests *attacked, struct simulation *trial, uint64_t seed,
                  struct workers *workers);
void attacked_tests_free(struct attacked_tests *attacked);

#endif
