#include "sim/workload.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_HELD_WORDS = 1 << 20, JOBS_WORTH_HALVING = 256 };

/* The episode being read. Its words lie at the end of the workload's. */
struct open_episode {
    ticks start, end;
    size_t first;
    int64_t jobs;
    uint64_t hash;
};

static bool same_details(const struct workload *a, size_t first_in_a, const struct workload *b,
                         size_t first_in_b, size_t count)
{
    return a->features == b->features &&
           (!a->features || memcmp(a->details + first_in_a, b->details + first_in_b,
                                   count * sizeof *a->details) == 0);
}

static uint32_t *slot_of(const struct workload *workload, const struct workload_builder *builder,
                         const struct episode *wanted)
{
    for (size_t place = wanted->hash;; place++) {
        uint32_t *slot = &builder->slots[place & (builder->slot_count - 1)];
        if (*slot == 0)
            return slot;
        const struct episode *known = &workload->episodes[*slot - 1];
        if (known->hash == wanted->hash && known->count == wanted->count &&
            memcmp(workload->words + known->first, workload->words + wanted->first,
                   wanted->count * sizeof(arrival)) == 0 &&
            same_details(workload, known->first, workload, wanted->first, wanted->count))
            return slot;
    }
}

static bool index_episodes(const struct workload *workload, struct workload_builder *builder,
                           size_t slot_count)
{
    if (!RESERVE(builder->slots, builder->slot_capacity, slot_count))
        return false;
    builder->slot_count = slot_count;
    memset(builder->slots, 0, slot_count * sizeof *builder->slots);
    for (size_t i = 0; i < workload->episode_count; i++)
        *slot_of(workload, builder, &workload->episodes[i]) = (uint32_t)i + 1;
    return true;
}

static bool close_episode(struct workload *workload, struct workload_builder *builder,
                          struct open_episode open)
{
    const struct episode episode = {(uint32_t)open.first,
                                    (uint32_t)(workload->word_count - open.first), 1,
                                    (uint32_t)scramble(open.hash)};
    if (episode.count == 0)
        return true;
    uint32_t *slot = slot_of(workload, builder, &episode);
    if (*slot != 0) {
        workload->episodes[*slot - 1].weight++;
        workload->word_count = open.first;
        return true;
    }
    if (!RESERVE(workload->episodes, workload->episode_capacity, workload->episode_count + 1))
        return false;
    workload->episodes[workload->episode_count++] = episode;
    workload->distinct_jobs += open.jobs;
    workload->longest = max_i64(workload->longest, open.end - open.start);
    *slot = (uint32_t)workload->episode_count;
    return 2 * workload->episode_count < builder->slot_count ||
           index_episodes(workload, builder, 4 * builder->slot_count);
}

static bool add_window(struct workload *workload, struct workload_builder *builder,
                       const struct system *system, struct arrivals window,
                       struct open_episode *carried)
{
    if (!RESERVE(workload->words, workload->word_capacity, workload->word_count + window.count) ||
        (window.details && !RESERVE(workload->details, workload->detail_capacity,
                                    workload->word_count + window.count)))
        return false;
    const struct task *tasks = system->tasks;
    const bool waits = uses(system, FEATURE_WAITS);
    struct open_episode open = *carried;
    size_t count = workload->word_count;
    for (size_t i = 0; i < window.count; i++) {
        const ticks time = window.base + arrival_time(window.words[i]);
        const task_id task = arrival_task(window.words[i]);
        if (time >= open.end) {
            workload->word_count = count;
            if (!close_episode(workload, builder, open))
                return false;
            count = workload->word_count;
            open = (struct open_episode){time, time, count, 0, 0};
        }
        const arrival word = arrival_of(time - open.start, task);
        if (window.details) {
            const struct job_detail detail = workload->details[count] = window.details[i];
            open.end = max_i64(open.end, time + detail.delay);
            open.hash = scramble(open.hash + (uint64_t)detail.delay) + (uint64_t)detail.execution;
        }
        workload->words[count++] = word;
        open.end += tasks[task].chain_work + (waits ? tasks[task].chain_jitter : 0);
        open.jobs += tasks[task].chain_jobs;
        open.hash = open.hash * 33 + word + 1;
    }
    workload->word_count = count;
    *carried = open;
    return true;
}

struct delayed_job {
    arrival word;
    struct job_detail detail;
    size_t index;
};

static int compare_releases(const void *left, const void *right)
{
    const struct delayed_job *a = left;
    const struct delayed_job *b = right;
    return ORDER_BY(COMPARE(a->word, b->word), COMPARE(a->index, b->index));
}

/* Releases do not depend on the order, so they are put in sequence once, and no simulation needs a
 * timer for them. */
