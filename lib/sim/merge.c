#include "sim/merge.h"

#include <stdlib.h>
#include <string.h>

_Static_assert(MAX_TASKS == 1 << TASK_BITS, "an arrival holds any task");

enum { WINDOW = 1 << 15, MOST_DIGIT_BITS = 12 };

struct cursor {
    size_t next;
    size_t next_detail;
    size_t quota; /* the task's share of a window */
};

bool opam_merge_start(struct merger *merger, const struct sequence *sequence)
{
    if (!RESERVE(merger->cursors, merger->cursor_capacity, sequence->task_count))
        return false;
    merger->sequence = sequence;
    merger->detailed = opam_sequence_features(sequence) != 0;
    size_t total = 0;
    for (size_t i = 0; i < sequence->task_count; i++)
        total += sequence->tracks[i].count;
    const size_t windows = total / WINDOW + 1;
    for (size_t i = 0; i < sequence->task_count; i++)
        merger->cursors[i] =
            (struct cursor){0, 0, windows == 1 ? total : sequence->tracks[i].count / windows + 2};
    return true;
}

/* From the earliest arrival left to the time at which some task has used up its quota. */
static void find_window(const struct merger *merger, ticks *first, ticks *last)
{
    ticks latest = 0;
    *first = *last = NEVER;
    for (size_t i = 0; i < merger->sequence->task_count; i++) {
        const struct track *track = &merger->sequence->tracks[i];
        const struct cursor *cursor = &merger->cursors[i];
        if (cursor->next == track->count)
            continue;
        *first = min_i64(*first, track_time(track, cursor->next));
        latest = max_i64(latest, track_time(track, track->count - 1));
        if (cursor->next + cursor->quota < track->count)
            *last = min_i64(*last, track_time(track, cursor->next + cursor->quota));
    }
    if (*first != NEVER)
        *last = min_i64(min_i64(*last, latest), *first + LONGEST_SPAN);
}

/* By radix, and on the time alone: it is stable, and the words come in task order. */
static void sort_words(struct merger *merger, size_t count, ticks span)
{
    const unsigned bits = 64 - (unsigned)__builtin_clzll((uint64_t)span | 1);
    const unsigned affordable = count < 256 ? 8 : MOST_DIGIT_BITS;
    const unsigned passes = (bits + affordable - 1) / affordable;
    const unsigned width = (bits + passes - 1) / passes;
    const size_t mask = ((size_t)1 << width) - 1;
    uint32_t starts[1 << MOST_DIGIT_BITS];
    for (unsigned shift = TASK_BITS; shift < TASK_BITS + bits; shift += width) {
        arrival *from = merger->words;
        arrival *to = merger->spare;
        memset(starts, 0, (mask + 1) * sizeof starts[0]);
        for (size_t i = 0; i < count; i++)
            starts[from[i] >> shift & mask]++;
        for (uint32_t digit = 0, start = 0; digit <= mask; digit++) {
            const uint32_t size = starts[digit];
            starts[digit] = start;
            start += size;
        }
        for (size_t i = 0; i < count; i++)
            to[starts[from[i] >> shift & mask]++] = from[i];
        const size_t capacity = merger->capacity;
        merger->words = to;
        merger->capacity = merger->spare_capacity;
        merger->spare = from;
        merger->spare_capacity = capacity;
    }
}

static bool add_details(struct merger *merger, struct arrivals *window)
{
    if (!RESERVE(merger->details, merger->detail_capacity, window->count))
        return false;
    for (size_t i = 0; i < window->count; i++) {
        const task_id task = arrival_task(window->words[i]);
        const struct track *track = &merger->sequence->tracks[task];
        const size_t index = merger->cursors[task].next_detail++;
        merger->details[i] =
            (struct job_detail){track_delay(track, index), track_execution(track, index, 0)};
    }
    window->details = merger->details;
    return true;
}

bool opam_merge_next(struct merger *merger, struct arrivals *window)
{
    ticks first = 0;
    ticks last = 0;
    find_window(merger, &first, &last);
    *window = (struct arrivals){.base = first};
    if (first == NEVER)
        return true;
    size_t count = 0;
    for (size_t i = 0; i < merger->sequence->task_count; i++) {
        const struct track *source = &merger->sequence->tracks[i];
        const struct track track = {source->count, source->first, source->gap, source->times};
        const size_t next = merger->cursors[i].next;
        const size_t end = opam_track_count_until(&track, last);
        if (!RESERVE(merger->words, merger->capacity, count + end - next))
            return false;
        arrival *words = merger->words;
        for (size_t k = next; k < end; k++)
            words[count++] = arrival_of(track_time(&track, k) - first, i);
        merger->cursors[i].next = end;
    }
    if (!RESERVE(merger->spare, merger->spare_capacity, count))
        return false;
    sort_words(merger, count, last - first);
    *window = (struct arrivals){first, count, merger->words};
    return !merger->detailed || add_details(merger, window);
}

void opam_merger_free(struct merger *merger)
{
    free(merger->cursors);
    free(merger->words);
    free(merger->spare);
    free(merger->details);
}
