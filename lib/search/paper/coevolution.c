/* The paper's method and its two baselines, each a way to drive the same two populations. */
#include "search/paper/best_front.h"

/* The paper's main listing. It is random search too, since that differs only in its offspring. */
static bool coevolve(struct populations *populations, struct front *front)
{
    struct run *run = populations->run;
    struct best_front best;
    bool ok =
        opam_best_front_init(&best, run) && opam_evaluate_external_fitness(&best, populations);
    while (ok && run_goes_on(run)) {
        ok = opam_evolve_arrivals(populations) && opam_evolve_priorities(populations) &&
             opam_evaluate_external_fitness(&best, populations);
        run_advance(run, 1);
    }
    ok = ok && opam_best_front_export(&best, front);
    opam_best_front_free(&best);
    return ok;
}

/* Takes `steps` steps, which count as `cycles` cycles. */
static bool repeat(struct populations *populations, bool (*step)(struct populations *),
                   int64_t steps, int64_t cycles)
{
    struct run *run = populations->run;
    const int64_t start = run->cycles.spent;
    for (int64_t done = 1; done <= steps && !run->stopped; done++) {
        if (!step(populations))
            return false;
        run_advance(run, start + (int64_t)((wide)cycles * done / steps) - run->cycles.spent);
    }
    return true;
}

/* The paper's SEQ: half the evaluations go to the arrivals, and then half to the priorities. */
static bool evolve_in_turn(struct populations *populations, struct front *front)
{
    const struct run *run = populations->run;
    /* A cycle of coevolution evaluates one sequence and a generation of assignments. */
    const int64_t size = (int64_t)run->options.population;
    const int64_t cycles = run->options.cycles;
    const int64_t half = ceil_div(cycles * (size + 1), 2);
    bool ok =
        repeat(populations, opam_evolve_arrivals, half, cycles / 2) &&
        repeat(populations, opam_evolve_priorities, ceil_div(half, size), cycles - cycles / 2);
    for (size_t i = 0; ok && i < populations->assignment_count; i++)
        ok = opam_front_add(front, run->system, &populations->assignments[i].proposal);
    return ok;
}

bool opam_run_paper(struct run *run, struct search_result *result)
{
    const size_t size = run->options.population;
    struct populations populations;
    const bool ok = opam_populations_init(&populations, run, size, size) &&
                    (run->options.method == METHOD_SEQ ? evolve_in_turn
                                                       : coevolve)(&populations, &result->front) &&
                    opam_export_sequences(&populations, &result->worst) &&
                    run_score(run, &result->front);
    if (ok)
        opam_front_settle(&result->front);
    opam_populations_free(&populations);
    return ok;
}

bool opam_run_worst(struct run *run, struct sequence_set *worst)
{
    struct populations populations;
    const bool ok =
        opam_populations_init(&populations, run, run->options.population, PAPER.opponents) &&
        repeat(&populations, opam_evolve_arrivals, run->options.cycles, run->options.cycles) &&
        opam_export_sequences(&populations, worst);
    opam_populations_free(&populations);
    return ok;
}
