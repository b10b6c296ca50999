/* The exact method as a search of its own. */
#include "search/exact/exact.h"
#include "search/memetic/local_search.h"

/* It has nothing to show before its end, so a run that is stopped gives the best of the seeds. */
static bool fall_back_on_seeds(const struct run *run, struct front *front)
{
    struct front seeds = {0};
    bool ok = opam_list_seeds(&run->prover, &run->rules, &seeds);
    for (size_t i = 0; ok && i < seeds.count; i++) {
        struct assignment *seed =
            &(struct assignment){seeds.rows[i].assignment.order, seeds.rows[i].assignment.levels};
        opam_fit_order(&run->rules, seed);
        if (run->options.allow_misses || run_proves(run, seed) ||
            (i == seeds.count - 1 && front->count == 0))
            ok = opam_front_add(front, run->system, seed);
    }
    opam_front_free(&seeds);
    return ok;
}

static bool find_rows(struct run *run, struct front *front, struct error *error)
{
    const struct exact_request request = {run, &run->rules, run->prover.analysis, run->tests,
                                          EXACT.most_sets};
    const char *refusal = opam_exact_refusal(&request);
    if (refusal)
        return FAIL(error, "the method exact is for independent tasks on one core, but %s",
                    refusal);
    switch (opam_exact_front(&request, front)) {
    case EXACT_FOUND:
        return true;
    case EXACT_NONE_PROVED:
        return FAIL(error, "the method exact looks among the proved orders, but there is none; the "
                           "default search finds the least bad");
    case EXACT_TOO_LARGE:
        return FAIL(error,
                    "the method exact is for about 20 tasks, and these %zu allow too many orders",
                    run->system->task_count);
    case EXACT_STOPPED:
        run->stopped = true;
        return fall_back_on_seeds(run, front) || FAIL_MEMORY(error);
    default:
        return FAIL_MEMORY(error);
    }
}

bool opam_run_exact(struct run *run, struct front *front, struct error *error)
{
    const bool ok = find_rows(run, front, error) && (run_score(run, front) || FAIL_MEMORY(error));
    if (ok)
        opam_front_settle(front);
    if (ok && !run->options.allow_misses)
        opam_simplify_pick_within(&run->rules, front);
    opam_run_advance(run, run->stopped ? 0 : run->options.cycles);
    return ok;
}
