#include "assign/partition.h"

#include "analysis/headroom.h"
#include "assign/tuning.h"
#include "model/clone.h"
#include "model/link.h"
#include "priority/numbers.h"

const char *const opam_partition_names[] = {"first-fit", "best-fit", "worst-fit", "search", NULL};

enum { UNBOUND = MAX_CORES, LOAD_KEYS = 1 << 30 };

/* What is bound together: a thread's rows, or also all who share locks with them. */
enum core_grouping { BY_THREAD, BY_LOCKS, GROUPING_COUNT };

struct partitioner {
    const struct system *system;
    enum assign_method method;
    struct assign_effort effort;
    bool cores_are_apart; /* what is proved on one core does not depend on the others */
    bool failed;
    struct budget tries;
    /* By task. */
    ticks gaps[MAX_TASKS];
    double loads[MAX_TASKS];
    task_id groups[GROUPING_COUNT][MAX_TASKS]; /* the group's first row; NO_TASK if it is pinned */
};

/* A selected task whose triggers were all left out arrives as often as they would make it. */
static void free_orphans(struct system *part, const task_id *ids, const ticks *gaps)
{
    bool is_triggered[MAX_TASKS];
    memset(is_triggered, false, part->task_count);
    for (const struct task *task = part->tasks; task < part->tasks + part->task_count; task++)
        for (size_t k = 0; k < task->triggers.count; k++)
            is_triggered[task->triggers.ids[k]] = true;
    for (size_t id = 0; id < part->task_count; id++) {
        struct task *task = &part->tasks[id];
        if (task->arrives != ARRIVES_BY_TRIGGER || is_triggered[id])
            continue;
        task->arrives = ARRIVES_FREELY;
        task->min_gap = task->max_gap = min_i64(gaps[ids[id]], MAX_TICKS / 2);
        task->period = (struct ratio){task->min_gap, 1};
    }
}

/* The tasks that are bound, or only those on one core. `gaps` may be null if all are bound. */
static struct system *select_bound(const struct system *system, const uint16_t *cores, size_t only,
                                   const ticks *gaps, struct link_fault *fault, struct error *error)
{
    task_id ids[MAX_TASKS] = {0};
    int64_t priorities[MAX_TASKS];
    size_t count = 0;
    for (size_t id = 0; id < system->task_count; id++)
        if (only == UNBOUND ? cores[id] != UNBOUND : cores[id] == only)
            ids[count++] = (task_id)id;
    struct system *part = opam_system_select(system, ids, count);
    *fault = (struct link_fault){NO_TASK};
    if (!part) {
        opam_error_set(error, OUT_OF_MEMORY);
        return NULL;
    }
    part->bound = true;
    for (size_t id = 0; id < count; id++) {
        part->tasks[id].core = cores[ids[id]];
        priorities[id] = part->tasks[id].priority;
    }
    if (count < system->task_count)
        free_orphans(part, ids, gaps);
    opam_assignment_from_priorities(&part->given, part, priorities);
    if (opam_system_link(part, fault, error))
        return part;
    opam_system_free(part);
    return NULL;
}

struct system *opam_bind_to_cores(const struct system *system, const uint16_t *cores,
                                  struct error *error)
{
    return select_bound(system, cores, UNBOUND, NULL, &(struct link_fault){0}, error);
}

struct binding_score {
    bool is_proved;
    int64_t least_scale;
    double tightness; /* the sum of 1 / scale over the cores; less is better */
    size_t worst_core;
};

static void measure_headroom(struct partitioner *self, const struct system *part,
                             const struct assignment *found, struct binding_score *score)
{
    struct core_headroom by_core[MAX_CORES];
    const struct priority_rules rules = opam_rules_of_result(part, self->method, found);
    struct system *applied = opam_apply_proposal(&rules, found);
    self->failed |= !applied || !opam_find_core_headroom(applied, by_core);
    score->least_scale = NEVER;
    for (size_t core = 0; !self->failed && core < part->cores; core++) {
        const int64_t scale = by_core[core].scale.most;
        score->worst_core = scale < score->least_scale ? core : score->worst_core;
        score->least_scale = min_i64(score->least_scale, scale);
        score->tightness += 1 / ((double)scale + 1);
    }
    opam_system_free(applied);
}

