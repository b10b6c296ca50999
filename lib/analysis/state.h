/* What the files of the analysis share. opam-rta(1) has the method in words. */
#ifndef OPAM_ANALYSIS_STATE_H
#define OPAM_ANALYSIS_STATE_H

#include "analysis/analysis.h"
#include "analysis/streams.h"

/* Every level that a job can run at, on one scale. The lesser is the higher. Tasks that may run in
 * any order among themselves have one level. */
typedef uint16_t priority_level;
enum {
    PRIORITY_MASKED,
    PRIORITY_ABOVE_HANDLERS,
    PRIORITY_HANDLERS,
    PRIORITY_UNPREEMPTED = PRIORITY_HANDLERS + MAX_TASKS,
    PRIORITY_THREADS,
    PRIORITY_NONE = UINT16_MAX
};

static inline priority_level higher_level(priority_level a, priority_level b)
{
    return a < b ? a : b;
}

static inline priority_level unpreempted_priority(const struct task *task)
{
    return task->isr ? PRIORITY_ABOVE_HANDLERS : PRIORITY_UNPREEMPTED;
}

/* Where a kernel departs from the rules of opam-model(7). */
struct kernel_quirks {
    bool nests_job_locks;   /* it takes a task's whole-job locks one by one, in an unknown order */
    bool not_transitive;    /* a holder that is already waiting passes on no priority */
    bool keeps_inherited;   /* until all mutexes are given back */
    bool drops_inherited;   /* giving back an inner mutex may end what the outer one brought */
    bool hands_over;        /* a freed lock goes straight to a waiter, however low */
    bool slices_time;       /* also between a task and a holder that is lifted to its level */
    bool cooperative_signs; /* a negative priority is not preempted, also when inherited */
    bool late_arbitration;  /* a job that arrives just as the core falls idle competes */
};

/* Work is counted in streams looked at, so that no result depends on the clock. Each bound may
 * take a few hundred passes over its level, and half of what is left of the budget. */
struct effort {
    int64_t spent, budget, allowed;
};

enum { BUDGET_FOR_BOUNDS = 1 << 26, BUDGET_FOR_TRIALS = 1 << 24, BUDGET_FOR_PROOF = 1 << 21 };

static inline void effort_allow_bound(struct effort *effort, size_t streams)
{
    effort->allowed =
        effort->spent + 256 * (int64_t)streams + max_i64(0, effort->budget - effort->spent) / 2;
}

static inline bool effort_is_used_up(const struct effort *effort)
{
    return effort->spent > effort->allowed;
}

/* One task's use of one lock: for its whole job, or in a section. */
struct lock_use {
    uint32_t lock;
    const struct section *section; /* null for the whole job */
    struct lock_use *outer;        /* the section just around it */
    bool waits;                    /* the job may find the lock held, and be blocked */
    bool waits_only_if_raised;     /* and then only by a threshold or a final region */
    bool waits_inside;             /* it may be blocked while it has this lock */
    /* With spinning and further switches: its length, that of a priority which it inherits here,
     * and the time from its start to the job's end. */
    ticks length, inherited_length, rest;
    /* Under the assignment: the highest reach of the locks around it, and of those that inherit. */
    priority_level outer_reach, inherit_reach;
};

struct lock_terms {
    bool stalls; /* a holder may be blocked without passing on its level */
    /* Under the assignment: the levels of its highest, its lowest and its second lowest user. */
    priority_level ceiling, lowest, second_lowest;
    /* The highest level that may wait for it, itself or through the holders of other locks. */
    priority_level reach;
};

struct task_terms {
    ticks cost; /* of one job, with switches and spinning; NEVER if it may spin without a bound */
    ticks after_waits; /* the last part of a job, in which it cannot be blocked */
    size_t use_count;
    struct lock_use *uses; /* whole-job ones first, and an outer before its inner ones */
    /* Under the assignment. `raised` is its level while it is under way. */
    priority_level level, raised;
    ticks final_region;
    ticks window_finish; /* a bound from the start of its chain that a busy window gave, or NEVER */
};

/* How long one task can keep one lock, or the core, from others. */
struct stretch {
    ticks time;
    task_id task;
    uint32_t lock; /* or NO_RESOURCE */
};

/* How long a lower task can run at or above a level: by its own doing, and by another's. */
struct lower_task {
    struct stretch lifted, inherited;
};

