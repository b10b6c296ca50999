#include "search/misses.h"

void opam_note_miss(struct known_misses *known, task_id task, ticks lateness)
{
    if (known->count == 0 || lateness > known->lateness) {
        known->worst = task;
        known->lateness = lateness;
    }
    known->count += !known->missed[task];
    known->missed[task] = true;
}

void opam_note_refuted(struct known_misses *known, const struct verdict *verdict)
{
    for (size_t id = 0; id < verdict->system->task_count; id++)
        if (hard_verdict(verdict->system, verdict->bounds, id) == VERDICT_NO)
            opam_note_miss(known, (task_id)id, 0);
}

struct miss_watch {
    const struct task *tasks;
    struct known_misses *known;
};

static void watch_job(void *context, const struct job *job)
{
    const struct miss_watch *watch = context;
    if (job_margin(job) < 0 && watch->tasks[job->task].hard)
        opam_note_miss(watch->known, job->task, -job_margin(job));
}

bool opam_note_misses(struct known_misses *known, const struct system *system,
                      const struct assignment *assignment, const struct workload *workloads,
                      size_t count)
{
    struct miss_watch watch = {system->tasks, known};
    const struct observer observer = {watch_job, NULL, &watch};
    struct scheduler *scheduler = opam_scheduler_new(system);
    bool ok = scheduler != NULL;
    int64_t weight = 0;
    for (size_t i = 0; ok && i < count; i++)
        ok = opam_simulate_workload(scheduler, &workloads[i], assignment, observer, &weight);
    opam_scheduler_free(scheduler);
    return ok;
}
