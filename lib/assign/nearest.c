#include "assign/nearest.h"

#include <stdlib.h>

/* A branch that has not been built yet. */
struct child_branch {
    uint64_t hash; /* equal for branches that can be completed in the same ways */
    int64_t distance;
    double promise; /* the distance with its estimate */
    uint32_t parent;
    task_id task;
    int64_t skipped;
    bool opens_level;
};

/* Branches that have placed equally many tasks. */
struct branch_layer {
    size_t count;
    struct branch *branches;
    task_id *storage;
};

struct branch_search {
    struct assigner *assigner;
    const struct distance *distance;
    int64_t best;
    size_t width;
    bool left_some_out;
    struct branch_layer layer, next;
    size_t child_count, child_capacity;
    struct child_branch *children;

    /* The branch that is being extended. */
    const struct branch *branch;
    uint32_t parent;
    uint64_t hash;
};

static bool shares_levels(const struct branch_search *search, const struct partial *partial)
{
    return partial->band != BAND_COUNT && (partial->is_scarce || search->distance->counts_numbers);
}

static uint64_t hash_of_placed(const struct branch_search *search, const struct partial *partial,
                               task_id task, bool on_open_level)
{
    const bool may_be_joined = on_open_level && shares_levels(search, partial);
    return scramble(1 + (uint64_t)task + (may_be_joined ? MAX_TASKS : 0));
}

void opam_branch_on(struct branch_search *search, struct placement placement)
{
    const struct partial *partial = &search->branch->partial;
    const int64_t distance = search->branch->distance + placement.further_distance;
    if (distance >= search->best)
        return;
    if (!RESERVE(search->children, search->child_capacity, search->child_count + 1)) {
        search->assigner->arena->failed = true;
        return;
    }
    const uint64_t position =
        partial->is_scarce || partial->next_fixed != NO_TASK || search->distance->counts_numbers
            ? (uint64_t)(partial->position - placement.skipped)
            : 0;
    charge(search->assigner, 1, STEPS_PER_CHILD);
    search->children[search->child_count++] =
        (struct child_branch){search->hash ^ hash_of_placed(search, partial, placement.task, true) ^
                                  scramble(~(position << 16)),
                              distance,
                              .parent = search->parent,
                              .task = placement.task,
                              .skipped = (int64_t)placement.skipped,
                              .opens_level = partial->unplaced == partial->end};
}

static bool extend_open_level(struct branch_search *search, const struct branch *branch)
{
    const struct partial *partial = &branch->partial;
    search->branch = branch;
    search->hash = 0;
    for (size_t rank = partial->unplaced; rank < search->assigner->system->task_count; rank++)
        search->hash ^=
            hash_of_placed(search, partial, partial->trial.order[rank], rank < partial->end);
    partial_prepare_trials(partial);
    return search->distance->branch(search->distance, branch, search);
}

static void extend(struct branch_search *search, struct branch branch)
{
    if ((shares_levels(search, &branch.partial) && extend_open_level(search, &branch)) ||
        !opam_partial_open_level(&branch.partial))
        return;
    if (branch.partial.is_scarce) {
        struct draft_room room;
        struct partial rest = opam_partial_copy(&branch.partial, room.order, room.levels);
        if (!opam_fill_levels(&rest, is_safe_at_level))
            return;
    }
    (void)extend_open_level(search, &branch);
}

static struct branch build(const struct branch_search *search, const struct child_branch *child,
                           task_id *storage)
{
    const size_t count = search->assigner->system->task_count;
    struct branch branch = {
        opam_partial_copy(&search->layer.branches[child->parent].partial, storage, storage + count),
        child->distance};
    if (child->opens_level)
        (void)opam_partial_open_level(&branch.partial);
    branch.partial.position -= child->skipped;
    opam_partial_place(&branch.partial, child->task);
    return branch;
}

static int compare_by_hash(const void *first, const void *second)
{
    const struct child_branch *a = first;
    const struct child_branch *b = second;
    return ORDER_BY(COMPARE(a->hash, b->hash),
                    ORDER_BY(COMPARE(a->distance, b->distance),
                             ORDER_BY(COMPARE(a->parent, b->parent), COMPARE(a->task, b->task))));
}

static int compare_by_promise(const void *first, const void *second)
{
    const struct child_branch *a = first;
    const struct child_branch *b = second;
    return a->promise != b->promise ? (a->promise < b->promise ? -1 : 1) : compare_by_hash(a, b);
}

