/* The paper's NSGA-II generation for best-case priorities. */
#include "search/paper/operators.h"
#include "search/paper/populations.h"

/* Ranks the first `count` assignments by fs(P, A) and fc(P). */
static void rank_by_internal_fitness(const struct populations *populations, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        const struct scored_order *assignment = &populations->assignments[i];
        double cost = 0;
        for (size_t s = 0; s < populations->sequence_count; s++)
            cost += assignment->costs[s];
        populations->standings[i] =
            (struct standing){{opam_fs(cost, populations->sequence_count), assignment->fc}, i};
    }
    opam_sort_non_dominated_fronts(populations->standings, count);
    opam_assign_crowding_distance(populations->standings, count);
}

static void mate(const struct populations *populations, const struct scored_order offspring[2])
{
    struct run *run = populations->run;
    const size_t tasks = run->system->task_count;
    for (size_t i = 0; i < 2; i++) {
        const size_t parent =
            opam_tournament(populations->standings, populations->assignment_count, &run->random);
        order_copy(offspring[i].order, populations->assignments[parent].order, tasks);
    }
    if (random_chance(&run->random, run->options.crossover))
        opam_cross_priorities(offspring[0].order, offspring[1].order, tasks, &run->random);
}

static void mutate_until_new(const struct populations *populations, task_id *order)
{
    struct run *run = populations->run;
    const size_t tasks = run->system->task_count;
    size_t attempts = 0;
    do {
        opam_mutate_priorities(order, tasks, run->options.mutation, &run->random);
        opam_mend_order(&run->rules, order);
    } while (attempts++ < PAPER.further_mutations &&
             opam_memo_find(&populations->seen, opam_order_hash(order, tasks)));
}

static bool breed_priorities(struct populations *populations)
{
    struct run *run = populations->run;
    struct scored_order *offspring = populations->assignments + populations->assignment_count;
    for (size_t i = 0; i < populations->assignment_count; i++) {
        if (run->options.method == METHOD_RS) {
            /* Offspring come in twos here too. */
            for (size_t k = i; i % 2 == 0 && k < i + 2; k++)
                opam_order_random(offspring[k].order, run->system->task_count, &run->random);
            opam_mend_order(&run->rules, offspring[i].order);
        } else {
            if (i % 2 == 0)
                mate(populations, &offspring[i]);
            mutate_until_new(populations, offspring[i].order);
        }
        if (!opam_register_assignment(populations, &offspring[i]))
            return false;
    }
    return true;
}

static void select_archive(const struct populations *populations, size_t count)
{
    opam_sort_best_first(populations->standings, count);
    for (size_t i = 0; i < count; i++)
        populations->spare_assignments[i] =
            populations->assignments[populations->standings[i].member];
    memcpy(populations->assignments, populations->spare_assignments,
           count * sizeof *populations->assignments);
}

bool opam_evolve_priorities(struct populations *populations)
{
    const size_t size = populations->assignment_count;
    rank_by_internal_fitness(populations, size);
    if (!breed_priorities(populations) || !opam_simulate_assignments(populations, size, size))
        return false;
    rank_by_internal_fitness(populations, 2 * size);
    select_archive(populations, 2 * size);
    return true;
}
