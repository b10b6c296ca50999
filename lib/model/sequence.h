/* Sequences: all that an adversary may choose, which is when each job arrives, when it is released
 * and how long it runs and waits. Triggered tasks have no arrivals here. */
#ifndef OPAM_MODEL_SEQUENCE_H
#define OPAM_MODEL_SEQUENCE_H

#include "model/system.h"

/* A time for each of a task's first `count` jobs. */
struct job_times {
    size_t count, capacity;
    ticks *times;
};

/* One task's arrivals, in time order; a burst repeats its time. Regular ones take no memory,
 * however many they are. */
struct track {
    size_t count;
    ticks first;
    struct ratio gap; /* a denominator of 0 means that `times` lists the arrivals */
    ticks *times;
    size_t capacity;
    struct job_times delays; /* from arrival to release, up to the jitter; later jobs have none */
    struct job_times executions; /* from 1 to the wcet; later jobs run for their wcet */
    struct job_times wait_times; /* one for each wait, job after job; later ones are as stated */
};

struct sequence {
    char *name; /* may be null */
    size_t task_count;
    struct track *tracks;
};

/* Starts zeroed. */
struct sequence_set {
    size_t count, capacity;
    struct sequence *items;
};

static inline bool track_is_listed(const struct track *track)
{
    return track->gap.denominator == 0;
}

static inline ticks track_time(const struct track *track, size_t index)
{
    if (track_is_listed(track))
        return track->times[index];
    if (track->gap.denominator == 1)
        return track->first + (ticks)index * track->gap.numerator;
    return track->first + (ticks)((wide)index * track->gap.numerator / track->gap.denominator);
}

static inline ticks track_delay(const struct track *track, size_t index)
{
    return index < track->delays.count ? track->delays.times[index] : 0;
}

static inline ticks track_execution(const struct track *track, size_t index, ticks wcet)
{
    return index < track->executions.count ? track->executions.times[index] : wcet;
}

/* How long that job sleeps in the task's wait `wait`; 0 is no wait. */
static inline ticks track_wait(const struct track *track, size_t job, const struct task *task,
                               size_t wait)
{
    const size_t index = job * task->wait_count + wait;
    return index < track->wait_times.count ? track->wait_times.times[index]
                                           : task->waits[wait].length;
}

/* How many of first + k * gap, rounded down, fall at or before `last`; at most INT64_MAX. */
int64_t opam_count_regular(ticks first, struct ratio gap, ticks last);
void opam_track_regular(struct track *track, ticks first, struct ratio gap, ticks horizon);
/* How many arrivals fall at or before `last`. */
size_t opam_track_count_until(const struct track *track, ticks last);
/* Empties the track and its lists, and keeps its memory for the times to come. */
void opam_track_clear(struct track *track);

/* Adds to a listed track. */
static inline bool track_append(struct track *track, ticks time)
{
    if (!RESERVE(track->times, track->capacity, track->count + 1))
        return false;
    track->times[track->count++] = time;
    return true;
}

static inline bool job_times_append(struct job_times *list, ticks time)
{
    if (!RESERVE(list->times, list->capacity, list->count + 1))
        return false;
    list->times[list->count++] = time;
    return true;
}

bool opam_track_copy(struct track *to, const struct track *from);

/* Periodic tasks arrive by their periods, and the others not at all. These and the functions
 * above return false, or null, only when memory runs out. */
bool opam_sequence_init(struct sequence *sequence, const struct system *system);
/* Copies the tracks, not the name, between two sequences of one system. */
bool opam_sequence_copy(struct sequence *to, const struct sequence *from);
void opam_sequence_free(struct sequence *sequence);
/* FEATURE_JITTER if it lists delays, and FEATURE_SHORT_JOBS if it lists executions. */
feature_set opam_sequence_features(const struct sequence *sequence);
/* Triggered ones included. */
int64_t opam_sequence_jobs(const struct system *system, const struct sequence *sequence);
/* Refuses a sequence with too many jobs, or whose times could overflow. */
bool opam_sequence_check_limits(const struct system *system, const struct sequence *sequence,
                                struct error *error);

/* Adds an initialised sequence; a null name numbers it from 1. Earlier pointers go stale. */
struct sequence *opam_sequence_set_add(struct sequence_set *set, const struct system *system,
                                       const char *name);
void opam_sequence_set_free(struct sequence_set *set);

#endif
