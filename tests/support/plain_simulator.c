#include "support/plain_simulator.h"

#include <math.h>
#include <stdlib.h>

#include "support/suite.h"

enum { MOST_TASKS = 256, MOST_LOCKS = 16, MOST_SECTIONS = 16, NOBODY = -1 };
/* A greater level is higher. */
enum { THREADS = 0, UNPREEMPTED = 1000, HANDLERS = 2000, ABOVE_HANDLERS = 3000, MASKED = 4000 };

struct progress {
    ticks done; /* switches included */
    ticks origin;
    enum { AHEAD, HELD, BEHIND } sections[MOST_SECTIONS];
    bool under_way;
    size_t waits_begun;
    ticks wakes_at; /* its release, or the end of its last wait */
    int64_t ticket; /* its place among the spinners; 0 unless it spins */
    int turn;       /* its level in force when the cores were last dealt */
};

struct plain {
    const struct system *system;
    const struct sequence *sequence;
    const struct assignment *assignment;
    struct random *shortener;
    struct plain_schedule schedule;
    struct progress *progress;
    ticks now;
    size_t first_unfinished;
    size_t rank[MOST_TASKS];
    int own[MOST_TASKS], shared_level[MOST_TASKS];
    int64_t arrived[MOST_TASKS], finished[MOST_TASKS], tickets;
    ticks last_release[MOST_TASKS];
    bool holds_job_locks[MOST_TASKS];
    int holder[MOST_LOCKS], masked;
    size_t *contenders, contender_count;
    size_t running[MAX_CORES], running_count;
};

static const struct task *task_of(const struct plain *plain, size_t job)
{
    return &plain->system->tasks[plain->schedule.jobs[job].task];
}

static ticks switch_of(const struct plain *plain, size_t job)
{
    return task_of(plain, job)->isr ? 0 : plain->system->switch_cost;
}

static void arrive(struct plain *plain, size_t id, ticks origin)
{
    const struct task *task = &plain->system->tasks[id];
    const struct track *track = &plain->sequence->tracks[id];
    const size_t index = (size_t)plain->arrived[id]++;
    ticks execution = track_execution(track, index, task->wcet);
    if (plain->shortener && random_chance(plain->shortener, 0.5))
        execution = random_between(plain->shortener, 1, execution);
    plain->last_release[id] =
        max_i64(plain->last_release[id], plain->now + track_delay(track, index));
    const ticks due =
        min_i64(plain->now + task->deadline, task->end_to_end ? origin + task->end_to_end : NEVER);
    plain->progress[plain->schedule.count] =
        (struct progress){.origin = origin, .wakes_at = plain->last_release[id]};
    plain->schedule.jobs[plain->schedule.count++] = (struct plain_job){
        (task_id)id, plain->arrived[id], plain->now, plain->last_release[id], -1, -1, due,
        origin,      execution};
}

/* The section whose lock the job stands before, or NOBODY. */
static int section_ahead(const struct plain *plain, size_t job)
{
    const struct task *task = task_of(plain, job);
    const ticks executed = plain->progress[job].done - switch_of(plain, job);
    for (size_t i = 0; i < task->section_count; i++)
        if (plain->progress[job].sections[i] == AHEAD && task->sections[i].start == executed &&
            executed < plain->schedule.jobs[job].execution)
            return (int)i;
    return NOBODY;
}

static bool is_job_lock(const struct task *task, size_t lock)
{
    for (size_t k = 0; k < task->job_locks.count; k++)
        if (task->job_locks.ids[k] == lock)
            return true;
    return false;
}

static bool lacks_job_locks(const struct plain *plain, size_t job)
{
    return task_of(plain, job)->job_locks.count > 0 &&
           !plain->holds_job_locks[plain->schedule.jobs[job].task];
}

static bool stands_before(const struct plain *plain, size_t job, size_t lock)
{
    if (lacks_job_locks(plain, job))
        return is_job_lock(task_of(plain, job), lock);
    const int section = section_ahead(plain, job);
    return section != NOBODY && task_of(plain, job)->sections[section].lock == lock;
}

