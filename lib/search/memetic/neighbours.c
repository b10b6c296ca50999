/* The local search's variations: small moves, moves that helped elsewhere, and crossovers. */
#include "search/memetic/local_search.h"

/* Halves the way from `here` to `there` a random number of times, but never arrives. */
static size_t draw_nearer(struct random *random, size_t here, size_t there)
{
    while (random_chance(random, 0.5))
        there = (here + there + (there > here)) / 2;
    return there;
}

/* An index into the archive's elites. */
static size_t choose_parent(const struct archive *archive, struct random *random)
{
    const double kind = random_unit(random);
    if (kind < MEMETIC.any_elite)
        return random_below(random, archive->count);
    if (kind < MEMETIC.any_elite + 2 * MEMETIC.front_end)
        return archive
            ->front[kind < MEMETIC.any_elite + MEMETIC.front_end ? archive->front_count - 1 : 0];
    return archive->front[random_below(random, archive->front_count)];
}

/* Two ranks, usually near each other, of tasks that may move. */
static void draw_ranks(const struct judge *judge, struct random *random, size_t *from, size_t *to)
{
    const size_t fixed = min_size(judge->rules.fixed_handlers, judge->system->task_count - 2);
    random_pair(random, judge->system->task_count - fixed, from, to);
    *to = fixed + draw_nearer(random, *from, *to);
    *from += fixed;
}

void opam_apply_move(struct assignment *assignment, struct move move)
{
    const size_t from = order_rank_of(assignment->order, move.task);
    const size_t anchor = order_rank_of(assignment->order, move.anchor);
    if ((anchor < from) == move.above)
        opam_order_move(assignment->order, from, anchor);
    /* A number past every level gives the task a level of its own. */
    assignment->levels[move.task] =
        move.joins ? assignment->levels[move.anchor] : MAX_TASKS + move.task;
}

static struct move move_one(const struct judge *judge, struct random *random,
                            struct assignment *child)
{
    size_t from = 0;
    size_t to = 0;
    draw_ranks(judge, random, &from, &to);
    /* Mending gathers a unit around its first row. */
    const task_id task = child->order[from];
    const struct move move = {judge->rules.has_units ? opam_unit_of(&judge->rules, task) : task,
                              child->order[to], to < from,
                              judge->rules.may_share && random_chance(random, MEMETIC.join_level)};
    opam_apply_move(child, move);
    return move;
}

/* Puts the tasks of one kind in the donor's order, within the ranks that they have: fc stays. */
static void adopt_kind(const struct system *system, task_id *order, const task_id *donor,
                       bool aperiodic)
{
    for (size_t rank = 0; rank < system->task_count; rank++) {
        if ((system->tasks[order[rank]].type == TYPE_APERIODIC) != aperiodic)
            continue;
        while ((system->tasks[*donor].type == TYPE_APERIODIC) != aperiodic)
            donor++;
        order[rank] = *donor++;
    }
}

/* Puts the tasks of a range of ranks in the donor's order. */
static void adopt_range(task_id *order, const task_id *donor, size_t count, size_t from, size_t to)
{
    bool inside[MAX_TASKS];
    for (size_t rank = 0; rank < count; rank++)
        inside[order[rank]] = rank >= from && rank <= to;
    for (size_t rank = 0; rank < count; rank++)
        if (inside[donor[rank]])
            order[from++] = donor[rank];
}

static void cross(const struct archive *archive, size_t parent, struct random *random,
                  task_id *order)
{
    const struct system *system = archive->system;
    const size_t mate = draw_nearer(random, parent, choose_parent(archive, random));
    const task_id *donor = archive->elites[mate].solution.assignment.order;
    size_t from = 0;
    size_t to = 0;
    random_pair(random, system->task_count, &from, &to);
    if (random_chance(random, 0.5))
        adopt_kind(system, order, donor, random_chance(random, 0.5));
    else
        adopt_range(order, donor, system->task_count, min_size(from, to), max_size(from, to));
}

/* Returns the move that it made; its task is NO_TASK after a swap or a crossover. */
static struct move vary(struct local_search *search, size_t chosen, const struct assignment *parent,
                        struct random *random)
{
    const struct system *system = search->judge->system;
    struct assignment *child = next_candidate(search);
    const double kind = random_unit(random);
    if (kind < MEMETIC.repeat && search->move_count > 0) {
        const struct move move =
            search->moves[random_below(random, min_size(search->move_count, REMEMBERED_MOVES))];
        opam_apply_move(child, move);
        return move;
    }
    if (kind >= MEMETIC.repeat + MEMETIC.crossover + MEMETIC.swap)
        return move_one(search->judge, random, child);
    if (kind < MEMETIC.repeat + MEMETIC.crossover) {
        cross(&search->archive, chosen, random, child->order);
    } else {
        size_t from = 0;
        size_t to = 0;
        draw_ranks(search->judge, random, &from, &to);
        order_swap(child->order, from, to);
    }
    /* The levels keep their ranks. */
    for (size_t rank = 0; search->judge->rules.may_share && rank < system->task_count; rank++)
        child->levels[child->order[rank]] = level_at(parent, rank);
    return (struct move){.task = NO_TASK};
}

static struct changed_ranks find_changed_ranks(const struct judge *judge,
                                               const struct elite *parent, const task_id *order)
{
    const task_id *proved = parent->solution.assignment.order;
    struct changed_ranks changed = all_ranks(judge);
    if (parent->risk.unproved || judge->rules.may_share ||
        !opam_analysis_depends_on_sets(judge->provers[0].analysis))
        return changed;
    while (changed.from < changed.to && order[changed.from] == proved[changed.from])
        changed.from++;
    while (changed.from < changed.to && order[changed.to - 1] == proved[changed.to - 1])
        changed.to--;
    return changed;
}

bool opam_propose_neighbour(struct local_search *search, struct random *random)
{
    const struct judge *judge = search->judge;
    const struct archive *archive = &search->archive;
    const size_t chosen = choose_parent(archive, random);
    const struct elite *parent =
        archive->keeps_fewest_soft_misses && random_chance(random, MEMETIC.fewest_soft_misses)
            ? &archive->fewest_soft_misses
            : &archive->elites[chosen];
    struct assignment *child = next_candidate(search);
    opam_assignment_copy(child, judge->system, &parent->solution.assignment);
    struct move move = vary(search, chosen, &parent->solution.assignment, random);
    const double further = search->repeats < MEMETIC.stale_repeats
                               ? MEMETIC.further_move
                               : MEMETIC.further_move_when_stale;
    while (random_chance(random, further)) {
        move_one(judge, random, child);
        move.task = NO_TASK;
    }
    opam_mend_candidate(&judge->rules, child);
    return opam_propose(search,
                        (struct origin){move, find_changed_ranks(judge, parent, child->order)});
}
