#include "support/retell.h"

#include <stdlib.h>

#include "table/tasks/task_columns.h"
#include "table/tasks/task_writer.h"

FILE *open_text(const char *text, size_t size)
{
    FILE *file = fmemopen(NULL, size + 1, "w+");
    if (!file || fwrite(text, 1, size, file) != size || fseek(file, 0, SEEK_SET) != 0)
        abort();
    return file;
}

static void keep_warning(void *warnings, const char *message)
{
    opam_error_append(warnings, "%s ", message);
}

static void describe_ids(FILE *file, const char *label, const struct id_list *list)
{
    for (size_t k = 0; k < list->count; k++)
        (void)fprintf(file, " %s=%u", label, list->ids[k]);
}

static void describe_if(FILE *file, const char *label, bool is_set, int64_t value)
{
    if (is_set)
        (void)fprintf(file, " %s=%lld", label, (long long)value);
}

static void describe_rules(FILE *file, const struct system *system, const struct task *task)
{
    const task_id threshold = system->given.thresholds[task - system->tasks];
    if (task->isr)
        (void)fputs(" isr", file);
    if (&system->tasks[threshold] != task)
        (void)fprintf(file, " threshold=%s", system->tasks[threshold].name);
    describe_if(file, "jitter", task->jitter > 0, task->jitter);
    describe_if(file, "bcet", task->bcet < task->wcet, task->bcet);
    describe_if(file, "final", task->final_region > 0, task->final_region);
    describe_if(file, "end_to_end", task->end_to_end > 0, task->end_to_end);
    describe_if(file, "burst", task->burst > 1, task->burst);
    describe_if(file, "own_gap", task->own_gap > 0, task->own_gap);
    describe_if(file, "thread", task->thread != task - system->tasks, task->thread);
    describe_if(file, "fixed", task->fixed, task->priority);
    describe_if(file, "format", task->frame_format != FRAME_UNSTATED, task->frame_format);
    for (const struct wait *wait = task->waits; wait && wait < task->waits + task->wait_count;
         wait++)
        (void)fprintf(file, " wait=%s:%lld%c%lld",
                      wait->lock == NO_RESOURCE ? "" : system->locks[wait->lock].name,
                      (long long)wait->length, wait->floats ? '~' : '@', (long long)wait->place);
    for (size_t k = 0; k < task->prefer.count; k++)
        (void)fprintf(file, " prefer=%u:%lld", task->prefer.ids[k],
                      (long long)task->prefer_weights[k]);
    for (size_t k = 0; k < task->section_count; k++) {
        const struct section *section = &task->sections[k];
        (void)fprintf(file, " %s:%lld%c%lld", system->locks[section->lock].name,
                      (long long)section->length, section->floats ? '~' : '@',
                      (long long)section->start);
    }
}

static void describe_task(FILE *file, const struct system *system, const struct task *task)
{
    (void)fprintf(file, "%s %s C=%lld D=%lld T=%lld/%lld gaps=%lld..%lld O=%lld core=%d%s%s",
                  task->name, opam_type_names[task->type], (long long)task->wcet,
                  (long long)task->deadline, (long long)task->period.numerator,
                  (long long)task->period.denominator, (long long)task->min_gap,
                  (long long)task->max_gap, (long long)task->offset, task->core,
                  task->hard ? "" : " soft", task->preemptive ? "" : " nonpreemptive");
    describe_ids(file, "holds", &task->job_locks);
    describe_ids(file, "triggers", &task->triggers);
    describe_ids(file, "above", &task->above);
    describe_rules(file, system, task);
    (void)fputc('\n', file);
}

static void describe_sequence(FILE *file, const struct system *system,
                              const struct sequence *sequence)
{
    (void)fprintf(file, "sequence %s:", sequence->name);
    for (size_t id = 0; id < sequence->task_count; id++) {
        const struct track *track = &sequence->tracks[id];
        (void)fprintf(file, " %zu jobs", track->count);
        for (size_t k = 0; track_is_listed(track) && k < track->count; k++)
            (void)fprintf(file, " @%lld", (long long)track->times[k]);
        for (size_t k = 0; k < track->delays.count; k++)
            if (track->delays.times[k] > 0)
                (void)fprintf(file, " J%zu=%lld", k + 1, (long long)track->delays.times[k]);
        for (size_t k = 0; k < track->executions.count; k++)
            if (track->executions.times[k] < system->tasks[id].wcet)
                (void)fprintf(file, " C%zu=%lld", k + 1, (long long)track->executions.times[k]);
        for (size_t k = 0; k < track->wait_times.count; k++)
            if (track->wait_times.times[k] <
                system->tasks[id].waits[k % system->tasks[id].wait_count].length)
                (void)fprintf(file, " W%zu=%lld", k + 1, (long long)track->wait_times.times[k]);
    }
    (void)fputc('\n', file);
}

