#include "bin/coevo/run_report.h"

#include <stdlib.h>
#include <sys/resource.h>

#include "cli/changes.h"
#include "cli/signals.h"
#include "priority/numbers.h"
#include "table/results/front_table.h"

static bool check_apart(const struct run_report *report, struct cli *cli)
{
    const struct output *clash =
        output_collides(&report->worst, &cli->output) ? &report->worst : &report->stats;
    if (output_collides(clash, &cli->output) || output_collides(&report->worst, &report->stats))
        return FAIL(&cli->error,
                    "%s: two tables cannot go to one place; give -o, --worst and --stats one each",
                    clash->name);
    return true;
}

bool run_report_check_usage(const struct run_report *report, const struct campaign *campaign,
                            struct error *error)
{
    if (campaign->options.spare > 0 && !campaign_seeks_safety(campaign))
        return FAIL(error,
                    "--spare needs a search for a proof: memetic or exact, without --allow-misses");
    if (report->pick && campaign->options.every > 0)
        return FAIL(error, "--every writes fronts, so it cannot go with --pick");
    return report->pick || !(report->keeps_arrivals || report->editing.is_wanted) ||
           FAIL(error, "%s needs --pick", report->keeps_arrivals ? "--keep-arrivals" : "--edit");
}

bool run_report_open(struct run_report *report, struct cli *cli, const struct campaign *campaign,
                     const struct subject_source *source)
{
    report->several_runs = campaign->method_count > 1 || campaign->runs > 1;
    report->sought_safety = campaign_seeks_safety(campaign);
    report->with_priorities = !report->pick && opam_fronts_need_priorities(source);
    report->conclusions = conclusions_open(cli, source->tasks.count);
    const bool laid_out =
        (!report->pick ||
         opam_task_layout_with(&report->task_layout, source, TASKS_WITH_NEW_PRIORITIES,
                               report->keeps_arrivals ? bit_of(FIELD_ARRIVALS) : 0)) &&
        (!report->worst_path ||
         opam_task_layout_init(&report->arrival_layout, source, TASKS_WITH_ARRIVALS));
    const bool ok = (laid_out || FAIL_MEMORY(&cli->error)) &&
                    (!report->worst_path ||
                     output_open(&report->worst, report->worst_path, false, &cli->error)) &&
                    (!report->stats_path ||
                     output_open(&report->stats, report->stats_path, false, &cli->error)) &&
                    check_apart(report, cli);
    return cli_report(cli, ok);
}

static void write_stats(struct writer *writer, const struct finished_run *run)
{
    struct rusage usage = {0};
    getrusage(RUSAGE_SELF, &usage);
#ifdef __APPLE__
    usage.ru_maxrss /= 1024; /* macOS counts bytes */
#endif
    opam_write_header(writer, "subject,method,run,cycles,simulations,seconds,peak_kb");
    opam_write_text(writer, run->subject->system->name);
    opam_write_text(writer, opam_method_names[run->options.method]);
    opam_write_integer(writer, (int64_t)run->options.run);
    opam_write_integer(writer, run->result.cycles);
    opam_write_integer(writer, run->result.simulations);
    opam_write_decimal(writer, (int64_t)(run->seconds * 1e6), -6);
    opam_write_integer(writer, usage.ru_maxrss);
    opam_end_row(writer);
}

/* Sequences of different runs need different names. */
static void write_worst(struct run_report *report, const struct finished_run *run)
{
    for (size_t i = 0; i < run->result.worst.count; i++) {
        struct sequence sequence = run->result.worst.items[i];
        char name[96];
        (void)snprintf(name, sizeof name, "%s-%llu-%s", opam_method_names[run->options.method],
                       (unsigned long long)run->options.run, sequence.name);
        sequence.name = report->several_runs ? name : sequence.name;
        opam_write_sequence(&report->worst.writer, &report->arrival_layout, run->subject,
                            &sequence);
    }
}

static void write_front(const struct run_report *report, struct writer *writer,
                        const struct finished_run *run, const struct front *front, int64_t cycle)
{
    const struct number_text label = integer_text(cycle);
    if (run->options.every > 0)
        opam_set_label(writer, "label_cycle", label.text);
    opam_write_front((struct front_writer){writer, run->subject->system, report->with_priorities,
                                           &run->result.rules},
                     opam_method_names[run->options.method], (int64_t)run->options.run, front);
    if (run->options.every > 0)
        opam_set_label(writer, "label_cycle", "");
}

