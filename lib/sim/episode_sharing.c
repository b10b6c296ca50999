#include "sim/episode_sharing.h"

#include <stdlib.h>

#include "sim/tally.h"

/* Every rule so far, because each looks only at the tasks that find_relevant_tasks() lists. */
#define SHARING_SUPPORTS (2 * (feature_set)FEATURE_WAITS - 1)

typedef uint64_t task_mask;
enum { MASK_BITS = 64, SAME_LEVEL = 0x80 };

/* The assignments that rank an episode's tasks alike. The first of them is simulated. */
struct row_class {
    uint8_t ranking[MASK_BITS]; /* those tasks from the highest down, with SAME_LEVEL for equals */
    size_t count;
    uint8_t rows[MOST_SHARING_ROWS];
};

struct episode_sharing {
    const struct system *system;
    task_mask relevant[MASK_BITS]; /* by task: those whose levels bear on its jobs */
    struct scheduler *schedulers[MOST_SHARING_ROWS];
    double costs[MOST_SHARING_ROWS][MASK_BITS];
    struct row_class classes[MOST_SHARING_ROWS];
    const struct row_class *simulated;
    struct tally episode; /* of that class, whose rows take each job's cost from it at once */
    struct known_cost known[KNOWN_COSTS];
};

bool opam_sharing_suits(const struct system *system, const struct assignment *assignments,
                        size_t count)
{
    if (system->task_count > MASK_BITS || !supports(SHARING_SUPPORTS, system->features))
        return false;
    for (const struct assignment *row = assignments; row < assignments + count; row++)
        for (size_t id = 0; (row->thresholds || row->final_regions) && id < system->task_count;
             id++)
            if ((row->thresholds && row->thresholds[id] != system->given.thresholds[id]) ||
                final_region_of(system, row, id) != system->tasks[id].final_region)
                return false;
    return true;
}

static task_mask mask_of(size_t task)
{
    return (task_mask)1 << task;
}

/* Whether the rank of `other` bears on the task's jobs, even where it has no job itself: through a
 * threshold, an internal resource or the masked level. */
static bool sets_level_of(const struct system *system, size_t other, size_t task)
{
    const struct task *tasks = system->tasks;
    return other == system->given.thresholds[task] || other == task ||
           (kernel_of(system)->internal_resources && tasks[other].has_threshold &&
            tasks[task].has_threshold) ||
           (tasks[other].isr && uses(system, FEATURE_ISR_LIMIT));
}

static void find_relevant_tasks(const struct system *system, task_mask *relevant)
{
    task_mask rows[MASK_BITS] = {0}; /* by thread */
    for (size_t id = 0; id < system->task_count; id++) {
        rows[system->tasks[id].thread] |= mask_of(id);
        for (size_t other = 0; other < system->task_count; other++)
            relevant[id] |= sets_level_of(system, other, id) ? mask_of(other) : 0;
    }
    for (const struct lock *lock = system->locks; lock < system->locks + system->lock_count; lock++)
        for (size_t u = 0; lock->protocol == PROTOCOL_CEILING && u < lock->users.count; u++)
            for (size_t v = 0; v < lock->users.count; v++)
                relevant[lock->users.ids[u]] |= mask_of(lock->users.ids[v]);
    /* A row stands where the highest row of its thread does. */
    for (size_t id = 0; id < system->task_count; id++)
        for (size_t other = 0; other < system->task_count; other++)
            relevant[id] |= relevant[id] & mask_of(other) ? rows[system->tasks[other].thread] : 0;
    for (size_t i = system->task_count; i-- > 0;) {
        const task_id id = system->trigger_order[i];
        for (size_t k = 0; k < system->tasks[id].triggers.count; k++)
            relevant[id] |= relevant[system->tasks[id].triggers.ids[k]];
    }
}

