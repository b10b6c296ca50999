#include "synth/sharing.h"

static bool choose_users(struct system *system, struct random *random)
{
    const size_t uses = 2 * system->lock_count;
    size_t *users = ARENA_NEW(&system->arena, size_t, uses);
    struct id_list **held = ARENA_NEW(&system->arena, struct id_list *, system->task_count);
    if (system->arena.failed)
        return false;
    size_t threads = 0;
    for (size_t id = 0; id < system->task_count; id++)
        if (!system->tasks[id].isr)
            held[threads++] = &system->tasks[id].job_locks;
    for (size_t use = 0; use < uses; use += 2)
        random_pair(random, threads, &users[use], &users[use + 1]);
    for (size_t use = 0; use < uses; use++)
        held[users[use]]->count++;
    for (size_t i = 0; i < threads; i++)
        *held[i] = (struct id_list){0, ARENA_NEW(&system->arena, uint32_t, held[i]->count)};
    for (size_t use = 0; use < uses && !system->arena.failed; use++)
        held[users[use]]->ids[held[users[use]]->count++] = (uint32_t)(use / 2);
    return !system->arena.failed;
}

/* Each section lies in its own equal part of the job. In a job with fewer ticks than locks they
 * nest, which cannot deadlock, since every task takes its locks in ascending order. */
static bool cut_into_sections(struct system *system, struct task *task, double ratio,
                              struct random *random)
{
    task->section_count = task->job_locks.count;
    task->job_locks.count = 0;
    task->sections = ARENA_NEW(&system->arena, struct section, task->section_count);
    for (size_t k = 0; k < task->section_count && !system->arena.failed; k++) {
        const ticks part = task->wcet / (ticks)task->section_count;
        const ticks longest = min_i64(part, (ticks)(ratio * (double)task->wcet));
        const ticks length = random_between(random, 1, max_i64(1, longest));
        const ticks start = (ticks)k * part + random_between(random, 0, max_i64(0, part - length));
        task->sections[k] = (struct section){task->job_locks.ids[k], start, length};
    }
    return !system->arena.failed;
}

bool opam_share_locks(struct system *system, size_t lock_count, double section_ratio,
                      struct random *random)
{
    system->lock_count = lock_count;
    bool ok = choose_users(system, random);
    for (size_t id = 0; ok && section_ratio > 0 && id < system->task_count; id++)
        ok = cut_into_sections(system, &system->tasks[id], section_ratio, random);
    return ok;
}
