/* The paper's method and its two baselines, each a way to drive the same two populations. */
#include "search/paper/populations.h"

struct candidate {
    task_id *order;
    uint64_t hash;
    struct point point;
};

/* The paper's external fitness and best front B.
 *
 * B never feeds back into the search, so populations may wait until their new members fill the
 * evaluator's vectors. They are then taken in order, with the same result as one by one. */
struct best_front {
    struct run *run;
    size_t size; /* of a population, and the most that B holds */
    size_t count;
    struct candidate *members, *next_members;
    size_t waiting_count, waiting_capacity;
    struct candidate *waiting;
    size_t unscored_count;
    struct solution *unscored; /* the waiting orders that `scores` lacks, once each */
    struct memo scores;        /* fs on the test sequences */
    struct standing *standings;
};

static struct candidate *new_candidates(struct run *run, size_t count)
{
    struct candidate *candidates = ARENA_NEW(&run->arena, struct candidate, count);
    task_id *orders = ARENA_NEW(&run->arena, task_id, count * order_room(run));
    for (size_t i = 0; !run->arena.failed && i < count; i++)
        candidates[i].order = orders + i * order_room(run);
    return candidates;
}

static bool start_best_front(struct best_front *best, struct run *run)
{
    const size_t size = run->options.population;
    *best = (struct best_front){
        .run = run, .size = size, .waiting_capacity = max_size(PAPER.most_waiting, size)};
    best->members = new_candidates(run, size);
    best->next_members = new_candidates(run, size);
    best->waiting = new_candidates(run, best->waiting_capacity);
    best->unscored = ARENA_NEW(&run->arena, struct solution, best->waiting_capacity);
    best->standings = ARENA_NEW(&run->arena, struct standing, 2 * size);
    return !run->arena.failed;
}

static void copy_candidate(const struct best_front *best, struct candidate *to,
                           const struct candidate *from)
{
    order_copy(to->order, from->order, best->run->system->task_count);
    to->hash = from->hash;
    to->point = from->point;
}

static bool is_covered(const struct best_front *best, struct point point)
{
    bool covered = false;
    for (size_t i = 0; i < best->count; i++)
        covered |= point_covers(best->members[i].point, point);
    return covered;
}

/* Keeps the distinct points of the first front; if they are too many, the least crowded. */
static void select_best(struct best_front *best, const struct candidate *population)
{
    struct standing *standings = best->standings;
    size_t count = 0;
    for (; count < best->count; count++)
        standings[count] = (struct standing){best->members[count].point, count};
    for (size_t i = 0; i < best->size; i++)
        if (!is_covered(best, population[i].point))
            standings[count++] = (struct standing){population[i].point, best->size + i};
    if (count == best->count)
        return;
    opam_sort_non_dominated_fronts(standings, count);
    size_t distinct = 1;
    for (size_t i = 1; i < count && standings[i].front == 0; i++)
        if (standings[i].point.fc != standings[distinct - 1].point.fc)
            standings[distinct++] = standings[i];
    opam_assign_crowding_distance(standings, distinct);
    opam_sort_best_first(standings, distinct);

    struct candidate *chosen = best->next_members;
    best->count = min_size(distinct, best->size);
    for (size_t i = 0; i < best->count; i++) {
        const size_t member = standings[i].member;
        copy_candidate(best, &chosen[i],
                       member < best->size ? &best->members[member]
                                           : &population[member - best->size]);
    }
    best->next_members = best->members;
    best->members = chosen;
}

/* Until its order is scored, a waiting candidate's fs is its place among the unscored, from 1.
 * No real fs is positive. */
static bool take_waiting(struct best_front *best)
{
    const struct run *run = best->run;
    if (!opam_score_rows(run->evaluator, run->tests, best->unscored, best->unscored_count))
        return false;
    for (struct candidate *candidate = best->waiting;
         candidate < best->waiting + best->waiting_count; candidate++) {
        if (candidate->point.fs <= 0)
            continue;
        candidate->point.fs = best->unscored[(size_t)candidate->point.fs - 1].point.fs;
        if (!opam_memo_put(&best->scores, candidate->hash, candidate->point.fs))
            return false;
    }
    for (size_t first = 0; first < best->waiting_count; first += best->size)
        select_best(best, best->waiting + first);
    best->waiting_count = best->unscored_count = 0;
    return true;
}

