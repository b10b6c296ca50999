/* Writes generated systems as a task table. */
#include "bin/gen/gen.h"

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
    if (recipe->has_offsets)
        opam_write_text(writer, "offset");
    if (recipe->chain_count > 0) {
        opam_write_text(writer, "triggers");
        opam_write_text(writer, "end_to_end");
    }
    if (recipe->wait_ratio > 0)
        opam_write_text(writer, "waits");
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

static struct phrase wait_text(const struct wait *wait, struct decimal tick)
{
    return wait->lock == NO_RESOURCE
               ? opam_phrase("%sms", time_text(wait->length, tick).text)
               : opam_phrase("r%lu:%sms", wait->lock + 1UL, time_text(wait->length, tick).text);
}

static void write_task(struct writer *writer, const struct recipe *recipe,
                       const struct system *system, const struct task *task)
{
    const bool periodic = task->arrives == ARRIVES_BY_PERIOD;
    const bool is_free = task->arrives == ARRIVES_FREELY;
    opam_write_text(writer, system->name);
    opam_write_text(writer, task->name);
    opam_write_text(writer, opam_type_names[task->type]);
    opam_write_integer(writer, task->priority);
    write_time(writer, task->wcet, system->tick);
    write_time(writer, task->deadline, system->tick);
    opam_write_text(writer, task->hard ? "hard" : "soft");
    write_time_if(writer, periodic, task->min_gap, system->tick);
    write_time_if(writer, is_free, task->min_gap, system->tick);
    write_time_if(writer, is_free, task->max_gap, system->tick);
    if (recipe->resource_count > 0)
        write_resources(writer, task, system->tick);
    if (recipe->jitter_ratio > 0)
        write_time(writer, task->jitter, system->tick);
    if (recipe->handler_count > 0)
        write_flag(writer, task->isr);
    if (recipe->has_offsets)
        write_time_if(writer, periodic, task->offset, system->tick);
    if (recipe->chain_count > 0) {
        opam_write_text(writer,
                        task->triggers.count > 0 ? system->tasks[task->triggers.ids[0]].name : "");
        write_time_if(writer, task->end_to_end > 0, task->end_to_end, system->tick);
    }
    if (recipe->wait_ratio > 0)
        opam_write_text(writer,
                        task->wait_count > 0 ? wait_text(task->waits, system->tick).text : "");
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