static bool is_spin_lock(const struct plain *plain, size_t lock)
{
    const enum protocol protocol = plain->system->locks[lock].protocol;
    return protocol == PROTOCOL_SPIN || protocol == PROTOCOL_MASK;
}

static bool is_blocked(const struct plain *plain, size_t job)
{
    for (size_t lock = 0; lock < plain->system->lock_count; lock++)
        if (plain->holder[lock] != NOBODY && !is_spin_lock(plain, lock) &&
            stands_before(plain, job, lock))
            return true;
    return false;
}

static int higher(int a, int b)
{
    return a > b ? a : b;
}

static int level_under_way(const struct plain *plain, size_t job)
{
    const struct task *task = task_of(plain, job);
    const task_id id = plain->schedule.jobs[job].task;
    const task_id threshold = threshold_of(plain->system, plain->assignment, id);
    const ticks region = final_region_of(plain->system, plain->assignment, id);
    const ticks executed = plain->progress[job].done - switch_of(plain, job);
    if (!task->preemptive ||
        (region > 0 && executed > max_i64(0, plain->schedule.jobs[job].execution - region)))
        return task->isr ? ABOVE_HANDLERS : UNPREEMPTED;
    return threshold == id ? plain->own[id] : plain->shared_level[threshold];
}

/* NOLINTNEXTLINE(misc-no-recursion) */
static int level_in_force(const struct plain *plain, size_t job)
{
    const struct system *system = plain->system;
    const task_id id = plain->schedule.jobs[job].task;
    int level = plain->own[id];
    if (plain->progress[job].under_way)
        level = higher(level, level_under_way(plain, job));
    for (size_t lock = 0; lock < system->lock_count; lock++) {
        const struct lock *held = &system->locks[lock];
        if (plain->holder[lock] != id &&
            !(plain->progress[job].ticket && stands_before(plain, job, lock)))
            continue;
        if (held->protocol == PROTOCOL_MASK)
            level = higher(level, plain->masked);
        if (held->protocol == PROTOCOL_SPIN)
            level = higher(level, UNPREEMPTED + uses(system, FEATURE_HANDLER_LOCKS));
        for (size_t u = 0; held->protocol == PROTOCOL_CEILING && u < held->users.count; u++)
            level = higher(level, plain->own[held->users.ids[u]]);
        for (size_t i = 0; held->protocol == PROTOCOL_INHERIT && i < plain->contender_count; i++)
            if (stands_before(plain, plain->contenders[i], lock))
                level = higher(level, level_in_force(plain, plain->contenders[i]));
    }
    return level;
}

static bool is_visited_before(const struct plain *plain, size_t a, size_t b)
{
    const struct plain_job *x = &plain->schedule.jobs[a];
    const struct plain_job *y = &plain->schedule.jobs[b];
    const int level = plain->progress[a].turn;
    if (level != plain->progress[b].turn)
        return level > plain->progress[b].turn;
    if ((plain->own[x->task] < level) != (plain->own[y->task] < level))
        return plain->own[x->task] < level;
    if (plain->own[x->task] != plain->own[y->task])
        return plain->own[x->task] > plain->own[y->task];
    if (plain->progress[a].wakes_at != plain->progress[b].wakes_at)
        return plain->progress[a].wakes_at < plain->progress[b].wakes_at;
    return x->task != y->task ? plain->rank[x->task] < plain->rank[y->task] : a < b;
}

/* Whether its thread has an unfinished job of another row to serve first. */
static bool is_behind_sibling(const struct plain *plain, size_t job)
{
    const struct plain_job *own = &plain->schedule.jobs[job];
    for (size_t i = plain->first_unfinished;
         uses(plain->system, FEATURE_THREADS) && i < plain->schedule.count; i++) {
        const struct plain_job *other = &plain->schedule.jobs[i];
        if (other->finish < 0 && task_of(plain, i)->thread == task_of(plain, job)->thread &&
            (other->release != own->release ? other->release < own->release
                                            : other->task < own->task))
            return true;
    }
    return false;
}

