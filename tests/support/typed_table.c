#include "support/typed_table.h"

#include <stdlib.h>

void type_ids(FILE *file, const struct id_list *list)
{
    (void)fputc(',', file);
    for (size_t k = 0; k < list->count; k++)
        (void)fprintf(file, "%s=%u", k > 0 ? ";" : "", list->ids[k]);
}

void type_time(FILE *file, ticks count, struct decimal tick)
{
    (void)fprintf(file, ",%s", count > 0 ? time_text(count, tick).text : "");
}

static void type_rules(FILE *file, const struct system *system, const struct task *task)
{
    const ticks times[] = {task->wcet,       task->type == TYPE_BACKGROUND ? 0 : task->deadline,
                           task->min_gap,    task->arrives == ARRIVES_FREELY ? task->max_gap : 0,
                           task->offset,     task->jitter,
                           task->bcet,       task->final_region,
                           task->end_to_end, system->switch_cost};
    (void)fprintf(file, "=%td,%s,%lld,%d,%d,%d,%zu,%lld,%s,%s,", task - system->tasks,
                  opam_type_names[task->type], (long long)task->priority, task->isr,
                  task->preemptive, system->bound ? task->core : -1, system->cores,
                  (long long)task->burst,
                  task->has_threshold ? integer_text(task->threshold).text : "",
                  system->ties == TIES_UNSTATED ? "" : opam_ties_names[system->ties]);
    for (size_t lock = 0; lock < system->lock_count; lock++)
        (void)fprintf(file, "r%zu=%s;", lock, opam_protocol_names[system->locks[lock].protocol]);
    (void)fputc(',', file);
    for (size_t k = 0; k < task->job_locks.count; k++)
        (void)fprintf(file, "r%u;", task->job_locks.ids[k]);
    for (size_t k = 0; k < task->section_count; k++)
        (void)fprintf(file, "r%u:%lldms@%lldms;", task->sections[k].lock,
                      (long long)task->sections[k].length, (long long)task->sections[k].start);
    for (size_t i = 0; i < COUNT_OF(times); i++)
        type_time(file, times[i], (struct decimal){1, 3});
    type_ids(file, &task->triggers);
    (void)fprintf(file, ",%s,w%d,",
                  system->has_isr_limit ? integer_text(system->isr_limit).text : "", task->thread);
    for (size_t k = 0; k < task->wait_count; k++)
        (void)fprintf(file, "%lldms@%lldms;", (long long)task->waits[k].length,
                      (long long)task->waits[k].place);
    (void)fputc('\n', file);
}

char *type_all_rules(const struct system *system)
{
    char *table = NULL;
    size_t size = 0;
    FILE *file = open_memstream(&table, &size);
    (void)fputs("Name,Kind,Pri,ISR,Preemptible,Core,cores,Burst,Preemption "
                "threshold,Ties,protocol,Mutex,"
                "Runtime (us),DL_us,period_us,pmax_us,Phase [us],jitter_us,WCET min "
                "(us),final_region_us,"
                "end_to_end_us,switch_cost_us,triggers,isr_limit,Thread,Sleep\n",
                file);
    for (size_t id = 0; id < system->task_count; id++)
        type_rules(file, system, &system->tasks[id]);
    if (fclose(file) != 0)
        abort();
    return table;
}
