#include "search/paper/populations.h"

#include "synth/sampling.h"

static bool allocate(struct populations *populations)
{
    struct arena *arena = &populations->run->arena;
    const size_t sequences = populations->sequence_count + 1;
    const size_t assignments = 2 * populations->assignment_count + 1; /* crossover breeds in twos */
    populations->sequences = ARENA_NEW(arena, struct sequence, sequences);
    populations->workloads = ARENA_NEW(arena, struct workload, sequences);
    populations->assignments = ARENA_NEW(arena, struct scored_order, assignments);
    populations->spare_assignments = ARENA_NEW(arena, struct scored_order, assignments);
    populations->standings = ARENA_NEW(arena, struct standing, assignments);
    populations->fitness = ARENA_NEW(arena, double, sequences);
    populations->batch = ARENA_NEW(arena, struct assignment, assignments);
    populations->unscored = ARENA_NEW(arena, size_t, assignments);
    populations->outcomes =
        ARENA_NEW(arena, struct outcome, sequences * populations->assignment_count);
    for (size_t i = 0; !arena->failed && i < assignments; i++)
        populations->assignments[i] =
            (struct scored_order){.order = ARENA_NEW(arena, task_id, order_room(populations->run)),
                                  .costs = ARENA_NEW(arena, double, sequences)};
    return !arena->failed;
}

static bool randomize_arrivals(struct populations *populations)
{
    struct run *run = populations->run;
    for (size_t i = 0; i < populations->sequence_count; i++)
        if (!opam_sequence_init(&populations->sequences[i], run->system) ||
            !opam_draw_random_sequence(run->system, &run->random, &populations->sequences[i]) ||
            !opam_workload_build(&populations->workloads[i], &populations->builder, run->system,
                                 &populations->sequences[i]))
            return false;
    return opam_sequence_init(&populations->sequences[populations->sequence_count], run->system);
}

static bool randomize_priorities(struct populations *populations)
{
    struct run *run = populations->run;
    for (size_t i = 0; i < populations->assignment_count; i++) {
        task_id *order = populations->assignments[i].order;
        if (i == 0)
            order_copy(order, run->system->given.order, run->system->task_count);
        else
            opam_order_random(order, run->system->task_count, &run->random);
        opam_mend_order(&run->rules, order);
        if (!opam_register_assignment(populations, &populations->assignments[i]))
            return false;
    }
    return true;
}

bool opam_populations_init(struct populations *populations, struct run *run, size_t sequence_count,
                           size_t assignment_count)
{
    *populations =
        (struct populations){run, samples_vary(run->system) ? sequence_count : 1, assignment_count};
    return allocate(populations) && randomize_arrivals(populations) &&
           randomize_priorities(populations) &&
           opam_simulate_assignments(populations, 0, assignment_count);
}

void opam_populations_free(struct populations *populations)
{
    for (size_t i = 0;
         populations->sequences && populations->workloads && i <= populations->sequence_count;
         i++) {
        opam_sequence_free(&populations->sequences[i]);
        opam_workload_free(&populations->workloads[i]);
    }
    opam_workload_builder_free(&populations->builder);
    opam_memo_free(&populations->seen);
}

bool opam_register_assignment(struct populations *populations, struct scored_order *assignment)
{
    const struct system *system = populations->run->system;
    assignment->hash = opam_order_hash(assignment->order, system->task_count);
    assignment->proposal = express_order(populations->run, assignment->order);
    assignment->fc = opam_order_fc(system, assignment->proposal.order);
    return opam_memo_put(&populations->seen, assignment->hash, 0);
}

bool opam_simulate_offspring_sequence(struct populations *populations)
{
    const struct run *run = populations->run;
    const size_t child = populations->sequence_count;
    struct workload *workload = &populations->workloads[child];
    if (!opam_workload_build(workload, &populations->builder, run->system,
                             &populations->sequences[child]))
        return false;
    size_t duplicate = 0;
    while (duplicate < child && !opam_workload_equal(&populations->workloads[duplicate], workload))
        duplicate++;
    for (size_t i = 0; i < populations->assignment_count; i++)
        populations->batch[i] = populations->assignments[i].proposal;
    if (duplicate == child && !opam_evaluate(run->evaluator, workload, 1, populations->batch,
                                             populations->assignment_count, populations->outcomes))
        return false;
    for (size_t i = 0; i < populations->assignment_count; i++) {
        double *costs = populations->assignments[i].costs;
        costs[child] = duplicate == child ? populations->outcomes[i].cost : costs[duplicate];
    }
    return true;
}

/* The first assignment with the same order as number `index`, which may be itself. */
static size_t first_duplicate_of(const struct populations *populations, size_t index)
{
    const struct scored_order *assignments = populations->assignments;
    size_t duplicate = 0;
    while (assignments[duplicate].hash != assignments[index].hash ||
           !order_equal(assignments[duplicate].order, assignments[index].order,
                        populations->run->system->task_count))
        duplicate++;
    return duplicate;
}

bool opam_simulate_assignments(struct populations *populations, size_t first, size_t count)
{
    struct scored_order *assignments = populations->assignments;
    const size_t sequences = populations->sequence_count;
    size_t fresh = 0;
    for (size_t i = first; i < first + count; i++) {
        if (first_duplicate_of(populations, i) == i) {
            populations->unscored[fresh] = i;
            populations->batch[fresh++] = assignments[i].proposal;
        }
    }
    if (!opam_evaluate(populations->run->evaluator, populations->workloads, sequences,
                       populations->batch, fresh, populations->outcomes))
        return false;
    for (size_t k = 0; k < fresh; k++)
        for (size_t s = 0; s < sequences; s++)
            assignments[populations->unscored[k]].costs[s] =
                populations->outcomes[s * fresh + k].cost;
    for (size_t i = first; fresh < count && i < first + count; i++)
        memmove(assignments[i].costs, assignments[first_duplicate_of(populations, i)].costs,
                sequences * sizeof(double));
    return true;
}

void opam_replace_sequence(struct populations *populations, size_t member)
{
    const size_t child = populations->sequence_count;
    const struct sequence sequence = populations->sequences[member];
    const struct workload workload = populations->workloads[member];
    populations->sequences[member] = populations->sequences[child];
    populations->workloads[member] = populations->workloads[child];
    populations->sequences[child] = sequence;
    populations->workloads[child] = workload;
    for (size_t i = 0; i < populations->assignment_count; i++)
        populations->assignments[i].costs[member] = populations->assignments[i].costs[child];
}

bool opam_export_sequences(const struct populations *populations, struct sequence_set *set)
{
    for (size_t i = 0; i < populations->sequence_count; i++) {
        struct sequence *copy = opam_sequence_set_add(set, populations->run->system, NULL);
        if (!copy || !opam_sequence_copy(copy, &populations->sequences[i]))
            return false;
    }
    return true;
}