/* A search that had its answer early repeats it, so that every method has every cycle. */
static void write_fronts(const struct run_report *report, struct writer *writer,
                         const struct finished_run *run)
{
    const struct search_result *result = &run->result;
    const int64_t every = run->options.every;
    const size_t count = every > 0 ? (size_t)(max_i64(result->cycles - 1, 0) / every) : 0;
    for (size_t i = 0; i < count && !writer->failure; i++)
        write_front(report, writer, run,
                    i < result->snapshots.count ? &result->snapshots.fronts[i] : &result->front,
                    (int64_t)(i + 1) * every);
    write_front(report, writer, run, &result->front, result->cycles);
}

static int danger_of(const struct search_result *result)
{
    static const int dangers[] = {
        [SAFETY_PROVED] = 0, [SAFETY_ATTACKED] = 1, [SAFETY_UNTESTED] = 2, [SAFETY_MISSES] = 3};
    return 2 * dangers[safety_of(&result->front.rows[result->front.picked])] + result->lacks_spare;
}

/* Keeps the run's pick unless an earlier one is safer, and drops those that are less safe. */
static bool keep_pick(struct run_report *report, const struct finished_run *run)
{
    const struct solution *picked = &run->result.front.rows[run->result.front.picked];
    struct front *picks = &report->picks;
    report->given = run->result.given.outcome;
    if (picks->count == 0 || run->result.obstacle != OBSTACLE_UNKNOWN)
        report->obstacle = run->result.obstacle;
    const int danger = danger_of(&run->result);
    if (picks->count > 0 && danger > report->danger)
        return true;
    if (danger < report->danger)
        opam_front_free(picks);
    report->danger = danger;
    if (!RESERVE(report->notes, report->note_capacity, picks->count + 1))
        return false;
    report->notes[picks->count] = (struct pick_notes){run->result.misses, run->result.rules};
    return opam_front_add_scored(picks, run->subject->system, picked);
}

/* Names them all, over as many lines as that takes. */
static void warn_of_misses(struct cli *cli, const struct system *system, const char *lead,
                           const task_id *order, const struct known_misses *known)
{
    struct phrase names = {""};
    for (size_t rank = 0, count = 0, left = known->count; left > 0; rank++) {
        if (!known->missed[order[rank]])
            continue;
        opam_phrase_append(&names, "%s\"%.200s\"", count++ > 0 ? ", " : "",
                           system->tasks[order[rank]].name);
        if (--left > 0 && strlen(names.text) < sizeof names.text / 3)
            continue;
        opam_warn(&cli->warnings, "%.200s: %s %s can miss %s", system->name, lead, names.text,
                  count == 1 ? "its hard deadline" : "their hard deadlines");
        names.text[0] = '\0';
        count = 0;
        lead = "also";
    }
}

static const char *const obstacle_advice[] = {
    [OBSTACLE_HANDLERS] =
        "only the handlers' priorities stand in the way of a proof; --isr-levels lets them change",
    [OBSTACLE_LEVELS] =
        "only a lack of priority levels stands in the way of a proof; give more with --levels"};

static void describe(struct cli *cli, const struct system *system, const char *which,
                     const struct outcome *outcome)
{
    cli_say(cli, "%s: %s %lld hard, %lld soft misses; least margin %s%s", system->name, which,
            (long long)outcome->hard_misses, (long long)outcome->soft_misses,
            outcome->min_margin == NEVER ? "unknown"
                                         : time_text(outcome->min_margin, system->tick).text,
            outcome->min_margin == NEVER ? "" : " ms");
}

/* False when memory runs out. */
static bool conclude_pick(struct run_report *report, const struct cli *cli,
                          const struct verdict *verdict, const struct solution *pick)
{
    struct conclusion conclusion = conclude_from_verdict(verdict);
    if (safety_of(pick) == SAFETY_MISSES) {
        conclusion.finding = FOUND_NOT_SAFE;
        conclusion.words = opam_phrase("the picked order can miss a hard deadline");
    } else if (conclusion.finding == FOUND_NOT_PROVED) {
        conclusion.words = opam_phrase("no miss was found, but %s", conclusion.words.text);
    }
    const bool ok = conclude_spare(cli, verdict->system, &conclusion);
    if (conclusion.finding != FOUND_PROVED && !report->sought_safety)
        conclusion.next_steps = NEXT_SEARCH;
    else
        conclusion.next_steps = conclusion.next_steps & NEXT_REPAIR ? NEXT_CUTS : 0;
    conclusions_add(&report->conclusions, verdict->system->name, &conclusion);
    return ok;
}