static void describe_levels(FILE *file, const char *label, const struct number_set *levels)
{
    for (size_t i = 0; i < levels->range_count; i++)
        (void)fprintf(file, " %s=%lld..%lld", label, (long long)levels->ranges[i].least,
                      (long long)levels->ranges[i].greatest);
}

static void describe_settings(FILE *file, const struct system *system)
{
    for (const struct lock *lock = system->locks; lock < system->locks + system->lock_count; lock++)
        if (lock->has_own_protocol)
            (void)fprintf(file, " %s=%s", lock->name, opam_protocol_names[lock->protocol]);
    if (system->kernel != KERNEL_NONE)
        (void)fprintf(file, " %s %s/%s", opam_kernel_names[system->kernel],
                      opam_highest_names[system->highest], opam_highest_names[system->isr_highest]);
    if (system->ties != TIES_UNSTATED)
        (void)fprintf(file, " %s", opam_ties_names[system->ties]);
    describe_levels(file, "levels", &system->levels);
    describe_levels(file, "isr_levels", &system->isr_levels);
    describe_if(file, "switch", system->switch_cost > 0, system->switch_cost);
    describe_if(file, "fault_cost", system->fault_cost > 0, system->fault_cost);
    describe_if(file, "isr_limit", system->has_isr_limit, system->isr_limit);
    if (system->kernel_tick.digits > 0)
        (void)fprintf(file, " kernel_tick=%s", time_text(1, system->kernel_tick).text);
    if (opam_withholding_doubt(&system->doubts))
        (void)fputs(" withheld", file);
    if (system->fault_rate > 0)
        (void)fprintf(file, " fault_rate=%g", system->fault_rate);
    (void)fputc('\n', file);
}

void describe_system(FILE *file, const struct system *system)
{
    (void)fprintf(file, "%s cores=%zu horizon=%lld scale=%lld tick=%s %s%s", system->name,
                  system->cores, (long long)system->horizon, (long long)system->scale,
                  time_text(1, system->tick).text, opam_protocol_names[system->protocol],
                  system->overlap ? " overlap" : "");
    describe_settings(file, system);
    for (size_t rank = 0; rank < system->task_count; rank++)
        describe_task(file, system, &system->tasks[system->given.order[rank]]);
}

static void describe(FILE *file, const struct subject *subject)
{
    describe_system(file, subject->system);
    for (size_t i = 0; i < subject->sequences.count; i++)
        describe_sequence(file, subject->system, &subject->sequences.items[i]);
}

static void write_subject(struct writer *writer, const struct task_layout *layout,
                          const struct subject *subject, bool with_arrivals)
{
    if (!with_arrivals)
        opam_write_applied(writer, layout, subject, subject->system);
    for (size_t i = 0; with_arrivals && i < subject->sequences.count; i++)
        opam_write_sequence(writer, layout, subject, &subject->sequences.items[i]);
}

bool retell_source(struct retelling *retelling, const struct subject_source *source)
{
    const bool with_arrivals =
        source->arrivals.count > 0 || header_has(source->tasks.headers[0], FIELD_ARRIVALS);
    const struct warnings warnings = {keep_warning, &retelling->warnings};
    size_t sizes[2];
    struct writer writer = {.file = open_memstream(&retelling->table, &sizes[0])};
    FILE *model = open_memstream(&retelling->model, &sizes[1]);
    struct task_layout layout;
    if (!writer.file || !model ||
        !opam_task_layout_init(&layout, source,
                               with_arrivals ? TASKS_WITH_ARRIVALS : TASKS_WITH_NEW_PRIORITIES))
        abort();
    bool ok = true;
    for (size_t i = 0; ok && i < source->tasks.count; i++) {
        struct subject subject;
        ok = opam_subject_build(&subject, source, i, &warnings, &retelling->error);
        if (ok) {
            opam_set_subject_labels(&writer, &subject);
            write_subject(&writer, &layout, &subject, with_arrivals);
            describe(model, &subject);
            retelling->doubt_count += subject.system->doubts.count;
            for (size_t id = 0; id < subject.system->task_count; id++) {
                const struct task *task = &subject.system->tasks[id];
                retelling->numbers = scramble(retelling->numbers + (uint64_t)task->priority) +
                                     (uint64_t)task->threshold;
            }
        }
        opam_subject_free(&subject);
    }
    opam_task_layout_free(&layout);
    if (opam_writer_finish(&writer) != 0 || fclose(writer.file) != 0 || fclose(model) != 0)
        abort();
    return ok;
}

bool retell(struct retelling *retelling, const char *table, size_t size)
{
    struct subject_source source = {0};
    FILE *file = open_text(table, size);
    const bool ok = opam_read_tasks(&source.tasks, file, "t.csv", &retelling->error) &&
                    retell_source(retelling, &source);
    (void)fclose(file);
    opam_catalog_free(&source.tasks);
    return ok;
}

void retelling_free(struct retelling *retelling)
{
    free(retelling->table);
    free(retelling->model);
    *retelling = (struct retelling){0};
}
