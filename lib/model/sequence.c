#include "model/sequence.h"

#include <stdlib.h>
#include <string.h>

int64_t opam_count_regular(ticks first, struct ratio gap, ticks last)
{
    if (first > last)
        return 0;
    const wide count = (((wide)last - first + 1) * gap.denominator - 1) / gap.numerator + 1;
    return count > INT64_MAX ? INT64_MAX : (int64_t)count;
}

void opam_track_regular(struct track *track, ticks first, struct ratio gap, ticks horizon)
{
    track->first = first;
    track->gap = gap;
    track->count = (size_t)opam_count_regular(first, gap, horizon);
}

size_t opam_track_count_until(const struct track *track, ticks last)
{
    if (track->count == 0 || track_time(track, track->count - 1) <= last)
        return track->count;
    size_t low = 0;
    for (size_t high = track->count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (track_time(track, middle) <= last)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

void opam_track_clear(struct track *track)
{
    track->count = track->delays.count = track->executions.count = track->wait_times.count = 0;
    track->gap = (struct ratio){0, 0};
}

static bool copy_job_times(struct job_times *to, const struct job_times *from)
{
    if (!RESERVE(to->times, to->capacity, from->count))
        return false;
    if (from->count > 0)
        memcpy(to->times, from->times, from->count * sizeof *to->times);
    to->count = from->count;
    return true;
}

bool opam_track_copy(struct track *to, const struct track *from)
{
    if (track_is_listed(from) && from->count > 0) {
        if (!RESERVE(to->times, to->capacity, from->count))
            return false;
        memcpy(to->times, from->times, from->count * sizeof *to->times);
    }
    to->count = from->count;
    to->first = from->first;
    to->gap = from->gap;
    return copy_job_times(&to->delays, &from->delays) &&
           copy_job_times(&to->executions, &from->executions) &&
           copy_job_times(&to->wait_times, &from->wait_times);
}

bool opam_sequence_init(struct sequence *sequence, const struct system *system)
{
    *sequence = (struct sequence){.tracks = calloc(system->task_count, sizeof *sequence->tracks)};
    if (!sequence->tracks)
        return false;
    sequence->task_count = system->task_count;
    for (size_t i = 0; i < system->task_count; i++) {
        const struct task *task = &system->tasks[i];
        if (task->arrives == ARRIVES_BY_PERIOD)
            opam_track_regular(&sequence->tracks[i], task->offset, task->period, system->horizon);
    }
    return true;
}

bool opam_sequence_copy(struct sequence *to, const struct sequence *from)
{
    for (size_t i = 0; i < from->task_count; i++)
        if (!opam_track_copy(&to->tracks[i], &from->tracks[i]))
            return false;
    return true;
}

void opam_sequence_free(struct sequence *sequence)
{
    for (size_t i = 0; i < sequence->task_count; i++) {
        free(sequence->tracks[i].times);
        free(sequence->tracks[i].delays.times);
        free(sequence->tracks[i].executions.times);
        free(sequence->tracks[i].wait_times.times);
    }
    free(sequence->tracks);
    free(sequence->name);
    *sequence = (struct sequence){0};
}

feature_set opam_sequence_features(const struct sequence *sequence)
{
    feature_set features = 0;
    for (size_t i = 0; i < sequence->task_count; i++)
        features |= feature_if(sequence->tracks[i].delays.count > 0, FEATURE_JITTER) |
                    feature_if(sequence->tracks[i].executions.count > 0, FEATURE_SHORT_JOBS);
    return features;
}

int64_t opam_sequence_jobs(const struct system *system, const struct sequence *sequence)
{
    wide jobs = 0;
    for (size_t i = 0; i < system->task_count && jobs < MAX_TICKS; i++)
        jobs += (wide)sequence->tracks[i].count * system->tasks[i].chain_jobs;
    return jobs < MAX_TICKS ? (int64_t)jobs : MAX_TICKS;
}

bool opam_sequence_check_limits(const struct system *system, const struct sequence *sequence,
                                struct error *error)
{
    for (size_t i = 0; i < system->task_count; i++)
        if (system->tasks[i].chain_jobs > MAX_JOBS)
            return FAIL(
                error,
                "one job of \"%.60s\" triggers more than the limit of 100 million jobs a sequence; "
                "no --horizon is short enough, so remove some triggers",
                system->tasks[i].name);
    if (opam_sequence_jobs(system, sequence) > MAX_JOBS)
        return FAIL(error,
                    "a horizon of %s ms is past the limit of 100 million jobs a sequence; shorten "
                    "it with --horizon",
                    time_text(system->horizon, system->tick).text);

    /* Some job runs or waits whenever one is pending, so all end within that time of the last
     * release. */
    wide work = 0;
    wide last = 0;
    ticks longest_deadline = 0;
    for (size_t i = 0; i < system->task_count; i++) {
        const struct track *track = &sequence->tracks[i];
        const struct task *task = &system->tasks[i];
        work += (wide)track->count * ((wide)task->chain_work + task->chain_jitter);
        const wide release =
            track->count > 0 ? (wide)track_time(track, track->count - 1) + task->jitter : 0;
        last = release > last ? release : last;
        if (task->arrives != ARRIVES_IN_BACKGROUND)
            longest_deadline = max_i64(longest_deadline, task->deadline);
    }
    if (last + work > MAX_TICKS || last + work + longest_deadline >= NEVER)
        return FAIL(error, "the last job could end past the limit of 2^62 ticks; use a coarser "
                           "--tick or a shorter --horizon");
    return true;
}

struct sequence *opam_sequence_set_add(struct sequence_set *set, const struct system *system,
                                       const char *name)
{
    if (!RESERVE(set->items, set->capacity, set->count + 1))
        return NULL;
    struct sequence *sequence = &set->items[set->count];
    if (!opam_sequence_init(sequence, system))
        return NULL;
    char number[DECIMAL_TEXT_SIZE];
    opam_format_decimal(number, ++set->count, 0);
    sequence->name = strdup(name ? name : number);
    return sequence->name ? sequence : NULL;
}

void opam_sequence_set_free(struct sequence_set *set)
{
    for (size_t i = 0; i < set->count; i++)
        opam_sequence_free(&set->items[i]);
    free(set->items);
    *set = (struct sequence_set){0};
}
