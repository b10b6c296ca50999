#include "support/random_rules.h"

#include <stdlib.h>

#include "model/assignment.h"
#include "support/suite.h"

enum { LOCKS = 3, MOST_DRAWN_SECTIONS = 4, MOST_DRAWN_WAITS = 3 };

static void draw_protocols(struct system *system, struct random *random, unsigned features)
{
    static const char *const names[LOCKS] = {"r0", "r1", "r2"};
    system->lock_count = LOCKS;
    system->locks = ARENA_NEW(&system->arena, struct lock, LOCKS);
    for (size_t lock = 0; lock < LOCKS; lock++) {
        struct lock *drawn = &system->locks[lock];
        *drawn = (struct lock){names[lock], system->protocol, true};
        if (features & WITH_MIXED_PROTOCOLS)
            drawn->protocol = random_chance(random, 0.1)   ? PROTOCOL_NONE
                              : random_chance(random, 0.5) ? PROTOCOL_INHERIT
                                                           : PROTOCOL_CEILING;
        /* The last locks spin, since those that block may not lie inside them. */
        if ((features & WITH_SPIN_LOCKS) &&
            (random_chance(random, 0.4) || (lock > 0 && lock_spins(drawn - 1))))
            drawn->protocol = random_chance(random, 0.5) ? PROTOCOL_SPIN : PROTOCOL_MASK;
    }
}

/* Mostly a lock with a higher number lies inside, so that few systems can deadlock. */
static void draw_sections(struct system *system, struct task *task, struct random *random,
                          bool nested)
{
    task->sections = ARENA_NEW(&system->arena, struct section, MOST_DRAWN_SECTIONS);
    if (task->job_locks.count > 0 && (!nested || random_chance(random, 0.5)))
        return;
    const uint32_t least =
        task->job_locks.count ? task->job_locks.ids[task->job_locks.count - 1] + 1 : 0;
    for (ticks free = 0; least < LOCKS && free < task->wcet &&
                         task->section_count + 2 <= MOST_DRAWN_SECTIONS &&
                         random_chance(random, 0.7);) {
        struct section outer = {least + (uint32_t)random_below(random, LOCKS - least)};
        outer.start =
            random_chance(random, 0.4) ? free : random_between(random, free, task->wcet - 1);
        outer.length = random_between(random, 1, task->wcet - outer.start);
        task->sections[task->section_count++] = outer;
        free = section_end(&outer);
        struct section inner = {(uint32_t)random_below(random, LOCKS),
                                random_between(random, outer.start, free - 1)};
        inner.length = random_between(random, 1, free - inner.start);
        if (nested &&
            (inner.lock > outer.lock || (inner.lock < outer.lock && random_chance(random, 0.1))))
            task->sections[task->section_count++] = inner;
    }
}

static bool draw_flag(struct random *random, unsigned features, unsigned feature, double chance)
{
    return (features & feature) && random_chance(random, chance);
}

static void draw_arrival_rules(struct task *task, struct random *random, unsigned features)
{
    if (draw_flag(random, features, WITH_JITTER, 0.5))
        task->jitter = random_between(random, 1, random_chance(random, 0.8) ? 5 : 25);
    if (draw_flag(random, features, WITH_SHORT_JOBS, 0.7))
        task->bcet = random_between(random, 1, task->wcet);
    if (task->arrives == ARRIVES_FREELY && draw_flag(random, features, WITH_BURSTS, 0.4)) {
        task->burst = random_between(random, 2, 3);
        task->min_gap = task->period.numerator *= task->burst;
        task->max_gap *= task->burst;
    }
    if (task->arrives == ARRIVES_BY_TRIGGER && draw_flag(random, features, WITH_END_TO_END, 0.7))
        task->end_to_end = random_between(random, task->wcet, 2 * task->deadline);
}

