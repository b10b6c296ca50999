/* The bounds under each kernel's own mutexes, against every schedule of tiny systems. The kernels
 * are modelled as they are written, with a priority that each thread carries. Every thread has one
 * job, which may arrive at any tick and end after any, and equals run in any order. */
#include <stdlib.h>
#include <string.h>

#include "analysis/analysis.h"
#include "model/link.h"
#include "support/dense_table.h"
#include "support/suite.h"

enum { MOST_THREADS = 5, LOCKS = 3, FREE = -1, LONGEST_SLEEP = 3, SLOTS = 1 << 19 };
enum thread_state { ABSENT, READY, WAITING, ASLEEP, DONE };

struct kernel_state {
    struct thread {
        int8_t state, priority;   /* the greater wins */
        int8_t executed, taken;   /* how many of its ticks, and of its locks */
        int8_t slept, sleep_left; /* how many of its waits it has begun, and the most left of one */
    } threads[MOST_THREADS];
    int8_t owners[LOCKS];
    int8_t saved[LOCKS]; /* under Zephyr, the owner's priority when it took the lock */
    int8_t cooperating;  /* the thread that ran last, if it may not be preempted */
};

struct explorer {
    const struct system *system;
    size_t victim;
    uint32_t round;
    struct slot {
        struct kernel_state state;
        uint32_t round;
        int longest;
    } * slots;
};

/* Zephyr's numbers run the other way, so the cooperative ones are those above 0 here. */
static int8_t base_priority(const struct system *system, size_t id)
{
    const int64_t priority = system->tasks[id].priority;
    return (int8_t)(system->highest == HIGHEST_MIN ? -priority : priority);
}

/* Whole-job locks come first. */
static struct section nth_section(const struct task *task, size_t n)
{
    return n < task->job_locks.count ? (struct section){task->job_locks.ids[n], 0, task->wcet}
                                     : task->sections[n - task->job_locks.count];
}

static int wanted_lock(const struct system *system, const struct kernel_state *state, size_t id)
{
    const struct task *task = &system->tasks[id];
    const struct thread *thread = &state->threads[id];
    if ((size_t)thread->taken == task->job_locks.count + task->section_count)
        return FREE;
    const struct section section = nth_section(task, (size_t)thread->taken);
    return section.start == thread->executed ? (int)section.lock : FREE;
}

static void take(struct kernel_state *state, size_t id, int lock)
{
    state->owners[lock] = (int8_t)id;
    state->saved[lock] = state->threads[id].priority;
    state->threads[id].taken++;
    state->threads[id].state = READY;
}

/* As RTEMS and Linux keep them: exactly, and along any chain of waiters. */
static void inherit_transitively(const struct system *system, struct kernel_state *state)
{
    for (size_t id = 0; id < system->task_count; id++)
        state->threads[id].priority = base_priority(system, id);
    for (size_t step = 0; step < LOCKS * system->task_count; step++) {
        const size_t id = step % system->task_count;
        if (state->threads[id].state != WAITING)
            continue;
        struct thread *owner = &state->threads[state->owners[wanted_lock(system, state, id)]];
        owner->priority = (int8_t)max_i64(owner->priority, state->threads[id].priority);
    }
}

static void give(const struct system *system, struct kernel_state *state, size_t id, int lock)
{
    const bool hands_over = system->kernel == KERNEL_ZEPHYR || system->kernel == KERNEL_RTEMS;
    state->owners[lock] = FREE;
    if (system->kernel == KERNEL_ZEPHYR)
        state->threads[id].priority = state->saved[lock];
    else if (!memchr(state->owners, (int)id, LOCKS))
        state->threads[id].priority = base_priority(system, id);
    state->saved[lock] = 0;
    size_t first = NOT_FOUND;
    for (size_t other = 0; other < system->task_count; other++) {
        struct thread *waiter = &state->threads[other];
        if (waiter->state != WAITING || wanted_lock(system, state, other) != lock)
            continue;
        if (first == NOT_FOUND || waiter->priority > state->threads[first].priority)
            first = other;
        waiter->state = system->kernel == KERNEL_LINUX ? READY : WAITING;
    }
    if (first != NOT_FOUND && hands_over)
        take(state, first, lock);
    else if (first != NOT_FOUND)
        state->threads[first].state = READY;
}