struct blocking {
    ticks time;
    ticks inherited; /* the part that would add to one more job that cannot be preempted */
    bool whole;      /* it need not have begun an instant before the busy window */
};

/* Why a level has no bound, if it has none. */
struct level_obstacle {
    enum cause cause;
    task_id culprit;
};

/* The tasks of one core at or above a level. It does not depend on the order among them. */
struct level_demand {
    priority_level level; /* PRIORITY_NONE while the rest is stale */
    size_t stream_count;
    struct stream *streams; /* from the highest down; their jitter is to the release */
    double load;
    enum fill fill;
    wide first_jobs; /* the work of one arrival of each stream */
    struct blocking blocking;
    struct level_obstacle obstacle;
    ticks delay, busy; /* after that delay, the busy window is known to be at least so long */
};

/* What a rival runs in a window, and for how long that surely grows as fast as the window. */
struct rival_work {
    ticks work, rise;
};

struct keyed_index {
    ticks key;
    size_t index;
};

struct analysis {
    const struct system *system;
    struct kernel_quirks quirks;
    bool shared_queue; /* several cores take their jobs from one queue */
    bool exact;
    struct arrival_model *arrivals;
    struct task_terms *tasks;
    struct lock_terms *locks;
    struct stretch *spin_holds; /* by lock, then core; null unless a spin lock crosses cores */
    struct bound *bounds;
    struct effort effort, trial_effort;
    /* While an assignment is being built: locks that have no bound are also taken to be harmless.
     */
    bool assume_deadlines_met;
    bool ran_out; /* a test gave up for lack of effort */

    /* Set by opam_analysis_set_assignment(). */
    struct assignment assignment;
    task_id *order;
    bool can_block, shares_levels;
    priority_level lowest_cooperative; /* PRIORITY_MASKED if no thread is */

    /* Room to work in. */
    struct stream *streams;
    struct level_demand *levels; /* by core */
    struct level_demand sure_level;
    size_t *first_streams;         /* by task: where its streams start in its core's level */
    task_id *heads;                /* by task: where its chain enters that level */
    struct stretch *longest_holds; /* by lock */
    task_id *rivals;
    struct rival_work *workloads, *carried;
    struct keyed_index *blockers, *gains;
    struct delay *delays;
    size_t delay_count;

    struct arena arena;
};

/* state.c */

/* Derives the costs afresh, after the system's execution times have changed. */
void opam_analysis_measure(struct analysis *analysis);
bool opam_analysis_supports(const struct analysis *analysis, const struct assignment *assignment);
/* Whether two tasks can be released at the same instant, and at their densest from then on. */
bool opam_may_coincide(const struct task *a, const struct task *b);

/* levels.c */

/* Its arrays must stay as they are while it is in use. */
void opam_analysis_set_assignment(struct analysis *analysis, const struct assignment *assignment);
/* The task's level while it is under way, if its own is `level`. */
priority_level opam_raised_level(const struct analysis *analysis, task_id id, priority_level level);

/* analysis.c */

/* Whether a task's bound can be had without those of the others. */
static inline bool bounds_stand_alone(const struct analysis *analysis)
{
    return !analysis->shared_queue && !uses(analysis->system, FEATURE_TRIGGERS);
}

/* Takes every task's deadline for its bound. */
void opam_analysis_assume_deadlines(struct analysis *analysis);
/* The hard task with a rank in [from, to) that is first found not to be proved, or NO_TASK. */
task_id opam_analysis_find_unproved(struct analysis *analysis, const struct assignment *assignment,
                                    size_t from, size_t to, int64_t budget);

/* lock_uses.c and spin.c */

bool opam_list_lock_uses(struct analysis *analysis);
void opam_measure_lock_uses(struct analysis *analysis, task_id id);
/* Finds how long each core can keep each spin lock, and with that the cost of every task. */
void opam_measure_spinning(struct analysis *analysis);
/* The longest that one request from this core spins. */
ticks opam_spin_wait(const struct analysis *analysis, uint32_t lock, size_t core);

/* blocking.c and obstacles.c */

struct lower_task opam_lower_task(const struct analysis *analysis, task_id id,
                                  priority_level level);
/* Whether the task runs at or above the level for as long as it has this lock. */
bool opam_holds_only_raised(const struct analysis *analysis, task_id id, const struct lock_use *use,
                            priority_level level);