/* Of children with one hash, keeps the nearest, unless it cannot beat the best. */
static size_t prune_children(struct branch_search *search)
{
    struct child_branch *children = search->children;
    size_t kept = 0;
    uint64_t last_hash = 0;
    qsort(children, search->child_count, sizeof *children, compare_by_hash);
    for (size_t i = 0; i < search->child_count && has_steps_left(search->assigner); i++) {
        struct child_branch child = children[i];
        if (i > 0 && child.hash == last_hash)
            continue;
        last_hash = child.hash;
        const struct branch branch = build(search, &child, search->next.storage);
        const double estimate = search->distance->estimate(search->distance, &branch);
        child.promise = (double)child.distance + estimate;
        if (child.distance + (int64_t)estimate < search->best)
            children[kept++] = child;
    }
    qsort(children, kept, sizeof *children, compare_by_promise);
    return kept;
}

static void place_one_more(struct branch_search *search)
{
    search->child_count = 0;
    for (search->parent = 0;
         search->parent < search->layer.count && has_steps_left(search->assigner); search->parent++)
        extend(search, search->layer.branches[search->parent]);
    const size_t kept = search->child_count > 0 ? prune_children(search) : 0;
    struct branch_layer next = search->next;
    search->left_some_out |= kept > search->width;
    next.count = min_size(kept, search->width);
    for (size_t i = 0; i < next.count; i++)
        next.branches[i] = build(search, &search->children[i],
                                 next.storage + 2 * i * search->assigner->system->task_count);
    search->next = search->layer;
    search->layer = next;
}

static void search_layers(struct branch_search *search)
{
    struct assigner *assigner = search->assigner;
    const size_t count = assigner->system->task_count;
    struct draft_room room;
    struct assignment draft = draft_in(&room, assigner);
    order_copy(draft.order, assigner->system->given.order, count);
    search->layer.count = 1;
    search->layer.branches[0] = (struct branch){opam_partial_start(assigner, &draft)};
    while (search->layer.count > 0 && !partial_is_complete(&search->layer.branches->partial))
        place_one_more(search);
    for (size_t i = 0; i < search->layer.count && has_steps_left(assigner); i++) {
        opam_partial_finish(&search->layer.branches[i].partial, &draft);
        const int64_t distance = search->distance->measure(search->distance, &draft);
        if (distance < search->best && opam_is_proposal(assigner->rules, &draft) &&
            opam_adopt_if_proved(assigner, &draft))
            search->best = distance;
    }
}

static struct branch_layer new_layer(struct arena *arena, size_t width, size_t task_count)
{
    return (struct branch_layer){0, ARENA_NEW(arena, struct branch, width),
                                 ARENA_NEW(arena, task_id, 2 * task_count * width)};
}

void opam_find_nearest(struct distance *distance)
{
    struct assigner *assigner = distance->assigner;
    const size_t count = assigner->system->task_count;
    /* Where trials are exact this search settles it. Elsewhere only whole proofs can be trusted. */
    const bool trusts_trials = opam_analysis_depends_on_sets(assigner->analysis) &&
                               !assigner->rules->has_units &&
                               !(assigner->system->ties == TIES_ROWS && assigner->rules->may_share);
    opam_find_crowding(&distance->crowding, assigner, distance->weight);
    struct branch_search search = {
        assigner, distance,
        opam_move_from_given(
            distance, distance->measure(distance, assigner->result),
            trusts_trials ? 1 : (size_t)(1 + WIDEST_BEAM_OF_MOVES * assigner->effort.factor)),
        .width = 1, .left_some_out = true};
    assigner->budget.spent = 0;
    assigner->trials = opam_trials_start(assigner->analysis);
    for (; search.best > 0 && search.left_some_out && has_steps_left(assigner);
         search.width *= BEAM_WIDENING) {
        struct arena arena = {0};
        search.layer = new_layer(&arena, search.width, count);
        search.next = new_layer(&arena, search.width, count);
        search.left_some_out = distance->is_hasty = search.width == 1 && distance->counts_numbers;
        assigner->arena->failed |= arena.failed;
        if (!arena.failed)
            search_layers(&search);
        opam_arena_free(&arena);
        if (search.width * BEAM_WIDENING * count > MOST_TASKS_IN_A_LAYER)
            break;
    }
    assigner->cut_short = search.best > 0 && (search.left_some_out || !has_steps_left(assigner) ||
                                              opam_trials_ran_out(&assigner->trials));
    free(search.children);
    opam_move_changed_tasks(distance);
}
