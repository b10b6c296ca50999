#include "support/every_sequence.h"

#include "support/suite.h"
#include "synth/sampling.h"

static int64_t choose(struct every_sequence *every, int64_t least, int64_t most)
{
    if (least >= most)
        return most;
    EXPECT(every->made < MOST_CHOICES, "the system is not tiny");
    if (every->made == every->length)
        every->digits[every->length++] = 0;
    every->bases[every->made] = most - least + 1;
    return least + every->digits[every->made++];
}

/* A background job comes no sooner than the one before it can have ended. */
static void choose_arrivals(struct every_sequence *every, const struct task *task,
                            struct track *track)
{
    const ticks none = every->system->horizon + 1;
    const bool is_free = task->arrives == ARRIVES_FREELY;
    const ticks least = is_free ? task->min_gap : job_length(task);
    const ticks most = is_free ? task->max_gap : none;
    opam_track_clear(track);
    for (ticks time = choose(every, 0, min_i64(most, none)); time < none;
         time = choose(every, time + least, min_i64(time + most, none)))
        for (int64_t jobs = task->burst - choose(every, 0, task->burst - 1); jobs > 0; jobs--)
            EXPECT(track_append(track, time), "out of memory");
}

static void make_sequence(struct every_sequence *every)
{
    const struct system *system = every->system;
    size_t jobs[MAX_TASKS];
    every->made = 0;
    for (size_t id = 0; id < system->task_count; id++)
        if (is_movable(&system->tasks[id]))
            choose_arrivals(every, &system->tasks[id], &every->sequence.tracks[id]);
    opam_count_jobs(system, &every->sequence, NEVER, jobs);
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        struct track *track = &every->sequence.tracks[id];
        track->delays.count = track->executions.count = track->wait_times.count = 0;
        for (size_t k = 0; k < jobs[id]; k++)
            EXPECT(job_times_append(&track->delays, choose(every, 0, task->jitter)) &&
                       job_times_append(&track->executions, choose(every, task->bcet, task->wcet)),
                   "out of memory");
        for (size_t k = 0; k < jobs[id] * task->wait_count; k++)
            EXPECT(job_times_append(&track->wait_times,
                                    choose(every, 0, task->waits[k % task->wait_count].length)),
                   "out of memory");
    }
}

double first_sequence(struct every_sequence *every, const struct system *system)
{
    *every = (struct every_sequence){system};
    EXPECT(opam_sequence_init(&every->sequence, system), "out of memory");
    make_sequence(every);
    double count = 1;
    for (size_t i = 0; i < every->length; i++)
        count *= (double)every->bases[i];
    return count;
}

bool next_sequence(struct every_sequence *every)
{
    while (every->length > 0 &&
           ++every->digits[every->length - 1] == every->bases[every->length - 1])
        every->length--;
    if (every->length == 0)
        return false;
    make_sequence(every);
    return true;
}