static void list_contenders(struct plain *plain)
{
    size_t *contenders = plain->contenders;
    plain->contender_count = 0;
    for (size_t i = plain->first_unfinished; i < plain->schedule.count; i++) {
        const struct plain_job *job = &plain->schedule.jobs[i];
        if (job->finish < 0 && plain->progress[i].wakes_at <= plain->now &&
            (plain->system->overlap || job->number == plain->finished[job->task] + 1) &&
            !is_behind_sibling(plain, i))
            contenders[plain->contender_count++] = i;
    }
    for (size_t i = 0; i < plain->contender_count; i++)
        plain->progress[contenders[i]].turn = level_in_force(plain, contenders[i]);
    for (size_t next = 1; next < plain->contender_count; next++) {
        const size_t job = contenders[next];
        size_t place = next;
        for (; place > 0 && is_visited_before(plain, job, contenders[place - 1]); place--)
            contenders[place] = contenders[place - 1];
        contenders[place] = job;
    }
}

/* Whether some core of the job's is idle, or has a job at or below `level`. */
static bool finds_core(const struct plain *plain, size_t job, int level)
{
    const struct system *system = plain->system;
    size_t taken = 0;
    for (size_t i = 0; i < plain->running_count; i++)
        taken += task_of(plain, plain->running[i])->core == task_of(plain, job)->core &&
                 plain->progress[plain->running[i]].turn > level;
    return taken < (system->bound ? 1 : system->cores);
}

static void enter(struct plain *plain, size_t job, int section)
{
    plain->progress[job].sections[section] = HELD;
    plain->progress[job].ticket = 0;
    plain->holder[task_of(plain, job)->sections[section].lock] = plain->schedule.jobs[job].task;
}

static bool falls_asleep(struct plain *plain, size_t job)
{
    const struct task *task = task_of(plain, job);
    struct progress *progress = &plain->progress[job];
    struct plain_job *record = &plain->schedule.jobs[job];
    const ticks executed = progress->done - switch_of(plain, job);
    while (progress->waits_begun < task->wait_count && executed < record->execution &&
           task->waits[progress->waits_begun].place == executed) {
        const ticks length = track_wait(&plain->sequence->tracks[record->task],
                                        (size_t)record->number - 1, task, progress->waits_begun++);
        if (length > 0) {
            record->waited += length;
            progress->wakes_at = plain->now + length;
            progress->under_way = false;
            return true;
        }
    }
    return false;
}

/* False if the cores must be dealt again. */
static bool give_turn(struct plain *plain, size_t job)
{
    struct progress *progress = &plain->progress[job];
    const struct task *task = task_of(plain, job);
    const task_id id = plain->schedule.jobs[job].task;
    for (bool took = false; !progress->ticket; took = true) {
        const int section = section_ahead(plain, job);
        if (is_blocked(plain, job)) {
            const bool again = took || progress->under_way;
            progress->under_way = false;
            return !again;
        }
        if (lacks_job_locks(plain, job)) {
            for (size_t k = 0; k < task->job_locks.count; k++)
                plain->holder[task->job_locks.ids[k]] = id;
            plain->holds_job_locks[id] = true;
        } else if (section == NOBODY) {
            break;
        } else if (plain->holder[task->sections[section].lock] == NOBODY) {
            enter(plain, job, section);
        } else {
            progress->ticket = ++plain->tickets;
        }
    }
    progress->under_way = true;
    if (plain->schedule.jobs[job].start < 0)
        plain->schedule.jobs[job].start = plain->now;
    if (falls_asleep(plain, job))
        return false;
    plain->running[plain->running_count++] = job;
    return true;
}

static void deal(struct plain *plain)
{
    for (bool done = false; !done;) {
        list_contenders(plain);
        plain->running_count = 0;
        done = true;
        for (size_t i = 0; done && i < plain->contender_count; i++)
            if (finds_core(plain, plain->contenders[i], NOBODY))
                done = give_turn(plain, plain->contenders[i]);
    }
}

