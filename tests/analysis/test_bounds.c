/* The bounds against the published test, and at the limits of time and load. */
#include "analysis/headroom.h"
#include "analysis/streams.h"
#include "assign/assign.h"
#include "model/link.h"
#include "support/plain_analysis.h"
#include "support/random_system.h"
#include "support/suite.h"

enum { MOST_TASKS = 12 };

/* Returns how many bounds were compared: down to the first that passes its period. */
static size_t compare_with_guan(const struct system *system, const struct bound *bounds)
{
    ticks responses[MOST_TASKS] = {0};
    for (size_t rank = 0; rank < system->task_count; rank++) {
        const task_id id = system->given.order[rank];
        while (!plain_fits_window(system, system->given.order, rank, responses, responses[id]))
            if (++responses[id] > system->tasks[id].min_gap)
                return rank;
        EXPECT(bounds[id].response == responses[id], "task %d has %d, not %d", id,
               (int)bounds[id].response, (int)responses[id]);
    }
    return system->task_count;
}

START_TEST(one_queue_gives_the_bounds_of_guan_et_al)
{
    size_t compared = 0;
    for (uint64_t seed = 0; seed < 3000; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 0);
        struct system *system = random_system(&random, MOST_TASKS, 0);
        system->cores = 2 + random_below(&random, 4);
        for (struct task *task = system->tasks; task < system->tasks + system->task_count; task++) {
            task->min_gap = task->period.numerator *= 5;
            task->wcet = random_between(&random, 1, task->min_gap / 2);
        }
        system->tick_is_stated = true;
        struct analysis *analysis = opam_analysis_new(system);
        compared += compare_with_guan(system, opam_analysis_bounds(analysis, &system->given));
        opam_analysis_free(analysis);
        opam_system_free(system);
    }
    ck_assert_uint_gt(compared, 10000);
}

static ticks longest_time(const struct system *system)
{
    ticks longest = 1;
    for (const struct task *task = system->tasks; task < system->tasks + system->task_count;
         task++) {
        const ticks times[] = {task->deadline,   task->max_gap,      task->jitter, task->end_to_end,
                               task->chain_work, task->chain_jitter, task->offset};
        for (size_t i = 0; i < COUNT_OF(times); i++)
            longest = times[i] == NO_DEADLINE ? longest : max_i64(longest, times[i]);
    }
    return longest;
}

/* Under the sanitisers this also finds any overflow. */
START_TEST(times_up_to_the_limit_give_the_same_verdicts)
{
    for (uint64_t seed = 0; seed < 2000; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 1);
        struct system *system = random_system(&random, 6, WITH_ALL_RULES);
        struct analysis *small = opam_analysis_new(system);
        const struct bound *before = opam_analysis_bounds(small, &system->given);
        const ticks factor = MAX_TICKS / longest_time(system);
        struct track tracks[MOST_TASKS] = {0};
        struct sequence none = {NULL, system->task_count, tracks};
        system->horizon = system->scale = 1;
        stretch_times(system, &none, factor);
        struct headroom by_task[MOST_TASKS];
        struct core_headroom by_queue[MAX_CORES];
        ck_assert(seed % 20 > 0 || (opam_find_wcet_headroom(system, by_task, NULL) &&
                                    opam_find_core_headroom(system, by_queue)));
        struct analysis *large = opam_analysis_new(system);
        const struct bound *after = opam_analysis_bounds(large, &system->given);
        const bool scales = system->cores == 1 || system->bound;
        for (size_t id = 0; id < system->task_count; id++) {
            const wide expected = (wide)before[id].response * factor;
            EXPECT(after[id].response >= system->tasks[id].wcet &&
                       (!scales || after[id].response >= expected || after[id].response == NEVER),
                   "seed %d: task %zu has too low a bound", (int)seed, id);
            EXPECT(!opam_analysis_is_exact(large) || after[id].verdict == before[id].verdict ||
                       after[id].verdict == VERDICT_UNKNOWN,
                   "seed %d: task %zu has another verdict", (int)seed, id);
        }
        struct assignment found = opam_assignment_new(&system->arena, system, &system->given);
        opam_assign(large, (enum assign_method)(seed % ASSIGN_COUNT), &found);
        opam_analysis_free(small);
        opam_analysis_free(large);
        opam_system_free(system);
    }
}

