/* The default search: see opam-model(7). Independent cores are searched apart, in turns. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "assign/assign.h"
#include "search/memetic/core_search.h"

struct memetic {
    struct run *run;
    size_t count;
    struct searched_core *cores;
    size_t exported_attacks;
};

static bool start_cores(struct memetic *memetic, const struct sequence_set *tests)
{
    const struct run *run = memetic->run;
    for (size_t core = 0; core < run->system->cores; core++) {
        struct core_part *part = &memetic->cores[memetic->count].part;
        const bool ok = opam_core_part_init(part, run->system, core, tests);
        memetic->count += part->system != NULL;
        if (!ok)
            return false;
    }
    bool ok = true;
    for (size_t i = 0; ok && i < memetic->count; i++) {
        struct searched_core *core = &memetic->cores[i];
        ok = opam_workloads_add(&core->tests, core->part.system, core->part.tests.items,
                                tests->count) &&
             opam_core_search_init(
                 &core->search, run,
                 (struct core_problem){core->part.system, &core->tests, i, memetic->count});
    }
    return ok;
}

static bool is_proved(const struct memetic *memetic)
{
    for (size_t i = 0; i < memetic->count; i++)
        if (!memetic->cores[i].search.judge.knows_proof)
            return false;
    return true;
}

/* `repair` may find a proof that no other seed has. It is slow, so a short run gives it less. */
static bool add_repair_if_proved(struct run *run, struct front *seeds)
{
    struct analysis *analysis = run->prover.analysis;
    const struct system *system = opam_analysis_system(analysis);
    if (opam_analysis_depends_on_sets(analysis))
        return true;
    const struct assign_effort effort = {
        fmin(1, (double)run->options.cycles / (double)MEMETIC.typical_cycles),
        opam_uncounted(&run->options.monitor)};
    struct assignment found = opam_assignment_new(&seeds->arena, system, &system->given);
    return found.order &&
           opam_assign_with_effort(analysis, ASSIGN_REPAIR, effort, &found) != ASSIGN_NO_MEMORY &&
           (!run_proves(run, &found) || opam_front_add(seeds, system, &found));
}

/* For a search that has no proof yet. Where a classical method is only a heuristic, it may prove
 * the whole and yet fail on one core. */
static bool add_whole_seeds(struct memetic *memetic)
{
    struct run *run = memetic->run;
    if (is_proved(memetic) || run->options.allow_misses)
        return true;
    const bool are_apart = memetic->cores[0].part.system != NULL;
    struct front seeds = {0};
    bool ok = (!are_apart || opam_list_seeds(&run->prover, &run->rules, &seeds)) &&
              add_repair_if_proved(run, &seeds);
    for (size_t i = 0; ok && i < seeds.count * memetic->count; i++) {
        struct searched_core *core = &memetic->cores[i % memetic->count];
        const struct assignment *seed = &seeds.rows[i / memetic->count].assignment;
        task_id order[MAX_TASKS];
        uint16_t levels[MAX_TASKS];
        struct assignment own = {order, levels};
        if (are_apart)
            opam_core_part_assignment(&core->part, run->system, seed, &own);
        else
            opam_assignment_copy(&own, run->system, seed);
        ok = opam_front_add(&core->search.seeds, core->search.judge.system, &own) &&
             opam_propose_copy(core->search.active, &own);
    }
    opam_front_free(&seeds);
    return ok;
}

static bool is_finished(const struct memetic *memetic)
{
    for (size_t i = 0; i < memetic->count; i++)
        if (!memetic->cores[i].search.is_finished)
            return false;
    return true;
}

static size_t most_merged_rows(const struct run *run)
{
    return max_size(MEMETIC.least_rows, (size_t)(MEMETIC.merged_jobs / distinct_jobs(run->tests)));
}

/* It leaves the waiting candidates unjudged, so that the search goes on as it would have. */
static bool export_archives(void *context, struct front *front)
{
    const struct memetic *memetic = context;
    if (!memetic->cores[0].part.system)
        return opam_archive_export(&memetic->cores[0].search.active->archive, front);
    for (size_t i = 0; i < memetic->count; i++) {
        struct core_search *search = &memetic->cores[i].search;
        opam_front_free(&search->front);
        if (!opam_archive_export(&search->active->archive, &search->front))
            return false;
    }
    return opam_merge_cores(&memetic->run->rules, memetic->cores, memetic->count,
                            most_merged_rows(memetic->run), front);
}

static bool search(struct memetic *memetic)
{
    struct run *run = memetic->run;
    struct searched_core *const end = memetic->cores + memetic->count;
    const int64_t stage_cycles =
        min_i64(ceil_div(run->options.cycles, MEMETIC.stages), MEMETIC.longest_stage);
    bool ok = true;
    run->export_rows = export_archives;
    run->method = memetic;
    for (opam_run_advance(run, 0); ok && run_goes_on(run) && !is_finished(memetic);
         opam_run_advance(run, 1))
        for (struct searched_core *core = memetic->cores; ok && core < end; core++)
            ok = (run->cycles.spent % stage_cycles != 0 ||
                  opam_core_search_begin_stage(&core->search, run->cycles.spent / stage_cycles)) &&
                 opam_core_search_cycle(&core->search);
    run->export_rows = NULL;
    double fs[MAX_CORES];
    double total_fs = 0;
    for (size_t i = 0; ok && i < memetic->count; i++) {
        const struct front *front = &memetic->cores[i].search.front;
        ok = opam_core_search_end(&memetic->cores[i].search);
        total_fs += fs[i] = ok ? front->rows[front->picked].point.fs : 0;
    }
    for (size_t i = 0; ok && i < memetic->count; i++)
        ok = opam_core_search_conclude(&memetic->cores[i].search, total_fs - fs[i], stage_cycles);
    opam_run_advance(run, run->stopped ? 0 : budget_left(&run->cycles));
    return ok;
}

