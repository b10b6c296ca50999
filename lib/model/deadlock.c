/* Refuses locks that can deadlock, by walking the graph of which lock is taken inside which. */
#include <stdlib.h>

#include "model/locks.h"

struct nesting {
    uint32_t outer, inner;
    task_id task;
};

struct lock_node {
    size_t first_nesting; /* those of one outer lock stand together */
    size_t outers_left;   /* nestings into it that the walk has not passed */
    bool under_handler;   /* a handler uses it, or a lock around it */
    const struct nesting *entry;
};

struct lock_graph {
    const struct system *system;
    size_t count, capacity;
    struct nesting *nestings;
    struct lock_node *nodes;
};

static bool add_nesting(struct lock_graph *graph, uint32_t outer, uint32_t inner, size_t task)
{
    if (!RESERVE(graph->nestings, graph->capacity, graph->count + 1))
        return false;
    graph->nestings[graph->count++] = (struct nesting){outer, inner, (task_id)task};
    graph->nodes[inner].outers_left++;
    return true;
}

/* Whole-job locks count as outermost. */
static bool add_nestings(struct lock_graph *graph, size_t id)
{
    const struct task *task = &graph->system->tasks[id];
    bool ok = true;
    for (size_t i = 0; ok && i < task->section_count; i++) {
        const struct section *section = &task->sections[i];
        if (section->outer != NOT_FOUND)
            ok = add_nesting(graph, task->sections[section->outer].lock, section->lock, id);
        for (size_t k = 0; ok && section->outer == NOT_FOUND && k < task->job_locks.count; k++)
            ok = add_nesting(graph, task->job_locks.ids[k], section->lock, id);
    }
    return ok;
}

static int by_outer_lock(const void *left, const void *right)
{
    const struct nesting *a = left;
    const struct nesting *b = right;
    return ORDER_BY(COMPARE(a->outer, b->outer),
                    ORDER_BY(COMPARE(a->task, b->task), COMPARE(a->inner, b->inner)));
}

static bool build_graph(struct lock_graph *graph)
{
    for (size_t id = 0; id < graph->system->task_count; id++)
        if (!add_nestings(graph, id))
            return false;
    if (graph->count > 0)
        qsort(graph->nestings, graph->count, sizeof *graph->nestings, by_outer_lock);
    for (size_t lock = 0, next = 0; lock <= graph->system->lock_count; lock++) {
        while (next < graph->count && graph->nestings[next].outer < lock)
            next++;
        graph->nodes[lock].first_nesting = next;
    }
    return true;
}

static task_id handler_among(const struct system *system, const struct id_list *users)
{
    for (size_t u = 0; u < users->count; u++)
        if (system->tasks[users->ids[u]].isr)
            return (task_id)users->ids[u];
    return NO_TASK;
}

/* A handler that interrupts the holder of a `spin` lock must never come to wait for it. */
static bool refuse_spin_under_handler(const struct lock_graph *graph, uint32_t *stack,
                                      struct link_fault *fault, struct error *error)
{
    const struct system *system = graph->system;
    size_t depth = 0;
    for (uint32_t lock = 0; lock < system->lock_count; lock++) {
        const task_id handler = handler_among(system, &system->locks[lock].users);
        if (handler == NO_TASK)
            continue;
        *fault = (struct link_fault){handler, IN_RESOURCES};
        if (system->locks[lock].protocol == PROTOCOL_SPIN)
            return FAIL(error,
                        "a handler can deadlock on the spin lock \"%.60s\"; make it a mask lock",
                        lock_name(system, lock));
        graph->nodes[lock].under_handler = true;
        stack[depth++] = lock;
    }
    while (depth > 0) {
        const struct lock_node *node = &graph->nodes[stack[--depth]];
        for (size_t i = node->first_nesting; i < node[1].first_nesting; i++) {
            const struct nesting *nesting = &graph->nestings[i];
            *fault = (struct link_fault){nesting->task, IN_RESOURCES};
            if (system->locks[nesting->inner].protocol == PROTOCOL_SPIN)
                return FAIL(error,
                            "the spin lock \"%.60s\" can deadlock inside \"%.60s\", for which a "
                            "handler may wait; make it a mask lock",
                            lock_name(system, nesting->inner), lock_name(system, nesting->outer));
            if (!graph->nodes[nesting->inner].under_handler)
                stack[depth++] = nesting->inner;
            graph->nodes[nesting->inner].under_handler = true;
        }
    }
    return true;
}

/* Peels off the locks that lie inside no other; what is left holds a cycle. */
static const struct nesting *find_cycle(const struct lock_graph *graph, uint32_t *stack)
{
    struct lock_node *nodes = graph->nodes;
    size_t depth = 0;
    for (uint32_t lock = 0; lock < graph->system->lock_count; lock++)
        if (nodes[lock].outers_left == 0)
            stack[depth++] = lock;
    while (depth > 0) {
        const struct lock_node *node = &nodes[stack[--depth]];
        for (size_t i = node->first_nesting; i < node[1].first_nesting; i++)
            if (--nodes[graph->nestings[i].inner].outers_left == 0)
                stack[depth++] = graph->nestings[i].inner;
    }
    const struct nesting *left = NULL;
    for (size_t i = 0; i < graph->count; i++)
        if (nodes[graph->nestings[i].outer].outers_left > 0)
            left = nodes[graph->nestings[i].inner].entry = &graph->nestings[i];
    for (size_t step = 0; left && step < graph->system->lock_count; step++)
        left = nodes[left->outer].entry;
    return left;
}

static bool refuse_cycle(const struct lock_graph *graph, uint32_t *stack, struct link_fault *fault,
                         struct error *error)
{
    const struct system *system = graph->system;
    /* On one core, nobody who wants a held ceiling, spin or mask lock gets to run. */
    if (system->cores == 1 && !uses(system, FEATURE_PLAIN_LOCKS | FEATURE_INHERIT))
        return true;
    const struct nesting *first = find_cycle(graph, stack);
    if (!first)
        return true;
    *fault = (struct link_fault){first->task, IN_RESOURCES};
    opam_error_set(error, "locks that are nested in a cycle can deadlock: %.60s",
                   lock_name(system, first->inner));
    const struct nesting *nesting = first;
    do {
        opam_error_append(error, " inside %.60s (in %.60s)", lock_name(system, nesting->outer),
                          system->tasks[nesting->task].name);
        nesting = graph->nodes[nesting->outer].entry;
    } while (nesting != first);
    return false;
}

bool opam_refuse_deadlocks(const struct system *system, struct link_fault *fault,
                           struct error *error)
{
    if (!uses(system, FEATURE_SECTIONS))
        return true;
    struct lock_graph graph = {system,
                               .nodes = calloc(system->lock_count + 1, sizeof *graph.nodes)};
    uint32_t *stack = calloc(system->lock_count + 1, sizeof *stack);
    const bool ok = ((graph.nodes && stack && build_graph(&graph)) || FAIL_MEMORY(error)) &&
                    refuse_spin_under_handler(&graph, stack, fault, error) &&
                    refuse_cycle(&graph, stack, fault, error);
    free(stack);
    free(graph.nodes);
    free(graph.nestings);
    return ok;
}