static bool sort_by_release(const struct workload *workload, size_t task_count)
{
    struct delayed_job *jobs = calloc(workload->word_count + 1, sizeof *jobs);
    ticks last_release[MAX_TASKS];
    memset(last_release, 0, task_count * sizeof *last_release);
    for (size_t e = 0; jobs && e < workload->episode_count; e++) {
        const size_t count = workload->episodes[e].count;
        arrival *words = workload->words + workload->episodes[e].first;
        struct job_detail *details = workload->details + workload->episodes[e].first;
        for (size_t i = 0; i < count; i++) {
            const task_id task = arrival_task(words[i]);
            const ticks time = arrival_time(words[i]);
            const ticks release = last_release[task] =
                max_i64(last_release[task], time + details[i].delay);
            jobs[i] = (struct delayed_job){
                arrival_of(release, task), {release - time, details[i].execution}, i};
        }
        qsort(jobs, count, sizeof *jobs, compare_releases);
        for (size_t i = 0; i < count; i++) {
            words[i] = jobs[i].word;
            details[i] = jobs[i].detail;
            last_release[arrival_task(words[i])] = 0;
        }
    }
    const bool ok = jobs != NULL;
    free(jobs);
    return ok;
}

static size_t find_first_half(const struct workload *workload)
{
    if (workload->distinct_jobs < JOBS_WORTH_HALVING)
        return workload->episode_count;
    size_t count = 1;
    while (count < workload->episode_count &&
           2 * workload->episodes[count].first + workload->episodes[count].count <
               workload->word_count)
        count++;
    return count;
}

/* Episodes hold no times of waits. Nor do they hold the details of triggered jobs, since only the
 * scheduler knows which episode such a job falls in. */
static bool needs_its_tracks(const struct system *system, const struct sequence *sequence)
{
    for (size_t i = 0; i < system->task_count; i++) {
        const struct track *track = &sequence->tracks[i];
        if (track->wait_times.count > 0 || (system->tasks[i].arrives == ARRIVES_BY_TRIGGER &&
                                            track->delays.count + track->executions.count > 0))
            return true;
    }
    return false;
}

bool opam_workload_build(struct workload *workload, struct workload_builder *builder,
                         const struct system *system, const struct sequence *sequence)
{
    workload->sequence = *sequence;
    const int64_t jobs = workload->jobs = opam_sequence_jobs(system, sequence);
    workload->distinct_jobs = workload->longest = 0;
    workload->episode_count = workload->word_count = 0;
    workload->features = opam_sequence_features(sequence);
    workload->streamed = needs_its_tracks(system, sequence);
    if (!workload->streamed) {
        struct open_episode open = {0};
        struct arrivals window = {.count = 1};
        bool ok = index_episodes(workload, builder, workload->jobs < 256 ? 64 : 1024) &&
                  opam_merge_start(&builder->merger, sequence);
        while (ok && window.count > 0 && workload->word_count <= MOST_HELD_WORDS)
            ok = opam_merge_next(&builder->merger, &window) &&
                 add_window(workload, builder, system, window, &open);
        if (!ok || !close_episode(workload, builder, open))
            return false;
    }
    if (workload->streamed || workload->word_count > MOST_HELD_WORDS ||
        workload->longest > LONGEST_SPAN) {
        opam_workload_free(workload);
        *workload = (struct workload){jobs, true, *sequence, jobs};
        return true;
    }
    workload->first_half = find_first_half(workload);
    return !(workload->features & FEATURE_JITTER) || sort_by_release(workload, system->task_count);
}

bool opam_workloads_add(struct workload_set *set, const struct system *system,
                        const struct sequence *sequences, size_t count)
{
    struct workload_builder builder = {0};
    bool ok = RESERVE(set->items, set->capacity, set->count + count);
    for (size_t i = 0; ok && i < count; i++) {
        set->items[set->count] = (struct workload){0};
        ok = opam_workload_build(&set->items[set->count++], &builder, system, &sequences[i]);
    }
    opam_workload_builder_free(&builder);
    return ok;
}

bool opam_workload_equal(const struct workload *a, const struct workload *b)
{
    if (a->streamed || b->streamed || a->episode_count != b->episode_count ||
        a->word_count != b->word_count)
        return false;
    return a->word_count == 0 ||
           (memcmp(a->episodes, b->episodes, a->episode_count * sizeof *a->episodes) == 0 &&
            memcmp(a->words, b->words, a->word_count * sizeof *a->words) == 0 &&
            same_details(a, 0, b, 0, a->word_count));
}

void opam_workload_free(struct workload *workload)
{
    free(workload->episodes);
    free(workload->words);
    free(workload->details);
    *workload = (struct workload){0};
}

void opam_workload_set_free(struct workload_set *set)
{
    for (size_t i = 0; i < set->count; i++)
        opam_workload_free(&set->items[i]);
    free(set->items);
    *set = (struct workload_set){0};
}

void opam_workload_builder_free(struct workload_builder *builder)
{
    opam_merger_free(&builder->merger);
    free(builder->slots);
}