static bool add_given_if_proved(const struct run *run, struct front *rows)
{
    task_id order[MAX_TASKS];
    uint16_t levels[MAX_TASKS];
    struct assignment given = {order, levels};
    opam_assignment_copy(&given, run->system, &run->system->given);
    opam_mend_candidate(&run->rules, &given);
    return !run_proves(run, &given) || opam_front_add(rows, run->system, &given);
}

/* Violations count over all cores, so another row may be simpler than the cores' picks. */
static bool merge_fronts(const struct memetic *memetic, struct front *front)
{
    const struct run *run = memetic->run;
    if (!opam_merge_cores(&run->rules, memetic->cores, memetic->count, most_merged_rows(run),
                          front))
        return false;
    front->picked = front->count - 1;
    if ((is_proved(memetic) && !add_given_if_proved(run, front)) || !run_score(run, front))
        return false;
    if (is_proved(memetic))
        opam_simplify_pick_within(&run->rules, front);
    if (!run->options.allow_misses)
        return opam_front_set_pick(front, run->system, &front->rows[front->picked]);
    opam_front_settle(front);
    return true;
}

static task_id whole_id(const struct searched_core *core, size_t id)
{
    return core->part.system ? core->part.ids[id] : (task_id)id;
}

/* The other cores' tasks arrive as in the first test. */
static bool export_attack(struct memetic *memetic, const struct searched_core *core,
                          const struct sequence *attack, const struct sequence *test,
                          struct sequence_set *set)
{
    char name[32];
    (void)snprintf(name, sizeof name, "attack%zu", ++memetic->exported_attacks);
    struct sequence *copy = opam_sequence_set_add(set, memetic->run->system, name);
    bool ok = copy && opam_sequence_copy(copy, test);
    for (size_t id = 0; ok && id < attack->task_count; id++)
        ok = opam_track_copy(&copy->tracks[whole_id(core, id)], &attack->tracks[id]);
    return ok;
}

/* Adds one core's count of simulations, and what the attacks on its picks have shown. */
static bool report_core(struct memetic *memetic, const struct searched_core *core,
                        const struct sequence *test, struct search_result *result)
{
    const struct judge *judge = &core->search.judge;
    const struct known_misses *known = &core->search.attack.known;
    result->simulations += opam_evaluator_simulations(judge->evaluator);
    for (size_t id = 0; id < judge->system->task_count; id++)
        if (known->missed[id])
            opam_note_miss(&result->misses, whole_id(core, id),
                           id == known->worst ? known->lateness : 0);
    bool ok = true;
    for (size_t i = 0; ok && i < judge->attacks.count; i++)
        ok = export_attack(memetic, core, &judge->attacks.items[i], test, &result->worst);
    return ok;
}

/* The rows of a core's front are equally safe as far as its judge knows; only the pick was
 * attacked. */
static void note_safety(const struct memetic *memetic, struct search_result *result)
{
    bool all_miss = false;
    bool attacked = !memetic->run->options.allow_misses && !is_proved(memetic);
    for (size_t i = 0; i < memetic->count; i++) {
        const struct core_search *search = &memetic->cores[i].search;
        const struct risk risk = archive_risk(&search->full.archive);
        all_miss |= risk.attack_misses > 0 || risk.refuted;
        attacked &= !risk.unproved || search->attack.is_complete;
    }
    struct front *front = &result->front;
    for (size_t i = 0; i < front->count; i++)
        front->rows[i].safety = all_miss ? SAFETY_MISSES : SAFETY_UNTESTED;
    if (!all_miss && (attacked || result->misses.count > 0))
        front->rows[front->picked].safety =
            result->misses.count > 0 ? SAFETY_MISSES : SAFETY_ATTACKED;
}

static bool search_whole(struct memetic *memetic, struct front *front)
{
    const struct run *run = memetic->run;
    struct core_search *whole = &memetic->cores[memetic->count++].search;
    const bool ok =
        opam_core_search_init(whole, run, (struct core_problem){run->system, run->tests, 0, 1}) &&
        add_whole_seeds(memetic) && search(memetic);
    *front = whole->front;
    whole->front = (struct front){0};
    return ok;
}

bool opam_run_memetic(struct run *run, const struct sequence_set *tests,
                      struct search_result *result)
{
    struct memetic memetic = {run, 0, calloc(queue_count(run->system), sizeof *memetic.cores)};
    bool ok = memetic.cores != NULL;
    if (opam_cores_are_independent(run->system))
        ok = ok && start_cores(&memetic, tests) && add_whole_seeds(&memetic) && search(&memetic) &&
             merge_fronts(&memetic, &result->front);
    else
        ok = ok && search_whole(&memetic, &result->front);
    for (size_t i = 0; ok && i < memetic.count; i++)
        ok = report_core(&memetic, &memetic.cores[i], &tests->items[0], result);
    if (ok)
        note_safety(&memetic, result);
    for (size_t i = 0; i < memetic.count; i++) {
        opam_core_search_free(&memetic.cores[i].search);
        opam_workload_set_free(&memetic.cores[i].tests);
        opam_system_free(memetic.cores[i].part.system);
    }
    free(memetic.cores);
    return ok;
}
