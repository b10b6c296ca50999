#include "cli/changes.h"

#include <string.h>

#include "base/text.h"
#include "cli/screen.h"
#include "priority/numbers.h"

enum { WIDEST_LISTED_NAME = 28 };

static void add_change(struct phrase *change, const char *what, const char *from, const char *to)
{
    opam_phrase_append(change, "%s%s %s -> %s", change->text[0] ? "; " : "", what, from, to);
}

/* Empty if nothing changed. */
static struct phrase describe_change(const struct system *system, const struct system *applied,
                                     size_t id)
{
    const struct task *old = &system->tasks[id];
    const struct task *new = &applied->tasks[id];
    const int64_t threshold = new->has_threshold ? new->threshold : new->priority;
    struct phrase change = {""};
    if (new->priority != old->priority || old->lacks_priority)
        add_change(&change, "priority",
                   old->lacks_priority ? "none" : integer_text(old->priority).text,
                   integer_text(new->priority).text);
    if (threshold != (old->has_threshold ? old->threshold : new->priority) ||
        (old->has_threshold && !new->has_threshold))
        add_change(&change, "threshold",
                   old->has_threshold ? integer_text(old->threshold).text : "none",
                   new->has_threshold ? integer_text(threshold).text : "none");
    if (new->final_region != old->final_region) {
        add_change(&change, "final region", time_text(old->final_region, system->tick).text,
                   time_text(new->final_region, system->tick).text);
        opam_phrase_append(&change, " ms");
    }
    if (applied->bound && !system->bound && !old->has_core)
        add_change(&change, "core", "any", integer_text(new->core).text);
    return change;
}

static void print_change(const char *name, size_t width, const struct phrase *change)
{
    const struct phrase shown = opam_phrase("%s", name);
    const size_t columns = opam_text_columns(shown.text, strlen(shown.text));
    const size_t start = max_size(columns, width) + 4;
    (void)fprintf(stderr, "  %s%*s", shown.text, (int)(start - columns - 2), "");
    screen_print(stderr, (struct paragraph){screen_width(stderr, SIZE_MAX), start, width + 4},
                 change->text);
}

static void list_changes(struct cli *cli, const struct system *system,
                         const struct priority_rules *rules, const struct system *applied)
{
    size_t count = 0;
    size_t width = 0;
    bool had_priorities = false;
    for (size_t id = 0; id < system->task_count; id++) {
        const char *name = system->tasks[id].name;
        had_priorities |= !system->tasks[id].lacks_priority;
        if (describe_change(system, applied, id).text[0]) {
            count++;
            width = max_size(width, opam_text_columns(name, strlen(name)));
        }
    }
    if (!had_priorities)
        return;
    if (count == 0)
        cli_say(cli, "%.200s: no task changed", system->name);
    else
        cli_say(cli, "%.200s: %zu of %zu tasks changed:", system->name, count, system->task_count);
    bool moved[MAX_TASKS];
    /* Of two that swap, either could be said to have moved. */
    const bool few_moved = count > 2 * opam_count_moves(rules, &applied->given, moved);
    for (size_t rank = 0; rank < system->task_count; rank++) {
        const task_id id = applied->given.order[rank];
        struct phrase change = describe_change(system, applied, id);
        if (!change.text[0])
            continue;
        if (few_moved && !moved[id] && applied->tasks[id].priority != system->tasks[id].priority)
            opam_phrase_append(&change, "  (only renumbered)");
        print_change(system->tasks[id].name, min_size(width, WIDEST_LISTED_NAME), &change);
    }
}

static bool parts_equals(const struct system *system, const struct system *applied)
{
    const task_id *order = system->given.order;
    for (size_t rank = system->handler_count; rank < system->task_count; rank++)
        for (size_t upper = level_at(&system->given, rank); upper < rank; upper++)
            if (applied->tasks[order[upper]].core == applied->tasks[order[rank]].core &&
                applied->tasks[order[upper]].priority != applied->tasks[order[rank]].priority)
                return true;
    return false;
}

void tell_applied(struct cli *cli, const struct subject *subject,
                  const struct priority_rules *rules, const struct system *applied, bool lists)
{
    const struct system *system = subject->system;
    if (!names_numbers(rules, BAND_THREADS) && !kernel_of(system)->is_bus &&
        parts_equals(system, applied))
        opam_warn(&cli->warnings,
                  "%.200s: tasks that shared a priority now have their own; if the kernel has few "
                  "levels, name them with --levels",
                  system->name);
    if (lists && cli_is_watched(cli))
        list_changes(cli, system, rules, applied);
}