static struct binding_score try_binding(struct partitioner *self, const uint16_t *cores,
                                        size_t only, bool with_headroom)
{
    struct binding_score score = {.least_scale = -1};
    struct link_fault fault;
    struct system *part =
        select_bound(self->system, cores, only, self->gaps, &fault, &(struct error){0});
    if (!part) {
        self->failed |= fault.task == NO_TASK;
        return score;
    }
    struct analysis *analysis = opam_analysis_new(part);
    struct assignment found = opam_assignment_new(&part->arena, part, &part->given);
    self->failed |=
        !analysis || !found.order ||
        opam_assign_with_effort(analysis, self->method, (struct assign_effort){self->effort.factor},
                                &found) == ASSIGN_NO_MEMORY;
    score.is_proved = !self->failed && opam_analysis_proves(analysis, &found, 0, part->task_count);
    if (with_headroom && !self->failed)
        measure_headroom(self, part, &found, &score);
    opam_analysis_free(analysis);
    opam_system_free(part);
    return score;
}

static void bind_group(const struct partitioner *self, const task_id *groups, task_id group,
                       uint16_t core, uint16_t *cores)
{
    for (size_t id = group; id < self->system->task_count; id++)
        cores[id] = groups[id] == group ? core : cores[id];
}

/* The first core, in the rule's order, on which the method still proves all so far; or else the
 * least loaded. */
static void fit_group(struct partitioner *self, enum partition_rule rule, const task_id *groups,
                      task_id group, uint16_t *cores)
{
    const size_t core_count = self->system->cores;
    int64_t loads[MAX_CORES + 1] = {0};
    int64_t keys[MAX_CORES];
    task_id by_rule[MAX_CORES];
    uint16_t least_loaded = 0;
    for (size_t id = 0; id < self->system->task_count; id++)
        loads[cores[id]] += 1 + (int64_t)(self->loads[id] * LOAD_KEYS);
    for (uint16_t core = 0; core < core_count; core++) {
        by_rule[core] = core;
        keys[core] = rule == PARTITION_FIRST_FIT  ? 0
                     : rule == PARTITION_BEST_FIT ? -loads[core]
                                                  : loads[core];
        least_loaded = loads[core] < loads[least_loaded] ? core : least_loaded;
    }
    opam_order_sort(by_rule, core_count, keys);
    bool tried_empty = false;
    for (const task_id *core = by_rule; core < by_rule + core_count && !self->failed; core++) {
        if (loads[*core] == 0 && tried_empty)
            continue;
        tried_empty |= loads[*core] == 0;
        bind_group(self, groups, group, *core, cores);
        if (try_binding(self, cores, self->cores_are_apart ? *core : UNBOUND, false).is_proved)
            return;
    }
    bind_group(self, groups, group, least_loaded, cores);
}

static void fit_by_falling_load(struct partitioner *self, enum partition_rule rule,
                                const task_id *groups, uint16_t *cores)
{
    const struct task *tasks = self->system->tasks;
    int64_t keys[MAX_TASKS] = {0};
    task_id free_groups[MAX_TASKS];
    size_t count = 0;
    for (size_t id = 0; id < self->system->task_count; id++) {
        cores[id] = groups[id] == NO_TASK ? tasks[id].pinned_core : UNBOUND;
        if (groups[id] != NO_TASK)
            keys[groups[id]] -= (int64_t)(self->loads[id] * LOAD_KEYS);
        if (groups[id] == id)
            free_groups[count++] = (task_id)id;
    }
    opam_order_sort(free_groups, count, keys);
    for (size_t i = 0; i < count; i++)
        fit_group(self, rule, groups, free_groups[i], cores);
}

static bool adopt_if_better(struct partitioner *self, const uint16_t *tried,
                            struct binding_score *best, uint16_t *cores)
{
    const struct binding_score score = try_binding(self, tried, UNBOUND, true);
    budget_charge(&self->tries, 1);
    if (self->tries.limit > 0 && !monitor_step(&self->effort.monitor, 1000000 / self->tries.limit))
        self->tries.limit = 0;
    if (score.is_proved != best->is_proved       ? !score.is_proved
        : score.least_scale != best->least_scale ? score.least_scale < best->least_scale
                                                 : score.tightness >= best->tightness)
        return false;
    *best = score;
    memcpy(cores, tried, self->system->task_count * sizeof *cores);
    return true;
}

