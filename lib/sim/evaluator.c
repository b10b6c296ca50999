#include "sim/evaluator.h"

#include <stdatomic.h>
#include <stdlib.h>

#include "sim/episode_sharing.h"
#include "sim/simd/lanes.h"
#include "sim/tally.h"

const char *const opam_vector_names[] = {"avx512", "avx2", "portable", "none", NULL};

_Static_assert((int)EVALUATOR_BATCH == (int)MOST_LANES, "a batch is one row of ranks");

enum {
    BATCHES_AT_ONCE = 8,
    MOST_SKIPPED = 128,
    ORDERS_AT_ONCE = BATCHES_AT_ONCE * EVALUATOR_BATCH,
    JOBS_WORTH_SHARING = 120 /* fewer take about as long as handing them to another thread */
};

/* A kernel that has just given up is likely to do so again, so it is skipped for a while. */
struct backoff {
    size_t failures;
    size_t to_skip; /* so many pieces go by before it is tried again */
};

/* One thread's, made when it is first needed. */
struct worker_state {
    struct scheduler *scheduler;
    struct episode_sharing *sharing;
    void *lane_scratch;
    struct backoff backoffs[MOST_KERNELS_IN_A_CHAIN];
    double *costs; /* by task */
    struct known_cost *known_costs;
    struct arena arena;
};

struct evaluator {
    const struct system *system;
    struct workers *workers;
    struct lane_model model;
    bool suits_vectors;
    const struct lane_kernel *kernel; /* the first to try; null where lanes do not apply */
    struct lane_ranks *ranks;         /* by batch, then task */
    struct worker_state *worker_states;
    struct outcome *parts, *outcomes; /* scratch for opam_evaluate() and opam_score_rows() */
    size_t part_capacity, outcome_capacity;
    int64_t simulations;
    struct arena arena;
};

static const struct lane_kernel *choose_kernel(enum vectors widest)
{
#if defined(__x86_64__)
    if (widest <= VECTORS_AVX512 && __builtin_cpu_supports("avx512f"))
        return &opam_avx512_kernel;
    if (widest <= VECTORS_AVX2 && __builtin_cpu_supports("avx2"))
        return &opam_avx2_short_kernel;
#endif
    return widest <= VECTORS_PORTABLE ? &opam_portable_kernel : NULL;
}

struct evaluator *opam_evaluator_new(const struct system *system, struct machine machine)
{
    struct arena arena = {0};
    struct evaluator *evaluator = ARENA_NEW(&arena, struct evaluator, 1);
    struct evaluator fresh = {
        .system = system,
        .workers = machine.workers,
        .ranks = ARENA_NEW(&arena, struct lane_ranks, BATCHES_AT_ONCE * system->task_count),
        .worker_states =
            ARENA_NEW(&arena, struct worker_state, opam_workers_count(machine.workers))};
    fresh.suits_vectors = opam_lane_model_init(&fresh.model, system, &arena);
    fresh.kernel = fresh.suits_vectors ? choose_kernel(machine.vectors) : NULL;
    if (arena.failed) {
        opam_arena_free(&arena);
        return NULL;
    }
    *evaluator = fresh;
    evaluator->arena = arena;
    return evaluator;
}

void opam_evaluator_free(struct evaluator *evaluator)
{
    if (!evaluator)
        return;
    for (size_t i = 0; i < opam_workers_count(evaluator->workers); i++) {
        opam_scheduler_free(evaluator->worker_states[i].scheduler);
        opam_sharing_free(evaluator->worker_states[i].sharing);
        opam_arena_free(&evaluator->worker_states[i].arena);
    }
    free(evaluator->parts);
    free(evaluator->outcomes);
    opam_arena_free(&evaluator->arena);
}

bool opam_evaluator_suits_vectors(const struct evaluator *evaluator)
{
    return evaluator->suits_vectors;
}

static bool set_up_worker(struct worker_state *own, const struct system *system)
{
    if (own->scheduler)
        return true;
    own->lane_scratch = opam_arena_alloc(&own->arena, 1, lane_scratch_size(system->task_count));
    own->costs = ARENA_NEW(&own->arena, double, system->task_count);
    own->known_costs = ARENA_NEW(&own->arena, struct known_cost, KNOWN_COSTS);
    if (!own->arena.failed)
        own->scheduler = opam_scheduler_new(system);
    return own->scheduler != NULL;
}

static void price_job(void *tally, const struct job *job)
{
    tally_job(tally, job);
}