static void make_background(struct task *task)
{
    task->type = TYPE_BACKGROUND;
    task->arrives = ARRIVES_IN_BACKGROUND;
    task->deadline = NO_DEADLINE;
    task->hard = task->isr = false;
    task->min_gap = task->max_gap = task->offset = 0;
    task->period = (struct ratio){0, 0};
    task->burst = 1;
    task->above.count = 0;
}

static void draw_task_rules(struct system *system, struct task *task, struct random *random,
                            unsigned features)
{
    const int64_t count = (int64_t)system->task_count;
    task->isr = draw_flag(random, features, WITH_HANDLERS, 0.25);
    if (features & WITH_SHARED_LEVELS)
        task->priority = (task->priority + random_between(random, 0, 1)) / 2;
    task->has_threshold = !task->isr && draw_flag(random, features, WITH_THRESHOLDS, 0.5);
    task->threshold = task->has_threshold ? random_between(random, task->priority, count) : 0;
    if (draw_flag(random, features, WITH_FINAL_REGIONS, 0.5))
        task->final_region = random_between(random, 1, task->wcet);
    draw_arrival_rules(task, random, features);
    if (features & WITH_SECTIONS)
        draw_sections(system, task, random, features & WITH_NESTING);
    if (task->arrives == ARRIVES_FREELY && task->triggers.count == 0 &&
        draw_flag(random, features, WITH_BACKGROUND, task->priority <= 1 ? 0.8 : 0.05))
        make_background(task);
}

/* A row joins an earlier row's thread, and takes its priority and its core. */
static void join_thread(struct system *system, size_t id, struct random *random)
{
    static const char *const names[] = {"w0", "w1", "w2", "w3"};
    struct task *task = &system->tasks[id];
    const task_id first = system->tasks[random_below(random, min_size(id, COUNT_OF(names)))].thread;
    struct task *head = &system->tasks[first];
    if (head->isr != task->isr || head->type == TYPE_BACKGROUND || task->type == TYPE_BACKGROUND)
        return;
    task->thread = first;
    task->thread_name = head->thread_name = names[first];
    task->priority = head->priority;
    task->core = head->core;
    task->threshold = task->has_threshold ? max_i64(task->threshold, task->priority) : 0;
    for (size_t other = 0; other < system->task_count; other++)
        system->tasks[other].above.count *= other < first || other > id;
}

static bool may_sleep_in(const struct system *system, uint32_t lock)
{
    const enum protocol protocol = system->locks ? system->locks[lock].protocol : system->protocol;
    return protocol == PROTOCOL_NONE || protocol == PROTOCOL_INHERIT;
}

static void draw_waits(struct system *system, struct task *task, struct random *random)
{
    task->waits = ARENA_NEW(&system->arena, struct wait, MOST_DRAWN_WAITS);
    for (size_t i = 0; i < MOST_DRAWN_WAITS && random_chance(random, 0.5); i++) {
        struct wait wait = {random_between(random, 1, random_chance(random, 0.8) ? 4 : 12),
                            random_between(random, 0, task->wcet - 1), NO_RESOURCE};
        bool allowed = !task->isr && task->final_region == 0;
        for (size_t k = 0; k < task->job_locks.count; k++)
            allowed &= may_sleep_in(system, task->job_locks.ids[k]);
        for (const struct section *section = task->sections;
             section && section < task->sections + task->section_count; section++) {
            if (section->start <= wait.place && wait.place < section_end(section)) {
                allowed &= may_sleep_in(system, section->lock);
                wait.lock = section->lock;
            }
        }
        if (allowed)
            task->waits[task->wait_count++] = wait;
    }
}

/* No thread can be above a handler, and proposals rank background tasks last. */
static void drop_impossible_wishes(const struct system *system, struct task *task)
{
    size_t kept = 0;
    for (size_t k = 0; k < task->above.count; k++)
        if (task->isr == system->tasks[task->above.ids[k]].isr && !task->isr)
            task->above.ids[kept++] = task->above.ids[k];
    task->above.count = kept;
}