/* Leaves out the tasks that never meet `victim`, unless that is NO_TASK. With `explain`, it adds
 * the parts to the analysis's delays. */
struct blocking opam_find_blocking(struct analysis *analysis, size_t core, priority_level level,
                                   task_id victim, bool explain);
struct level_obstacle opam_level_obstacle(const struct analysis *analysis, size_t core,
                                          priority_level level);

/* level_demand.c */

/* A core has one level open at a time. It is built afresh only if it is another, or on reopening,
 * which is for when jitter may have grown. */
struct level_demand *opam_open_level(struct analysis *analysis, size_t core, priority_level at);
struct level_demand *opam_reopen_level(struct analysis *analysis, size_t core, priority_level at);
/* Only what surely delays the task: no equals, no blocking and no waiting for locks. */
struct level_demand *opam_open_sure_level(struct analysis *analysis, task_id id,
                                          bool with_triggered);

/* own_core.c and shared_queue.c */

/* The task's bound, without a verdict, and with a cause that applies if its deadline is exceeded.
 * They give up, with no bound, on a response beyond `limit`. */
struct bound opam_core_bound(struct analysis *analysis, task_id id, ticks limit);
struct bound opam_queue_bound(struct analysis *analysis, task_id id, ticks limit);
/* The same as if the task were at that level. */
ticks opam_core_trial(struct analysis *analysis, struct trial trial, priority_level at,
                      ticks limit);
ticks opam_queue_trial(struct analysis *analysis, struct trial trial, priority_level level,
                       ticks limit);
bool opam_core_admits(struct analysis *analysis, struct trial trial, priority_level at);
bool opam_queue_admits(struct analysis *analysis, struct trial trial, priority_level level);
/* Whether the task's backlog surely grows without end. */
bool opam_core_is_overloaded(struct analysis *analysis, task_id id);
bool opam_queue_is_overloaded(struct analysis *analysis, task_id id);
/* Whether it misses with no help from equals, lower tasks or triggers, if all can coincide. */
bool opam_core_surely_misses(struct analysis *analysis, task_id id);
/* Add the delays that others cause to the worst job, and return the jitter that it meets. */
ticks opam_core_explain(struct analysis *analysis, task_id id);
ticks opam_queue_explain(struct analysis *analysis, task_id id);

/* verdicts.c and causes.c */

void opam_judge_bounds(struct analysis *analysis);
/* One that has the kind, source and lock of the last is added to that. */
void opam_add_delay(struct analysis *analysis, struct delay delay);

/* The longest that a job may take, so far as its own arrival tells. */
static inline ticks response_limit(const struct task *task)
{
    return task->end_to_end > 0 ? min_i64(task->deadline, task->end_to_end) : task->deadline;
}

static inline bool meets_deadlines(const struct task *task, const struct bound *bound)
{
    return bound->response <= task->deadline &&
           (task->end_to_end == 0 || bound->end_to_end <= task->end_to_end);
}

static inline struct bound no_bound(ticks blocking, enum cause cause, task_id culprit)
{
    return (struct bound){blocking, NEVER, VERDICT_UNKNOWN, cause, culprit, NEVER};
}

static inline bool is_contended(const struct lock *lock)
{
    return lock->users.count > 1;
}

/* Whether a job of the task is done before the next arrival at the root of its chain. */
static inline bool ends_within_period(const struct analysis *analysis, task_id id)
{
    const struct arrival_model *model = &analysis->arrivals[id];
    const struct task *root = &analysis->system->tasks[model->streams->root];
    return has_one_path(model) && root->burst == 1 && model->streams->finish <= root->min_gap;
}

/* Whether the task is part of a chain, and may therefore never meet others of it. */
static inline bool may_avoid_its_chain(const struct analysis *analysis, task_id id)
{
    const struct arrival_model *model = &analysis->arrivals[id];
    return (model->subtree > 1 || model->triggers.count > 0) && ends_within_period(analysis, id);
}

/* For a task that may avoid its chain: the other's jobs are never pending together with its own.
 * This rests on bounds that may rest on it, which is sound by induction over time. */
static inline bool never_meets(const struct analysis *analysis, task_id id, task_id other)
{
    const struct arrival_model *models = analysis->arrivals;
    return (leads_to(&models[id], &models[other]) || leads_to(&models[other], &models[id])) &&
           ends_within_period(analysis, other);
}

#endif
