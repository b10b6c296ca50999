#include "model/load.h"

#include <math.h>

#include "model/assignment.h"

static ticks capped(wide time)
{
    return time > MAX_TICKS ? MAX_TICKS + 1 : (ticks)time;
}

static bool add_exactly(struct load *load, wide numerator, wide denominator)
{
    const wide own = load->denominator == 0 ? 1 : load->denominator;
    const wide common = gcd_wide(own, denominator);
    /* Checked with doubles, since not every compiler's runtime has a checked 128-bit product. */
    const double size = ((double)load->numerator + (double)own) * (double)denominator +
                        (double)numerator * (double)own;
    if (size / (double)common > 0x1p116)
        return false;
    const wide top = load->numerator * (denominator / common) + numerator * (own / common);
    const wide bottom = own / common * denominator;
    const wide factor = gcd_wide(top, bottom);
    load->numerator = top / factor;
    load->denominator = bottom / factor;
    return true;
}

void opam_load_add(struct load *load, ticks work, struct ratio period)
{
    const wide numerator = (wide)work * period.denominator;
    load->value += (long double)numerator / (long double)period.numerator;
    load->inexact = load->inexact || !add_exactly(load, numerator, period.numerator);
}

bool opam_load_exceeds(const struct load *load, size_t cores)
{
    if (load->inexact)
        return load->value > (long double)cores;
    return load->numerator > load->denominator * (wide)cores;
}

struct load opam_total_load(const struct system *system)
{
    struct load load = {0};
    for (const struct task *task = system->tasks; task < system->tasks + system->task_count; task++)
        if (has_rate(task))
            opam_load_add(&load, capped((wide)task->chain_work * task->burst), task->period);
    return load;
}

void opam_task_loads(const struct system *system, double *loads)
{
    memset(loads, 0, system->task_count * sizeof *loads);
    for (size_t i = 0; i < system->task_count; i++) {
        const task_id id = system->trigger_order[i];
        const struct task *task = &system->tasks[id];
        /* Until now its entry has gathered its triggers' jobs a tick. */
        double rate = loads[id] + (task->own_gap > 0 ? 1 / (double)task->own_gap : 0);
        if (has_rate(task))
            rate += (double)task->burst * (double)task->period.denominator /
                    (double)task->period.numerator;
        for (size_t k = 0; k < task->triggers.count; k++)
            loads[task->triggers.ids[k]] += rate;
        loads[id] = rate * (double)job_length(task);
    }
}

double opam_queue_load(const struct system *system, size_t core)
{
    double loads[MAX_TASKS];
    double sum = 0;
    opam_task_loads(system, loads);
    for (size_t id = 0; id < system->task_count; id++)
        sum += core == ALL_CORES || system->tasks[id].core == core ? loads[id] : 0;
    return sum;
}

void opam_chain_lengths(const struct system *system, ticks *lengths)
{
    memset(lengths, 0, system->task_count * sizeof *lengths);
    for (size_t i = 0; i < system->task_count; i++) {
        const task_id id = system->trigger_order[i];
        const struct task *task = &system->tasks[id];
        lengths[id] = capped((wide)lengths[id] + task->jitter + job_length(task) + task->wait_time);
        for (size_t k = 0; k < task->triggers.count; k++)
            lengths[task->triggers.ids[k]] = max_i64(lengths[task->triggers.ids[k]], lengths[id]);
    }
}

/* Overload. Suppose that a task keeps up with its arrivals. Then so do some others, and all of them
 * get their whole load from the cores. If that is more than the cores have, the task does not keep
 * up after all. A task that may fall behind counts for nothing, nor do the jobs that it triggers.
 */

static const feature_set OVERLOAD_FEATURES =
    FEATURE_SHARED_QUEUE | FEATURE_BOUND_CORES | FEATURE_OVERLAP | FEATURE_TRIGGERS |
    FEATURE_END_TO_END | LOCK_FEATURES | FEATURE_NESTED_LOCKS | FEATURE_REMOTE_LOCKS |
    FEATURE_HANDLER_LOCKS | FEATURE_PLAIN_LOCKS | FEATURE_INHERIT | FEATURE_CEILING | FEATURE_SPIN |
    FEATURE_MASK | FEATURE_NONPREEMPTIVE | FEATURE_HANDLERS | ASSIGNMENT_FEATURES |
    SEQUENCE_FEATURES | FEATURE_SWITCH_COST | FEATURE_BURSTS | FEATURE_BACKGROUND |
    FEATURE_ISR_LIMIT | FEATURE_THREADS | FEATURE_WAITS;

