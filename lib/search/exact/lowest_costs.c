/* What a task's jobs cost when it is the lowest of a set of independent tasks on one core. The
 * order of the others does not matter, so one pass over the set's jobs serves all its tasks. */
#include "search/exact/exact.h"
#include "sim/price.h"

static task_set release_episode(const struct system *system, struct arrivals arrivals,
                                struct released_job *jobs)
{
    task_set tasks = 0;
    for (size_t i = 0; i < arrivals.count; i++) {
        const task_id id = arrival_task(arrivals.words[i]);
        const struct task *task = &system->tasks[id];
        const ticks release = arrival_time(arrivals.words[i]);
        const struct job_detail detail =
            arrivals.details ? arrivals.details[i] : (struct job_detail){0};
        jobs[i] = (struct released_job){
            release, (detail.execution ? detail.execution : task->wcet) + 2 * task->switch_cost,
            release - detail.delay + task->deadline, set_of(id)};
        tasks |= set_of(id);
    }
    return tasks;
}

bool opam_release_jobs(struct released_jobs *released, const struct system *system,
                       const struct workload_set *tests, struct arena *arena)
{
    size_t episode_count = 0;
    size_t job_count = 0;
    for (size_t i = 0; i < tests->count; i++) {
        episode_count += tests->items[i].episode_count;
        job_count += (size_t)tests->items[i].distinct_jobs;
    }
    *released = (struct released_jobs){1 / (double)system->scale, 0,
                                       ARENA_NEW(arena, struct released_episode, episode_count),
                                       ARENA_NEW(arena, struct released_job, job_count)};
    size_t first = 0;
    for (const struct workload *test = tests->items; test < tests->items + tests->count; test++) {
        for (size_t i = 0; !arena->failed && i < test->episode_count; i++) {
            const struct arrivals arrivals = episode_arrivals(test, &test->episodes[i]);
            released->episodes[released->episode_count++] =
                (struct released_episode){release_episode(system, arrivals, released->jobs + first),
                                          first, first + arrivals.count, test->episodes[i].weight};
            first += arrivals.count;
        }
    }
    return !arena->failed;
}

/* Where a task's last job finished, and the first job that was released no earlier. */
struct last_finish {
    ticks time;
    const struct released_job *next;
};

/* `backlog_end` is when the core would fall idle if nothing were released after this job. */
static ticks finish_as_lowest(const struct released_job *job, const struct released_job *end,
                              task_set set, ticks backlog_end, struct last_finish *last)
{
    const task_set higher = set & ~job->task;
    const bool queues = job->release < last->time;
    ticks finish = queues ? last->time + job->length : backlog_end;
    const struct released_job *next = queues ? last->next : job + 1;
    for (; next < end && next->release < finish; next++)
        finish += next->task & higher ? next->length : 0;
    *last = (struct last_finish){finish, next};
    return finish;
}

void opam_lowest_costs(const struct released_jobs *released, task_set set, task_set lowest,
                       double *costs)
{
    struct last_finish last[MOST_SET_TASKS];
    for (task_set rest = lowest; rest; rest &= rest - 1)
        costs[first_of(rest)] = 0;
    for (const struct released_episode *episode = released->episodes;
         episode < released->episodes + released->episode_count; episode++) {
        if (!(episode->tasks & lowest))
            continue;
        for (task_set rest = episode->tasks & lowest; rest; rest &= rest - 1)
            last[first_of(rest)].time = 0;
        const struct released_job *const end = released->jobs + episode->end;
        ticks backlog_end = 0;
        for (const struct released_job *job = released->jobs + episode->first; job < end; job++) {
            backlog_end = max_i64(backlog_end, job->release) +
                          (job->length & -(ticks)((job->task & set) != 0));
            if (!(job->task & lowest))
                continue;
            const task_id id = first_of(job->task);
            const ticks finish = finish_as_lowest(job, end, set, backlog_end, &last[id]);
            costs[id] +=
                episode->weight * job_cost((double)(finish - job->due) * released->per_tick);
        }
    }
}
