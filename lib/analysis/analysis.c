#include "analysis/analysis.h"

#include "analysis/causes.h"
#include "analysis/inversions.h"
#include "analysis/verdicts.h"

struct analysis *opam_analysis_new(const struct system *system)
{
    struct arena first = {0};
    struct analysis *analysis = ARENA_NEW(&first, struct analysis, 1);
    if (!analysis)
        return NULL;
    analysis->arena = first;
    struct arena *arena = &analysis->arena;
    if (opam_premises_init(&analysis->premises, system, arena)) {
        opam_core_scratch_init(&analysis->core, &analysis->premises, &analysis->effort, arena);
        if (analysis->premises.terms.shared_queue)
            opam_queue_scratch_init(&analysis->queue, &analysis->premises, &analysis->effort,
                                    arena);
        analysis->delays = ARENA_NEW(arena, struct delay, opam_most_delays(system));
    }
    if (!arena->failed)
        return analysis;
    opam_analysis_free(analysis);
    return NULL;
}

void opam_analysis_free(struct analysis *analysis)
{
    if (analysis)
        opam_arena_free(&analysis->arena);
}

bool opam_analysis_is_exact(const struct analysis *analysis)
{
    return analysis->premises.terms.exact;
}

const struct system *opam_analysis_system(const struct analysis *analysis)
{
    return analysis->premises.system;
}

bool opam_analysis_depends_on_sets(const struct analysis *analysis)
{
    return supports(SET_FEATURES, analysis->premises.system->features) &&
           !opam_may_have_inversions(&analysis->premises.terms);
}

bool opam_analysis_proves(struct analysis *analysis, const struct assignment *assignment,
                          size_t from, size_t to)
{
    return opam_find_unproved(analysis, assignment, from, to, BUDGET_FOR_PROOF) == NO_TASK;
}

struct bound *opam_analysis_bounds(struct analysis *analysis, const struct assignment *assignment)
{
    struct bound *bounds = analysis->premises.bounds;
    if (opam_find_bounds(analysis, assignment))
        opam_judge_bounds(analysis);
    else
        for (size_t id = 0; id < analysis->premises.system->task_count; id++)
            bounds[id] = no_bound(NEVER, CAUSE_UNSUPPORTED, (task_id)id);
    return bounds;
}

ticks opam_analysis_shortest_gap(const struct analysis *analysis, task_id task)
{
    const struct arrival_model *model = &analysis->premises.arrivals[task];
    ticks gap = NEVER;
    for (size_t i = 0; i < model->count; i++) {
        const struct task *root = &analysis->premises.system->tasks[model->streams[i].root];
        gap = has_rate(root) ? min_i64(gap, root->min_gap) : gap;
    }
    return gap;
}

int64_t opam_analysis_proof_effort(const struct analysis *analysis)
{
    return analysis->effort.budget.spent;
}
