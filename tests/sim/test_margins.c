#include <stdlib.h>

#include "model/link.h"
#include "sim/margins.h"
#include "support/random_system.h"
#include "support/suite.h"

struct margin_list {
    size_t count, capacity;
    ticks *margins;
};

static void list_margin(void *context, const struct job *job)
{
    struct margin_list *list = &((struct margin_list *)context)[job->task];
    EXPECT(RESERVE(list->margins, list->capacity, list->count + 1), "out of memory");
    list->margins[list->count++] = job_margin(job);
}

static int compare_ticks(const void *a, const void *b)
{
    return (*(const ticks *)a > *(const ticks *)b) - (*(const ticks *)a < *(const ticks *)b);
}

START_TEST(medians_are_those_of_the_sorted_margins)
{
    enum { MOST_TASKS = 6 };
    for (uint64_t seed = 0; seed < 100; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 9);
        struct system *system = random_system(&random, MOST_TASKS, WITH_BASIC_RULES);
        struct sequence sequence;
        random_sequence(&sequence, system, &random);
        const struct simulation simulation = {system, opam_scheduler_new(system), &sequence, 1,
                                              &system->given};
        struct margins figures[MOST_TASKS];
        struct margin_list lists[MOST_TASKS] = {{0}};
        ck_assert(opam_measure_margins(&simulation, BY_TASK, figures));
        ck_assert(opam_simulate(simulation.scheduler, &sequence, &system->given,
                                (struct observer){list_margin, NULL, lists}));
        for (size_t id = 0; id < MOST_TASKS; id++) {
            const struct margin_list *list = &lists[id];
            if (!list->margins)
                continue;
            qsort(list->margins, list->count, sizeof *list->margins, compare_ticks);
            EXPECT(figures[id].middle[0] == list->margins[(list->count - 1) / 2] &&
                       figures[id].middle[1] == list->margins[list->count / 2] &&
                       figures[id].least == list->margins[0],
                   "seed %d", (int)seed);
            free(list->margins);
        }
        opam_scheduler_free(simulation.scheduler);
        opam_sequence_free(&sequence);
        opam_system_free(system);
    }
}
END_TEST

/* Job k, from 0, arrives at 2k and ends at 3k + 3, so its margin is -k. */
START_TEST(margins_that_are_too_many_to_keep_are_simulated_again)
{
    enum { JOBS = 600000 };
    struct system *system = opam_system_new(1);
    struct task *task = system->tasks;
    task->wcet = task->deadline = 3;
    task->period = (struct ratio){task->min_gap = task->max_gap = 2, 1};
    system->horizon = 2 * JOBS - 1;
    struct sequence sequence;
    ck_assert(opam_system_link(system, &(struct link_fault){0}, &(struct error){0}) &&
              opam_sequence_init(&sequence, system));
    struct worst_job worst = {0};
    const struct simulation simulation = {
        system, opam_scheduler_new(system), &sequence, 1, &system->given, .worst = &worst};
    struct margins figures;
    ck_assert(opam_measure_margins(&simulation, BY_TASK, &figures));
    ck_assert(figures.middle[0] == -JOBS / 2 && figures.middle[1] == 1 - JOBS / 2);
    ck_assert(worst.margin == 1 - JOBS && worst.job.number == JOBS && worst.sequence == &sequence);
    opam_scheduler_free(simulation.scheduler);
    opam_sequence_free(&sequence);
    opam_system_free(system);
}
END_TEST

SUITE("margins", medians_are_those_of_the_sorted_margins,
      margins_that_are_too_many_to_keep_are_simulated_again)
