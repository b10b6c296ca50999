/* A candidate is proved or simulated, whichever is cheaper, and most are dropped before the other.
 */
#include "search/memetic/local_search.h"

bool opam_local_search_init(struct local_search *search, struct judge *judge,
                            const struct workload_set *tests)
{
    const size_t count = judge->system->task_count;
    *search =
        (struct local_search){judge,
                              tests,
                              {judge->system, judge->ranks_safety},
                              .batch_size = judge->job_work == 1 ? MOST_JUDGED : EVALUATOR_BATCH};
    for (size_t i = 0; i < search->batch_size; i++)
        search->batch[i].solution.assignment = (struct assignment){
            ARENA_NEW(&search->arena, task_id, count), ARENA_NEW(&search->arena, uint16_t, count)};
    return !search->arena.failed;
}

void opam_local_search_free(struct local_search *search)
{
    opam_archive_free(&search->archive);
    opam_memo_free(&search->seen);
    opam_arena_free(&search->arena);
}

bool opam_propose(struct local_search *search, struct origin origin)
{
    struct judge *judge = search->judge;
    const struct assignment *candidate = next_candidate(search);
    const uint64_t hash = opam_assignment_hash(judge->system, candidate);
    const int64_t task_work =
        MEMETIC.candidate_task + (judge->rules.may_share ? MEMETIC.candidate_level : 0);
    budget_charge(&judge->budget,
                  MEMETIC.candidate + task_work * (int64_t)judge->system->task_count);
    search->repeats = opam_memo_find(&search->seen, hash) ? search->repeats + 1 : 0;
    if (search->repeats > 0)
        return true;
    if (!opam_memo_put(&search->seen, hash, 0))
        return false;
    const bool has_proof =
        search->archive.front_count > 0 && !archive_risk(&search->archive).unproved;
    if (judge->ranks_safety && has_proof &&
        2 * judge->proof_work <= scoring_work(judge, search->tests)) {
        origin.is_proved = opam_judge_proves(judge, candidate, origin.changed);
        if (!origin.is_proved)
            return true;
    }
    search->origins[search->batch_count++] = origin;
    return search->batch_count < search->batch_size || opam_judge_batch(search);
}

bool opam_propose_copy(struct local_search *search, const struct assignment *assignment)
{
    opam_assignment_copy(next_candidate(search), search->judge->system, assignment);
    opam_mend_candidate(&search->judge->rules, next_candidate(search));
    return opam_propose(search,
                        (struct origin){.move.task = NO_TASK, .changed = all_ranks(search->judge)});
}

bool opam_propose_elites(struct local_search *search, const struct archive *archive, size_t most)
{
    const size_t count = min_size(archive->front_count, most);
    const struct assignment *fewest = &archive->fewest_soft_misses.solution.assignment;
    bool ok = !fewest->order || opam_propose_copy(search, fewest);
    for (size_t i = 0; ok && i < count; i++) {
        const size_t row = archive->front[i * (archive->front_count - 1) / max_size(count - 1, 1)];
        ok = opam_propose_copy(search, &archive->elites[row].solution.assignment);
    }
    for (size_t i = 0; ok && archive->count <= most && i < archive->count; i++)
        ok = opam_propose_copy(search, &archive->elites[i].solution.assignment);
    return ok;
}

/* A candidate's risk can only rise as more is known of it, so one that is unwanted stays so. */
bool opam_judge_batch(struct local_search *search)
{
    struct judge *judge = search->judge;
    struct elite wanted[MOST_JUDGED];
    struct move moves[MOST_JUDGED];
    size_t count = 0;
    if (!opam_judge_scores(judge, search->tests, search->batch, search->batch_count))
        return false;
    for (size_t i = 0; i < search->batch_count; i++) {
        const struct origin *origin = &search->origins[i];
        struct elite *candidate = &wanted[count];
        *candidate = search->batch[i];
        if (!opam_archive_wants(&search->archive, candidate))
            continue;
        if (judge->ranks_safety && !origin->is_proved && !candidate->risk.unproved)
            candidate->risk.unproved =
                !opam_judge_proves(judge, &candidate->solution.assignment, origin->changed);
        moves[count] = origin->move;
        count += opam_archive_wants(&search->archive, candidate);
    }
    search->batch_count = 0;
    bool ok = opam_judge_risks(judge, wanted, count);
    for (size_t i = 0; ok && i < count; i++) {
        if (moves[i].task != NO_TASK && opam_archive_wants(&search->archive, &wanted[i]))
            search->moves[search->move_count++ % REMEMBERED_MOVES] = moves[i];
        ok = opam_archive_offer(&search->archive, &wanted[i]);
    }
    return ok && opam_archive_review(&search->archive);
}

bool opam_judge_again(struct local_search *search, size_t most)
{
    struct archive old = search->archive;
    search->archive = (struct archive){old.system, old.keeps_fewest_soft_misses};
    opam_memo_clear(&search->seen);
    const bool ok = opam_propose_elites(search, &old, most);
    opam_archive_free(&old);
    return ok && opam_judge_batch(search);
}