/* Says what holds for the table as it is written. False when memory runs out. */
static bool review_pick(struct run_report *report, struct cli *cli, const struct system *applied,
                        const struct solution *pick)
{
    /* The paper's methods alone prove nothing, and a front proposes no table. */
    if (!report->sought_safety && !report->pick && !cli_is_watched(cli))
        return true;
    struct analysis *analysis = opam_analysis_new(applied);
    if (!analysis)
        return false;
    const struct verdict verdict = opam_check(analysis, &applied->given);
    bool ok = opam_warn_of_doubts(&verdict, &cli->warnings);
    if (report->conclusions.one_by_one) {
        describe(cli, applied, "given: ", &report->given);
        describe(cli, applied, "picked:", &pick->outcome);
    }
    if (cli_is_watched(cli) || (cli->spare > 0 && verdict.answer == VERDICT_YES))
        ok &= conclude_pick(report, cli, &verdict, pick);
    opam_analysis_free(analysis);
    return ok;
}

/* Returns the table as it is written; null, with a report, when memory runs out. */
static struct system *write_pick(struct run_report *report, struct cli *cli,
                                 const struct finished_run *run, const struct priority_rules *rules,
                                 const struct assignment *assignment)
{
    struct system *applied = opam_apply_proposal(rules, assignment);
    cli_report(cli, applied || FAIL_MEMORY(&cli->error));
    if (!applied || !report->pick)
        return applied;
    if (report->editing.is_wanted)
        cli_report(cli, editing_add(&report->editing, run->subject, run->subject->index, applied,
                                    &cli->error));
    else
        opam_write_applied(cli->table, &report->task_layout, run->subject, applied);
    tell_applied(cli, run->subject, rules, applied, true);
    if (run->lists_sequences && !report->keeps_arrivals && !report->editing.is_wanted &&
        report->conclusions.one_by_one)
        cli_say(cli, "%s: the table's sequences were dropped; --keep-arrivals passes them on",
                applied->name);
    return applied;
}

static void conclude_subject(struct run_report *report, struct cli *cli,
                             const struct finished_run *run)
{
    const struct system *system = run->subject->system;
    if (report->picks.count == 0) {
        /* The output may replace the input, so an interrupt must not lose the subjects still to
         * come. */
        if (report->pick && signals_caught()) {
            const struct priority_rules rules = opam_plain_rules(system);
            opam_warn(&cli->warnings, "%s: interrupted before its search, so it keeps its order",
                      system->name);
            opam_system_free(write_pick(report, cli, run, &rules, &system->given));
        }
        return;
    }
    const size_t best = opam_pick(report->picks.rows, report->picks.count);
    const struct solution *pick = &report->picks.rows[best];
    const struct pick_notes *notes = &report->notes[best];
    struct system *applied = write_pick(report, cli, run, &notes->rules, &pick->assignment);
    warn_of_misses(
        cli, system,
        report->sought_safety
            ? "no order found avoids every hard miss; under the least bad, which is picked,"
            : "this search allows misses; under the picked order,",
        pick->assignment.order, &notes->misses);
    if (report->obstacle != OBSTACLE_UNKNOWN)
        opam_warn(&cli->warnings, "%.200s: %s", system->name, obstacle_advice[report->obstacle]);
    cli_report(cli,
               !applied || review_pick(report, cli, applied, pick) || FAIL_MEMORY(&cli->error));
    opam_system_free(applied);
    opam_front_free(&report->picks);
}

void run_report_add(struct cli *cli, const struct finished_run *run, void *context)
{
    struct run_report *report = context;
    struct writer *const writers[] = {cli->table, &report->worst.writer, &report->stats.writer};
    for (size_t i = 0; i < COUNT_OF(writers); i++) {
        opam_set_subject_labels(writers[i], run->subject);
        cli_label(cli, writers[i]);
    }
    if (!run->skipped) {
        if (!report->pick)
            write_fronts(report, cli->table, run);
        if (report->worst_path)
            write_worst(report, run);
        if (report->stats_path)
            write_stats(&report->stats.writer, run);
        cli_report(cli, keep_pick(report, run) || FAIL_MEMORY(&cli->error));
    }
    if (run->last_of_subject)
        conclude_subject(report, cli, run);
}

void run_report_close(struct run_report *report, struct cli *cli)
{
    if (report->conclusions.cli)
        conclusions_close(&report->conclusions);
    /* All the files are kept or none; a failure is reported when its file is closed. */
    struct error unused;
    const bool keep = output_flush(&cli->output, &unused) &&
                      output_flush(&report->worst, &unused) &&
                      output_flush(&report->stats, &unused) && cli->status != STATUS_ERROR;
    cli_report(cli, output_close(&report->worst, keep, &cli->error));
    cli_report(cli, output_close(&report->stats, keep, &cli->error));
    opam_task_layout_free(&report->task_layout);
    opam_task_layout_free(&report->arrival_layout);
    opam_front_free(&report->picks);
    free(report->notes);
}