struct episode_sharing *opam_sharing_new(const struct system *system)
{
    struct episode_sharing *sharing = calloc(1, sizeof *sharing);
    if (sharing) {
        sharing->system = system;
        sharing->episode = tally_open(system, NULL, sharing->known);
        find_relevant_tasks(system, sharing->relevant);
    }
    return sharing;
}

void opam_sharing_free(struct episode_sharing *sharing)
{
    for (size_t row = 0; sharing && row < MOST_SHARING_ROWS; row++)
        opam_scheduler_free(sharing->schedulers[row]);
    free(sharing);
}

static size_t rank_tasks(const struct assignment *assignment, task_mask tasks, uint8_t *ranking)
{
    size_t count = 0;
    for (size_t rank = 0, level = NOT_FOUND; tasks != 0; rank++) {
        const task_id id = assignment->order[rank];
        if (!(tasks & mask_of(id)))
            continue;
        ranking[count++] = (uint8_t)(id | (level_at(assignment, rank) == level ? SAME_LEVEL : 0));
        level = level_at(assignment, rank);
        tasks &= ~mask_of(id);
    }
    return count;
}

static size_t classify_rows(struct row_class *classes, const struct assignment *assignments,
                            size_t count, task_mask tasks)
{
    struct row_class *fresh = classes;
    for (size_t row = 0; row < count; row++) {
        const size_t size = rank_tasks(&assignments[row], tasks, fresh->ranking);
        struct row_class *group = classes;
        fresh->count = 0;
        while (memcmp(group->ranking, fresh->ranking, size) != 0)
            group++;
        group->rows[group->count++] = (uint8_t)row;
        fresh += group == fresh;
    }
    return (size_t)(fresh - classes);
}

static void price_for_class(void *context, const struct job *job)
{
    struct episode_sharing *sharing = context;
    const double cost = tally_margin(&sharing->episode, job);
    for (size_t i = 0; i < sharing->simulated->count; i++)
        sharing->costs[sharing->simulated->rows[i]][job->task] += cost;
}

static bool simulate_class(struct episode_sharing *sharing, const struct row_class *group,
                           struct arrivals arrivals, struct outcome *outcomes)
{
    sharing->simulated = group;
    sharing->episode.outcome = NO_OUTCOME;
    const bool ok = opam_simulate_episode(sharing->schedulers[group->rows[0]], arrivals);
    for (size_t i = 0; i < group->count; i++)
        outcome_add(&outcomes[group->rows[i]], &sharing->episode.outcome);
    return ok;
}

bool opam_sharing_run(struct episode_sharing *sharing, const struct workload *workload,
                      const struct assignment *assignments, size_t count, struct outcome *outcomes)
{
    const struct system *system = sharing->system;
    for (size_t row = 0; row < count; row++) {
        if (!sharing->schedulers[row])
            sharing->schedulers[row] = opam_scheduler_new(system);
        if (!sharing->schedulers[row])
            return false;
        opam_scheduler_start(sharing->schedulers[row], &assignments[row],
                             (struct observer){price_for_class, NULL, sharing});
        outcomes[row] = NO_OUTCOME;
    }
    bool ok = true;
    for (size_t i = 0; ok && i < workload->episode_count; i++) {
        const struct arrivals arrivals = episode_arrivals(workload, &workload->episodes[i]);
        task_mask tasks = 0;
        for (size_t k = 0; k < arrivals.count; k++)
            tasks |= sharing->relevant[arrival_task(arrivals.words[k])];
        sharing->episode.weight = workload->episodes[i].weight;
        const size_t class_count = classify_rows(sharing->classes, assignments, count, tasks);
        for (size_t k = 0; ok && k < class_count; k++)
            ok = simulate_class(sharing, &sharing->classes[k], arrivals, outcomes);
    }
    for (size_t row = 0; row < count; row++) {
        struct tally sum = {.costs = sharing->costs[row], .outcome = outcomes[row]};
        outcomes[row] = tally_close(&sum, system->task_count);
    }
    return ok;
}
