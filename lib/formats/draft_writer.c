/* A draft as the text of a task table, with the columns that hold anything. */
#include <stdlib.h>

#include "formats/draft.h"

enum { DRAFT_COLUMNS = 28 };

struct draft_row {
    struct {
        const char *title, *text;
    } cells[DRAFT_COLUMNS];
};

static const char *time_or_empty(const struct draft *draft, picoseconds time)
{
    return time > 0 ? import_print(draft->import, "%s", ms_text(time).text) : "";
}

static const char *integer_if(const struct draft *draft, bool given, int64_t value)
{
    return given ? import_print(draft->import, "%s", integer_text(value).text) : "";
}

static const char *list_triggers(const struct draft *draft, const struct draft_task *task)
{
    for (size_t i = 0; i < draft->trigger_count; i++)
        if (draft->triggers[i].from == task)
            gather_item(draft->import, draft->triggers[i].to->name);
    return keep_gathered(draft->import);
}

/* The first lock's protocol, and then the locks that have another. */
static const char *list_protocols(const struct draft *draft)
{
    const struct names *locks = &draft->locks;
    const char *usual = locks->count > 0 ? strchr(locks->text[0], '=') + 1 : "";
    gather(draft->import, usual);
    for (size_t i = 1; i < locks->count; i++)
        if (strcmp(strchr(locks->text[i], '=') + 1, usual) != 0)
            gather_item(draft->import, locks->text[i]);
    return keep_gathered(draft->import);
}

static struct draft_row row_of(const struct draft *draft, const struct draft_task *task)
{
    return (struct draft_row){{
        {"task", task->name},
        {"can_id", task->can_id},
        {"type", task->type},
        {"isr", task->isr ? "yes" : ""},
        {"priority", integer_if(draft, task->has_priority, task->priority)},
        {"wcet", time_or_empty(draft, task->wcet)},
        {"period", time_or_empty(draft, task->period)},
        {"offset", time_or_empty(draft, task->offset)},
        {"min_interarrival", time_or_empty(draft, task->min_gap)},
        {"max_interarrival", time_or_empty(draft, task->max_gap)},
        {"burst", integer_if(draft, task->burst > 1, task->burst)},
        {"jitter", time_or_empty(draft, task->jitter)},
        {"deadline", time_or_empty(draft, task->deadline)},
        {"end_to_end", time_or_empty(draft, task->end_to_end)},
        {"deadline_type", task->soft ? "soft" : ""},
        {"preemptive", task->nonpreemptive ? "no" : ""},
        {"core", integer_if(draft, draft->bound, (int64_t)task->core)},
        {"resources", task->resources},
        {"triggers", list_triggers(draft, task)},
        {"arrivals", task->arrivals},
        {"cores", integer_if(draft, draft->cores > 1, (int64_t)draft->cores)},
        {"horizon", time_or_empty(draft, draft->horizon)},
        {"switch_cost", time_or_empty(draft, draft->switch_cost)},
        {"protocol", task == draft->tasks ? list_protocols(draft) : ""},
        {"kernel", draft->kernel},
        {"ties", draft->ties},
        {"thread", task->thread},
        {"waits", task->waits},
    }};
}

static void write_rows(const struct draft *draft)
{
    struct import *import = draft->import;
    struct draft_row *rows = ARENA_NEW(&import->arena, struct draft_row, draft->task_count);
    if (!rows)
        return;
    bool used[DRAFT_COLUMNS] = {true};
    for (size_t i = 0; i < draft->task_count; i++) {
        rows[i] = row_of(draft, &draft->tasks[i]);
        for (size_t column = 0; column < DRAFT_COLUMNS; column++)
            used[column] |= rows[i].cells[column].text && rows[i].cells[column].text[0];
    }
    for (size_t column = 0; column < DRAFT_COLUMNS; column++)
        if (used[column])
            import_cell(import, rows->cells[column].title, 1);
    import_end_row(import, 1);
    for (size_t i = 0; i < draft->task_count; i++) {
        for (size_t column = 0; column < DRAFT_COLUMNS; column++) {
            const char *text = rows[i].cells[column].text;
            if (used[column])
                import_cell(import, text ? text : "", draft->tasks[i].line);
        }
        import_end_row(import, draft->tasks[i].line);
    }
}

static bool check_tasks(const struct draft *draft)
{
    for (const struct draft_task *task = draft->tasks; task < draft_end(draft); task++)
        if (task->wcet == 0 || task->wcet >= ENDLESS)
            return IMPORT_FAIL(draft->import, task->line, "%.60s has %s", task->name,
                               task->wcet == 0 ? "no execution time"
                                               : "no bound on its execution time");
    return draft->task_count > 0 || IMPORT_FAIL(draft->import, 0, "there are no tasks in it");
}

void draft_finish(struct draft *draft)
{
    if (import_ok(draft->import) && check_tasks(draft))
        write_rows(draft);
    free(draft->triggers);
    opam_names_free(&draft->locks);
}