void draw_kernel_rules(struct system *system, struct random *random, unsigned features)
{
    system->overlap = system->overlap && random_chance(random, 0.3);
    if (system->overlap)
        features &= ~(unsigned)(WITH_SECTIONS | WITH_SPIN_LOCKS | WITH_THRESHOLDS |
                                WITH_FINAL_REGIONS | WITH_JITTER | WITH_THREADS | WITH_WAITS);
    if (features & (WITH_SECTIONS | WITH_MIXED_PROTOCOLS | WITH_SPIN_LOCKS))
        draw_protocols(system, random, features);
    if ((features & WITH_SHARED_LEVELS) && !system->overlap)
        system->ties = random_chance(random, 0.7)   ? TIES_FIFO
                       : random_chance(random, 0.5) ? TIES_ROWS
                                                    : TIES_UNSTATED;
    system->switch_cost = draw_flag(random, features, WITH_SWITCH_COST, 0.5);
    int64_t priorities[MAX_TASKS];
    for (size_t id = 0; id < system->task_count; id++) {
        draw_task_rules(system, &system->tasks[id], random, features);
        if (id > 0 && draw_flag(random, features, WITH_THREADS, 0.4))
            join_thread(system, id, random);
        if (features & WITH_WAITS)
            draw_waits(system, &system->tasks[id], random);
        priorities[id] = system->tasks[id].priority;
    }
    system->has_isr_limit = features & WITH_ISR_LIMIT;
    if (system->has_isr_limit)
        system->isr_limit = random_between(random, 0, (int64_t)system->task_count);
    /* Few handlers above the limit would otherwise be free of locks. */
    for (struct task *task = system->tasks; task < system->tasks + system->task_count; task++)
        if (is_above_isr_limit(system, task) && random_chance(random, 0.9))
            task->job_locks.count = task->section_count = 0;
    for (size_t id = 0; id < system->task_count; id++)
        drop_impossible_wishes(system, &system->tasks[id]);
    opam_assignment_from_priorities(&system->given, system, priorities);
}

static void draw_bursts(struct track *track, const struct task *task, struct random *random)
{
    struct track bursts = {0};
    for (size_t k = 0; k < track->count; k++)
        for (int64_t n = random_chance(random, 0.6) ? task->burst
                                                    : random_between(random, 1, task->burst);
             n > 0; n--)
            EXPECT(track_append(&bursts, track->times[k]), "out of memory");
    free(track->times);
    *track = bursts;
}

/* The extremes are where the worst cases lie. */
static ticks draw_extreme(struct random *random, ticks least, ticks most)
{
    const double kind = random_unit(random);
    return kind < 0.3 ? least : kind < 0.7 ? most : random_between(random, least, most);
}

void draw_job_details(struct sequence *sequence, const struct system *system, struct random *random)
{
    const bool shortens_waits = uses(system, FEATURE_WAITS) && random_chance(random, 0.5);
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        struct track *track = &sequence->tracks[id];
        if (task->burst > 1)
            draw_bursts(track, task, random);
        for (ticks time = 0;
             task->arrives == ARRIVES_IN_BACKGROUND &&
             (time += random_between(random, 0, 6 * task->wcet + 8)) <= system->horizon;)
            EXPECT(track_append(track, time), "out of memory");
        const size_t jobs = task->arrives == ARRIVES_BY_TRIGGER ? 20 : track->count;
        for (size_t k = 0; task->jitter > 0 && k < jobs; k++)
            EXPECT(job_times_append(&track->delays, draw_extreme(random, 0, task->jitter)),
                   "out of memory");
        for (size_t k = 0; shortens_waits && k < jobs * task->wait_count; k++)
            EXPECT(
                job_times_append(&track->wait_times,
                                 draw_extreme(random, 0, task->waits[k % task->wait_count].length)),
                "out of memory");
        for (size_t k = 0; task->bcet < task->wcet && k < jobs; k++)
            EXPECT(
                job_times_append(&track->executions, draw_extreme(random, task->bcet, task->wcet)),
                "out of memory");
    }
}
