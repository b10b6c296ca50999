/* The JSON of rt-app 1.0, which runs each task as a Linux thread under SCHED_FIFO. */
#include <inttypes.h>
#include <string.h>

#include "base/text.h"
#include "formats/format.h"

enum {
    HIGHEST_FIFO_PRIORITY = 99,
    /* The first jobs arrive together, once every thread has had the time to start. */
    START_DELAY_US = 100000,
    LONGEST_DEFAULT_SECONDS = 10,
    LOG_BYTES_A_JOB = 128,
    MOST_LOG_MIB = 16
};

struct rt_app {
    const struct export *export;
    const struct system *system;
    struct export_names names;
    int priorities[MAX_TASKS];
    bool inherits;
};

static int64_t microseconds(const struct rt_app *app, ticks time, bool round_up)
{
    return export_time(app->system, time, MICROSECONDS, round_up);
}

static bool refuse_rule(const struct rt_app *app, const char *name, const char *rule)
{
    return FAIL(app->export->error, "%.60s: %.60s: rt-app cannot run %s", app->system->name, name,
                rule);
}

/* One switch sets the protocol of all its mutexes. */
static bool settle_protocol(struct rt_app *app)
{
    bool plain = false;
    for (size_t i = 0; i < app->system->lock_count; i++) {
        const struct lock *lock = &app->system->locks[i];
        if (!lock_matters(lock))
            continue;
        plain |= lock->protocol == PROTOCOL_NONE;
        app->inherits |= lock->protocol == PROTOCOL_INHERIT;
        if (lock->protocol > PROTOCOL_INHERIT || (plain && app->inherits))
            return refuse_rule(app, lock->name ? lock->name : "a lock",
                               "this lock's protocol: all locks must be none, or all inherit; try "
                               "--protocol inherit");
    }
    return true;
}

static bool check_task(const struct rt_app *app, const struct task *task)
{
    const ticks longest =
        max_i64(max_i64(task->wcet, task->min_gap), max_i64(task->offset, task->wait_time));
    const char *rule = !task->preemptive        ? "a task that is not preemptive"
                       : task->has_threshold    ? "a preemption threshold"
                       : task->final_region > 0 ? "a final region"
                       : microseconds(app, longest, true) > INT32_MAX - START_DELAY_US
                           ? "a time above 35 minutes"
                       : has_rate(task) && microseconds(app, task->min_gap, false) == 0
                           ? "a period below a microsecond"
                           : NULL;
    return !rule || refuse_rule(app, task->name, rule);
}

static bool is_whole(const struct rt_app *app, ticks time)
{
    return microseconds(app, time, true) == microseconds(app, time, false);
}

static void warn_of_differences(const struct rt_app *app)
{
    const struct system *system = app->system;
    bool rounds = false;
    bool jitters = false;
    bool triggers = false;
    bool has_background = false;
    for (const struct task *task = system->tasks; task < system->tasks + system->task_count;
         task++) {
        rounds |= !is_whole(app, task->wcet) || !is_whole(app, task->min_gap);
        jitters |= task->jitter > 0;
        triggers |= task->triggers.count > 0;
        has_background |= task->arrives == ARRIVES_IN_BACKGROUND;
    }
    const char *const differences[] = {
        rounds ? "rt-app counts in microseconds, so work is rounded up and periods down" : NULL,
        jitters ? "jitter is left out: rt-app releases each job as it arrives" : NULL,
        triggers ? "rt-app loses a trigger that comes before the task's last job has ended" : NULL,
        has_background ? "background tasks run without a pause, below all others" : NULL,
        uses(system, FEATURE_THREADS) ? "each row of a thread runs in a thread of its own, and a "
                                        "mutex lets them run one at a time"
                                      : NULL,
        system->overlap ? "overlap is left out: a thread runs one job at a time" : NULL,
        system->switch_cost > 0 ? "switch_cost is left out: Linux's switches have their own"
                                : NULL};
    for (size_t i = 0; i < COUNT_OF(differences); i++)
        if (differences[i])
            opam_warn(app->export->warnings, "%.60s: %s", system->name, differences[i]);
}

