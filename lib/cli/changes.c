#include "cli/changes.h"

#include <string.h>

#include "base/text.h"
#include "cli/screen.h"
#include "priority/numbers.h"
#include "table/csv/cell.h"
#include "table/tasks/task_columns.h"

enum { WIDEST_LISTED_NAME = 28 };

static void add_change(struct phrase *change, const char *what, const char *from, const char *to)
{
    opam_phrase_append(change, "%s%s %s -> %s", change->text[0] ? "; " : "", what, from, to);
}

static bool has_priority(const struct subject *subject, size_t id)
{
    return !opam_cell_is_blank(subject->rows[id], FIELD_PRIORITY);
}

/* Empty if nothing changed. */
static struct phrase describe_change(const struct subject *subject,
                                     const struct assignment *assignment, const int64_t *priorities,
                                     size_t id)
{
    const struct system *system = subject->system;
    const struct task *task = &system->tasks[id];
    const int64_t threshold = opam_proposal_threshold(system, assignment, priorities, id);
    const ticks region = final_region_of(system, assignment, id);
    struct phrase change = {""};
    if (priorities[id] != task->priority || !has_priority(subject, id))
        add_change(&change, "priority",
                   has_priority(subject, id) ? integer_text(task->priority).text : "none",
                   integer_text(priorities[id]).text);
    if (!task->isr && threshold != (task->has_threshold ? task->threshold : priorities[id]))
        add_change(&change, "threshold",
                   task->has_threshold ? integer_text(task->threshold).text : "none",
                   integer_text(threshold).text);
    if (region != task->final_region) {
        add_change(&change, "final region", time_text(task->final_region, system->tick).text,
                   time_text(region, system->tick).text);
        opam_phrase_append(&change, " ms");
    }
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

void tell_changes(struct cli *cli, const struct subject *subject,
                  const struct priority_rules *rules, const struct assignment *assignment)
{
    const struct system *system = subject->system;
    if (!cli_is_watched(cli))
        return;
    int64_t priorities[MAX_TASKS];
    size_t count = 0;
    size_t width = 0;
    bool had_priorities = false;
    opam_number_tasks(rules, assignment, priorities);
    for (size_t id = 0; id < system->task_count; id++) {
        const char *name = system->tasks[id].name;
        had_priorities |= has_priority(subject, id);
        if (describe_change(subject, assignment, priorities, id).text[0]) {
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
    const bool few_moved = count > 2 * opam_count_moves(rules, assignment, moved);
    for (size_t rank = 0; rank < system->task_count; rank++) {
        const task_id id = assignment->order[rank];
        struct phrase change = describe_change(subject, assignment, priorities, id);
        if (!change.text[0])
            continue;
        if (few_moved && !moved[id] && priorities[id] != system->tasks[id].priority)
            opam_phrase_append(&change, "  (only renumbered)");
        print_change(system->tasks[id].name, min_size(width, WIDEST_LISTED_NAME), &change);
    }
}
