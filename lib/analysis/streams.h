/* How densely each task's jobs can arrive. A triggered task follows the tasks at the roots of its
 * chains, with the time since their arrival as jitter, as in Tindell and Clark (1994). */
#ifndef OPAM_ANALYSIS_STREAMS_H
#define OPAM_ANALYSIS_STREAMS_H

#include "model/bound.h"

/* The jobs of one task that stem from one root. */
struct stream {
    struct ratio period;
    int64_t jobs; /* for each arrival of the root; capped at MAX_TICKS + 1 */
    ticks work;   /* of those jobs, capped likewise */
    /* From the root's arrival to theirs, and to their finish: below MAX_TICKS, or NEVER. */
    ticks jitter, finish;
    double load;
    task_id task, root;
    task_id head; /* in a level: where its chain enters that */
};

/* Four streams, for a sum that the compiler can vectorise: each brings `work` times the whole part
 * of t * rate + phase. */
enum { PACKED = 4 };
struct packed_streams {
    double rate[PACKED], phase[PACKED], work[PACKED];
};

struct arrival_model {
    size_t count;
    struct stream *streams;  /* in the order of their roots */
    struct id_list triggers; /* the tasks that trigger this one */
    ticks jitter;            /* the largest of the streams' */
    bool has_grown;          /* a finish has, since this was cleared */
    double load;
    /* The tasks that only one path of triggers leads to form trees. A task's subtree has the
     * places from `place` up to `place + subtree`; `subtree` is 0 for the other tasks. */
    size_t place, subtree;
};

/* By task, without work or jitter; null when memory runs out. */
struct arrival_model *opam_arrival_models_new(const struct system *system, struct arena *arena);
void opam_stream_set_cost(struct stream *stream, ticks cost);
/* Packs all streams but those of one task, which must fit on a core. Returns the time below which
 * opam_packed_work() is exact; that may be 0. */
ticks opam_pack_streams(struct packed_streams *packed, const struct stream *streams, size_t count,
                        task_id left_out);
ticks opam_packed_work(const struct packed_streams *packed, size_t count, ticks end);
/* At their densest, when the first job after `time` arrives; at most MAX_TICKS. */
ticks opam_streams_next(const struct stream *streams, size_t count, ticks time);

static inline bool has_one_path(const struct arrival_model *model)
{
    return model->subtree > 0;
}

/* Whether every job of `later` stems from one finished job of `earlier`, another task. */
static inline bool leads_to(const struct arrival_model *earlier, const struct arrival_model *later)
{
    return has_one_path(later) && earlier->place < later->place &&
           later->place < earlier->place + earlier->subtree;
}

static inline ticks stream_job_cost(const struct stream *stream)
{
    return stream->jobs == 1 ? stream->work : stream->work / stream->jobs;
}

/* The least time between two arrivals of the root. */
static inline ticks stream_gap(const struct stream *stream)
{
    const struct ratio period = stream->period;
    return period.denominator == 1 ? period.numerator : period.numerator / period.denominator;
}

/* The most arrivals of the root that can give jobs before `end`, for end + jitter > 0. */
static inline int64_t stream_arrivals(const struct stream *stream, ticks end)
{
    const ticks last = end - 1 + stream->jitter;
    if (stream->period.denominator == 1 && last < stream->period.numerator)
        return 1;
    if (stream->period.denominator == 1)
        return (int64_t)((uint64_t)last / (uint64_t)stream->period.numerator) + 1;
    return (int64_t)((((wide)last + 1) * stream->period.denominator - 1) /
                     stream->period.numerator) +
           1;
}

/* For streams that fit on the cores, or the sum might overflow. */
static inline wide streams_jobs(const struct stream *streams, size_t count, ticks end)
{
    wide jobs = 0;
    for (size_t i = 0; i < count; i++)
        jobs += (wide)stream_arrivals(&streams[i], end) * streams[i].jobs;
    return jobs;
}

/* Anything past the limit of time is NEVER. */
static inline ticks to_ticks(wide time)
{
    return time > MAX_TICKS ? NEVER : (ticks)time;
}

static inline ticks time_sum(ticks a, ticks b)
{
    return to_ticks((wide)a + b);
}

static inline ticks jitter_sum(ticks a, ticks b)
{
    return (wide)a + b < MAX_TICKS ? a + b : NEVER;
}

#endif
