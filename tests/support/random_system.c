#include "support/random_system.h"

#include "model/link.h"
#include "model/order.h"
#include "support/random_rules.h"
#include "support/suite.h"

enum { RESOURCES = 3 };

static void draw_timing(struct task *task, struct random *random, unsigned features, double load)
{
    const ticks gap = random_between(random, 4, 20) * (random_chance(random, 0.3) ? 3 : 1);
    task->type = (enum task_type)random_below(random, TYPE_BACKGROUND);
    task->wcet = 1 + (ticks)(2 * random_unit(random) * load * (double)gap);
    task->deadline = random_between(random, task->wcet, task->wcet + 2 * gap);
    task->hard = !(features & WITH_SOFT_DEADLINES) || random_chance(random, 0.6);
    task->preemptive = !(features & WITH_NONPREEMPTIVE) || random_chance(random, 0.6);
    if (task->arrives == ARRIVES_BY_TRIGGER)
        return;
    task->min_gap = task->max_gap = gap;
    task->period = (struct ratio){gap, 1};
    if (task->type != TYPE_PERIODIC) {
        task->arrives = ARRIVES_FREELY;
        task->max_gap += random_between(random, 0, 2 * gap);
    } else if (features & WITH_OFFSETS) {
        task->offset = random_between(random, 0, gap);
    }
}

static struct id_list draw_ids(struct system *system, struct random *random, size_t from, size_t to,
                               double chance)
{
    struct id_list list = {0, ARENA_NEW(&system->arena, uint32_t, to - from)};
    for (size_t id = from; id < to; id++)
        if (random_chance(random, chance))
            list.ids[list.count++] = (uint32_t)id;
    return list;
}

static void draw_task(struct system *system, size_t id, struct random *random, unsigned features,
                      double load)
{
    const size_t count = system->task_count;
    struct task *task = &system->tasks[id];
    task->name = opam_arena_text(&system->arena, integer_text((int64_t)id).text);
    draw_timing(task, random, features, load);
    task->core = system->bound ? (uint16_t)random_below(random, system->cores) : 0;
    task->job_locks = draw_ids(system, random, 0, system->lock_count, 0.25);
    task->triggers =
        draw_ids(system, random, id + 1, count, features & WITH_TRIGGERS ? 0.7 / (double)count : 0);
    task->above =
        draw_ids(system, random, id + 1, count, features & WITH_ABOVE ? 1.0 / (double)count : 0);
    for (size_t k = 0; k < task->triggers.count; k++)
        system->tasks[task->triggers.ids[k]].arrives = ARRIVES_BY_TRIGGER;
}

/* Null if the link refuses it. */
static struct system *draw_system(struct random *random, size_t most_tasks, unsigned features)
{
    const size_t count = 2 + random_below(random, most_tasks - 1);
    struct system *system = opam_system_new(count);
    system->cores = features & WITH_CORES ? 2 + random_below(random, 3) : 1;
    system->bound = features & WITH_BOUND_CORES;
    system->overlap = features & WITH_OVERLAP;
    system->lock_count = features & WITH_RESOURCES ? RESOURCES : 0;
    if (features & WITH_PROTOCOLS)
        system->protocol = random_chance(random, 0.5) ? PROTOCOL_INHERIT : PROTOCOL_CEILING;
    system->horizon = random_between(random, 60, 240);
    system->scale = random_between(random, 1, 30);
    const double load = random_unit(random) * (double)system->cores / (double)count;
    for (size_t id = 0; id < count; id++)
        draw_task(system, id, random, features, load);
    opam_order_random(system->given.order, count, random);
    for (size_t rank = 0; rank < count; rank++)
        system->tasks[system->given.order[rank]].priority = (int64_t)(count - rank);
    if (features & ~(unsigned)WITH_BASIC_RULES)
        draw_kernel_rules(system, random, features);
    struct link_fault fault;
    struct error error;
    if (opam_system_link(system, &fault, &error))
        return system;
    EXPECT(fault.column == IN_RESOURCES || fault.column == IN_WAITS, "%s", error.message);
    opam_system_free(system);
    return NULL;
}

struct system *random_system_with(struct random *random, size_t most_tasks, unsigned features,
                                  unsigned always)
{
    features = (features & (unsigned)random_bits(random)) | always;
    struct system *system = NULL;
    while (!system)
        system = draw_system(random, most_tasks, features);
    return system;
}

struct system *random_system(struct random *random, size_t most_tasks, unsigned features)
{
    return random_system_with(random, most_tasks, features, 0);
}

