#include <stdlib.h>

#include "model/order.h"
#include "sim/margins.h"
#include "sim/slices.h"
#include "support/plain_simulator.h"
#include "support/random_system.h"
#include "support/suite.h"

/* A random system and sequence, with the plain simulator's schedule for them. */
struct sample {
    uint64_t seed;
    struct system *system;
    struct sequence sequence;
    struct plain_schedule plain;
    struct scheduler *scheduler;
    size_t seen;
};

static struct sample draw_sample(uint64_t seed, size_t most_tasks)
{
    struct random random = random_seeded(seed, STREAM_TASKS, 0);
    static const unsigned always[] = {
        0, 0, WITH_SECTIONS | WITH_NESTING, WITH_SECTIONS | WITH_THREADS | WITH_WAITS,
        WITH_SECTIONS | WITH_SPIN_LOCKS | WITH_HANDLERS | WITH_ISR_LIMIT};
    struct sample sample = {seed,
                            random_system_with(&random, most_tasks,
                                               seed % 5 == 0 ? WITH_BASIC_RULES : WITH_ALL_RULES,
                                               always[seed % 5])};
    random_sequence(&sample.sequence, sample.system, &random);
    sample.plain = plain_simulate(sample.system, &sample.sequence, &sample.system->given, NULL);
    sample.scheduler = opam_scheduler_new(sample.system);
    return sample;
}

static void free_sample(struct sample *sample)
{
    opam_scheduler_free(sample->scheduler);
    free(sample->plain.jobs);
    opam_sequence_free(&sample->sequence);
    opam_system_free(sample->system);
}

static struct plain_job *plain_twin(const struct sample *sample, const struct job *job)
{
    struct plain_job *twin = sample->plain.jobs;
    while (twin < sample->plain.jobs + sample->plain.count &&
           (twin->task != job->task || twin->number != job->number))
        twin++;
    EXPECT(twin < sample->plain.jobs + sample->plain.count && twin->arrival == job->arrival,
           "seed %d: no such job", (int)sample->seed);
    return twin;
}

static void compare_job(void *context, const struct job *job)
{
    struct sample *sample = context;
    const struct plain_job *twin = plain_twin(sample, job);
    EXPECT(twin->start == job->start && twin->finish == job->finish &&
               twin->release == job->release && twin->due == job->arrival + job->deadline,
           "seed %d: task %d job %d ends at %d, not %d", (int)sample->seed, job->task,
           (int)job->number, (int)job->finish, (int)twin->finish);
    sample->seen++;
}

START_TEST(jobs_match_the_plain_simulator)
{
    for (uint64_t seed = 0; seed < 12000; seed++) {
        struct sample sample = draw_sample(seed, seed % 300 == 0 ? 150 : 9);
        /* Twice, since a scheduler is used again and again. */
        for (int round = 0; round < 2; round++)
            EXPECT(opam_simulate(sample.scheduler, &sample.sequence, &sample.system->given,
                                 (struct observer){compare_job, NULL, &sample}),
                   "failed");
        EXPECT(sample.seen == 2 * sample.plain.count, "seed %d: jobs are missing", (int)seed);
        free_sample(&sample);
    }
}
END_TEST

static void hash_job(void *context, const struct job *job)
{
    const ticks fields[] = {job->task,     job->number, job->arrival, job->release,
                            job->deadline, job->start,  job->finish};
    for (size_t i = 0; i < COUNT_OF(fields); i++)
        *(uint64_t *)context = scramble(*(uint64_t *)context + (uint64_t)fields[i]);
}

static void ignore_deal(void *context, const struct deal *deal)
{
    (void)context;
    (void)deal;
}

