#include "bin/gen/generated_table.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "table/csv/cell.h"

static bool parse_period(const char *text, struct decimal tick, ticks *period, struct error *error)
{
    struct decimal time;
    int unit = NO_UNIT;
    if (!opam_time_parse(text + strspn(text, " "), '.', &time, &unit) || time.digits <= 0)
        return FAIL(error,
                    "\"%.60s\" is not a time above 0; give log-uniform, uniform or a list such as "
                    "5,10,1s",
                    text);
    return opam_time_to_ticks(time, tick, period, error);
}

bool parse_periods(struct period_choice *periods, const char *text, struct decimal tick,
                   struct arena *arena, struct error *error)
{
    static const char *const laws[] = {
        [PERIODS_LOG_UNIFORM] = "log-uniform", [PERIODS_UNIFORM] = "uniform", NULL};
    const size_t law = opam_find_choice(text, laws);
    if (law != NOT_FOUND) {
        periods->law = (enum period_law)law;
        return true;
    }
    char *items = opam_arena_text(arena, text);
    ticks *list = ARENA_NEW(arena, ticks, strlen(text) / 2 + 1);
    if (arena->failed)
        return FAIL_MEMORY(error);
    *periods = (struct period_choice){.law = PERIODS_LISTED, .list = list};
    /* Beside semicolons a comma would be a decimal mark, so it must not split a number. */
    const char separator = strchr(text, ';') ? ';' : ',';
    for (char *item = items, *end = NULL; item; item = end ? end + 1 : NULL) {
        end = strchr(item, separator);
        if (end)
            *end = '\0';
        ticks period = 0;
        if (!parse_period(item, tick, &period, error))
            return false;
        list[periods->count++] = period;
        periods->most = max_i64(periods->most, period);
    }
    return true;
}

static void write_titles(struct writer *writer, const struct recipe *recipe,
                         const struct settings *settings)
{
    static const char *const titles[] = {
        "subject",  "task",          "type",   "priority",         "wcet",
        "deadline", "deadline_type", "period", "min_interarrival", "max_interarrival"};
    for (size_t i = 0; i < COUNT_OF(titles); i++)
        opam_write_text(writer, titles[i]);
    if (recipe->resource_count > 0)
        opam_write_text(writer, "resources");
    if (recipe->jitter_ratio > 0)
        opam_write_text(writer, "jitter");
    if (recipe->handler_count > 0)
        opam_write_text(writer, "isr");
    for (enum setting which = 0; which < SETTING_COUNT; which++)
        if (settings->given[which])
            opam_write_text(writer, opam_setting_name(which));
    opam_end_row(writer);
}

static void write_time_if(struct writer *writer, bool applies, ticks count, struct decimal tick)
{
    if (applies)
        write_time(writer, count, tick);
    else
        opam_write_text(writer, "");
}

static void write_resources(struct writer *writer, const struct task *task, struct decimal tick)
{
    char item[2 * DECIMAL_TEXT_SIZE + 32];
    for (size_t i = 0; i < task->job_locks.count; i++) {
        (void)snprintf(item, sizeof item, "r%lu", task->job_locks.ids[i] + 1UL);
        opam_write_item(writer, item);
    }
    for (size_t i = 0; i < task->section_count; i++) {
        const struct section *section = &task->sections[i];
        (void)snprintf(item, sizeof item, "r%lu:%sms@%sms", section->lock + 1UL,
                       time_text(section->length, tick).text, time_text(section->start, tick).text);
        opam_write_item(writer, item);
    }
    opam_write_list(writer);
}

static void write_task(struct writer *writer, const struct recipe *recipe,
                       const struct system *system, const struct task *task)
{
    const bool periodic = task->type == TYPE_PERIODIC;
    opam_write_text(writer, system->name);
    opam_write_text(writer, task->name);
    opam_write_text(writer, opam_type_names[task->type]);
    opam_write_integer(writer, task->priority);
    write_time(writer, task->wcet, system->tick);
    write_time(writer, task->deadline, system->tick);
    opam_write_text(writer, task->hard ? "hard" : "soft");
    write_time_if(writer, periodic, task->min_gap, system->tick);
    write_time_if(writer, !periodic, task->min_gap, system->tick);
    write_time_if(writer, !periodic, task->max_gap, system->tick);
    if (recipe->resource_count > 0)
        write_resources(writer, task, system->tick);
    if (recipe->jitter_ratio > 0)
        write_time(writer, task->jitter, system->tick);
    if (recipe->handler_count > 0)
        write_flag(writer, task->isr);
}

void write_generated(struct writer *writer, const struct recipe *recipe,
                     const struct system *system, const struct settings *settings)
{
    if (writer->rows == 0)
        write_titles(writer, recipe, settings);
    for (size_t i = 0; i < system->task_count; i++) {
        write_task(writer, recipe, system, &system->tasks[i]);
        for (enum setting which = 0; which < SETTING_COUNT; which++) {
            if (which == SETTING_HORIZON)
                write_time(writer, system->horizon, system->tick);
            else if (settings->given[which])
                opam_write_setting(writer, settings, which);
        }
        opam_end_row(writer);
    }
}