/* A chain of any priorities, cores and preemption, which ends just within its period. */
static struct system *lone_chain(struct random *random)
{
    const size_t count = 2 + random_below(random, 5);
    struct system *system = opam_system_new(count);
    system->cores = 1 + random_below(random, 3);
    system->bound = random_chance(random, 0.5);
    opam_order_random(system->given.order, count, random);
    ticks period = random_between(random, 0, 2);
    for (size_t id = 0; id < count; id++) {
        struct task *task = &system->tasks[id];
        period += task->wcet = task->deadline = random_between(random, 1, 9);
        task->arrives = id > 0 ? ARRIVES_BY_TRIGGER : ARRIVES_BY_PERIOD;
        task->preemptive = random_chance(random, 0.7);
        task->core = system->bound ? (uint16_t)random_below(random, system->cores) : 0;
        task->triggers = (struct id_list){id + 1 < count, ARENA_NEW(&system->arena, uint32_t, 1)};
        task->triggers.ids[0] = (uint32_t)id + 1;
        system->tasks[system->given.order[id]].priority = -(int64_t)id;
    }
    system->tasks->min_gap = system->tasks->max_gap = period;
    system->tasks->period = (struct ratio){period, 1};
    struct link_fault fault;
    struct error error;
    EXPECT(opam_system_link(system, &fault, &error), "%s", error.message);
    return system;
}

START_TEST(a_lone_chain_never_waits)
{
    for (uint64_t seed = 0; seed < 3000; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 0);
        struct system *system = lone_chain(&random);
        struct analysis *analysis = opam_analysis_new(system);
        const struct bound *bounds = opam_analysis_bounds(analysis, &system->given);
        ticks sum = 0;
        for (size_t id = 0; id < system->task_count; id++)
            EXPECT(bounds[id].response == system->tasks[id].wcet &&
                       bounds[id].end_to_end == (sum += system->tasks[id].wcet),
                   "seed %d: task %zu has %d", (int)seed, id, (int)bounds[id].response);
        opam_analysis_free(analysis);
        opam_system_free(system);
    }
}

START_TEST(a_chain_takes_at_most_the_sum_of_its_bounds)
{
    size_t tighter = 0;
    for (uint64_t seed = 0; seed < 3000; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 0);
        struct system *system = random_system_with(&random, 8, WITH_EVERYTHING, WITH_TRIGGERS);
        struct analysis *analysis = opam_analysis_new(system);
        const struct bound *bounds = opam_analysis_bounds(analysis, &system->given);
        wide before[MOST_TASKS] = {0};
        for (size_t i = 0; i < system->task_count; i++) {
            const task_id id = system->trigger_order[i];
            const struct id_list *next = &system->tasks[id].triggers;
            const wide sum = before[id] + bounds[id].response;
            EXPECT(bounds[id].end_to_end <= sum, "seed %d: task %d", (int)seed, id);
            tighter += bounds[id].end_to_end < sum && sum < NEVER;
            for (size_t k = 0; k < next->count; k++)
                before[next->ids[k]] = sum > before[next->ids[k]] ? sum : before[next->ids[k]];
        }
        opam_analysis_free(analysis);
        opam_system_free(system);
    }
    ck_assert_uint_gt(tighter, 200);
}

START_TEST(packed_streams_bring_the_same_work_at_every_edge)
{
    enum { MOST = 9 };
    struct random random = random_seeded(1, STREAM_TASKS, 0);
    size_t compared = 0;
    for (int trial = 0; trial < 20000; trial++) {
        struct stream streams[MOST];
        struct packed_streams packed[MOST / PACKED + 1];
        const size_t count = 1 + random_below(&random, MOST);
        for (size_t i = 0; i < count; i++) {
            const ticks period =
                random_between(&random, MOST, (ticks)16 << random_below(&random, 44));
            streams[i] = (struct stream){{period, 1},
                                         1,
                                         period / MOST,
                                         random_between(&random, 0, period),
                                         .task = (task_id)i};
        }
        const ticks until = opam_pack_streams(packed, streams, count, 0);
        const struct stream *aimed = &streams[count - 1];
        const ticks time = random_between(&random, 0, max_i64(0, until));
        const ticks edge = time - time % aimed->period.numerator - aimed->jitter;
        for (ticks end = max_i64(1, edge - 1); end <= edge + 1 && end < until; end++, compared++) {
            ticks work = 0;
            for (size_t i = 1; i < count; i++)
                work += stream_arrivals(&streams[i], end) * streams[i].work;
            EXPECT(opam_packed_work(packed, count, end) == work, "trial %d differs", trial);
        }
    }
    ck_assert_uint_gt(compared, 10000);
}

SUITE("bounds", a_lone_chain_never_waits, a_chain_takes_at_most_the_sum_of_its_bounds,
      one_queue_gives_the_bounds_of_guan_et_al, times_up_to_the_limit_give_the_same_verdicts,
      packed_streams_bring_the_same_work_at_every_edge)
