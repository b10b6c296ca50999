#include "bin/sim/attacked_tests.h"

#include "adversary/finer_tick.h"

static bool subdivide_tests(struct attacked_tests *attacked, struct simulation *trial)
{
    for (size_t i = 0; i < trial->sequence_count; i++) {
        struct sequence *copy =
            opam_sequence_set_add(&attacked->finer_tests, trial->system, trial->sequences[i].name);
        if (!copy || !opam_sequence_copy(copy, &trial->sequences[i]))
            return false;
        opam_subdivide_sequence(copy, attacked->attacks.subdivision);
    }
    trial->sequences = attacked->finer_tests.items;
    trial->system = attacked->attacks.system;
    trial->scheduler = attacked->scheduler = opam_scheduler_new(trial->system);
    return trial->scheduler != NULL;
}

bool attack_tests(struct attacked_tests *attacked, struct simulation *trial, uint64_t seed,
                  struct workers *workers)
{
    struct attacks *attacks = &attacked->attacks;
    if (!opam_stress(trial->system, trial->assignment, &(struct stress_options){.seed = seed},
                     workers, attacks) ||
        (attacks->subdivision > 1 && !subdivide_tests(attacked, trial)))
        return false;
    const size_t tests = trial->sequence_count;
    const size_t count = tests + attacks->sequences.count;
    struct sequence *sequences = ARENA_NEW(&attacks->arena, struct sequence, count);
    struct assignment *assignments = ARENA_NEW(&attacks->arena, struct assignment, count);
    if (attacks->arena.failed)
        return false;
    for (size_t i = 0; i < count; i++) {
        sequences[i] = i < tests ? trial->sequences[i] : attacks->sequences.items[i - tests];
        assignments[i] = i < tests ? attacks->assignment : attacks->items[i - tests].assignment;
    }
    *trial = (struct simulation){trial->system, trial->scheduler,     sequences,
                                 count,         &attacks->assignment, assignments};
    return true;
}

void attacked_tests_free(struct attacked_tests *attacked)
{
    opam_scheduler_free(attacked->scheduler);
    opam_sequence_set_free(&attacked->finer_tests);
    opam_attacks_free(&attacked->attacks);
}