/* The thread takes the locks before it, and runs for a tick unless it must wait for one. */
static bool step(const struct system *system, struct kernel_state *state, size_t id, bool ends)
{
    const struct task *task = &system->tasks[id];
    struct thread *thread = &state->threads[id];
    state->cooperating = FREE;
    for (int lock; (lock = wanted_lock(system, state, id)) != FREE; take(state, id, lock)) {
        if (state->owners[lock] == FREE)
            continue;
        struct thread *owner = &state->threads[state->owners[lock]];
        owner->priority = (int8_t)max_i64(owner->priority, thread->priority);
        thread->state = WAITING;
        return false;
    }
    if ((size_t)thread->slept < task->wait_count &&
        task->waits[thread->slept].place == thread->executed) {
        thread->sleep_left = (int8_t)task->waits[thread->slept++].length;
        thread->state = ASLEEP;
        return false;
    }
    ends |= ++thread->executed == task->wcet;
    for (size_t n = (size_t)thread->taken; n-- > 0;) {
        const struct section section = nth_section(task, n);
        if (section_end(&section) == thread->executed ||
            (ends && section_end(&section) > thread->executed))
            give(system, state, id, (int)section.lock);
    }
    if (ends)
        *thread = (struct thread){DONE};
    else if (system->kernel == KERNEL_ZEPHYR && thread->priority > 0)
        state->cooperating = (int8_t)id;
    return true;
}

static bool may_run(const struct system *system, const struct kernel_state *state, size_t id)
{
    if (state->cooperating != FREE)
        return (size_t)state->cooperating == id;
    for (size_t other = 0; other < system->task_count; other++)
        if (state->threads[other].state == READY &&
            state->threads[other].priority > state->threads[id].priority)
            return false;
    return state->threads[id].state == READY;
}

static struct slot *slot_of(const struct explorer *explorer, const struct kernel_state *state)
{
    uint64_t words[5] = {0};
    memcpy(words, state, sizeof *state);
    size_t place =
        scramble(words[0] +
                 scramble(words[1] + scramble(words[2] + scramble(words[3] + scramble(words[4])))));
    for (size_t tried = 0;; place++) {
        struct slot *slot = &explorer->slots[place % SLOTS];
        if (slot->round != explorer->round || memcmp(&slot->state, state, sizeof *state) == 0)
            return slot;
        EXPECT(++tried < SLOTS, "the system is not tiny");
    }
}

/* False if a thread must wake first. */
static bool pass_tick(const struct system *system, struct kernel_state *state)
{
    for (struct thread *thread = state->threads; thread < state->threads + system->task_count;
         thread++)
        if (thread->state == ASLEEP && thread->sleep_left-- == 0)
            return false;
    return true;
}

static bool has_thread(const struct system *system, const struct kernel_state *state,
                       enum thread_state wanted)
{
    bool found = false;
    for (size_t id = 0; id < system->task_count; id++)
        found |= state->threads[id].state == (int8_t)wanted;
    return found;
}