/* Moves a group of the worst core to another core, or else swaps it with a group of one. */
static bool relieve_worst_core(struct partitioner *self, const task_id *groups, bool swaps,
                               struct binding_score *best, uint16_t *cores)
{
    const size_t count = self->system->task_count;
    uint16_t tried[MAX_TASKS];
    for (task_id group = 0; group < count; group++) {
        if (groups[group] != group || cores[group] != best->worst_core)
            continue;
        for (size_t other = 0; other < (swaps ? count : self->system->cores); other++) {
            const uint16_t core = swaps ? cores[other] : (uint16_t)other;
            if (core == cores[group] || (swaps && groups[other] != other) ||
                budget_is_spent(&self->tries) || self->failed)
                continue;
            memcpy(tried, cores, count * sizeof *cores);
            bind_group(self, groups, group, core, tried);
            if (swaps)
                bind_group(self, groups, (task_id)other, cores[group], tried);
            if (adopt_if_better(self, tried, best, cores))
                return true;
        }
    }
    return false;
}

static void search_bindings(struct partitioner *self, uint16_t *cores)
{
    const size_t count = self->system->task_count;
    const enum core_grouping last = uses(self->system, LOCK_FEATURES) ? BY_LOCKS : BY_THREAD;
    struct binding_score best = {.least_scale = -2};
    uint16_t tried[MAX_TASKS];
    for (enum core_grouping grouping = BY_THREAD; grouping <= last; grouping++) {
        for (enum partition_rule rule = 0; rule < PARTITION_SEARCH; rule++) {
            fit_by_falling_load(self, rule, self->groups[grouping], tried);
            (void)adopt_if_better(self, tried, &best, cores);
        }
    }
    budget_allow(&self->tries, (int64_t)(self->effort.factor *
                                         (double)max_size(BINDINGS_FOR_ONE_TASK / (count * count),
                                                          FEWEST_BINDINGS)));
    for (bool improved = true; improved;) {
        improved = false;
        for (int swaps = 0; swaps < 2 && !improved; swaps++)
            for (enum core_grouping grouping = BY_THREAD; grouping <= last && !improved; grouping++)
                improved = relieve_worst_core(self, self->groups[grouping], swaps, &best, cores);
    }
}

static void find_groups(struct partitioner *self)
{
    const struct system *system = self->system;
    task_id *groups = self->groups[BY_LOCKS];
    for (size_t id = 0; id < system->task_count; id++)
        self->groups[BY_THREAD][id] = groups[id] =
            system->tasks[id].has_core ? NO_TASK : system->tasks[id].thread;
    for (const struct lock *lock = system->locks; lock < system->locks + system->lock_count;
         lock++) {
        task_id first = NO_TASK;
        for (size_t k = 0; k < lock->users.count; k++)
            first = (task_id)min_size(first, groups[lock->users.ids[k]]);
        for (size_t k = 0; k < lock->users.count; k++) {
            const task_id joining = groups[lock->users.ids[k]];
            for (size_t id = joining; joining != first && id < system->task_count; id++)
                groups[id] = groups[id] == joining ? first : groups[id];
        }
    }
}

bool opam_partition(const struct system *system, struct partition_request request, uint16_t *cores)
{
    struct analysis *analysis = opam_analysis_new(system);
    if (!analysis)
        return false;
    /* These three only choose among the orders that `opa-mld` and its fallbacks can prove. */
    const bool only_refines = request.method >= ASSIGN_REPAIR && request.method <= ASSIGN_PRPA;
    struct partitioner self = {
        system, only_refines ? ASSIGN_OPA_MLD : request.method, request.effort,
        .cores_are_apart = !uses(system, LOCK_FEATURES | FEATURE_TRIGGERS) && !system->has_above &&
                           !priority_rules_of(system).may_share};
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        self.gaps[id] = opam_analysis_shortest_gap(analysis, (task_id)id);
        const double load = (double)job_length(task) * (double)task->burst / (double)self.gaps[id];
        self.loads[id] = load < MAX_CORES ? load : MAX_CORES;
    }
    opam_analysis_free(analysis);
    find_groups(&self);
    if (request.rule == PARTITION_SEARCH)
        search_bindings(&self, cores);
    else
        fit_by_falling_load(&self, request.rule, self.groups[BY_THREAD], cores);
    return !self.failed;
}
