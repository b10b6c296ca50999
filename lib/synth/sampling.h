/* Arrival sequences drawn without simulating. As in the paper, a free task's first arrival is a gap
 * like any other. Delays and the sizes of bursts are uniform, every job runs and waits in full, and
 * background tasks have no jobs. Functions without an error return false only when memory runs out.
 */
#ifndef OPAM_SYNTH_SAMPLING_H
#define OPAM_SYNTH_SAMPLING_H

#include "base/random.h"
#include "model/sequence.h"

enum sampling { SAMPLE_ADAPTIVE, SAMPLE_RANDOM, SAMPLE_MIN, SAMPLE_MAX };
enum { DEFAULT_SEQUENCES = 10 };
/* No sequence that we make gives a background task more. */
enum { MOST_BACKGROUND_JOBS = 10000 };

/* Whether a sequence chooses its arrivals. */
static inline bool is_movable(const struct task *task)
{
    return task->arrives == ARRIVES_FREELY || task->arrives == ARRIVES_IN_BACKGROUND;
}

/* A background task's jobs may follow one another at once. */
static inline ticks least_gap(const struct task *task)
{
    return task->arrives == ARRIVES_IN_BACKGROUND ? job_length(task) : task->min_gap;
}

static inline void space_evenly(struct track *track, ticks gap, ticks horizon)
{
    opam_track_regular(track, gap, (struct ratio){gap, 1}, horizon);
}

static inline bool append_burst(struct track *track, ticks time, int64_t jobs)
{
    while (jobs-- > 0)
        if (!track_append(track, time))
            return false;
    return true;
}

/* Whether its jobs can differ from one sampled sequence to the next. */
static inline bool task_varies(const struct task *task)
{
    return task->arrives == ARRIVES_FREELY ||
           (task->jitter > 0 && task->arrives != ARRIVES_IN_BACKGROUND);
}

static inline bool samples_vary(const struct system *system)
{
    for (size_t id = 0; id < system->task_count; id++)
        if (task_varies(&system->tasks[id]))
            return true;
    return false;
}

struct sampler {
    const struct system *system;
    enum sampling method;
    struct random random;
    ticks *chosen; /* the gaps of the `drawn` sequences, by sequence and free task */
    size_t drawn, used, capacity;
};

struct sampler opam_sampler(const struct system *system, enum sampling method, uint64_t seed);
/* How many sequences a request for `wanted` gives: one, where they could not differ. */
size_t opam_sampler_count(const struct sampler *sampler, size_t wanted);
/* Sets the free tasks' arrivals, and all delays, in an initialised sequence. */
bool opam_sampler_next(struct sampler *sampler, struct sequence *sequence);
void opam_sampler_free(struct sampler *sampler);

bool opam_draw_random_sequence(const struct system *system, struct random *random,
                               struct sequence *sequence);
/* Adds random gaps to a listed track until the horizon is passed. */
bool opam_extend_track(struct track *track, const struct task *task, ticks horizon,
                       struct random *random);
/* Turns each arrival of a track into a burst. The first take their sizes from `sizes`, which may be
 * null; the others are drawn, or are whole if `random` is null. */
bool opam_make_bursts(struct track *track, const struct task *task, const struct job_times *sizes,
                      struct random *random);
/* Draws the delays that are missing, so that every job of a task with jitter has one. If `random`
 * is null, it only gives the first job all its jitter. */
bool opam_complete_delays(const struct system *system, struct sequence *sequence,
                          struct random *random);
/* Fills `jobs`, by task, with those that arrive by `last`, and all that they will trigger. */
void opam_count_jobs(const struct system *system, const struct sequence *sequence, ticks last,
                     size_t *jobs);
/* Multiplies every time of a sequence by `factor`. */
void opam_subdivide_sequence(struct sequence *sequence, ticks factor);

/* Refuses a system in which some valid sequence would be past the limits. */
bool opam_check_densest(const struct system *system, struct error *error);
/* Checks the limits of a set, after filling an empty one with the default sequences. */
bool opam_complete_tests(const struct system *system, uint64_t seed, struct sequence_set *tests,
                         struct error *error);

#endif
