/* The sequences of opam-sim --check: the sampled ones, and then the adversary's. */
#include "check/check.h"
#include "synth/sampling.h"

static bool subdivide_tests(struct attacked_tests *attacked, struct simulation *simulation)
{
    for (size_t i = 0; i < simulation->sequence_count; i++) {
        struct sequence *copy = opam_sequence_set_add(&attacked->finer_tests, simulation->system,
                                                      simulation->sequences[i].name);
        if (!copy || !opam_sequence_copy(copy, &simulation->sequences[i]))
            return false;
        opam_subdivide_sequence(copy, attacked->attacks.subdivision);
    }
    simulation->sequences = attacked->finer_tests.items;
    simulation->system = attacked->attacks.system;
    simulation->scheduler = attacked->scheduler = opam_scheduler_new(simulation->system);
    return simulation->scheduler != NULL;
}

bool opam_attack_tests(struct attacked_tests *attacked, struct simulation *simulation,
                       uint64_t seed, struct workers *workers)
{
    struct attacks *attacks = &attacked->attacks;
    if (!opam_stress(simulation->system, simulation->assignment,
                     &(struct stress_options){.seed = seed}, workers, attacks) ||
        (attacks->subdivision > 1 && !subdivide_tests(attacked, simulation)))
        return false;
    const size_t tests = simulation->sequence_count;
    const size_t count = tests + attacks->sequences.count;
    struct sequence *sequences = ARENA_NEW(&attacks->arena, struct sequence, count);
    struct assignment *assignments = ARENA_NEW(&attacks->arena, struct assignment, count);
    if (attacks->arena.failed)
        return false;
    for (size_t i = 0; i < count; i++) {
        sequences[i] = i < tests ? simulation->sequences[i] : attacks->sequences.items[i - tests];
        assignments[i] = i < tests ? attacks->assignment : attacks->items[i - tests].assignment;
    }
    *simulation = (struct simulation){
        simulation->system, simulation->scheduler, sequences, count, &attacks->assignment,
        assignments};
    return true;
}

void opam_attacked_tests_free(struct attacked_tests *attacked)
{
    opam_scheduler_free(attacked->scheduler);
    opam_sequence_set_free(&attacked->finer_tests);
    opam_attacks_free(&attacked->attacks);
}