/* Numbers that Linux understands are kept. Others count up from 1, with handlers on top. */
static bool choose_priorities(struct rt_app *app)
{
    const struct system *system = app->system;
    bool keeps = system->highest == HIGHEST_MAX && system->handler_count == 0;
    int level = 0;
    const struct task *below = NULL;
    for (size_t rank = system->task_count; rank-- > 0;) {
        const struct task *task = &system->tasks[system->given.order[rank]];
        const bool equal = below && below->isr == task->isr && below->priority == task->priority;
        const bool splits = system->ties == TIES_ROWS && !(below && below->thread == task->thread);
        level += !equal || splits;
        app->priorities[system->given.order[rank]] = level;
        keeps &=
            task->priority >= 1 && task->priority <= HIGHEST_FIFO_PRIORITY && !(equal && splits);
        below = task;
    }
    for (size_t id = 0; keeps && id < system->task_count; id++)
        app->priorities[id] = (int)system->tasks[id].priority;
    return level <= HIGHEST_FIFO_PRIORITY ||
           FAIL(app->export->error,
                "%.60s: it has %d priority levels, and SCHED_FIFO has %d; try opam-assign --levels "
                "1..%d",
                system->name, level, HIGHEST_FIFO_PRIORITY, HIGHEST_FIFO_PRIORITY);
}

/* A thread's name becomes part of the name of its log file. */
static void spell_thread_name(char *safe, const char *name)
{
    size_t size = strnlen(name, SAFE_NAME_SIZE / 2);
    while (size > 0 && opam_utf8_length(name + size) == 0 && name[size])
        size--;
    for (size_t i = 0; i < size; i++)
        safe[i] = (char)(name[i] == '/' || is_control(name[i]) ? '_' : name[i]);
    safe[size] = '\0';
}

static void print_json_string(FILE *file, const char *text)
{
    (void)fputc('"', file);
    for (; *text; text++) {
        if (is_control(*text))
            (void)fprintf(file, "\\u%04x", (unsigned)*text);
        else
            (void)fprintf(file, "%s%c", *text == '"' || *text == '\\' ? "\\" : "", *text);
    }
    (void)fputc('"', file);
}

/* The events of one job. Their order counts, so each key gets a number that makes it unique. */
struct event_list {
    const struct rt_app *app;
    const struct task *task;
    size_t count, waits; /* so far */
    int64_t elapsed;     /* microseconds of work so far */
};

static FILE *begin_event(struct event_list *events, const char *kind)
{
    FILE *file = events->app->export->file;
    (void)fprintf(file, ",\n          \"%s%zu\": ", kind, events->count++);
    return file;
}

static void work_until(struct event_list *events, ticks time)
{
    const int64_t until = microseconds(events->app, time, true);
    if (until > events->elapsed)
        (void)fprintf(begin_event(events, "run"), "%" PRId64, until - events->elapsed);
    events->elapsed = until;
}

/* A wait at `time` comes after the locks that are given back or taken then. */
static void run_until(struct event_list *events, ticks time)
{
    const struct task *task = events->task;
    for (; events->waits < task->wait_count && task->waits[events->waits].place < time;
         events->waits++) {
        const struct wait *wait = &task->waits[events->waits];
        work_until(events, wait->place);
        (void)fprintf(begin_event(events, "sleep"), "%" PRId64,
                      microseconds(events->app, wait->length, true));
    }
    work_until(events, time);
}

static void pass_lock(struct event_list *events, const char *kind, uint32_t lock)
{
    const char *name = events->app->system->locks[lock].name;
    print_json_string(begin_event(events, kind), name ? name : integer_text(lock).text);
}

/* Leaves section `open` and those around it, as far as `outer`. */
static void leave_sections(struct event_list *events, const struct task *task, size_t open,
                           size_t outer)
{
    for (; open != outer; open = task->sections[open].outer) {
        run_until(events, section_end(&task->sections[open]));
        pass_lock(events, "unlock", task->sections[open].lock);
    }
}

static bool takes_whole(const struct task *task, uint32_t lock)
{
    for (size_t i = 0; i < task->job_locks.count; i++)
        if (task->job_locks.ids[i] == lock)
            return true;
    return false;
}

/* Mutexes are taken one by one, so every task takes its whole-job locks in the same order. */
static void print_work(struct event_list *events, const struct task *task)
{
    const uint32_t lock_count =
        task->job_locks.count ? (uint32_t)events->app->system->lock_count : 0;
    for (uint32_t lock = 0; lock < lock_count; lock++)
        if (takes_whole(task, lock))
            pass_lock(events, "lock", lock);
    size_t open = NOT_FOUND;
    for (size_t i = 0; i < task->section_count; open = i++) {
        leave_sections(events, task, open, task->sections[i].outer);
        run_until(events, task->sections[i].start);
        pass_lock(events, "lock", task->sections[i].lock);
    }
    leave_sections(events, task, open, NOT_FOUND);
    run_until(events, task->wcet);
    for (uint32_t lock = lock_count; lock-- > 0;)
        if (takes_whole(task, lock))
            pass_lock(events, "unlock", lock);
}

static bool shares_thread(const struct system *system, size_t id)
{
    for (size_t other = 0; other < system->task_count; other++)
        if (other != id && system->tasks[other].thread == system->tasks[id].thread)
            return true;
    return false;
}

