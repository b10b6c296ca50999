#include "synth/sampling.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "model/clone.h"

enum { CANDIDATES = 100 };

struct sampler opam_sampler(const struct system *system, enum sampling method, uint64_t seed)
{
    return (struct sampler){system, method, random_seeded(seed, STREAM_ARRIVALS, method)};
}

size_t opam_sampler_count(const struct sampler *sampler, size_t wanted)
{
    const bool varies = sampler->method == SAMPLE_ADAPTIVE || sampler->method == SAMPLE_RANDOM;
    return varies && samples_vary(sampler->system) ? wanted : 1;
}

void opam_sampler_free(struct sampler *sampler)
{
    free(sampler->chosen);
    sampler->chosen = NULL;
}

bool opam_extend_track(struct track *track, const struct task *task, ticks horizon,
                       struct random *random)
{
    for (ticks time = track->count > 0 ? track->times[track->count - 1] : 0;;) {
        const ticks gap = random_between(random, task->min_gap, task->max_gap);
        if (gap > horizon - time)
            return true;
        time += gap;
        if (!track_append(track, time))
            return false;
    }
}

bool opam_make_bursts(struct track *track, const struct task *task, const struct job_times *sizes,
                      struct random *random)
{
    if (task->burst == 1)
        return true;
    struct track bursts = {
        .delays = track->delays, .executions = track->executions, .wait_times = track->wait_times};
    bool ok = true;
    for (size_t k = 0; ok && k < track->count; k++) {
        const int64_t size = sizes && k < sizes->count ? sizes->times[k]
                             : random                  ? random_between(random, 1, task->burst)
                                                       : task->burst;
        ok = append_burst(&bursts, track_time(track, k), size);
    }
    free(track->times);
    *track = bursts;
    return ok;
}

void opam_count_jobs(const struct system *system, const struct sequence *sequence, ticks last,
                     size_t *jobs)
{
    for (size_t id = 0; id < system->task_count; id++)
        jobs[id] = opam_track_count_until(&sequence->tracks[id], last);
    for (size_t i = 0; i < system->task_count; i++) {
        const task_id id = system->trigger_order[i];
        for (size_t k = 0; k < system->tasks[id].triggers.count; k++)
            jobs[system->tasks[id].triggers.ids[k]] += jobs[id];
    }
}

bool opam_complete_delays(const struct system *system, struct sequence *sequence,
                          struct random *random)
{
    if (!uses(system, FEATURE_JITTER))
        return true;
    size_t jobs[MAX_TASKS];
    opam_count_jobs(system, sequence, NEVER, jobs);
    for (size_t id = 0; id < system->task_count; id++) {
        const ticks jitter = system->tasks[id].jitter;
        struct job_times *delays = &sequence->tracks[id].delays;
        delays->count = min_size(delays->count, jobs[id]);
        while (jitter > 0 && delays->count < (random ? jobs[id] : min_size(jobs[id], 1)))
            if (!job_times_append(delays, random ? random_between(random, 0, jitter) : jitter))
                return false;
    }
    return true;
}

/* Without `random` it crowds the jobs: whole bursts, a late first job and a punctual second one. */
static bool draw_bursts_and_delays(const struct system *system, struct random *random,
                                   struct sequence *sequence)
{
    for (size_t id = 0; id < system->task_count; id++)
        if (!opam_make_bursts(&sequence->tracks[id], &system->tasks[id], NULL, random))
            return false;
    return opam_complete_delays(system, sequence, random);
}

bool opam_draw_random_sequence(const struct system *system, struct random *random,
                               struct sequence *sequence)
{
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        sequence->tracks[id].delays.count = 0;
        if (task->arrives != ARRIVES_FREELY)
            continue;
        opam_track_clear(&sequence->tracks[id]);
        if (task->min_gap == task->max_gap)
            space_evenly(&sequence->tracks[id], task->min_gap, system->horizon);
        else if (!opam_extend_track(&sequence->tracks[id], task, system->horizon, random))
            return false;
    }
    return draw_bursts_and_delays(system, random, sequence);
}

/* The squared distance to the nearest chosen sequence. It stops once that is at most `to_beat`. */
static double nearest_distance(const struct sampler *sampler, const ticks *gaps, size_t size,
                               double to_beat)
{
    double nearest = INFINITY;
    for (size_t i = 0; i < sampler->drawn && nearest > to_beat; i++) {
        double distance = 0;
        for (size_t k = 0; k < size; k++) {
            const double difference = (double)(gaps[k] - sampler->chosen[i * size + k]);
            distance += difference * difference;
        }
        nearest = distance < nearest ? distance : nearest;
    }
    return nearest;
}

