/* What opam-assign says about an assignment that it has written. */
#include "bin/assign/parts.h"

static void warn_of_broken_above(struct cli *cli, struct assign_report report,
                                 const struct priority_rules *rules,
                                 const struct assignment *assignment)
{
    const struct system *system = rules->system;
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        for (size_t k = 0; k < task->above.count; k++) {
            const size_t lower = task->above.ids[k];
            if (assignment->levels[id] < assignment->levels[lower])
                continue;
            if (report.check)
                cli_fail_check(cli);
            opam_warn(&cli->warnings, "%.200s: \"%.60s\" cannot be put above \"%.60s\": %s",
                      system->name, task->name, system->tasks[lower].name,
                      is_fixed(rules, lower) ? "handlers keep their priorities"
                      : band_of(system, id) == band_of(system, lower)
                          ? "there are too few levels"
                          : "handlers stay above threads, and Zephyr's threads keep their signs");
            return;
        }
    }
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

/* What the failure of a search that has tried every order says about the system. */
static const char *text_of_no_order(enum assign_method method, const struct priority_rules *rules,
                                    const struct analysis *analysis)
{
    if (rules->is_scarce)
        return "no order that fits the levels can be proved safe";
    if (opam_analysis_is_exact(analysis) && !uses(rules->system, FEATURE_HANDLERS) &&
        !kernel_of(rules->system)->cooperative_signs && assign_only_ranks(method))
        return "no safe order exists";
    return "no order can be proved safe";
}

void report_assignment(struct conclusions *all, struct assign_report report,
                       struct analysis *analysis, const struct assignment *assignment)
{
    struct cli *cli = all->cli;
    const struct system *system = opam_analysis_system(analysis);
    const struct priority_rules rules = priority_rules_of(system);
    if (report.status == ASSIGN_CUT_SHORT)
        opam_warn(&cli->warnings,
                  "%.200s: the search ran out of steps; this is the best order that it found, and "
                  "a better one may exist",
                  system->name);
    warn_of_broken_above(cli, report, &rules, assignment);
    const struct verdict verdict = opam_check(analysis, assignment);
    cli_report(cli, opam_warn_of_doubts(&verdict, &cli->warnings) || FAIL_MEMORY(&cli->error));
    struct conclusion conclusion = conclude_from_verdict(&verdict);
    if (conclusion.finding != FOUND_PROVED) {
        const bool has_searched = report.method != ASSIGN_COUNT && assign_searches(report.method);
        const bool has_tried_all = has_searched && report.status == ASSIGN_FINISHED &&
                                   opam_analysis_depends_on_sets(analysis);
        const bool blames_handlers = has_late_fixed_handler(&rules, &verdict);
        const char *failure = blames_handlers || !has_searched ? "this order is not proved safe"
                              : has_tried_all ? text_of_no_order(report.method, &rules, analysis)
                                              : "found no order that is proved safe";
        if (!all->one_by_one || (has_searched && !blames_handlers))
            conclusion.words = opam_phrase("%s: %s", failure, conclusion.words.text);
        if (blames_handlers)
            opam_phrase_append(&conclusion.words,
                               "; handlers keep their priorities unless --isr-levels is given");
        conclusion.next_steps =
            (has_tried_all ? 0 : NEXT_SEARCH) |
            (has_searched && (conclusion.next_steps & NEXT_REPAIR) ? NEXT_CUTS : 0);
        conclusion.warns = true;
        conclusion.fails = report.check;
    }
    conclusions_add(all, system->name, &conclusion);
}