static void free_lock(struct plain *plain, size_t lock)
{
    size_t first = NOT_FOUND;
    plain->holder[lock] = NOBODY;
    for (size_t i = 0; i < plain->contender_count; i++) {
        const size_t job = plain->contenders[i];
        if (plain->progress[job].ticket && stands_before(plain, job, lock) &&
            (first == NOT_FOUND || plain->progress[job].ticket < plain->progress[first].ticket))
            first = job;
    }
    if (first != NOT_FOUND)
        enter(plain, first, section_ahead(plain, first));
}

static bool is_complete(const struct plain *plain, size_t job)
{
    return plain->progress[job].done ==
           plain->schedule.jobs[job].execution + 2 * switch_of(plain, job);
}

static void leave_locks(struct plain *plain, size_t job)
{
    const struct task *task = task_of(plain, job);
    struct progress *progress = &plain->progress[job];
    for (size_t i = 0; i < task->section_count; i++) {
        if (progress->sections[i] == HELD &&
            progress->done - switch_of(plain, job) ==
                min_i64(section_end(&task->sections[i]), plain->schedule.jobs[job].execution)) {
            progress->sections[i] = BEHIND;
            free_lock(plain, task->sections[i].lock);
        }
    }
    for (size_t k = 0; is_complete(plain, job) && k < task->job_locks.count; k++) {
        plain->holder[task->job_locks.ids[k]] = NOBODY;
        plain->holds_job_locks[plain->schedule.jobs[job].task] = false;
    }
}

static void count_blocking(const struct plain *plain)
{
    bool seen[MOST_TASKS] = {false};
    for (size_t i = 0; i < plain->contender_count; i++) {
        const size_t job = plain->contenders[i];
        struct plain_job *record = &plain->schedule.jobs[job];
        if (!seen[record->task] && is_blocked(plain, job))
            record->blocked += finds_core(plain, job, plain->progress[job].turn);
        seen[record->task] = true;
    }
}

static void finish(struct plain *plain, size_t job)
{
    const struct id_list *triggers = &task_of(plain, job)->triggers;
    plain->schedule.jobs[job].finish = plain->now;
    plain->finished[plain->schedule.jobs[job].task]++;
    for (size_t k = 0; k < triggers->count; k++)
        arrive(plain, triggers->ids[k], plain->progress[job].origin);
}

/* Runs the tick that ends now, and tells whether a job finished. */
static bool run_tick(struct plain *plain)
{
    size_t moved[MAX_CORES];
    size_t count = 0;
    count_blocking(plain);
    for (size_t i = 0; i < plain->running_count; i++) {
        const size_t job = plain->running[i];
        if (plain->progress[job].ticket) {
            plain->schedule.jobs[job].spun++;
            continue;
        }
        plain->progress[job].done++;
        size_t place = count++;
        for (; place > 0 && (task_of(plain, moved[place - 1]) != task_of(plain, job)
                                 ? task_of(plain, moved[place - 1]) > task_of(plain, job)
                                 : moved[place - 1] > job);
             place--)
            moved[place] = moved[place - 1];
        moved[place] = job;
    }
    bool sleeps = false;
    for (size_t i = plain->first_unfinished; count == 0 && i < plain->schedule.count; i++)
        sleeps |= plain->schedule.jobs[i].start >= 0 && plain->progress[i].wakes_at >= plain->now;
    EXPECT(count > 0 || plain->contender_count == 0 || sleeps, "a deadlock at %d", (int)plain->now);
    for (size_t i = 0; i < count; i++)
        leave_locks(plain, moved[i]);
    bool finished = false;
    for (size_t i = 0; i < count; i++) {
        finished |= is_complete(plain, moved[i]);
        if (is_complete(plain, moved[i]))
            finish(plain, moved[i]);
        else if (is_blocked(plain, moved[i]))
            plain->progress[moved[i]].under_way = false;
        else if (section_ahead(plain, moved[i]) == NOBODY)
            (void)falls_asleep(plain, moved[i]);
    }
    while (plain->first_unfinished < plain->schedule.count &&
           plain->schedule.jobs[plain->first_unfinished].finish >= 0)
        plain->first_unfinished++;
    return finished;
}