/* An observer of deals gets the variant with every rule. */
START_TEST(every_variant_reports_the_same_jobs_in_the_same_order)
{
    static const unsigned features[] = {
        WITH_CORES | WITH_HANDLERS | WITH_SWITCH_COST | WITH_BURSTS | WITH_BACKGROUND,
        WITH_CORES | WITH_RESOURCES | WITH_TRIGGERS | WITH_OVERLAP | WITH_HANDLERS,
        WITH_ALL_RULES & ~WITH_CORES};
    for (uint64_t seed = 0; seed < 9000; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 5);
        /* At times one further rule, which must send the system to another variant. */
        const unsigned rule = seed % 2 ? 1U << seed / 6 % 27 : 0;
        struct system *system = random_system_with(&random, 9, features[seed % 3] | rule, rule);
        struct scheduler *scheduler = opam_scheduler_new(system);
        struct sequence sequence;
        uint64_t hashes[3] = {0};
        random_sequence(&sequence, system, &random);
        for (size_t i = 0; i < COUNT_OF(hashes); i++)
            EXPECT(
                opam_simulate(scheduler, &sequence, &system->given,
                              (struct observer){hash_job, i == 1 ? ignore_deal : NULL, &hashes[i]}),
                "failed");
        EXPECT(hashes[0] == hashes[1] && hashes[1] == hashes[2], "seed %d", (int)seed);
        opam_scheduler_free(scheduler);
        opam_sequence_free(&sequence);
        opam_system_free(system);
    }
}
END_TEST

struct slice_audit {
    struct sample *sample;
    struct dealt_job last_on_core[MAX_CORES];
};

static void audit_slice(void *context, const struct slice *slice)
{
    struct slice_audit *audit = context;
    const struct system *system = audit->sample->system;
    const struct job *job = &slice->dealt.job;
    const enum activity activity = slice->dealt.activity;
    struct plain_job *twin = plain_twin(audit->sample, job);
    EXPECT(job->start < job->finish && job->start >= job->arrival && job->finish <= twin->finish,
           "out of its job");
    *(ticks *[]){&twin->execution, &twin->spun, &twin->blocked, &twin->waited}[activity] -=
        job->finish - job->start;
    EXPECT((slice->dealt.lock < system->lock_count) ==
               (activity == ACTIVITY_SPINNING || activity == ACTIVITY_BLOCKED),
           "its lock");
    if (activity == ACTIVITY_BLOCKED || activity == ACTIVITY_WAITING)
        return;
    const struct job *last = &audit->last_on_core[slice->core].job;
    EXPECT(system->bound ? slice->core == system->tasks[job->task].core
                         : slice->core < system->cores,
           "wrong core");
    EXPECT(last->finish <= job->start, "two jobs on one core");
    for (size_t core = 0; core < system->cores; core++) {
        last = &audit->last_on_core[core].job;
        EXPECT(last->finish != job->start || last->task != job->task ||
                   last->number != job->number ||
                   (core == slice->core && (activity == ACTIVITY_SPINNING ||
                                            audit->last_on_core[core].activity != activity)),
               "a slice was cut in two");
    }
    audit->last_on_core[slice->core] = slice->dealt;
}

START_TEST(slices_account_for_all_running_and_blocking)
{
    for (uint64_t seed = 0; seed < 2000; seed++) {
        struct sample sample = draw_sample(seed, 9);
        struct slice_audit audit = {&sample};
        EXPECT(opam_simulate_slices(sample.scheduler, sample.system, &sample.sequence,
                                    &sample.system->given, audit_slice, &audit),
               "failed");
        for (const struct plain_job *job = sample.plain.jobs;
             job < sample.plain.jobs + sample.plain.count; job++)
            EXPECT(
                (job->blocked == 0 || uses(sample.system, FEATURE_SECTIONS | FEATURE_FINAL_REGIONS |
                                                              FEATURE_JITTER | FEATURE_WAITS)) &&
                    job->spun == 0 && job->waited == 0 &&
                    job->execution == -2 * sample.system->tasks[job->task].switch_cost,
                "seed %d", (int)seed);
        free_sample(&sample);
    }
}
END_TEST

static int compare_ticks(const void *a, const void *b)
{
    return (*(const ticks *)a > *(const ticks *)b) - (*(const ticks *)a < *(const ticks *)b);
}