/* Whether the tasks in `counted` ask for more than `cores`. Only those that keep up pass jobs on.
 */
static bool asks_for_more(const struct system *system, const bool *counted, const bool *keeps_up,
                          size_t cores)
{
    ticks work[MAX_TASKS]; /* of one job, and all that it triggers */
    double excess = -(double)cores;
    for (size_t i = system->task_count; i-- > 0;) {
        const task_id id = system->trigger_order[i];
        const struct task *task = &system->tasks[id];
        wide sum = counted[id] ? job_length(task) : 0;
        for (size_t k = 0; keeps_up[id] && k < task->triggers.count; k++)
            sum += work[task->triggers.ids[k]];
        work[id] = capped(sum * task->burst);
        if (sum > 0 && has_rate(task))
            excess += (double)work[id] * (double)task->period.denominator /
                      (double)task->period.numerator;
    }
    if (fabs(excess) > 1e-9 || cores == 0)
        return excess > 0;
    struct load load = {0};
    for (size_t id = 0; id < system->task_count; id++)
        if (has_rate(&system->tasks[id]))
            opam_load_add(&load, work[id], system->tasks[id].period);
    return load.inexact ? load.value > (long double)cores * (1 + 1e-12L)
                        : opam_load_exceeds(&load, cores);
}

/* Whether a task at or above `rank` may sleep while another core has a lock: as one of its users,
 * or behind a lower user that holds a second lock meanwhile. */
static bool may_wait_for_other_core(const struct system *system, const task_id *order, size_t rank)
{
    uint16_t ranks[MAX_TASKS];
    opam_order_ranks(order, system->task_count, ranks);
    for (const struct lock *lock = system->locks; lock < system->locks + system->lock_count; lock++)
        for (size_t u = 0; lock->remote && !lock_spins(lock) && u < lock->users.count; u++) {
            const struct task *user = &system->tasks[lock->users.ids[u]];
            if (user->core == system->tasks[order[rank]].core &&
                (ranks[lock->users.ids[u]] <= rank ||
                 user->job_locks.count + user->section_count > 1))
                return true;
        }
    return false;
}

bool opam_is_overloaded(const struct system *system, const struct assignment *assignment,
                        const struct bound *bounds, size_t rank, enum overload_of whose)
{
    const task_id tested = assignment->order[rank];
    if (bounds[tested].response != NEVER || !supports(OVERLOAD_FEATURES, system->features))
        return false;
    const bool shared_queue = uses(system, FEATURE_SHARED_QUEUE);
    const bool may_sleep =
        uses(system, FEATURE_WAITS) || (uses(system, FEATURE_REMOTE_LOCKS) &&
                                        may_wait_for_other_core(system, assignment->order, rank));
    const bool has_threads = uses(system, FEATURE_THREADS);
    const size_t first_equal =
        system->ties == TIES_ROWS && !has_threads ? rank : level_at(assignment, rank);
    bool keeps_up[MAX_TASKS];
    bool counted[MAX_TASKS];
    bool alone[MAX_TASKS];
    for (size_t at = 0; at < system->task_count; at++) {
        const task_id id = assignment->order[at];
        const struct task *task = &system->tasks[id];
        const bool same_cores = task->core == system->tasks[tested].core;
        const bool above = same_cores && at < first_equal;
        const bool supposed =
            at == rank || (at < rank && (task->hard ? whose != OF_THE_TASK : whose == OF_ANY_TASK));
        /* On its own core, the tested task runs only when those above it have nothing to do, or
         * sleep. */
        const bool sleeps = may_sleep && (task->contends || task->wait_count > 0 || has_threads);
        const bool goes_first = above && !shared_queue && !sleeps;
        keeps_up[id] =
            supposed || goes_first || whose == OF_ANY_TASK || bounds[id].response != NEVER;
        counted[id] =
            (supposed && same_cores) || (shared_queue ? above && keeps_up[id] : goes_first);
        alone[id] = id == tested;
    }
    return asks_for_more(system, alone, keeps_up, 0) &&
           (asks_for_more(system, counted, keeps_up, shared_queue ? system->cores : 1) ||
            (shared_queue && !system->overlap && asks_for_more(system, alone, keeps_up, 1)));
}
