/* What opam-assign says about an assignment that it has written. */
#include "bin/assign/parts.h"

static const char *why_not_above(const struct priority_rules *rules, size_t upper, size_t lower)
{
    const struct task *tasks = rules->system->tasks;
    if (tasks[upper].thread == tasks[lower].thread)
        return "they are one thread";
    if (is_fixed(rules, lower) && !tasks[lower].fixed)
        return "handlers keep their priorities";
    if (band_of(rules->system, upper) != band_of(rules->system, lower))
        return "handlers stay above threads and on their side of the isr_limit, and Zephyr's "
               "threads keep their signs";
    return rules->has_units ? "threads and fixed tasks leave no room" : "there are too few levels";
}

/* Returns whether the applied system honours `above`. */
static bool check_above(struct cli *cli, const struct method_result *result)
{
    const struct system *system = result->applied;
    for (size_t id = 0; system->has_above && id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        for (size_t k = 0; k < task->above.count; k++) {
            const size_t lower = task->above.ids[k];
            if (system->given.levels[id] < system->given.levels[lower])
                continue;
            opam_warn(&cli->warnings, "%.200s: \"%.60s\" cannot be put above \"%.60s\": %s",
                      system->name, task->name, system->tasks[lower].name,
                      why_not_above(&result->rules, id, lower));
            return false;
        }
    }
    return true;
}

static bool has_late_fixed_handler(const struct priority_rules *rules,
                                   const struct verdict *verdict)
{
    for (size_t rank = 0; rank < rules->fixed_handlers; rank++)
        if (hard_verdict(rules->system, verdict->bounds, rules->system->given.order[rank]) !=
            VERDICT_YES)
            return rules->fixed_handlers > 1;
    return false;
}

static const char *failure_text(const struct method_result *result)
{
    const struct priority_rules *rules = &result->rules;
    const struct system *system = rules->system;
    if (!result->is_optimal || (rules->has_fixed && kernel_of(system)->is_bus))
        return "found no order that is proved safe";
    if (rules->has_fixed)
        return "no order that fits around the fixed tasks can be proved safe";
    if (priority_rules_of(system).is_scarce)
        return "no order that fits the levels can be proved safe";
    if (result->is_exact && !uses(system, FEATURE_HANDLERS) &&
        !kernel_of(system)->cooperative_signs && assign_only_ranks(result->method))
        return "no safe order exists";
    return "no order can be proved safe";
}

/* Says what the failure of this assignment means for the others, and what to try next. */
static void explain_failure(const struct cli *cli, const struct method_result *result,
                            const struct verdict *verdict, struct conclusion *conclusion)
{
    const bool has_searched = result->method != ASSIGN_COUNT && assign_searches(result->method);
    const bool blames_handlers = has_late_fixed_handler(&result->rules, verdict);
    if (has_searched && !blames_handlers)
        conclusion->words = opam_phrase("%s: %s", failure_text(result), conclusion->words.text);
    else if (!cli->conclusions->one_by_one)
        conclusion->words =
            opam_phrase("this order is not proved safe: %s", conclusion->words.text);
    if (blames_handlers)
        opam_phrase_append(&conclusion->words,
                           "; handlers keep their priorities unless --isr-levels is given");
    conclusion->next_steps =
        (result->is_optimal ? 0 : NEXT_SEARCH) |
        (has_searched && (conclusion->next_steps & NEXT_REPAIR) ? NEXT_CUTS : 0);
}

bool report_assignment(struct cli *cli, const struct assign_request *request,
                       const struct method_result *result)
{
    const struct system *system = result->applied;
    struct analysis *analysis = opam_analysis_new(system);
    if (!analysis)
        return false;
    const struct phrase who =
        request->methods.count > 1
            ? opam_phrase("%.200s by %s", system->name, opam_assign_names[result->method])
            : opam_phrase("%.200s", system->name);
    if (result->status == ASSIGN_CUT_SHORT)
        opam_warn(&cli->warnings,
                  "%s: the search ran out of steps; this is the best order that it found, and a "
                  "greater --effort may find a better one",
                  who.text);
    if (!check_above(cli, result) && request->check)
        cli_fail_check(cli);
    const struct verdict verdict = opam_check_answers(analysis, &system->given);
    bool ok = opam_warn_of_doubts(&verdict, &cli->warnings);
    struct conclusion conclusion = conclude_from_verdict(&verdict);
    if (conclusion.finding != FOUND_PROVED && !verdict.withheld)
        explain_failure(cli, result, &verdict, &conclusion);
    ok = ok && conclude_spare(cli, system, &conclusion);
    conclusion.warns = conclusion.finding != FOUND_PROVED;
    conclusion.fails = conclusion.warns && request->check;
    conclusions_add(cli->conclusions, who.text, &conclusion);
    opam_analysis_free(analysis);
    return ok;
}
