/* Causes, headroom and the chance of a miss, on seeded systems. */
#include <math.h>

#include "analysis/analysis.h"
#include "analysis/causes.h"
#include "analysis/faults.h"
#include "analysis/headroom.h"
#include "support/fixture.h"
#include "support/random_system.h"
#include "support/suite.h"

enum { MOST_TASKS = 8 };

static void check_delays(struct analysis *analysis, task_id id, const struct bound *bound, int seed)
{
    const struct system *system = opam_analysis_system(analysis);
    const struct delay *delays = NULL;
    const size_t count = opam_analysis_delays(analysis, id, &delays);
    ticks by_kind[DELAY_WAIT + 1] = {0};
    ticks sum = 0;
    for (size_t i = 0; i < count; i++) {
        const bool own = delays[i].kind == DELAY_OWN || delays[i].kind == DELAY_JITTER ||
                         delays[i].kind == DELAY_WAIT;
        EXPECT(delays[i].time > 0 && (i == 0 || delays[i].time <= delays[i - 1].time) &&
                   own == (delays[i].source == id),
               "seed %d: task %d has a wrong row", seed, id);
        by_kind[delays[i].kind] += delays[i].time;
        sum += delays[i].time;
    }
    if (bound->response == NEVER) {
        EXPECT(count == 0, "seed %d: task %d has causes but no bound", seed, id);
        return;
    }
    EXPECT(sum == bound->response && by_kind[DELAY_OWN] >= job_length(&system->tasks[id]) &&
               by_kind[DELAY_WAIT] == system->tasks[id].wait_time &&
               by_kind[DELAY_JITTER] <= system->tasks[id].jitter,
           "seed %d: the causes of task %d add up to %d, not %d", seed, id, (int)sum,
           (int)bound->response);
    EXPECT(bound->verdict != VERDICT_NO || bound->largest.time == delays[0].time,
           "seed %d: task %d names another cause", seed, id);
}

START_TEST(causes_add_up_to_the_bound)
{
    for (int seed = 0; seed < 5000; seed++) {
        struct random random = random_seeded((uint64_t)seed, STREAM_TASKS, 0);
        struct system *system = random_system(&random, MOST_TASKS, WITH_ALL_RULES);
        struct analysis *analysis = opam_analysis_new(system);
        const struct bound *bounds = opam_analysis_bounds(analysis, &system->given);
        for (size_t id = 0; id < system->task_count; id++)
            check_delays(analysis, (task_id)id, &bounds[id], seed);
        opam_analysis_free(analysis);
        opam_system_free(system);
    }
}

/* Runs independent tasks from a common start, tick by tick, and counts who runs between the
 * arrival and the finish of the victim's first job that takes `response`. */
static void count_runners(const struct system *system, task_id victim, ticks response, ticks *ran)
{
    enum { LONGEST = 20000 };
    static task_id runners[LONGEST];
    ticks done[MOST_TASKS] = {0};
    for (ticks now = 0; now < LONGEST; now++) {
        const task_id *id = system->given.order;
        while (done[*id] == (now / system->tasks[*id].min_gap + 1) * system->tasks[*id].wcet)
            EXPECT(*id++ != victim, "the busy window has no such job");
        const struct task *task = &system->tasks[*id];
        const ticks arrival = done[*id]++ / task->wcet * task->min_gap;
        runners[now] = *id;
        if (*id == victim && done[*id] % task->wcet == 0 && now + 1 - arrival == response) {
            for (ticks time = arrival; time <= now; time++)
                ran[runners[time]]++;
            return;
        }
    }
    ck_abort_msg("the busy window is too long");
}

START_TEST(causes_are_what_runs_after_the_worst_job_arrives)
{
    size_t later_jobs = 0;
    for (int seed = 0; seed < 6000; seed++) {
        struct random random = random_seeded((uint64_t)seed, STREAM_TASKS, 0);
        struct system *system = random_system(&random, 4, 0);
        struct analysis *analysis = opam_analysis_new(system);
        const task_id victim = system->given.order[system->task_count - 1];
        const ticks response = opam_analysis_bounds(analysis, &system->given)[victim].response;
        const struct delay *delays = NULL;
        const size_t count = opam_analysis_delays(analysis, victim, &delays);
        ticks ran[MOST_TASKS] = {0};
        if (count > 0)
            count_runners(system, victim, response, ran);
        for (size_t i = 0; i < count; i++)
            EXPECT(delays[i].time == ran[delays[i].source], "seed %d: task %d ran for %d, not %d",
                   seed, delays[i].source, (int)ran[delays[i].source], (int)delays[i].time);
        later_jobs += ran[victim] > system->tasks[victim].wcet;
        opam_analysis_free(analysis);
        opam_system_free(system);
    }
    ck_assert_uint_gt(later_jobs, 50);
}

