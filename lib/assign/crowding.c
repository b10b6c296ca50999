/* A lower bound on the distance to a proved assignment. */
#include <math.h>
#include <stdlib.h>

#include "assign/nearest.h"

/* Rounding must never raise the bound. */
#define ROUNDING_ALLOWANCE (1 + 1e-9)

/* The rivals can delay the task only within this time. In a shorter one their share is greater. */
static double window_of_task(const struct task *task)
{
    const bool stays_preemptible = task->preemptive && task->final_region == 0 &&
                                   task->section_count == 0 && task->job_locks.count == 0;
    return (double)(task->deadline - task->jitter - (stays_preemptible ? 0 : job_length(task)));
}

static double least_work(const struct task *rival, double window)
{
    const double jobs = has_rate(rival)
                            ? (window + (double)rival->jitter) * (double)rival->period.denominator /
                                  (double)rival->period.numerator
                            : 1;
    return fmax(jobs, 1) * (double)rival->burst * (double)job_length(rival) / ROUNDING_ALLOWANCE;
}

static int compare_rivals(const void *first, const void *second)
{
    const struct weighted_rival *a = first;
    const struct weighted_rival *b = second;
    const double difference = a->work / a->weight - b->work / b->weight;
    return difference != 0 ? (difference > 0 ? -1 : 1) : a->task - b->task;
}

/* Returns whether the task is crowded. A higher band cannot go beneath it, so its work is taken off
 * the time. */
static bool list_rivals(struct crowded_task *crowded, const struct priority_rules *rules,
                        pair_weight *weight)
{
    const struct system *system = rules->system;
    const struct task *task = &system->tasks[crowded->task];
    const double window = window_of_task(task);
    double work = 0;
    double blocking = 0;
    crowded->time = (double)(task->deadline - task->jitter - job_length(task));
    for (task_id id = 0; id < system->task_count; id++) {
        const struct task *other = &system->tasks[id];
        if (id == crowded->task || other->core != task->core)
            continue;
        const struct weighted_rival rival = {id, least_work(other, window),
                                             (double)weight(rules, id, crowded->task)};
        if (!other->preemptive && !task->isr)
            blocking = fmax(blocking, (double)job_length(other));
        if (band_of(system, id) < band_of(system, crowded->task)) {
            crowded->time -= rival.work;
        } else if (rival.weight > 0) {
            crowded->rivals[crowded->rival_count++] = rival;
            work += rival.work;
        }
    }
    qsort(crowded->rivals, crowded->rival_count, sizeof *crowded->rivals, compare_rivals);
    return work + blocking > crowded->time;
}

void opam_find_crowding(struct crowding *crowding, struct assigner *assigner, pair_weight *weight)
{
    const struct system *system = assigner->system;
    crowding->count = 0;
    struct weighted_rival rivals[MAX_TASKS];
    for (task_id id = 0; id < system->task_count && crowding->count < MOST_CROWDED; id++) {
        struct crowded_task crowded = {id, .rivals = rivals};
        if (!system->tasks[id].hard ||
            (system->tasks[id].isr && assigner->rules->fixed_handlers > 0) ||
            uses(system, FEATURE_SHARED_QUEUE) || !list_rivals(&crowded, assigner->rules, weight))
            continue;
        crowded.rivals = ARENA_COPY(assigner->arena, rivals, crowded.rival_count);
        if (crowded.rivals)
            crowding->tasks[crowding->count++] = crowded;
    }
}

/* The rivals with the most weight for their work stay above, while they fit. */
static double relief_of(const struct crowded_task *crowded, const uint16_t *ends, double time)
{
    double relief = 0;
    for (size_t i = crowded->rival_count; i-- > 0;) {
        const struct weighted_rival *rival = &crowded->rivals[i];
        if (ends[rival->task] != 0)
            continue;
        if (time < rival->work)
            relief += time > 0 ? rival->weight * (1 - time / rival->work) : rival->weight;
        time -= rival->work;
    }
    return relief / ROUNDING_ALLOWANCE;
}

void opam_least_relief(const struct crowding *crowding, const struct partial *partial,
                       double *reliefs)
{
    const struct system *system = partial->assigner->system;
    const task_id *order = partial->trial.order;
    ticks blocking[MAX_CORES];
    memset(blocking, 0, system->cores * sizeof *blocking);
    for (size_t rank = partial->unplaced; rank < system->task_count; rank++) {
        const struct task *lower = &system->tasks[order[rank]];
        if (!lower->preemptive)
            blocking[lower->core] = max_i64(blocking[lower->core], job_length(lower));
    }
    charge(partial->assigner, system->task_count, STEPS_TO_SCAN_A_TASK);
    for (size_t i = 0; i < crowding->count; i++) {
        const struct crowded_task *crowded = &crowding->tasks[i];
        const struct task *task = &system->tasks[crowded->task];
        reliefs[i] = 0;
        if (partial->ends[crowded->task] != 0)
            continue;
        reliefs[i] = relief_of(crowded, partial->ends,
                               crowded->time - (double)(task->isr ? 0 : blocking[task->core]));
        charge(partial->assigner, crowded->rival_count, STEPS_TO_COMPARE_A_PAIR);
    }
}