/* `stretch` is the factor by which the system's times have grown since the plain simulation. */
static void check_group(const struct sample *sample, enum grouping grouping, size_t group,
                        const struct margins *figures, ticks stretch)
{
    ticks *margins = calloc(sample->plain.count + 1, sizeof *margins);
    int64_t count = 0;
    int64_t misses = 0;
    wide sum = 0;
    for (const struct plain_job *job = sample->plain.jobs;
         job < sample->plain.jobs + sample->plain.count; job++) {
        const struct task *task = &sample->system->tasks[job->task];
        if (grouping == BY_TASK   ? job->task != group
            : group == TYPE_COUNT ? task->type == TYPE_BACKGROUND
                                  : task->type != group)
            continue;
        margins[count] = task->deadline == NO_DEADLINE
                             ? NO_DEADLINE - (job->finish - job->arrival) * stretch
                             : (job->due - job->finish) * stretch;
        misses += margins[count] < 0;
        sum += margins[count++];
    }
    qsort(margins, (size_t)count, sizeof *margins, compare_ticks);
    EXPECT(figures->jobs == count && figures->misses == misses && figures->sum == sum,
           "seed %d: counts", (int)sample->seed);
    EXPECT(count == 0 || (figures->least == margins[0] && figures->greatest == margins[count - 1] &&
                          figures->middle[0] == margins[(count - 1) / 2] &&
                          figures->middle[1] == margins[count / 2]),
           "seed %d: order statistics", (int)sample->seed);
    free(margins);
}

START_TEST(margins_match_sorting_also_with_fine_ticks)
{
    for (uint64_t seed = 0; seed < 300; seed++) {
        struct sample sample = draw_sample(seed, 9);
        const ticks stretch = seed % 2 ? 1 : 1000000007;
        stretch_times(sample.system, &sample.sequence, stretch);
        opam_scheduler_free(sample.scheduler);
        sample.scheduler = opam_scheduler_new(sample.system);
        const struct simulation trial = {sample.system, sample.scheduler, &sample.sequence, 1,
                                         &sample.system->given};
        for (enum grouping grouping = BY_TASK; grouping <= BY_TYPE; grouping++) {
            struct margins figures[9];
            EXPECT(opam_measure_margins(&trial, grouping, figures), "failed");
            for (size_t group = 0;
                 group < (grouping == BY_TASK ? sample.system->task_count : TYPE_COUNT + 1);
                 group++)
                check_group(&sample, grouping, group, &figures[group], stretch);
        }
        free_sample(&sample);
    }
}
END_TEST

START_TEST(merging_is_in_order_across_windows)
{
    struct random random = random_seeded(1, STREAM_TASKS, 0);
    struct track tracks[4] = {{0}};
    opam_track_regular(&tracks[0], 0, (struct ratio){3, 1}, 200000);
    opam_track_regular(&tracks[1], 7, (struct ratio){100, 33}, 150000);
    opam_track_regular(&tracks[2], 5, (struct ratio){MAX_TICKS / 5, 1}, MAX_TICKS);
    for (ticks time = 0; tracks[3].count < 50000; time += random_between(&random, 0, 1))
        EXPECT(track_append(&tracks[3], time), "failed");

    struct merger merger = {0};
    struct arrivals window = {.count = 1};
    size_t next[4] = {0};
    ticks latest = 0;
    const struct sequence sequence = {NULL, 4, tracks};
    ck_assert(opam_merge_start(&merger, &sequence));
    while (window.count > 0) {
        ck_assert(opam_merge_next(&merger, &window));
        ck_assert_uint_lt(window.count, 40000);
        for (size_t i = 0; i < window.count; i++) {
            const ticks time = window.base + arrival_time(window.words[i]);
            const task_id task = arrival_task(window.words[i]);
            EXPECT(time >= latest && time == track_time(&tracks[task], next[task]++),
                   "out of order");
            latest = time;
        }
    }
    for (size_t task = 0; task < 4; task++)
        ck_assert_uint_eq(next[task], tracks[task].count);
    opam_merger_free(&merger);
    free(tracks[3].times);
}
END_TEST

SUITE("scheduler", jobs_match_the_plain_simulator,
      every_variant_reports_the_same_jobs_in_the_same_order,
      slices_account_for_all_running_and_blocking, margins_match_sorting_also_with_fine_ticks,
      merging_is_in_order_across_windows)
