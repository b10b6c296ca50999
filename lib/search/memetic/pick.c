/* Keeps a pick from changing more than it pays for. Each further violation, and each task moved
 * from the given order, must improve fs by a thousandth. */
#include <math.h>
#include <stdlib.h>

#include "model/ties.h"
#include "priority/numbers.h"
#include "search/memetic/local_search.h"

struct changes {
    int64_t violations, moves;
};

static struct changes changes_of(const struct priority_rules *rules,
                                 const struct assignment *assignment)
{
    return (struct changes){(int64_t)opam_order_violations(rules->system, assignment->order),
                            (int64_t)opam_count_moves(rules, assignment, NULL)};
}

/* How many violations `to` saves, or else how many moves. */
static int64_t changes_saved(struct changes from, struct changes to)
{
    return from.violations != to.violations ? from.violations - to.violations
                                            : from.moves - to.moves;
}

/* The change in fs, plus the worth of the changes saved. A swap is good if this is not negative.
 * One that saves no change must gain fs. */
static double surplus(const struct solution *from, const struct solution *to, int64_t saved,
                      double other_fs)
{
    const double gain = to->point.fs - from->point.fs;
    if (saved < 0 || (saved == 0 && gain <= 0) ||
        to->outcome.soft_misses > from->outcome.soft_misses)
        return -INFINITY;
    return gain - MEMETIC.worthwhile_share * (double)saved * (from->point.fs + other_fs);
}

/* The best good swap among some rows. */
struct best_swap {
    const struct priority_rules *rules;
    const struct solution *from;
    struct changes changes;
    double other_fs;
    size_t index; /* NOT_FOUND while there is none */
    bool saves_violations;
    double surplus;
};

static struct best_swap start_swap(const struct priority_rules *rules, const struct solution *from,
                                   double other_fs)
{
    return (struct best_swap){rules, from, changes_of(rules, &from->assignment), other_fs,
                              NOT_FOUND};
}

static void consider_swap(struct best_swap *best, const struct solution *to, size_t index)
{
    const struct changes changes = changes_of(best->rules, &to->assignment);
    const bool saves_violations = changes.violations < best->changes.violations;
    const double left =
        surplus(best->from, to, changes_saved(best->changes, changes), best->other_fs);
    if (left >= 0 &&
        (best->index == NOT_FOUND ||
         (saves_violations != best->saves_violations ? saves_violations : left > best->surplus))) {
        best->index = index;
        best->saves_violations = saves_violations;
        best->surplus = left;
    }
}

static size_t best_row(const struct priority_rules *rules, const struct front *front,
                       const struct solution *from, double other_fs)
{
    struct best_swap best = start_swap(rules, from, other_fs);
    for (size_t i = 0; i < front->count; i++)
        if (front->rows[i].outcome.hard_misses <= from->outcome.hard_misses)
            consider_swap(&best, &front->rows[i], i);
    return best.index;
}

void opam_simplify_pick_within(const struct priority_rules *rules, struct front *front)
{
    for (size_t row = front->picked; row != NOT_FOUND;
         row = best_row(rules, front, &front->rows[row], 0))
        front->picked = row;
}

/* Puts one task back where the table has it, or one aperiodic task below all the others. */
struct undo_step {
    task_id task;
    bool sinks;
    double surplus; /* as the sample has it */
};

struct simplifier {
    struct local_search *search;
    const struct workload_set *sample;
    double other_fs;
    struct judge *judge;
    bool failed;
    struct elite pick;
    struct elite *trials; /* the search's batch, which is empty */
    size_t step_count;
    struct undo_step steps[2 * MAX_TASKS];
};

static void sink(const struct system *system, struct assignment *assignment, task_id task)
{
    size_t lowest = system->task_count - 1;
    while (assignment->order[lowest] != task &&
           !outranks_aperiodic_tasks(&system->tasks[assignment->order[lowest]]))
        lowest--;
    opam_apply_move(assignment, (struct move){task, assignment->order[lowest]});
}

/* Moves the task the least distance that restores its given place among the unmoved tasks. */
static void put_back(const struct priority_rules *rules, struct assignment *assignment,
                     task_id task)
{
    const struct system *system = rules->system;
    const uint16_t *given = system->given.levels;
    bool moved[MAX_TASKS];
    opam_count_moves(rules, assignment, moved);
    struct move move = {task, NO_TASK};
    bool is_below = false;
    for (const task_id *at = assignment->order; at < assignment->order + system->task_count; at++) {
        is_below |= *at == task;
        if (moved[*at] || *at == task || !tasks_compete(system, *at, task))
            continue;
        const bool was_equal = given[*at] == given[task];
        const bool was_below = was_equal ? *at > task : given[*at] > given[task];
        if (was_equal && names_numbers(rules, BAND_THREADS)) {
            move = (struct move){task, *at, !is_below, true};
            break;
        }
        if (was_below != is_below && (is_below || move.anchor == NO_TASK))
            move = (struct move){task, *at, was_below};
    }
    if (move.anchor != NO_TASK)
        opam_apply_move(assignment, move);
    else
        assignment->levels[task] = MAX_TASKS + task;
}