static bool run_scheduler(const struct evaluator *evaluator, const struct worker_state *own,
                          const struct workload *workload, const struct assignment *assignment,
                          struct outcome *outcome)
{
    struct tally tally = tally_open(evaluator->system, own->costs, own->known_costs);
    const bool ok =
        opam_simulate_workload(own->scheduler, workload, assignment,
                               (struct observer){price_job, NULL, &tally}, &tally.weight);
    *outcome = tally_close(&tally, evaluator->system->task_count);
    return ok;
}

static bool try_kernel(const struct lane_kernel *kernel, struct backoff *backoff,
                       const struct lane_job *job)
{
    if (backoff->to_skip > 0) {
        backoff->to_skip--;
        return false;
    }
    const bool done = kernel->run(job);
    backoff->failures = done ? 0 : min_size(2 * backoff->failures + 1, MOST_SKIPPED);
    backoff->to_skip = backoff->failures / 2;
    return done;
}

/* Returns how many of the orders are done, from the first. */
static size_t try_lanes(const struct lane_kernel *kernel, struct backoff *backoff,
                        struct lane_job job)
{
    const size_t count = job.lane_count;
    size_t done = 0;
    for (; kernel && done < count; kernel = kernel->next, backoff++) {
        while (done < count && kernel->holds(job.model, job.workload)) {
            job.lane_count = min_size(kernel->width, count - done);
            if (!try_kernel(kernel, backoff, &job))
                break;
            done += job.lane_count;
            job.first_lane += job.lane_count;
            job.outcomes += job.lane_count;
        }
    }
    return done;
}

/* The width of the first kernel that can hold the workload; 0 if none can. */
static size_t lane_width(const struct evaluator *evaluator, const struct workload *workload)
{
    const struct lane_kernel *kernel = evaluator->kernel;
    while (kernel && !kernel->holds(&evaluator->model, workload))
        kernel = kernel->next;
    return kernel ? kernel->width : 0;
}

/* A round runs up to ORDERS_AT_ONCE orders on every workload. Threads share it in pieces, each of
 * `width` orders on half a workload. */
struct round {
    const struct evaluator *evaluator;
    const struct workload *workloads;
    size_t workload_count, halves;
    const struct assignment *assignments;
    size_t assignment_count, width, pieces_each;
    bool in_lanes, shares_episodes;
    struct outcome *outcomes; /* by workload, half and order */
    atomic_bool failed;
};

static void run_piece(void *context, size_t piece, size_t worker)
{
    struct round *round = context;
    const struct evaluator *evaluator = round->evaluator;
    struct worker_state *own = &evaluator->worker_states[worker];
    const size_t part = piece / round->pieces_each;
    const struct workload *whole = &round->workloads[part / round->halves];
    if (part % round->halves == 1 && !is_halved(whole))
        return;
    const struct workload workload = workload_half(whole, part % round->halves);
    const size_t first = piece % round->pieces_each * round->width;
    const size_t count = min_size(round->width, round->assignment_count - first);
    struct outcome *outcomes = round->outcomes + part * round->assignment_count + first;
    bool ok = set_up_worker(own, evaluator->system);
    const struct lane_job job = {&evaluator->model,
                                 &workload,
                                 evaluator->ranks +
                                     first / MOST_LANES * evaluator->system->task_count,
                                 first % MOST_LANES,
                                 count,
                                 own->lane_scratch,
                                 outcomes};
    const size_t done =
        ok && round->in_lanes ? try_lanes(evaluator->kernel, own->backoffs, job) : 0;
    if (round->shares_episodes && !workload.streamed && count > 1) {
        if (!own->sharing)
            own->sharing = opam_sharing_new(evaluator->system);
        ok = own->sharing &&
             opam_sharing_run(own->sharing, &workload, round->assignments + first, count, outcomes);
    } else {
        for (size_t i = done; ok && i < count; i++)
            ok = run_scheduler(evaluator, own, &workload, &round->assignments[first + i],
                               &outcomes[i]);
    }
    if (!ok)
        round->failed = true;
}

static void join_halves(const struct round *round, struct outcome *outcomes, size_t stride)
{
    for (size_t w = 0; w < round->workload_count; w++) {
        const struct outcome *halves =
            round->outcomes + w * round->halves * round->assignment_count;
        for (size_t i = 0; i < round->assignment_count; i++) {
            outcomes[w * stride + i] = halves[i];
            if (is_halved(&round->workloads[w]))
                outcome_add(&outcomes[w * stride + i], &halves[round->assignment_count + i]);
        }
    }
}