/* The first hard task that is not proved, `suspect` before the others; NO_TASK if there is none. */
static task_id unproved_task(const struct system *system, task_id suspect)
{
    struct analysis *analysis = opam_analysis_new(system);
    const struct bound *bounds = opam_analysis_bounds(analysis, &system->given);
    task_id found = NO_TASK;
    for (size_t id = 0; id < system->task_count; id++)
        if (system->tasks[id].hard && bounds[id].verdict != VERDICT_YES &&
            (found == NO_TASK || id == suspect))
            found = (task_id)id;
    opam_analysis_free(analysis);
    return found;
}

static task_id unproved_with(struct system *system, size_t id, ticks wcet, task_id suspect)
{
    struct task *task = &system->tasks[id];
    const ticks given = task->wcet;
    task_id found = NO_TASK;
    for (int pass = 0; pass < 2; pass++) {
        task->wcet = pass == 0 ? wcet : given;
        for (size_t i = 0; i < task->section_count; i++)
            task->sections[i].length =
                task->sections[i].whole_job ? task->wcet : task->sections[i].length;
        found = pass == 0 ? unproved_task(system, suspect) : found;
    }
    return found;
}

START_TEST(a_task_is_proved_at_its_greatest_wcet_and_not_at_one_tick_more)
{
    size_t grown = 0;
    size_t cut = 0;
    for (int seed = 0; seed < 700; seed++) {
        struct random random = random_seeded((uint64_t)seed, STREAM_TASKS, 0);
        struct system *system = random_system(&random, 5, WITH_ALL_RULES);
        struct headroom found[MOST_TASKS];
        ck_assert(opam_find_wcet_headroom(system, found, NULL));
        for (size_t id = 0; id < system->task_count; id++) {
            const ticks most = found[id].most;
            const ticks good = most == NEVER ? 1000000 : most;
            const ticks bad = most == 0 ? system->tasks[id].wcet : good + 1;
            EXPECT(most == 0 || unproved_with(system, id, good, NO_TASK) == NO_TASK,
                   "seed %d: task %zu is not proved at %d", seed, id, (int)good);
            EXPECT(unproved_with(system, id, bad, found[id].limited_by) == found[id].limited_by,
                   "seed %d: task %zu has another limit at %d", seed, id, (int)bad);
            grown += most > system->tasks[id].wcet && most != NEVER;
            cut += most > 0 && most < system->tasks[id].wcet;
        }
        opam_system_free(system);
    }
    ck_assert_uint_gt(grown, 200);
    ck_assert_uint_gt(cut, 50);
}

/* On a tick a thousand times finer. */
static bool is_proved_at_scale(uint64_t seed, unsigned features, int64_t thousandths)
{
    struct random random = random_seeded(seed, STREAM_TASKS, 0);
    struct system *system = random_system(&random, 5, features);
    struct sequence sequence;
    ck_assert(opam_sequence_init(&sequence, system));
    stretch_times(system, &sequence, 1000);
    for (struct task *task = system->tasks; task < system->tasks + system->task_count; task++) {
        task->wcet = task->wcet / 1000 * thousandths;
        task->final_region = task->final_region / 1000 * thousandths;
        for (size_t i = 0; i < task->section_count; i++) {
            task->sections[i].start = task->sections[i].start / 1000 * thousandths;
            task->sections[i].length = task->sections[i].length / 1000 * thousandths;
        }
    }
    const bool proved = unproved_task(system, NO_TASK) == NO_TASK;
    opam_sequence_free(&sequence);
    opam_system_free(system);
    return proved;
}