static void take_step(struct judge *judge, struct assignment *assignment, struct undo_step step)
{
    if (step.sinks)
        sink(judge->system, assignment, step.task);
    else
        put_back(&judge->rules, assignment, step.task);
    opam_mend_candidate(&judge->rules, assignment);
    budget_charge(&judge->budget, (int64_t)(judge->system->task_count * judge->system->task_count));
}

static bool keeps_proof(struct simplifier *simplifier, const struct assignment *assignment)
{
    struct proof proof = {assignment, all_ranks(simplifier->judge)};
    if (simplifier->pick.risk.unproved)
        return true;
    simplifier->failed |= !opam_judge_proofs(simplifier->judge, &proof, 1);
    return proof.holds;
}

static bool step_keeps_proof(struct simplifier *simplifier, struct assignment *assignment,
                             struct undo_step step)
{
    take_step(simplifier->judge, assignment, step);
    return keeps_proof(simplifier, assignment);
}

static struct assignment *start_trial(struct simplifier *simplifier, size_t index,
                                      const struct assignment *from)
{
    struct assignment *trial = &simplifier->trials[index].solution.assignment;
    opam_assignment_copy(trial, simplifier->judge->system, from);
    return trial;
}

/* Keeps the useful ones of the steps just listed. Trial 0 is the pick; each other has taken one
 * step. */
static bool estimate_steps(struct simplifier *simplifier, size_t trial_count)
{
    const struct priority_rules *rules = &simplifier->judge->rules;
    struct elite *trials = simplifier->trials;
    if (!opam_judge_scores(simplifier->judge, simplifier->sample, trials, trial_count))
        return false;
    const struct changes changes = changes_of(rules, &trials[0].solution.assignment);
    const double scale = simplifier->pick.solution.point.fs < 0
                             ? trials[0].solution.point.fs / simplifier->pick.solution.point.fs
                             : 1;
    simplifier->step_count -= trial_count - 1;
    const struct undo_step *steps = simplifier->steps + simplifier->step_count;
    for (size_t i = 1; i < trial_count; i++) {
        struct undo_step step = steps[i - 1];
        const int64_t saved =
            changes_saved(changes, changes_of(rules, &trials[i].solution.assignment));
        step.surplus =
            surplus(&trials[0].solution, &trials[i].solution, saved, simplifier->other_fs * scale);
        if (step.surplus > -INFINITY && opam_compare_risks(trials[i].risk, trials[0].risk) <= 0)
            simplifier->steps[simplifier->step_count++] = step;
    }
    return true;
}

static int compare_steps(const void *left, const void *right)
{
    const struct undo_step *a = left;
    const struct undo_step *b = right;
    return ORDER_BY(COMPARE(b->surplus, a->surplus),
                    ORDER_BY(COMPARE(a->task, b->task), COMPARE(a->sinks, b->sinks)));
}

/* Lists the steps that save a change, the most promising first. */
static bool list_steps(struct simplifier *simplifier)
{
    const struct priority_rules *rules = &simplifier->judge->rules;
    const struct system *system = rules->system;
    const struct assignment *pick = &simplifier->pick.solution.assignment;
    bool moved[MAX_TASKS];
    size_t violations = opam_order_violations(system, pick->order);
    size_t trial_count = 1;
    bool ok = true;
    opam_count_moves(rules, pick, moved);
    start_trial(simplifier, 0, pick);
    simplifier->step_count = 0;
    for (size_t i = 0;
         ok && i < 2 * system->task_count && !budget_is_spent(&simplifier->judge->budget); i++) {
        const struct undo_step step = {pick->order[i / 2], i % 2};
        const bool violates =
            step.sinks && violations > 0 && system->tasks[step.task].type == TYPE_APERIODIC;
        violations -= violates;
        if (!(step.sinks ? violates : moved[step.task]) || !leads_unit(rules, step.task))
            continue;
        take_step(simplifier->judge, start_trial(simplifier, trial_count, pick), step);
        simplifier->steps[simplifier->step_count++] = step;
        if (++trial_count == EVALUATOR_BATCH) {
            ok = estimate_steps(simplifier, trial_count);
            trial_count = 1;
        }
    }
    ok = ok && (trial_count == 1 || estimate_steps(simplifier, trial_count));
    qsort(simplifier->steps, simplifier->step_count, sizeof *simplifier->steps, compare_steps);
    return ok;
}

/* Adds to the last trial those of the steps [from, to) that keep its proof. Most do, so it tries
 * them all at once, and halves the range only if that fails. */