/* Spare lanes repeat an order, so that they cause no steps of their own. */
static void set_ranks(const struct evaluator *evaluator, const struct assignment *assignments,
                      size_t count, size_t width)
{
    const size_t task_count = evaluator->system->task_count;
    for (size_t i = 0; i < (count + width - 1) / width * width; i++) {
        struct lane_ranks *ranks = evaluator->ranks + i / MOST_LANES * task_count;
        const task_id *order = assignments[min_size(i, count - 1)].order;
        for (size_t rank = 0; rank < task_count; rank++)
            ranks[order[rank]].lane[i % MOST_LANES] = (uint16_t)rank;
    }
}

static bool lanes_support(const struct evaluator *evaluator, const struct assignment *assignments,
                          size_t count)
{
    feature_set features = 0;
    for (size_t i = 0; evaluator->kernel && i < count; i++)
        features |= opam_assignment_features(evaluator->system, &assignments[i]);
    return evaluator->kernel && supports(evaluator->model.supported | SEQUENCE_FEATURES, features);
}

bool opam_evaluate(struct evaluator *evaluator, const struct workload *workloads,
                   size_t workload_count, const struct assignment *assignments,
                   size_t assignment_count, struct outcome *outcomes)
{
    struct round round = {evaluator, workloads, workload_count, .halves = 1};
    const bool lanes = lanes_support(evaluator, assignments, assignment_count);
    size_t distinct_jobs = 0;
    size_t episodes = 0;
    for (size_t w = 0; w < workload_count; w++) {
        distinct_jobs += (size_t)workloads[w].distinct_jobs;
        if (is_halved(&workloads[w]))
            round.halves = 2;
        round.width = max_size(round.width, lanes ? lane_width(evaluator, &workloads[w]) : 0);
        episodes += workloads[w].episode_count;
        evaluator->simulations += (int64_t)assignment_count;
    }
    round.in_lanes = round.width > 0;
    round.shares_episodes = !round.in_lanes && episodes > workload_count &&
                            opam_sharing_suits(evaluator->system, assignments, assignment_count);
    if (!round.in_lanes)
        round.width = round.shares_episodes ? MOST_SHARING_ROWS : 1;
    const size_t parts = workload_count * round.halves;
    if (!RESERVE(evaluator->parts, evaluator->part_capacity,
                 parts * min_size(assignment_count, ORDERS_AT_ONCE)))
        return false;
    round.outcomes = evaluator->parts;
    for (size_t first = 0; first < assignment_count; first += ORDERS_AT_ONCE) {
        round.assignments = assignments + first;
        round.assignment_count = min_size(ORDERS_AT_ONCE, assignment_count - first);
        round.pieces_each = (round.assignment_count + round.width - 1) / round.width;
        if (round.in_lanes)
            set_ranks(evaluator, round.assignments, round.assignment_count, round.width);
        const bool share = distinct_jobs * round.pieces_each >= JOBS_WORTH_SHARING;
        opam_workers_run(share ? evaluator->workers : NULL, parts * round.pieces_each, run_piece,
                         &round);
        if (round.failed)
            return false;
        join_halves(&round, outcomes + first, assignment_count);
    }
    return true;
}

bool opam_score_rows(struct evaluator *evaluator, const struct workload_set *workloads,
                     struct solution *rows, size_t row_count)
{
    if (!RESERVE(evaluator->outcomes, evaluator->outcome_capacity,
                 workloads->count * min_size(row_count, ORDERS_AT_ONCE)))
        return false;
    for (size_t first = 0; first < row_count; first += ORDERS_AT_ONCE) {
        const size_t count = min_size(ORDERS_AT_ONCE, row_count - first);
        struct assignment assignments[ORDERS_AT_ONCE];
        for (size_t i = 0; i < count; i++)
            assignments[i] = rows[first + i].assignment;
        if (!opam_evaluate(evaluator, workloads->items, workloads->count, assignments, count,
                           evaluator->outcomes))
            return false;
        for (size_t i = 0; i < count; i++) {
            struct solution *row = &rows[first + i];
            row->outcome = NO_OUTCOME;
            for (size_t w = 0; w < workloads->count; w++)
                outcome_add(&row->outcome, &evaluator->outcomes[w * count + i]);
            row->point.fs = opam_fs(row->outcome.cost, workloads->count);
        }
    }
    return true;
}

int64_t opam_evaluator_simulations(const struct evaluator *evaluator)
{
    return evaluator->simulations;
}
