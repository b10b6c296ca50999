#include "model/system.h"

const char *const opam_type_names[] = {"periodic", "sporadic", "aperiodic", "background", NULL};
const char *const opam_protocol_names[] = {"none", "inherit", "ceiling", "spin", "mask", NULL};
const char *const opam_highest_names[] = {"max", "min", NULL};
const char *const opam_ties_names[] = {"rows", "fifo", NULL};

struct system *opam_system_new(size_t task_count)
{
    struct arena arena = {0};
    struct system *system = ARENA_NEW(&arena, struct system, 1);
    struct task *tasks = ARENA_NEW(&arena, struct task, task_count);
    const struct assignment given = {ARENA_NEW(&arena, task_id, task_count),
                                     ARENA_NEW(&arena, uint16_t, task_count),
                                     ARENA_NEW(&arena, task_id, task_count)};
    if (arena.failed) {
        opam_arena_free(&arena);
        return NULL;
    }
    for (size_t i = 0; i < task_count; i++) {
        tasks[i] = (struct task){
            .name = "", .hard = true, .preemptive = true, .burst = 1, .thread = (task_id)i};
        given.order[i] = given.levels[i] = given.thresholds[i] = (task_id)i;
    }
    *system = (struct system){.name = "",
                              .task_count = task_count,
                              .tasks = tasks,
                              .given = given,
                              .cores = 1,
                              .tick = {1, 0},
                              .ties = TIES_UNSTATED,
                              .kernel = KERNEL_NONE,
                              .arena = arena};
    return system;
}

void opam_system_free(struct system *system)
{
    if (system)
        opam_arena_free(&system->arena);
}
