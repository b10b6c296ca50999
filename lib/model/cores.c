#include "model/cores.h"

#include "model/clone.h"
#include "model/link.h"
#include "model/ties.h"

/* Every rule so far, but for the locks that join cores. */
#define CORES_APART_SUPPORTS                                                                       \
    ((2 * (feature_set)FEATURE_WAITS - 1) & ~(feature_set)FEATURE_REMOTE_LOCKS)

static bool stays_on_core(const struct system *system, const struct task *task,
                          const struct id_list *others)
{
    for (size_t k = 0; k < others->count; k++)
        if (system->tasks[others->ids[k]].core != task->core)
            return false;
    return true;
}

bool opam_cores_are_independent(const struct system *system)
{
    for (const struct task *task = system->tasks; task < system->tasks + system->task_count; task++)
        if (!stays_on_core(system, task, &task->triggers) ||
            !stays_on_core(system, task, &task->above))
            return false;
    if (kernel_of(system)->departures.one_kernel_lock && uses(system, FEATURE_SPIN | FEATURE_MASK))
        return false;
    return uses(system, FEATURE_BOUND_CORES) && supports(CORES_APART_SUPPORTS, system->features);
}

static void view_tests(struct core_part *part, const struct sequence_set *tests)
{
    struct arena *arena = &part->system->arena;
    const size_t count = part->system->task_count;
    part->tests =
        (struct sequence_set){tests->count, 0, ARENA_NEW(arena, struct sequence, tests->count)};
    for (size_t i = 0; !arena->failed && i < tests->count; i++) {
        struct track *tracks = ARENA_NEW(arena, struct track, count);
        for (size_t id = 0; tracks && id < count; id++)
            tracks[id] = tests->items[i].tracks[part->ids[id]];
        part->tests.items[i] = (struct sequence){tests->items[i].name, count, tracks};
    }
}

bool opam_core_part_init(struct core_part *part, const struct system *whole, size_t core,
                         const struct sequence_set *tests)
{
    task_id ids[MAX_TASKS];
    size_t count = 0;
    for (size_t id = 0; id < whole->task_count; id++)
        if (whole->tasks[id].core == core)
            ids[count++] = (task_id)id;
    struct system *system = count > 0 ? opam_system_select(whole, ids, count) : NULL;
    *part = (struct core_part){system};
    if (!system)
        return count == 0;
    system->cores = 1;
    system->bound = false;
    for (size_t id = 0; id < count; id++)
        system->tasks[id].core = 0;
    part->ids = ARENA_COPY(&system->arena, ids, count);
    if (part->ids)
        opam_core_part_assignment(part, whole, &whole->given, &system->given);
    view_tests(part, tests);
    struct link_fault fault;
    struct error error;
    return !system->arena.failed && opam_system_link(system, &fault, &error);
}

void opam_core_part_assignment(const struct core_part *part, const struct system *whole,
                               const struct assignment *assignment, struct assignment *own)
{
    task_id own_ids[MAX_TASKS];
    for (size_t id = 0; id < part->system->task_count; id++)
        own_ids[part->ids[id]] = (task_id)id;
    int64_t levels[MAX_TASKS];
    for (size_t rank = 0, own_rank = 0; rank < whole->task_count; rank++) {
        const task_id id = assignment->order[rank];
        if (whole->tasks[id].core != whole->tasks[part->ids[0]].core)
            continue;
        own->order[own_rank++] = own_ids[id];
        levels[own_ids[id]] = level_at(assignment, rank);
    }
    opam_levels_from_keys(own, part->system, levels);
}
