#include "search/memetic/episode_pool.h"

#include <math.h>
#include <stdlib.h>

#include "sim/price.h"

/* Holds the start of a streamed sequence, with plain triggered jobs and full waits. The whole is
 * `*times` as long. */
static bool hold_beginning(struct episode_pool *pool, const struct workload *streamed,
                           uint32_t *times)
{
    const struct system *system = pool->system;
    struct sequence beginning = {NULL, system->task_count,
                                 ARENA_NEW(&pool->arena, struct track, system->task_count)};
    *times = (uint32_t)ceil_div(streamed->jobs + 1, MEMETIC.beginning_jobs);
    for (size_t id = 0; beginning.tracks && id < system->task_count; id++) {
        if (system->tasks[id].arrives == ARRIVES_BY_TRIGGER)
            continue;
        beginning.tracks[id] = streamed->sequence.tracks[id];
        beginning.tracks[id].wait_times.count = 0;
        beginning.tracks[id].count =
            opam_track_count_until(&beginning.tracks[id], system->horizon / *times);
    }
    return beginning.tracks && opam_workloads_add(&pool->beginnings, system, &beginning, 1);
}

static bool add_pieces(struct episode_pool *pool, const struct workload *source, uint32_t times)
{
    for (size_t i = 0; i < source->episode_count; i++) {
        const struct episode *whole = &source->episodes[i];
        for (uint32_t word = whole->first; word < whole->first + whole->count;) {
            struct pooled_episode piece = {source, {word, 0, whole->weight * times}};
            for (; word < whole->first + whole->count &&
                   piece.jobs < pool->typical_jobs / MEMETIC.least_pieces;
                 word++)
                piece.jobs += pool->system->tasks[arrival_task(source->words[word])].chain_jobs;
            piece.episode.count = word - piece.episode.first;
            if (!RESERVE(pool->items, pool->capacity, pool->count + 1))
                return false;
            pool->items[pool->count++] = piece;
        }
    }
    return true;
}

static struct arrivals arrivals_of(const struct pooled_episode *piece)
{
    return episode_arrivals(piece->source, &piece->episode);
}

static void measure_coverage(struct episode_pool *pool)
{
    double jobs[MAX_TASKS] = {0};
    struct pooled_episode *const end = pool->items + pool->count;
    for (const struct pooled_episode *piece = pool->items; piece < end; piece++)
        for (size_t k = 0; k < piece->episode.count; k++)
            jobs[arrival_task(arrivals_of(piece).words[k])] += piece->episode.weight;
    for (size_t id = 0; id < pool->system->task_count; id++)
        jobs[id] = jobs[id] > 0 ? 1 / (jobs[id] * (double)pool->system->task_count) : 0;
    for (struct pooled_episode *piece = pool->items; piece < end; piece++)
        for (size_t k = 0; k < piece->episode.count; k++)
            piece->coverage +=
                piece->episode.weight * jobs[arrival_task(arrivals_of(piece).words[k])];
}

static double chance_of(const struct pooled_episode *piece, double rate)
{
    return fmin(1, rate * (piece->coverage + piece->harm));
}

/* The rate at which a draw is expected to hold about so many jobs. */
static double find_rate(const struct episode_pool *pool, int64_t jobs)
{
    double rate = 1;
    for (int step = 0; step < 8; step++) {
        double expected = 0;
        for (size_t i = 0; i < pool->count; i++)
            expected += chance_of(&pool->items[i], rate) * (double)pool->items[i].jobs;
        rate *= (double)jobs / expected;
    }
    return rate;
}

/* Systematic sampling: the piece's new weight, or 0 if it is passed over. */
static uint32_t draw_piece(const struct pooled_episode *piece, double rate, double *accumulated)
{
    const double chance = chance_of(piece, rate);
    *accumulated += chance;
    if (*accumulated < 1)
        return 0;
    *accumulated -= 1;
    return (uint32_t)fmin(piece->episode.weight / chance + 0.5,
                          (double)MAX_JOBS / (double)piece->jobs + 1);
}

/* Keeps learning cheap, however long the tests are. */
static void thin_out(struct episode_pool *pool, struct random *random)
{
    const double rate = find_rate(pool, MEMETIC.samples_in_a_pool * pool->typical_jobs);
    double accumulated = random_unit(random);
    size_t kept = 0;
    for (size_t i = 0; i < pool->count; i++) {
        struct pooled_episode piece = pool->items[i];
        piece.episode.weight = draw_piece(&piece, rate, &accumulated);
        piece.coverage /= chance_of(&piece, rate);
        pool->items[kept] = piece;
        kept += piece.episode.weight > 0;
    }
    pool->count = kept;
}