/* One gap for each free task; returns how many. */
static size_t draw_gaps(struct sampler *sampler, enum sampling method, ticks *gaps)
{
    size_t size = 0;
    for (const struct task *task = sampler->system->tasks;
         task < sampler->system->tasks + sampler->system->task_count; task++)
        if (task->arrives == ARRIVES_FREELY)
            gaps[size++] = method == SAMPLE_MIN ? task->min_gap
                           : method == SAMPLE_MAX
                               ? task->max_gap
                               : random_between(&sampler->random, task->min_gap, task->max_gap);
    return size;
}

/* Adaptive random sampling (Chen et al., 2010): of many candidates, the farthest from the rest. */
static void draw_distant_gaps(struct sampler *sampler, ticks *gaps)
{
    double farthest = -1;
    for (size_t i = 0; i < CANDIDATES; i++) {
        ticks candidate[MAX_TASKS];
        const size_t size = draw_gaps(sampler, SAMPLE_RANDOM, candidate);
        const double distance = nearest_distance(sampler, candidate, size, farthest);
        if (distance > farthest) {
            farthest = distance;
            memcpy(gaps, candidate, size * sizeof *gaps);
        }
    }
}

bool opam_sampler_next(struct sampler *sampler, struct sequence *sequence)
{
    const struct system *system = sampler->system;
    enum sampling method = sampler->method;
    if (method == SAMPLE_RANDOM)
        return opam_draw_random_sequence(system, &sampler->random, sequence);
    if (method == SAMPLE_ADAPTIVE && sampler->drawn < 2)
        method = sampler->drawn == 0 ? SAMPLE_MIN : SAMPLE_MAX;
    if (!RESERVE(sampler->chosen, sampler->capacity, sampler->used + system->task_count))
        return false;
    ticks *gaps = sampler->chosen + sampler->used;
    if (method == SAMPLE_ADAPTIVE)
        draw_distant_gaps(sampler, gaps);
    else
        draw_gaps(sampler, method, gaps);
    sampler->drawn++;
    for (size_t id = 0; id < system->task_count; id++) {
        sequence->tracks[id].delays.count = 0;
        if (system->tasks[id].arrives == ARRIVES_FREELY)
            space_evenly(&sequence->tracks[id], sampler->chosen[sampler->used++], system->horizon);
    }
    return method == SAMPLE_MAX ||
           draw_bursts_and_delays(system, method == SAMPLE_MIN ? NULL : &sampler->random, sequence);
}

/* The limits depend only on how many jobs there are, and on when the last arrives. */
static struct track densest_track(const struct task *task, ticks horizon)
{
    const ticks gap = least_gap(task);
    const wide count = ((wide)horizon / gap + 1) * task->burst;
    const int64_t most = task->arrives == ARRIVES_FREELY ? MAX_JOBS + 1 : MOST_BACKGROUND_JOBS;
    return (struct track){count < most ? (size_t)count : (size_t)most, horizon / gap * gap, {0, 1}};
}

bool opam_check_densest(const struct system *system, struct error *error)
{
    struct sequence densest;
    if (!opam_sequence_init(&densest, system))
        return FAIL_MEMORY(error);
    for (size_t id = 0; id < system->task_count; id++)
        if (is_movable(&system->tasks[id]))
            densest.tracks[id] = densest_track(&system->tasks[id], system->horizon);
    const bool ok = opam_sequence_check_limits(system, &densest, error);
    opam_sequence_free(&densest);
    return ok;
}

bool opam_complete_tests(const struct system *system, uint64_t seed, struct sequence_set *tests,
                         struct error *error)
{
    struct sampler sampler = opam_sampler(system, SAMPLE_ADAPTIVE, seed);
    /* Bursts and delays take memory, so too many must be refused before they are drawn. */
    bool ok = tests->count > 0 || !uses(system, FEATURE_JITTER | FEATURE_BURSTS) ||
              opam_check_densest(system, error);
    for (size_t left = tests->count > 0 ? 0 : opam_sampler_count(&sampler, DEFAULT_SEQUENCES);
         ok && left > 0; left--) {
        struct sequence *sequence = opam_sequence_set_add(tests, system, NULL);
        ok = (sequence && opam_sampler_next(&sampler, sequence)) || FAIL_MEMORY(error);
    }
    opam_sampler_free(&sampler);
    for (size_t i = 0; ok && i < tests->count; i++)
        ok = opam_sequence_check_limits(system, &tests->items[i], error);
    return ok;
}

static void multiply_times(ticks *times, size_t count, ticks factor)
{
    for (size_t k = 0; k < count; k++)
        times[k] *= factor;
}

void opam_subdivide_sequence(struct sequence *sequence, ticks factor)
{
    for (size_t id = 0; id < sequence->task_count; id++) {
        struct track *track = &sequence->tracks[id];
        if (track_is_listed(track)) {
            multiply_times(track->times, track->count, factor);
        } else {
            track->first *= factor;
            track->gap = multiply_ratio(track->gap, factor);
        }
        multiply_times(track->delays.times, track->delays.count, factor);
        multiply_times(track->executions.times, track->executions.count, factor);
        multiply_times(track->wait_times.times, track->wait_times.count, factor);
    }
}