/* The name of a trigger or a thread's mutex shares its space with those of locks, which never hold
 * a semicolon. */
static void print_job(const struct rt_app *app, size_t id)
{
    const struct task *task = &app->system->tasks[id];
    FILE *file = app->export->file;
    struct event_list events = {app, task};
    (void)fprintf(file, "        \"job\": {\n          \"loop\": %" PRId64, task->burst);
    if (task->arrives == ARRIVES_BY_TRIGGER)
        (void)fprintf(begin_event(&events, "suspend"), "\"trigger;%zu\"", id);
    const bool takes_turns = shares_thread(app->system, id);
    if (takes_turns)
        (void)fprintf(begin_event(&events, "lock"), "\"thread;%d\"", task->thread);
    print_work(&events, task);
    if (takes_turns)
        (void)fprintf(begin_event(&events, "unlock"), "\"thread;%d\"", task->thread);
    for (size_t i = 0; i < task->triggers.count; i++)
        (void)fprintf(begin_event(&events, "resume"), "\"trigger;%" PRIu32 "\"",
                      task->triggers.ids[i]);
    if (task->burst > 1)
        (void)fputs("\n        },\n        \"wait\": {\n          \"loop\": 1", file);
    if (has_rate(task))
        (void)fprintf(begin_event(&events, "timer"),
                      "{\"ref\": \"unique\", \"period\": %" PRId64 ", \"mode\": \"absolute\"}",
                      microseconds(app, task->min_gap, false));
    (void)fputs("\n        }\n", file);
}

static void print_thread(const struct rt_app *app, size_t id)
{
    const struct system *system = app->system;
    const struct task *task = &system->tasks[id];
    FILE *file = app->export->file;
    (void)fputs("    ", file);
    print_json_string(file, app->names.of_task[id]);
    if (task->arrives == ARRIVES_IN_BACKGROUND)
        (void)fputs(": {\n      \"policy\": \"SCHED_OTHER\",\n", file);
    else
        (void)fprintf(file, ": {\n      \"priority\": %d,\n", app->priorities[id]);
    (void)fprintf(file, "      \"cpus\": [%d", task->core);
    for (size_t core = 1; !system->bound && core < system->cores; core++)
        (void)fprintf(file, ", %zu", core);
    (void)fprintf(file, "],\n      \"delay\": %" PRId64 ",\n      \"phases\": {\n",
                  has_rate(task) ? START_DELAY_US + microseconds(app, task->offset, false) : 0);
    print_job(app, id);
    (void)fprintf(file, "      }\n    }%s\n", id + 1 < system->task_count ? "," : "");
}

/* The log is kept in memory, since writing it would delay the jobs. */
static void print_global(const struct rt_app *app)
{
    const struct system *system = app->system;
    const int64_t horizon = max_i64(ceil_div(microseconds(app, system->horizon, true), 1000000), 1);
    const int64_t seconds =
        min_i64(horizon, app->export->horizon_is_stated ? INT32_MAX : LONGEST_DEFAULT_SECONDS);
    int64_t jobs = 1;
    for (const struct task *task = system->tasks; task < system->tasks + system->task_count; task++)
        if (has_rate(task))
            jobs = max_i64(jobs, seconds * 1000000 / microseconds(app, task->min_gap, false));
    (void)fprintf(app->export->file,
                  "  \"global\": {\n    \"duration\": %" PRId64 ",\n"
                  "    \"calibration\": \"CPU0\",\n    \"default_policy\": \"SCHED_FIFO\",\n"
                  "    \"pi_enabled\": %s,\n    \"lock_pages\": true,\n"
                  "    \"log_size\": %" PRId64 "\n  },\n",
                  seconds, app->inherits ? "true" : "false",
                  min_i64(ceil_div(jobs * LOG_BYTES_A_JOB, 1 << 20), MOST_LOG_MIB));
}

bool export_rt_app(const struct export *export, const struct system *system)
{
    struct rt_app app = {export, system};
    bool ok = settle_protocol(&app) && choose_priorities(&app);
    for (size_t id = 0; ok && id < system->task_count; id++)
        ok = check_task(&app, &system->tasks[id]);
    ok = ok && export_distinct_names(export, system, spell_thread_name, &app.names);
    if (ok) {
        warn_of_differences(&app);
        (void)fputs("{\n", export->file);
        print_global(&app);
        (void)fputs("  \"tasks\": {\n", export->file);
        for (size_t id = 0; id < system->task_count; id++)
            print_thread(&app, id);
        (void)fputs("  }\n}\n", export->file);
    }
    opam_names_free(&app.names.all);
    return ok;
}