/* Tells whether a job arrived or was released. */
static bool admit_jobs(struct plain *plain)
{
    for (size_t task = 0; task < plain->system->task_count; task++) {
        const struct track *track = &plain->sequence->tracks[task];
        while ((size_t)plain->arrived[task] < track->count &&
               track_time(track, (size_t)plain->arrived[task]) == plain->now)
            arrive(plain, task, plain->now);
    }
    for (size_t i = plain->first_unfinished; i < plain->schedule.count; i++)
        if (plain->schedule.jobs[i].release == plain->now)
            return true;
    return false;
}

static void set_levels(struct plain *plain)
{
    const struct system *system = plain->system;
    const task_id *order = plain->assignment->order;
    plain->masked = MASKED;
    for (size_t rank = 0; uses(system, FEATURE_ISR_LIMIT) && rank < system->task_count &&
                          system->tasks[order[rank]].unmasked;
         rank++)
        plain->masked = HANDLERS + 2 * (MOST_TASKS - (int)rank) - 1;
    for (size_t id = 0; id < system->task_count; id++) {
        const int top = (system->tasks[id].isr ? HANDLERS : THREADS) + 2 * MOST_TASKS;
        size_t rank = 0;
        while (system->tasks[order[rank]].thread != system->tasks[id].thread)
            rank++;
        plain->rank[id] = rank;
        plain->shared_level[id] = top - 2 * level_at(plain->assignment, rank);
        plain->own[id] = system->ties == TIES_FIFO ? plain->shared_level[id] : top - 2 * (int)rank;
        EXPECT(system->tasks[id].section_count <= MOST_SECTIONS, "too many sections");
    }
    for (size_t lock = 0; lock < MOST_LOCKS; lock++)
        plain->holder[lock] = NOBODY;
}

struct plain_schedule plain_simulate(const struct system *system, const struct sequence *sequence,
                                     const struct assignment *assignment, struct random *shortener)
{
    const size_t total = (size_t)opam_sequence_jobs(system, sequence);
    struct plain plain = {system,
                          sequence,
                          assignment,
                          shortener,
                          {0, calloc(total + 1, sizeof(struct plain_job))},
                          calloc(total + 1, sizeof(struct progress)),
                          .contenders = calloc(total + 1, sizeof(size_t))};
    EXPECT(system->task_count <= MOST_TASKS && system->lock_count <= MOST_LOCKS && plain.progress &&
               plain.contenders && plain.schedule.jobs,
           "too large");
    set_levels(&plain);
    bool changes_in_mid_job = opam_assignment_features(system, assignment) & FEATURE_FINAL_REGIONS;
    for (size_t id = 0; id < system->task_count; id++)
        changes_in_mid_job |= system->tasks[id].section_count + system->tasks[id].wait_count > 0;
    for (; plain.first_unfinished < total; plain.now++) {
        const bool finished = run_tick(&plain);
        if (admit_jobs(&plain) || finished || changes_in_mid_job)
            deal(&plain);
    }
    free(plain.contenders);
    free(plain.progress);
    return plain.schedule;
}

struct outcome plain_outcome(const struct system *system, const struct sequence *sequence,
                             const struct assignment *assignment)
{
    const struct plain_schedule schedule = plain_simulate(system, sequence, assignment, NULL);
    struct outcome outcome = NO_OUTCOME;
    for (const struct plain_job *job = schedule.jobs; job < schedule.jobs + schedule.count; job++) {
        const struct task *task = &system->tasks[job->task];
        const ticks margin = job->due - job->finish;
        const double exponent = -(double)margin / (double)system->scale;
        outcome.cost +=
            exponent <= 64 ? pow(2, exponent) : pow(2, 64) * (1 + log(2) * (exponent - 64));
        outcome.hard_misses += margin < 0 && task->hard;
        outcome.soft_misses += margin < 0 && !task->hard;
        outcome.min_margin = min_i64(outcome.min_margin, margin);
        outcome.hard_lateness = max_i64(outcome.hard_lateness, task->hard ? -margin : 0);
    }
    free(schedule.jobs);
    return outcome;
}
