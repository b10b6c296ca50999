/* libopam: chooses task priorities for real-time systems. See libopam(3).
 *
 * The library never prints, never exits and has no state of its own. No object but a scorer changes
 * once it is made, so threads may share them. Whoever gets an object frees it, and text
 * that an object hands out lives as long as the object. Tasks and rows count from 0, and times are
 * in ms. */
#ifndef OPAM_H
#define OPAM_H

#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#define OPAM_VERSION "1.2.0"

#ifdef __cplusplus
extern "C" {
#endif

/* A function that fails returns null, and says why here in one line. `error` may be null. */
struct opam_error {
    char message[1024];
};

/* One system: its tasks, its settings, and its arrivals if the table lists them. */
struct opam_tasks;

/* These read a task or arrival table: see opam-tables(5). `subject` names the system to take, and
 * may be null if there is only one. A stream is left open; its `name`, or null, is for messages. */
struct opam_tasks *opam_tasks_read_file(const char *path, const char *subject,
                                        struct opam_error *error);
struct opam_tasks *opam_tasks_read_stream(FILE *stream, const char *name, const char *subject,
                                          struct opam_error *error);
size_t opam_tasks_count(const struct opam_tasks *tasks);
/* Null if there is no such task. */
const char *opam_tasks_name(const struct opam_tasks *tasks, size_t task);
/* What the user should be told, a line each; usually empty. */
const char *opam_tasks_warnings(const struct opam_tasks *tasks);
void opam_tasks_free(struct opam_tasks *tasks);

/* A table with any number of subjects. Its systems must be freed before it. */
struct opam_table;

struct opam_table *opam_table_read(FILE *stream, const char *name, struct opam_error *error);
size_t opam_table_count(const struct opam_table *table);
struct opam_tasks *opam_table_tasks(const struct opam_table *table, size_t subject,
                                    struct opam_error *error);
void opam_table_free(struct opam_table *table);

/* What the table says of the whole system. */
struct opam_system {
    const char *subject;
    size_t cores;
    int least_wins, least_wins_among_handlers; /* the least priority number is the highest */
};

/* What the table says of one task. A time that it lacks is infinite. */
struct opam_task {
    const char *name;
    const char *type; /* "periodic", "sporadic", "aperiodic" or "background" */
    int64_t priority;
    double wcet, deadline;
    double min_gap, max_gap; /* between its own arrivals: both are a periodic task's period */
    double offset, jitter;
    double load;   /* the share of a core that it needs, with the jobs that others trigger */
    int core;      /* -1 if it is not bound to one */
    size_t thread; /* the first task that its thread serves, which has the same priority */
    int hard, preemptive, isr, fixed;
};

const struct opam_system *opam_tasks_system(const struct opam_tasks *tasks);
/* Null if there is no such task. */
const struct opam_task *opam_tasks_task(const struct opam_tasks *tasks, size_t task);

struct opam_options {
    uint64_t seed;
    int64_t cycles;
    size_t threads; /* the caller's included; the result does not depend on it */
};

/* Seed 1, 1000 cycles, one thread. */
struct opam_options opam_default_options(void);

/* A priority assignment, with its figures over all the test sequences. */
struct opam_row {
    double fs;
    int64_t fc;
    int64_t hard_misses, soft_misses;
    double min_margin;
    const int64_t *priorities; /* by task, as opam-coevo --pick would write them */
    const double *margins;     /* the least of each task; infinite for one without jobs */
};

/* The assignments that a search found. It does not refer to the tasks, which may be freed. */
struct opam_result;

/* Finds what opam-coevo(1) finds. Null `options` are the defaults. Any threads that it starts
 * take no signals, and have ended when it returns. */
struct opam_result *opam_optimise(const struct opam_tasks *tasks,
                                  const struct opam_options *options, struct opam_error *error);
/* The same with any method of opam-coevo(1), such as "opam" or "rs". */
struct opam_result *opam_optimise_by(const struct opam_tasks *tasks, const char *method,
                                     const struct opam_options *options, struct opam_error *error);
size_t opam_result_count(const struct opam_result *result);
/* A row of the front, or null past its end. Rows live as long as their result. */
const struct opam_row *opam_result_row(const struct opam_result *result, size_t row);
/* The row of the front to use. */
const struct opam_row *opam_result_picked(const struct opam_result *result);
/* The table's own priorities, for comparison. */
const struct opam_row *opam_result_given(const struct opam_result *result);
/* A hard task that is known to be able to miss under the picked row, or -1. It may be one whose
 * margin on the test sequences looks safe. */
ptrdiff_t opam_result_endangered(const struct opam_result *result);
void opam_result_free(struct opam_result *result);

/* Scores priorities on the test sequences of a seed, as the searches do. It is for one thread at a
 * time, and must be freed before the tasks. */
struct opam_scorer;

struct opam_scorer *opam_scorer_new(const struct opam_tasks *tasks, uint64_t seed,
                                    struct opam_error *error);
/* The priorities are by task. The row has no margins, and lasts until the next call. */
const struct opam_row *opam_score(struct opam_scorer *scorer, const int64_t *priorities,
                                  struct opam_error *error);
void opam_scorer_free(struct opam_scorer *scorer);

/* Whether a task meets its deadlines. OPAM_NO means that it can really miss one. */
enum opam_verdict { OPAM_YES, OPAM_NO, OPAM_UNKNOWN };

/* A task's settings, and what opam-rta(1) says of it. A time without a bound is infinite. */
struct opam_task_report {
    int64_t priority;
    int64_t threshold; /* its priority, if it has none */
    double final_region;
    double blocking, response_bound, deadline;
    double end_to_end_bound; /* from the arrival that began its chain of triggers */
    double miss_probability; /* under the table's faults; NaN where opam-rta gives none */
    int hard;
    enum opam_verdict schedulable;
    const char *note; /* why it is not proved safe; else empty */
};

/* One assignment with its bounds. It does not refer to the tasks, which may be freed. */
struct opam_report;

/* The bounds under these priorities, which are by task; null means the table's own. */
struct opam_report *opam_analyse(const struct opam_tasks *tasks, const int64_t *priorities,
                                 struct opam_error *error);
/* What a method of opam-assign(1), such as "repair", finds, safe or not; null means "opa". */
struct opam_report *opam_assign_by(const struct opam_tasks *tasks, const char *method,
                                   struct opam_error *error);
/* Null if there is no such task. It lives as long as the report. */
const struct opam_task_report *opam_report_task(const struct opam_report *report, size_t task);
/* Whether every hard task is proved to meet its deadlines. */
int opam_report_proved(const struct opam_report *report);
/* What a proof rests on, or why it is withheld, a line each; usually empty. */
const char *opam_report_warnings(const struct opam_report *report);
/* Whether the method ran out of steps, so that a better assignment may exist. */
int opam_report_cut_short(const struct opam_report *report);
void opam_report_free(struct opam_report *report);

#ifdef __cplusplus
}
#endif

#endif