START_TEST(a_core_is_proved_at_its_greatest_scale_and_not_at_a_thousandth_more)
{
    const unsigned features = WITH_EVERYTHING & ~(WITH_CORES | WITH_BOUND_CORES);
    size_t limited = 0;
    for (uint64_t seed = 0; seed < 500; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 0);
        struct system *system = random_system(&random, 5, features);
        struct core_headroom core;
        ck_assert(opam_find_core_headroom(system, &core));
        const int64_t most = core.scale.most;
        EXPECT(most == NEVER || ((most == 0 || is_proved_at_scale(seed, features, most)) &&
                                 !is_proved_at_scale(seed, features, most + 1)),
               "seed %d: the scale is not %d", (int)seed, (int)most);
        limited += most > 0 && most != NEVER;
        opam_system_free(system);
    }
    ck_assert_uint_gt(limited, 200);
}

static long double poisson(int faults, long double mean)
{
    return expl(-mean) * powl(mean, faults) / tgammal(faults + 1);
}

/* The published recursion, which subtracts, and so serves only for chances that are not tiny. */
static double published_chance(struct trials *trials, size_t rank, long double rate)
{
    const struct system *system = opam_analysis_system(trials->analysis);
    const task_id id = system->given.order[rank];
    ticks cost = 0;
    for (size_t above = 0; !system->tasks[id].preemptive && above <= rank; above++)
        cost = max_i64(cost, system->tasks[system->given.order[above]].wcet);
    cost += system->fault_cost;
    ticks responses[200];
    long double chances[200];
    long double left = 1;
    for (int k = 0;; k++) {
        responses[k] = opam_trials_bound(trials, (struct trial){id, rank, k * cost},
                                         system->tasks[id].deadline);
        if (responses[k] == NEVER)
            return (double)left;
        chances[k] = poisson(k, rate * responses[k]);
        for (int j = 0; j < k; j++)
            chances[k] -= chances[j] * poisson(k - j, rate * (responses[k] - responses[j]));
        left -= chances[k];
    }
}

START_TEST(the_chance_of_a_miss_is_that_of_the_published_recursion)
{
    size_t telling = 0;
    for (int seed = 0; seed < 300; seed++) {
        struct random random = random_seeded((uint64_t)seed, STREAM_TASKS, 0);
        struct system *system = random_system(&random, 4, WITH_NONPREEMPTIVE | WITH_JITTER);
        system->fault_rate = 300 * random_unit(&random);
        system->fault_cost = random_between(&random, 1, 4);
        struct analysis *analysis = opam_analysis_new(system);
        const size_t rank = random_below(&random, system->task_count);
        (void)opam_analysis_bounds(analysis, &system->given);
        const double chance =
            opam_analysis_bound_miss_probability(analysis, system->given.order[rank]);
        struct trials trials = opam_trials_start(analysis);
        opam_trials_prepare(&trials, &system->given);
        const double expected = published_chance(&trials, rank, system->fault_rate / 1000);
        EXPECT(fabs(chance - expected) <= 1e-12, "seed %d: %g, not %g", seed, chance, expected);
        telling += chance > 1e-6 && chance < 1;
        opam_analysis_free(analysis);
        opam_system_free(system);
    }
    ck_assert_uint_gt(telling, 80);
}

/* Two faults fit. Three come within R(0) = 1, R(1) = 2 and R(2) = 3 ms, at least one in the first
 * and two in the first two, in 16 of the 27 ways, so the chance is near 16 x^3 / 3!. */
START_TEST(a_tiny_chance_keeps_its_digits)
{
    struct fixture fixture;
    fixture_load(&fixture, "task,wcet,period,deadline,fault_rate,fault_cost\na,1,10,3,0.00001,1\n");
    struct analysis *analysis = opam_analysis_new(fixture.system);
    (void)opam_analysis_bounds(analysis, &fixture.system->given);
    ck_assert_double_eq_tol(opam_analysis_bound_miss_probability(analysis, 0) * 1e24, 16.0 / 6,
                            1e-6);
    opam_analysis_free(analysis);
    fixture_free(&fixture);
}

SUITE("views", causes_add_up_to_the_bound, causes_are_what_runs_after_the_worst_job_arrives,
      a_task_is_proved_at_its_greatest_wcet_and_not_at_one_tick_more,
      a_core_is_proved_at_its_greatest_scale_and_not_at_a_thousandth_more,
      the_chance_of_a_miss_is_that_of_the_published_recursion, a_tiny_chance_keeps_its_digits)