/* The most ticks that the victim's job can still be pending. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static int longest_response(struct explorer *explorer, struct kernel_state state)
{
    const struct system *system = explorer->system;
    const int8_t victim = state.threads[explorer->victim].state;
    if (victim == DONE)
        return 0;
    if (system->kernel == KERNEL_RTEMS || system->kernel == KERNEL_LINUX)
        inherit_transitively(system, &state);
    struct slot *slot = slot_of(explorer, &state);
    if (slot->round == explorer->round)
        return slot->longest;
    *slot = (struct slot){state, explorer->round};
    struct kernel_state idle = state;
    if (!has_thread(system, &state, READY) && has_thread(system, &state, ASLEEP) &&
        pass_tick(system, &idle))
        slot->longest = (victim != ABSENT) + longest_response(explorer, idle);
    for (size_t id = 0; id < system->task_count; id++) {
        const bool arrives = state.threads[id].state == ABSENT;
        const bool comes = arrives || state.threads[id].state == ASLEEP;
        for (int ends = 0; ends < (comes ? 1 : may_run(system, &state, id) ? 2 : 0); ends++) {
            struct kernel_state next = state;
            if (arrives)
                next.threads[id].priority = base_priority(system, id);
            if (comes) {
                next.threads[id].state = READY;
                next.threads[id].sleep_left = 0;
            }
            const bool ran = !comes && step(system, &next, id, ends);
            if (!ran || pass_tick(system, &next))
                slot->longest = (int)max_i64(slot->longest, (ran && victim != ABSENT) +
                                                                longest_response(explorer, next));
        }
    }
    return slot->longest;
}

static void relink(struct system *system)
{
    struct link_fault fault;
    struct error error;
    ck_assert(opam_system_link(system, &fault, &error));
}

/* The same order, with the highest one or two cooperative. */
static void renumber_for_zephyr(struct system *system, struct random *random)
{
    const int64_t lowest_cooperative =
        (int64_t)system->task_count + 1 - random_between(random, 0, 3);
    system->highest = HIGHEST_MIN;
    for (struct task *task = system->tasks; task < system->tasks + system->task_count; task++) {
        task->priority = lowest_cooperative - 1 - task->priority;
        task->preemptive = task->priority >= 0;
    }
    relink(system);
}

static void check_kernel(const char *kernel)
{
    const char *factor = getenv("WORST_CASE_FACTOR");
    struct dense_recipe recipe = {
        4, 4, 5, .kernel = kernel, .protocols = "i", .nested = 0.5, .equal = 0.1};
    struct explorer explorer = {.slots = calloc(SLOTS, sizeof *explorer.slots)};
    size_t tasks = 0;
    size_t bounded = 0;
    for (uint64_t seed = 0; seed < 700 * (factor ? strtoull(factor, NULL, 10) : 1); seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 0);
        struct dense_table table;
        recipe.locks = seed % 2 ? 2 : LOCKS;
        recipe.whole_job = seed % 3 ? 0.05 : 0.5;
        recipe.waits = seed % 5 ? 0 : 0.4;
        recipe.longest_wcet = seed % 5 ? 5 : 3;
        struct system *system = dense_table(&table, &recipe, &random);
        for (struct task *task = system->tasks; task < system->tasks + system->task_count; task++)
            for (size_t k = 0; k < task->wait_count; k++)
                task->waits[k].length = min_i64(task->waits[k].length, LONGEST_SLEEP);
        relink(system);
        if (system->kernel == KERNEL_ZEPHYR)
            renumber_for_zephyr(system, &random);
        struct analysis *analysis = opam_analysis_new(system);
        const struct bound *bounds = opam_analysis_bounds(analysis, &system->given);
        explorer.system = system;
        for (size_t rank = 0; rank < system->task_count - 1; rank++, tasks++) {
            explorer.victim = system->given.order[rank];
            if (bounds[explorer.victim].response == NEVER)
                continue;
            explorer.round++;
            const int worst =
                longest_response(&explorer, (struct kernel_state){.owners = {FREE, FREE, FREE},
                                                                  .cooperating = FREE});
            EXPECT(worst <= bounds[explorer.victim].response &&
                       worst >= system->tasks[explorer.victim].wcet,
                   "seed %d: t%zu takes %d against %d, in\n%s", (int)seed, explorer.victim, worst,
                   (int)bounds[explorer.victim].response, table.text);
            bounded++;
        }
        opam_analysis_free(analysis);
        fixture_free(&table.fixture);
    }
    free(explorer.slots);
    ck_assert_uint_gt(bounded, tasks / 2);
}

START_TEST(freertos_passes_no_bound)
{
    check_kernel("freertos");
}

START_TEST(zephyr_before_its_mutexes_were_rewritten_passes_no_bound)
{
    check_kernel("zephyr");
}

START_TEST(rtems_passes_no_bound)
{
    check_kernel("rtems");
}

START_TEST(linux_passes_no_bound)
{
    check_kernel("linux");
}

SUITE("kernels", freertos_passes_no_bound, zephyr_before_its_mutexes_were_rewritten_passes_no_bound,
      rtems_passes_no_bound, linux_passes_no_bound)