bool opam_pool_init(struct episode_pool *pool, const struct system *system,
                    const struct workload_set *tests, int64_t typical_jobs, struct random *random)
{
    *pool = (struct episode_pool){system, typical_jobs};
    /* Pieces point to their sources, which must not move. */
    if (!RESERVE(pool->beginnings.items, pool->beginnings.capacity, tests->count))
        return false;
    for (const struct workload *test = tests->items; test < tests->items + tests->count; test++) {
        const struct workload *source =
            test->streamed ? &pool->beginnings.items[pool->beginnings.count] : test;
        uint32_t times = 1;
        if ((test->streamed && !hold_beginning(pool, test, &times)) ||
            !add_pieces(pool, source, times))
            return false;
    }
    if (pool->count > 0) {
        measure_coverage(pool);
        thin_out(pool, random);
    }
    return true;
}

/* What a piece loses to delays: the cost beyond that of jobs that run at once, and the misses. */
struct episode_loss {
    double cost, misses;
};

struct loss_meter {
    const struct system *system;
    struct episode_loss loss;
};

static void note_loss(void *context, const struct job *job)
{
    struct loss_meter *meter = context;
    const double scale = (double)meter->system->scale;
    const ticks best_margin = job->deadline - job_length(&meter->system->tasks[job->task]);
    meter->loss.cost += fmax(0, job_cost((double)-job_margin(job) / scale) -
                                    job_cost((double)-best_margin / scale));
    meter->loss.misses += job_margin(job) < 0;
}

bool opam_pool_learn(struct episode_pool *pool, const struct assignment *assignment)
{
    struct episode_loss *losses = calloc(pool->count, sizeof *losses);
    struct episode_loss total = {0};
    struct loss_meter meter = {pool->system};
    struct scheduler *scheduler = opam_scheduler_new(pool->system);
    bool ok = losses && scheduler;
    if (ok)
        opam_scheduler_start(scheduler, assignment, (struct observer){note_loss, NULL, &meter});
    for (size_t i = 0; ok && i < pool->count; i++) {
        const double weight = pool->items[i].episode.weight;
        meter.loss = (struct episode_loss){0};
        ok = opam_simulate_episode(scheduler, arrivals_of(&pool->items[i]));
        losses[i] = (struct episode_loss){weight * meter.loss.cost, weight * meter.loss.misses};
        total.cost += losses[i].cost;
        total.misses += losses[i].misses;
    }
    for (size_t i = 0; ok && i < pool->count; i++)
        pool->items[i].harm =
            fmax(pool->items[i].harm, fmax(total.cost > 0 ? losses[i].cost / total.cost : 0,
                                           total.misses > 0 ? losses[i].misses / total.misses : 0));
    opam_scheduler_free(scheduler);
    free(losses);
    return ok;
}

static void free_sample(struct workload_set *sample)
{
    for (size_t i = 0; i < sample->count; i++)
        free(sample->items[i].episodes);
    sample->count = 0;
}

bool opam_pool_draw(struct episode_pool *pool, int64_t jobs, struct random *random)
{
    struct workload_set *sample = &pool->sample;
    const double rate = find_rate(pool, jobs);
    double accumulated = random_unit(random);
    free_sample(sample);
    for (const struct pooled_episode *piece = pool->items; piece < pool->items + pool->count;
         piece++) {
        struct episode episode = piece->episode;
        episode.weight = draw_piece(piece, rate, &accumulated);
        if (episode.weight == 0)
            continue;
        if (sample->count == 0 || sample->items[sample->count - 1].words != piece->source->words) {
            if (!RESERVE(sample->items, sample->capacity, sample->count + 1))
                return false;
            const struct workload *source = piece->source;
            sample->items[sample->count++] = (struct workload){.longest = source->longest,
                                                               .words = source->words,
                                                               .features = source->features,
                                                               .details = source->details};
        }
        struct workload *view = &sample->items[sample->count - 1];
        if (!RESERVE(view->episodes, view->episode_capacity, view->episode_count + 1))
            return false;
        view->episodes[view->episode_count++] = episode;
        view->first_half = view->episode_count;
        view->distinct_jobs += piece->jobs;
    }
    return true;
}

void opam_pool_free(struct episode_pool *pool)
{
    free_sample(&pool->sample);
    free(pool->sample.items);
    free(pool->items);
    opam_workload_set_free(&pool->beginnings);
    opam_arena_free(&pool->arena);
}
