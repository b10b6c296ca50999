#include "cli/conclusion.h"

#include <string.h>

#include "cli/screen.h"

enum { MOST_NAMES = 6 };

static const char *const finding_words[] = {[FOUND_PROVED] = "proved",
                                            [FOUND_NO_MISS] = "no miss seen",
                                            [FOUND_NOT_PROVED] = "not proved",
                                            [FOUND_NOT_SAFE] = "not safe"};

/* The settings and files of this run stand between `command` and `rest`. */
static const struct suggestion {
    enum next_step step;
    const char *purpose, *command, *rest;
} suggestions[] = {
    {NEXT_SCHEDULE, "To see why:", "opam-sim --by slice", " | opam-plot"},
    {NEXT_CAUSES, "To see why:", "opam-rta --by cause", ""},
    {NEXT_PROOF, "To prove it:", "opam-rta", ""},
    {NEXT_ATTACK, "To look for a miss:", "opam-sim --check", ""},
    {NEXT_REPAIR, "To mend it:", "opam-assign --method repair", ""},
    {NEXT_SEARCH, "To search further:", "opam-coevo --pick", ""},
    {NEXT_CUTS, "To see what to cut:", "opam-assign -q", " | opam-rta --by headroom"},
};

enum trouble { TROUBLE_MISS, TROUBLE_NO_BOUND, TROUBLE_HIGH_BOUND, TROUBLE_NONE };

static const char *const headings[] = {
    [TROUBLE_MISS] = "a hard deadline can be missed by ",
    [TROUBLE_NO_BOUND] = "the analysis has no bound for ",
    [TROUBLE_HIGH_BOUND] = "the bound, which may be too high, is past the deadline of ",
};

static enum trouble trouble_of(const struct verdict *verdict, task_id id)
{
    const enum answer answer = hard_verdict(verdict->system, verdict->bounds, id);
    if (answer != VERDICT_UNKNOWN || verdict->bounds[id].cause == CAUSE_WITHHELD)
        return answer == VERDICT_NO ? TROUBLE_MISS : TROUBLE_NONE;
    return verdict->bounds[id].response == NEVER ? TROUBLE_NO_BOUND : TROUBLE_HIGH_BOUND;
}

/* Returns the highest such task, or NO_TASK. */
static task_id name_tasks(const struct verdict *verdict, enum trouble trouble, struct phrase *text)
{
    const struct system *system = verdict->system;
    size_t count = 0;
    task_id first = NO_TASK;
    for (size_t rank = 0; rank < system->task_count; rank++) {
        const task_id id = verdict->assignment->order[rank];
        if (trouble_of(verdict, id) != trouble)
            continue;
        if (count++ == 0) {
            first = id;
            opam_phrase_append(text, "%s%s", text->text[0] ? "; " : "", headings[trouble]);
        }
        if (count <= MOST_NAMES)
            opam_phrase_append(text, "%s\"%.60s\"", count > 1 ? ", " : "", system->tasks[id].name);
    }
    if (count > MOST_NAMES)
        opam_phrase_append(text, " and %zu more", count - MOST_NAMES);
    if (count > 0 && trouble == TROUBLE_NO_BOUND)
        opam_phrase_append(text, " (%s)", opam_verdict_note(verdict, first).text);
    return first;
}

static double share_of_deadline(const struct task *task, const struct bound *bound)
{
    return chain_binds(task, bound) ? (double)bound->end_to_end / (double)task->end_to_end
                                    : (double)bound->response / (double)task->deadline;
}

static void describe_proof(const struct system *system, const struct bound *bounds,
                           struct phrase *text)
{
    const struct task *closest = NULL;
    double share = 0;
    size_t soft = 0;
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        soft += bounds[id].verdict != VERDICT_YES;
        if (task->hard && task->arrives != ARRIVES_IN_BACKGROUND &&
            share_of_deadline(task, &bounds[id]) > share) {
            closest = task;
            share = share_of_deadline(task, &bounds[id]);
        }
    }
    if (closest)
        *text = opam_phrase(
            "every hard deadline holds; \"%.60s\" comes closest, at %.0f%% of its %sdeadline",
            closest->name, deadline_percent(share),
            chain_binds(closest, &bounds[closest - system->tasks]) ? "end-to-end " : "");
    else
        *text = opam_phrase("no task has a hard deadline");
    if (soft > 0)
        opam_phrase_append(text, "; %zu soft task%s may be late", soft, soft == 1 ? "" : "s");
}

struct conclusion conclude_from_verdict(const struct verdict *verdict)
{
    struct conclusion result = {FOUND_PROVED, .system = verdict->system};
    if (verdict->answer == VERDICT_YES) {
        describe_proof(verdict->system, verdict->bounds, &result.words);
        return result;
    }
    const task_id missing = name_tasks(verdict, TROUBLE_MISS, &result.words);
    (void)name_tasks(verdict, TROUBLE_NO_BOUND, &result.words);
    const task_id high = name_tasks(verdict, TROUBLE_HIGH_BOUND, &result.words);
    if (verdict->withheld)
        opam_phrase_append(&result.words, "%sa doubt withholds the proof (see the warning)",
                           result.words.text[0] ? "; " : "");
    const task_id late = missing != NO_TASK ? missing : high;
    result.finding = verdict->answer == VERDICT_NO ? FOUND_NOT_SAFE : FOUND_NOT_PROVED;
    result.next_steps = (missing == NO_TASK && !verdict->withheld ? NEXT_ATTACK : 0) |
                        (late != NO_TASK ? NEXT_REPAIR : 0);
    if (late != NO_TASK && verdict->bounds[late].response != NEVER) {
        result.next_steps |= NEXT_CAUSES;
        result.why_flags = opam_phrase(" --task ");
        append_shell_word(&result.why_flags, verdict->system->tasks[late].name);
    }
    return result;
}

