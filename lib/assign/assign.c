#include "assign/assigner.h"

const char *const opam_assign_names[] = {"rm",     "dm",   "dkc",  "opa",    "opa-mld", "rpa",
                                         "repair", "epaf", "prpa", "fnr-pa", "opta",    NULL};

static method_search *const searches[ASSIGN_COUNT] = {
    [ASSIGN_OPA] = opam_assign_opa,       [ASSIGN_OPA_MLD] = opam_assign_opa_mld,
    [ASSIGN_RPA] = opam_assign_rpa,       [ASSIGN_REPAIR] = opam_assign_repair,
    [ASSIGN_EPAF] = opam_assign_epaf,     [ASSIGN_PRPA] = opam_assign_prpa,
    [ASSIGN_FNR_PA] = opam_assign_fnr_pa, [ASSIGN_OPTA] = opam_assign_opta,
};

bool opam_find_any_proved(struct assigner *assigner, enum assign_method first)
{
    searches[first](assigner);
    if (is_proved(assigner, assigner->result))
        return true;
    if (opam_analysis_depends_on_sets(assigner->analysis) && !assigner->cut_short)
        return false;
    struct draft_room room;
    struct assignment draft = draft_in(&room, assigner);
    struct assigner other = opam_assigner(assigner->analysis, assigner->rules, &draft,
                                          assigner->arena, assigner->effort);
    for (enum assign_method method = ASSIGN_OPA; method <= ASSIGN_RPA; method++) {
        if (method == first)
            continue;
        searches[method](&other);
        if (opam_adopt_if_proved(assigner, &draft))
            return true;
    }
    return !opam_analysis_depends_on_sets(assigner->analysis) && opam_find_proving_move(assigner);
}

bool opam_assign_applies(const struct system *system, enum assign_method method,
                         const struct warnings *warnings, struct error *error)
{
    if (!assign_only_ranks(method) && system->overlap)
        opam_warn(warnings,
                  "%.200s: jobs that overlap can have no %s, so %s chooses only priorities",
                  system->name, method == ASSIGN_OPTA ? "thresholds" : "final regions",
                  opam_assign_names[method]);
    return method != ASSIGN_PRPA || system->fault_rate > 0 ||
           FAIL(error, "prpa needs the faults a second and the time that each takes: give "
                       "--fault-rate and --fault-cost, or those columns");
}

static void run_method(struct assigner *assigner, enum assign_method method)
{
    opam_assignment_copy(assigner->result, assigner->system, &assigner->system->given);
    if (assign_searches(method)) {
        searches[method](assigner);
    } else {
        opam_sort_by_rule(assigner, method, assigner->result->order);
        opam_fit_order(assigner->rules, assigner->result);
    }
}

enum assign_status opam_assign_with_effort(struct analysis *analysis, enum assign_method method,
                                           struct assign_effort effort, struct assignment *result)
{
    const struct priority_rules rules = priority_rules_of(opam_analysis_system(analysis));
    struct arena arena = {0};
    struct assigner assigner = opam_assigner(analysis, &rules, result, &arena, effort);
    run_method(&assigner, method);
    const enum assign_status status = arena.failed         ? ASSIGN_NO_MEMORY
                                      : assigner.cut_short ? ASSIGN_CUT_SHORT
                                                           : ASSIGN_FINISHED;
    opam_arena_free(&arena);
    return status;
}

static bool add_if_new(struct front *front, const struct system *system,
                       const struct assignment *assignment)
{
    const uint64_t hash = opam_assignment_hash(system, assignment);
    for (size_t i = 0; i < front->count; i++)
        if (opam_assignment_hash(system, &front->rows[i].assignment) == hash)
            return true;
    return opam_front_add(front, system, assignment);
}

bool opam_classical_proposals(struct analysis *analysis, const struct priority_rules *rules,
                              struct front *front)
{
    const struct system *system = rules->system;
    struct arena arena = {0};
    struct assignment found = opam_assignment_new(&arena, system, &system->given);
    struct assigner assigner =
        opam_assigner(analysis, rules, &found, &arena, (struct assign_effort){1});
    bool ok = !arena.failed;
    for (enum assign_method method = 0; ok && method <= ASSIGN_RPA; method++) {
        struct assigner fresh = assigner;
        run_method(&fresh, method);
        ok = add_if_new(front, system, &found);
    }
    bool is_settled = opam_analysis_depends_on_sets(analysis);
    for (size_t i = 0; ok && !is_settled && i < front->count; i++)
        is_settled = is_proved(&assigner, &front->rows[i].assignment);
    if (ok && !is_settled && opam_find_proving_move(&assigner))
        ok = add_if_new(front, system, &found);
    ok &= !arena.failed;
    opam_arena_free(&arena);
    return ok;
}
