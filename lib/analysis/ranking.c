#include "analysis/ranking.h"

static priority_level on_scale(const struct task *task, size_t level)
{
    return (priority_level)((task->isr ? PRIORITY_HANDLERS : PRIORITY_THREADS) + level);
}

priority_level opam_raised_level(const struct ranking *ranking, task_id id, priority_level level)
{
    const struct system *system = ranking->terms->system;
    const task_id threshold = threshold_of(system, &ranking->assignment, id);
    if (!system->tasks[id].preemptive)
        return unpreempted_priority(&system->tasks[id]);
    if (threshold == id)
        return level;
    /* Also where rows rank the equals, a threshold is above all of them. */
    if (ranking->assignment.levels)
        level = higher_level(
            level, on_scale(&system->tasks[threshold], ranking->assignment.levels[threshold]));
    return higher_level(level, ranking->tasks[threshold].level);
}

/* The rows of a thread may be served in any order. Where `ties rows` meets threads, so may equals.
 */
static bool joins_previous(const struct ranking *ranking, size_t rank)
{
    const struct system *system = ranking->terms->system;
    const task_id *order = ranking->assignment.order;
    const bool is_equal = level_at(&ranking->assignment, rank) != rank;
    if (!uses(system, FEATURE_THREADS))
        return is_equal && system->ties != TIES_ROWS;
    return is_equal ||
           (rank > 0 && system->tasks[order[rank - 1]].thread == system->tasks[order[rank]].thread);
}

static void set_own_levels(struct ranking *ranking)
{
    const struct system *system = ranking->terms->system;
    size_t next[] = {system->handler_count, 0};
    ranking->shares_levels = ranking->splits_a_thread = false;
    ranking->highest_maskable = PRIORITY_UNPREEMPTED;
    ranking->lowest_cooperative = PRIORITY_MASKED;
    for (size_t rank = 0, level = 0; rank < system->task_count; rank++) {
        const task_id id = ranking->assignment.order[rank];
        const struct task *task = &system->tasks[id];
        level = joins_previous(ranking, rank) ? level : rank;
        ranking->order[next[task->isr]++] = id;
        ranking->tasks[id].level = on_scale(task, level);
        ranking->shares_levels |= level != rank;
        if (!task->unmasked)
            ranking->highest_maskable =
                higher_level(ranking->highest_maskable, ranking->tasks[id].level);
        if (is_cooperative_thread(system, task))
            ranking->lowest_cooperative = ranking->tasks[id].level;
    }
}

static void find_ceiling(struct ranking *ranking, size_t lock)
{
    const struct id_list *users = &ranking->terms->system->locks[lock].users;
    struct ranked_lock *own = &ranking->locks[lock];
    own->ceiling = PRIORITY_NONE;
    own->lowest = own->second_lowest = PRIORITY_MASKED;
    for (size_t u = 0; u < users->count; u++) {
        const priority_level level = ranking->tasks[users->ids[u]].level;
        const priority_level runner_up = higher_level(level, own->lowest);
        own->ceiling = higher_level(own->ceiling, level);
        own->second_lowest = runner_up > own->second_lowest ? runner_up : own->second_lowest;
        own->lowest = level > own->lowest ? level : own->lowest;
    }
    own->reach = own->ceiling;
}

static struct reaches with_lock(const struct ranking *ranking, struct reaches reaches,
                                uint32_t lock)
{
    const priority_level reach = ranking->locks[lock].reach;
    const bool inherits = ranking->terms->system->locks[lock].protocol == PROTOCOL_INHERIT;
    return (struct reaches){higher_level(reaches.any, reach),
                            inherits ? higher_level(reaches.inherit, reach) : reaches.inherit};
}

static void find_outer_reaches(const struct ranking *ranking, size_t id)
{
    const struct task *task = &ranking->terms->system->tasks[id];
    const struct task_terms *own = &ranking->terms->tasks[id];
    const struct reaches none = {PRIORITY_NONE, PRIORITY_NONE};
    const bool nested = nests_job_locks(ranking->terms, task);
    struct reaches job = none;
    for (size_t k = 0; k < task->job_locks.count; k++)
        job = with_lock(ranking, job, task->job_locks.ids[k]);
    for (struct lock_use *use = own->uses; use < own->uses + own->use_count; use++) {
        struct reaches *around = reaches_around(ranking, use);
        if (use->outer)
            *around = with_lock(ranking, *reaches_around(ranking, use->outer), use->outer->lock);
        else
            *around = use->section || nested ? job : none;
    }
}

/* A priority that outlasts its inner mutex is still there when the job asks for the next. */
static void spread_kept_priority(const struct ranking *ranking, size_t id)
{
    const struct task_terms *own = &ranking->terms->tasks[id];
    struct reaches inner = {PRIORITY_NONE, PRIORITY_NONE};
    struct lock_use *const end = own->uses + own->use_count;
    for (const struct lock_use *use = own->uses; use < end; use++)
        if (reaches_around(ranking, use)->inherit != PRIORITY_NONE)
            inner = with_lock(ranking, inner, use->lock);
    for (struct lock_use *use = own->uses; use < end; use++)
        if (reaches_around(ranking, use)->inherit != PRIORITY_NONE)
            reaches_around(ranking, use)->any =
                higher_level(reaches_around(ranking, use)->any, inner.inherit);
}

/* Whoever waits for a lock also waits for those that its holder asks for meanwhile. */
static bool spread_reach(struct ranking *ranking, size_t id)
{
    const struct task_terms *own = &ranking->terms->tasks[id];
    find_outer_reaches(ranking, id);
    if (ranking->terms->departures.keeps_inherited)
        spread_kept_priority(ranking, id);
    bool rose = false;
    for (const struct lock_use *use = own->uses; use < own->uses + own->use_count; use++) {
        const struct lock *lock = lock_of(ranking->terms, use);
        priority_level reach = reaches_around(ranking, use)->any;
        /* A job that is already raised may wait for a holder on another core. */
        if (use->section && (lock->remote || ranking->terms->shared_queue))
            reach =
                higher_level(reach, ranking->tasks[id].final_region > 0
                                        ? unpreempted_priority(&ranking->terms->system->tasks[id])
                                        : ranking->tasks[id].raised);
        if (is_contended(lock) && reach < ranking->locks[use->lock].reach) {
            ranking->locks[use->lock].reach = reach;
            rose = true;
        }
    }
    return rose;
}

void opam_ranking_set(struct ranking *ranking, const struct assignment *assignment)
{
    const struct system *system = ranking->terms->system;
    ranking->assignment = *assignment;
    set_own_levels(ranking);
    ranking->can_block = uses(system, LOCK_FEATURES) ||
                         (ranking->terms->departures.flat_handlers && system->handler_count > 1);
    for (size_t id = 0; id < system->task_count; id++) {
        struct ranked_task *own = &ranking->tasks[id];
        own->raised = opam_raised_level(ranking, (task_id)id, own->level);
        ranking->splits_a_thread |= own->level != ranking->tasks[system->tasks[id].thread].level;
        own->final_region = final_region_of(system, assignment, id);
        ranking->can_block |= own->raised != own->level || own->final_region > 0;
    }
    for (size_t lock = 0; lock < system->lock_count; lock++)
        find_ceiling(ranking, lock);
    for (bool rose = system->lock_count > 0; rose;) {
        rose = false;
        for (size_t id = 0; id < system->task_count; id++)
            rose |= ranking->terms->tasks[id].use_count > 0 && spread_reach(ranking, id);
    }
}
