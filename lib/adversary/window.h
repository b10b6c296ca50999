/* The few jobs around one of the victim's, on which the adversary searches locally. A window starts
 * from an empty system, so what it shows must be confirmed on a whole sequence. */
#ifndef OPAM_ADVERSARY_WINDOW_H
#define OPAM_ADVERSARY_WINDOW_H

#include "adversary/plan.h"
#include "adversary/stress.h"
#include "adversary/target.h"
#include "base/budget.h"

enum { RECENT_JOBS = 32 };

/* What a simulation of the window showed. */
struct window_result {
    ticks margin;     /* against the deadline under attack; NEVER if the victim had no job */
    struct job worst; /* the job that has it */
    size_t recent_count;
    struct job recent[RECENT_JOBS]; /* the last to finish, up to that one */
};

/* One for each thread. When memory runs out, `failed` is set and the results mean nothing. */
struct window {
    const struct target *target;
    struct scheduler *scheduler;
    struct random random;
    struct victim victim;
    struct assignment assignment;
    bool end_to_end; /* that deadline is under attack, not the task's own */

    struct sequence whole;
    struct late_job *latest; /* by task, in `whole` */
    struct late_jobs *found; /* by task, in this thread's samples of the current round */

    struct span span;
    struct job_plan *plans;   /* by task; empty unless it is relevant */
    struct sequence sequence; /* what is simulated */
    struct window_result result;
    struct budget budget; /* spent on this victim, and allowed for this window */
    bool failed;

    /* The tasks that the move under way has changed, and their plans before it. */
    struct task_list changed;
    bool is_changed[MAX_TASKS];
    struct job_plan *old_plans, spare_plan;
    struct span *stretches; /* for blockers.c */
    size_t stretch_capacity;
};

static inline const struct task *task_at(const struct window *window, size_t id)
{
    return &window->target->system->tasks[id];
}

/* Free it even after a failure. */
bool opam_window_init(struct window *window, const struct target *target, struct arena *arena);
void opam_window_free(struct window *window);

/* Cuts a window out of `whole` around a job, long enough to show its margin if it has one. */
void opam_window_open(struct window *window, const struct sequence *whole, struct late_job job);
/* Makes `whole` a sequence whose arrivals end at `end`, with the window's jobs in it. */
void opam_window_export(struct window *window, enum spacing before, ticks end);

/* A move changes some plans, and is then kept if it leaves the victim no more margin. */
struct job_plan *opam_window_change(struct window *window, task_id id);
void opam_window_place(struct window *window, task_id id, struct arrival_placement placement);
void opam_window_simulate(struct window *window, struct observer observer);
void opam_window_settle_move(struct window *window);

struct victim_goal {
    struct late_jobs sampled;
    ticks enough;   /* the margin at which to stop */
    task_id *order; /* room for the order with the victim last of its equals; null not to try it */
};

/* In victim_search.c. Completes an attack that names its victim, and fills its sequence, by many
 * short searches, each in another window. False when memory runs out. */
bool opam_search_victim(struct window *window, const struct victim_goal *goal,
                        struct attack *attack, struct sequence *sequence);

/* In moves.c. Tries moves until the budget is spent, the margin is `enough`, or none helps. */
void opam_window_search(struct window *window, ticks enough);

/* In blockers.c. The latest release that lets a job of the task run for `work` by `time`. */
ticks opam_latest_release(struct window *window, task_id id, ticks work, ticks time);
/* When a job of the task has run for `work`: the nearest such time to `near`, or else `near`. */
ticks opam_time_of_progress(struct window *window, task_id id, ticks work, ticks near);
/* A time near the victim's worst job at which a wait of that task, or of any, begins or ends. */
ticks opam_draw_wait_event(struct window *window, task_id only);

#endif