bool conclude_spare(const struct cli *cli, const struct system *system,
                    struct conclusion *conclusion)
{
    if (cli->spare == 0 || conclusion->finding != FOUND_PROVED)
        return true;
    struct system *longer = opam_with_spare(system, cli->spare);
    struct analysis *analysis = longer ? opam_analysis_new(longer) : NULL;
    if (analysis) {
        const struct verdict verdict = opam_check_answers(analysis, &longer->given);
        conclusion->words =
            opam_phrase("with all executions %g%% longer, %s", (double)cli->spare / 10,
                        conclude_from_verdict(&verdict).words.text);
        if (verdict.answer != VERDICT_YES) {
            conclusion->finding = FOUND_NOT_PROVED;
            conclusion->next_steps = NEXT_REPAIR | NEXT_CUTS;
            conclusion->warns = true;
        }
    }
    opam_analysis_free(analysis);
    opam_system_free(longer);
    return analysis != NULL;
}

static void keep_first(void *phrase, const char *message)
{
    struct phrase *first = phrase;
    if (!first->text[0])
        *first = opam_phrase("%s", message);
}

/* Where no order can help, it names what must shrink instead of suggesting a search. */
static void advise(struct cli *cli, struct conclusion *one)
{
    struct phrase reason = {""};
    if (!one->system || !(one->next_steps & (NEXT_REPAIR | NEXT_SEARCH)) ||
        !cli_report(cli, opam_warn_if_no_order_helps(one->system,
                                                     &(struct warnings){keep_first, &reason}) ||
                             FAIL_MEMORY(&cli->error)) ||
        !reason.text[0])
        return;
    const char *words = strstr(reason.text, ": no order can");
    opam_phrase_append(&one->words, "; %s", words ? words + strlen(": ") : reason.text);
    one->next_steps =
        (one->next_steps & ~(unsigned)(NEXT_REPAIR | NEXT_SEARCH | NEXT_ATTACK)) | NEXT_CUTS;
}

struct conclusions conclusions_open(struct cli *cli, size_t subjects)
{
    return (struct conclusions){cli, cli_is_watched(cli) && subjects <= FEW_SUBJECTS};
}

void conclusions_add(struct conclusions *all, const char *who, const struct conclusion *one)
{
    struct cli *cli = all->cli;
    struct conclusion advised;
    if (all->one_by_one || (one->finding > all->worst.finding && cli_is_watched(cli))) {
        advised = *one;
        advise(cli, &advised);
        one = &advised;
    }
    if (all->one_by_one)
        cli_say(cli, "%.350s: %s: %s", who, finding_words[one->finding], one->words.text);
    else if (one->warns)
        opam_warn(&cli->warnings, "%.350s: %s", who, one->words.text);
    else if (one->fails)
        cli_say(cli, "%.350s: %s", who, one->words.text);
    if (one->fails || (one->warns && cli->strict))
        cli_fail_check(cli);
    all->counts[one->finding]++;
    if (one->finding > all->worst.finding)
        all->worst = *one;
}

void conclusions_merge(struct conclusions *all, const struct conclusions *later)
{
    for (size_t finding = 0; finding < FINDING_COUNT; finding++)
        all->counts[finding] += later->counts[finding];
    if (later->worst.finding > all->worst.finding)
        all->worst = later->worst;
}

static void say_counts(const struct conclusions *all)
{
    struct phrase counts = {""};
    size_t total = 0;
    for (size_t finding = 0; finding < FINDING_COUNT; finding++) {
        if (all->counts[finding] > 0)
            opam_phrase_append(&counts, "%s%zu %s%s", total > 0 ? ", " : "", all->counts[finding],
                               finding == FOUND_NO_MISS ? "with " : "", finding_words[finding]);
        total += all->counts[finding];
    }
    if (total > 1 || (total == 1 && !all->one_by_one))
        cli_say(all->cli, "in all: %s", counts.text);
}

static void append_files(struct phrase *line, const struct cli *cli)
{
    for (size_t i = 0; i < cli->file_count; i++) {
        const char *file = cli->files[i];
        const bool is_input = strcmp(file, "-") == 0;
        opam_phrase_append(line, " %s", file[0] == '-' && !is_input ? "./" : "");
        append_shell_word(line, is_input ? "FILE" : file);
    }
}

/* The command stays on one line, however long, so that it can be copied. */
static void suggest(const struct conclusions *all, const struct suggestion *suggestion)
{
    struct phrase line = opam_phrase(
        "%s%s%s%s", suggestion->command,
        suggestion->step & (NEXT_SCHEDULE | NEXT_CAUSES) ? all->worst.why_flags.text : "",
        suggestion->step & (NEXT_REPAIR | NEXT_SEARCH) ? all->cli->typed_spare.text : "",
        all->cli->typed_settings.text);
    append_files(&line, all->cli);
    if (strlen(line.text) > sizeof line.text / 2)
        line = opam_phrase("%s ...", suggestion->command);
    opam_phrase_append(&line, "%s", suggestion->rest);
    const bool fits = strlen("   ") + strlen(suggestion->purpose) + strlen(line.text) <=
                      screen_width(stderr, SIZE_MAX);
    (void)fprintf(stderr, "  %s%s%s\n", suggestion->purpose, fits ? " " : "\n    ", line.text);
}

void conclusions_close(const struct conclusions *all)
{
    if (!cli_is_watched(all->cli))
        return;
    cli_tell_tally(all->cli);
    say_counts(all);
    for (size_t i = 0; i < COUNT_OF(suggestions); i++)
        if (all->worst.next_steps & suggestions[i].step)
            suggest(all, &suggestions[i]);
}