void random_sequence(struct sequence *sequence, const struct system *system, struct random *random)
{
    EXPECT(opam_sequence_init(sequence, system), "out of memory");
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        if (task->arrives != ARRIVES_FREELY)
            continue;
        ticks time = random_between(random, 0, random_chance(random, 0.5) ? 2 : task->max_gap);
        while (time <= system->horizon) {
            EXPECT(track_append(&sequence->tracks[id], time), "out of memory");
            time += random_between(random, task->min_gap,
                                   random_chance(random, 0.5) ? task->min_gap : task->max_gap);
        }
    }
    draw_job_details(sequence, system, random);
}

void stretch_times(struct system *system, struct sequence *sequence, ticks factor)
{
    system->horizon *= factor;
    system->scale *= factor;
    system->switch_cost *= factor;
    for (size_t id = 0; id < system->task_count; id++) {
        struct task *task = &system->tasks[id];
        struct track *track = &sequence->tracks[id];
        ticks *times[] = {&task->wcet,       &task->deadline,    &task->min_gap,
                          &task->max_gap,    &task->offset,      &task->period.numerator,
                          &task->chain_work, &track->first,      &track->gap.numerator,
                          &task->bcet,       &task->jitter,      &task->final_region,
                          &task->end_to_end, &task->switch_cost, &task->chain_jitter,
                          &task->wait_time};
        for (size_t i = 0; i < COUNT_OF(times); i++)
            *times[i] *= *times[i] == NO_DEADLINE ? 1 : factor;
        for (size_t k = 0; k < task->section_count; k++) {
            task->sections[k].start *= factor;
            task->sections[k].length *= factor;
        }
        for (size_t k = 0; k < task->wait_count; k++) {
            task->waits[k].place *= factor;
            task->waits[k].length *= factor;
        }
        for (size_t k = 0; k < track->wait_times.count; k++)
            track->wait_times.times[k] *= factor;
        for (size_t k = 0; k < track->delays.count; k++)
            track->delays.times[k] *= factor;
        for (size_t k = 0; k < track->executions.count; k++)
            track->executions.times[k] *= factor;
        for (size_t k = 0; track_is_listed(track) && k < track->count; k++)
            track->times[k] *= factor;
    }
}

static bool has_valid_gaps(const struct task *task, const struct track *track, ticks horizon,
                           bool from_zero)
{
    ticks last = 0;
    int64_t burst = 0;
    for (size_t k = 0; k < track->count; k++) {
        const ticks gap = track_time(track, k) - last;
        burst = k > 0 && gap == 0 ? burst + 1 : 1;
        if (burst > task->burst || gap > task->max_gap ||
            (burst == 1 && gap < (k == 0 && from_zero ? 0 : task->min_gap)))
            return false;
        last += gap;
    }
    return last <= horizon && last + task->max_gap > horizon;
}

static bool has_valid_arrivals(const struct task *task, const struct track *track, ticks horizon,
                               bool from_zero)
{
    if (task->arrives == ARRIVES_FREELY)
        return has_valid_gaps(task, track, horizon, from_zero);
    if (task->arrives == ARRIVES_BY_TRIGGER)
        return track->count == 0;
    const bool periodic = task->arrives == ARRIVES_BY_PERIOD;
    struct track regular = {0};
    if (periodic)
        opam_track_regular(&regular, task->offset, task->period, horizon);
    for (size_t k = 0; k < track->count; k++) {
        const ticks time = track_time(track, k);
        if (periodic ? time != track_time(&regular, k)
                     : time > horizon || time < (k > 0 ? track_time(track, k - 1) : 0))
            return false;
    }
    return !periodic || track->count == regular.count;
}

static bool lies_between(const struct job_times *list, ticks least, ticks most)
{
    for (size_t k = 0; k < list->count; k++)
        if (list->times[k] < least || list->times[k] > most)
            return false;
    return true;
}

bool is_valid_sequence(const struct system *system, const struct sequence *sequence, bool from_zero)
{
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        const struct track *track = &sequence->tracks[id];
        if (!has_valid_arrivals(task, track, system->horizon, from_zero) ||
            !lies_between(&track->delays, 0, task->jitter) ||
            !lies_between(&track->executions, task->bcet, task->wcet))
            return false;
        for (size_t k = 0; k < track->wait_times.count; k++)
            if (track->wait_times.times[k] < 0 ||
                track->wait_times.times[k] > task->waits[k % task->wait_count].length)
                return false;
    }
    return true;
}

bool honours_above(const struct system *system, const task_id *order)
{
    uint16_t ranks[MAX_TASKS];
    bool listed[MAX_TASKS] = {false};
    opam_order_ranks(order, system->task_count, ranks);
    for (size_t rank = 0; rank < system->task_count; rank++)
        listed[order[rank]] = true;
    for (size_t id = 0; id < system->task_count; id++) {
        if (!listed[id])
            return false;
        for (size_t k = 0; k < system->tasks[id].above.count; k++)
            if (ranks[id] > ranks[system->tasks[id].above.ids[k]])
                return false;
    }
    return true;
}