/* NOLINTNEXTLINE(misc-no-recursion) */
static void take_steps(struct simplifier *simplifier, size_t scratch, size_t from, size_t to)
{
    struct assignment *trial = start_trial(
        simplifier, scratch, &simplifier->trials[EVALUATOR_BATCH - 1].solution.assignment);
    for (size_t i = from; i < to; i++)
        take_step(simplifier->judge, trial, simplifier->steps[i]);
    if (keeps_proof(simplifier, trial)) {
        start_trial(simplifier, EVALUATOR_BATCH - 1, trial);
    } else if (to - from > 1) {
        take_steps(simplifier, scratch, from, (from + to) / 2);
        take_steps(simplifier, scratch, (from + to) / 2, to);
    }
}

/* Tries the best steps singly, and then the best 2, 4, 8 and so on together. */
static size_t make_trials(struct simplifier *simplifier)
{
    const struct assignment *pick = &simplifier->pick.solution.assignment;
    size_t count = 0;
    size_t good = 0;
    while (good < simplifier->step_count && simplifier->steps[good].surplus >= 0)
        good++;
    for (size_t i = 0; i < simplifier->step_count &&
                       count < (good > MEMETIC.single_steps ? 2 : MEMETIC.single_steps);
         i++)
        count += step_keeps_proof(simplifier, start_trial(simplifier, count, pick),
                                  simplifier->steps[i]);
    const struct assignment *together = start_trial(simplifier, EVALUATOR_BATCH - 1, pick);
    for (size_t taken = 0; taken < good && count < EVALUATOR_BATCH - 1;) {
        const size_t end = min_size(good, max_size(2, 2 * taken));
        take_steps(simplifier, count, taken, end);
        if (end > 1)
            start_trial(simplifier, count++, together);
        taken = end;
    }
    return count;
}

static bool try_trials(struct simplifier *simplifier, size_t count, bool *improved)
{
    struct judge *judge = simplifier->judge;
    struct elite *trials = simplifier->trials;
    if (!opam_judge_scores(judge, simplifier->search->tests, trials, count))
        return false;
    struct proof proofs[EVALUATOR_BATCH];
    for (size_t i = 0; i < count; i++)
        proofs[i] = (struct proof){&trials[i].solution.assignment, all_ranks(judge)};
    if (simplifier->failed || !opam_judge_proofs(judge, proofs, count))
        return false;
    for (size_t i = 0; i < count; i++)
        trials[i].risk.unproved |= !proofs[i].holds;
    if (!opam_judge_risks(judge, trials, count))
        return false;
    struct best_swap best =
        start_swap(&judge->rules, &simplifier->pick.solution, simplifier->other_fs);
    for (size_t i = 0; i < count; i++)
        if (opam_compare_risks(trials[i].risk, simplifier->pick.risk) <= 0)
            consider_swap(&best, &trials[i].solution, i);
    *improved = best.index != NOT_FOUND;
    return !*improved ||
           opam_elite_copy(&simplifier->search->archive, &simplifier->pick, &trials[best.index]);
}

/* The given assignment is often the answer, and so may be another row of the front. */
static bool simplify_once(struct simplifier *simplifier, const struct front *front, bool *improved)
{
    const struct priority_rules *rules = &simplifier->judge->rules;
    const struct risk risk = archive_risk(&simplifier->search->archive);
    const size_t row = best_row(rules, front, &simplifier->pick.solution, simplifier->other_fs);
    *improved = row != NOT_FOUND && opam_compare_risks(risk, simplifier->pick.risk) == 0;
    if (*improved)
        return opam_elite_copy(&simplifier->search->archive, &simplifier->pick,
                               &(struct elite){front->rows[row], risk});
    if (!list_steps(simplifier))
        return false;
    size_t count = make_trials(simplifier);
    const struct changes changes = changes_of(rules, &simplifier->pick.solution.assignment);
    struct assignment *given = start_trial(simplifier, count, &rules->system->given);
    opam_mend_candidate(&simplifier->judge->rules, given);
    count += changes_saved(changes, changes_of(rules, given)) > 0;
    return try_trials(simplifier, count, improved);
}

bool opam_simplify_pick(struct local_search *search, const struct workload_set *sample,
                        double other_fs, int64_t most_work, struct front *front)
{
    struct judge *judge = search->judge;
    const struct budget before = judge->budget;
    const struct elite pick = {front->rows[front->picked], archive_risk(&search->archive)};
    struct simplifier simplifier = {search, sample, other_fs, judge, .trials = search->batch};
    bool ok = opam_elite_copy(&search->archive, &simplifier.pick, &pick);
    budget_allow(&judge->budget, most_work + 1);
    for (bool improved = true; ok && improved && !budget_is_spent(&judge->budget);)
        ok = simplify_once(&simplifier, front, &improved);
    judge->budget = before;
    if (ok && opam_compare_risks(simplifier.pick.risk, archive_risk(&search->archive)) < 0) {
        opam_front_free(front);
        ok = opam_archive_offer(&search->archive, &simplifier.pick) &&
             opam_archive_review(&search->archive);
    }
    return ok && opam_front_set_pick(front, judge->system, &simplifier.pick.solution);
}