static bool add_waiting(struct best_front *best, const struct scored_order *assignment,
                        bool same_sequences)
{
    struct candidate *candidate = &best->waiting[best->waiting_count++];
    const double *known = opam_memo_find(&best->scores, assignment->hash);
    copy_candidate(best, candidate,
                   &(struct candidate){
                       assignment->order, assignment->hash, {known ? *known : 0, assignment->fc}});
    if (same_sequences)
        candidate->point.fs = opam_fs(assignment->costs[0], 1);
    if (known || same_sequences)
        return true;
    best->unscored[best->unscored_count++].assignment = express_order(best->run, candidate->order);
    candidate->point.fs = (double)best->unscored_count;
    return opam_memo_put(&best->scores, candidate->hash, candidate->point.fs);
}

/* B becomes the best of P and B, by their fitness on the test sequences. */
static bool evaluate_external_fitness(struct best_front *best,
                                      const struct populations *populations)
{
    /* When no task arrives freely, A equals the tests, and the internal fitness serves. */
    const bool same_sequences =
        best->run->tests->count == 1 && populations->sequence_count == 1 &&
        opam_workload_equal(best->run->tests->items, populations->workloads);
    for (size_t i = 0; i < best->size; i++)
        if (!add_waiting(best, &populations->assignments[i], same_sequences))
            return false;
    const bool room = best->waiting_count + best->size <= best->waiting_capacity &&
                      best->unscored_count + best->size / 2 <= PAPER.most_unscored;
    return room || take_waiting(best);
}

static bool export_best_front(void *context, struct front *front)
{
    struct best_front *best = context;
    bool ok = take_waiting(best);
    for (size_t i = 0; ok && i < best->count; i++) {
        const struct assignment proposal = express_order(best->run, best->members[i].order);
        ok = opam_front_add(front, best->run->system, &proposal);
    }
    return ok;
}

static bool export_population(void *context, struct front *front)
{
    const struct populations *populations = context;
    bool ok = true;
    for (size_t i = 0; ok && i < populations->assignment_count; i++)
        ok = opam_front_add(front, populations->run->system, &populations->assignments[i].proposal);
    return ok;
}

/* The paper's main listing. It is random search too, since that differs only in its offspring. */
static bool coevolve(struct populations *populations, struct front *front)
{
    struct run *run = populations->run;
    struct best_front best;
    run->export_rows = export_best_front;
    run->method = &best;
    bool ok = start_best_front(&best, run) && evaluate_external_fitness(&best, populations);
    while (ok && run_goes_on(run)) {
        ok = opam_evolve_arrivals(populations) && opam_evolve_priorities(populations) &&
             evaluate_external_fitness(&best, populations);
        opam_run_advance(run, 1);
    }
    ok = ok && export_best_front(&best, front);
    opam_memo_free(&best.scores);
    return ok;
}

/* Takes `steps` steps, which count as `cycles` cycles. */
static bool repeat(struct populations *populations, bool (*step)(struct populations *),
                   int64_t steps, int64_t cycles)
{
    struct run *run = populations->run;
    const int64_t start = run->cycles.spent;
    for (int64_t done = 1; done <= steps && !run->stopped; done++) {
        if (!step(populations))
            return false;
        opam_run_advance(run, start + (int64_t)((wide)cycles * done / steps) - run->cycles.spent);
    }
    return true;
}

/* The paper's SEQ: half the evaluations go to the arrivals, and then half to the priorities. */
static bool evolve_in_turn(struct populations *populations, struct front *front)
{
    struct run *run = populations->run;
    run->export_rows = export_population;
    run->method = populations;
    /* A cycle of coevolution evaluates one sequence and a generation of assignments. */
    const int64_t size = (int64_t)run->options.population;
    const int64_t cycles = run->options.cycles;
    const int64_t half = ceil_div(cycles * (size + 1), 2);
    return repeat(populations, opam_evolve_arrivals, half, cycles / 2) &&
           repeat(populations, opam_evolve_priorities, ceil_div(half, size), cycles - cycles / 2) &&
           export_population(populations, front);
}

bool opam_run_paper(struct run *run, struct search_result *result)
{
    const size_t size = run->options.population;
    struct populations populations;
    const bool ok = opam_populations_init(&populations, run, size, size) &&
                    (run->options.method == METHOD_SEQ ? evolve_in_turn
                                                       : coevolve)(&populations, &result->front) &&
                    opam_export_sequences(&populations, &result->worst) &&
                    run_score(run, &result->front);
    if (ok)
        opam_front_settle(&result->front);
    opam_populations_free(&populations);
    return ok;
}

bool opam_run_worst(struct run *run, struct sequence_set *worst)
{
    struct populations populations;
    const bool ok =
        opam_populations_init(&populations, run, run->options.population, PAPER.opponents) &&
        repeat(&populations, opam_evolve_arrivals, run->options.cycles, run->options.cycles) &&
        opam_export_sequences(&populations, worst);
    opam_populations_free(&populations);
    return ok;
}
