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

static bool drop_unproved(struct local_search *search)
{
    const size_t count = search->to_prove;
    const size_t first = search->batch_count -= count;
    struct proof proofs[PROOFS_AT_ONCE];
    search->to_prove = 0;
    for (size_t i = 0; i < count; i++)
        proofs[i] = (struct proof){&search->batch[first + i].solution.assignment,
                                   search->origins[first + i].changed};
    if (!opam_judge_proofs(search->judge, proofs, count))
        return false;
    for (size_t i = 0; i < count; i++) {
        if (!proofs[i].holds)
            continue;
        const struct assignment proved = *proofs[i].assignment;
        search->batch[first + i].solution.assignment = *next_candidate(search);
        *next_candidate(search) = proved;
        search->origins[search->batch_count] = search->origins[first + i];
        search->origins[search->batch_count++].is_proved = true;
    }
    return true;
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
    search->origins[search->batch_count++] = origin;
    search->to_prove +=
        search->to_prove > 0 || (judge->ranks_safety && has_proof &&
                                 2 * judge->proof_work <= scoring_work(judge, search->tests));
    const bool may_wait = has_long_proofs(judge) && search->to_prove < PROOFS_AT_ONCE &&
                          search->batch_count < search->batch_size;
    if (search->to_prove > 0 && !may_wait && !drop_unproved(search))
        return false;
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
    struct proof proofs[MOST_JUDGED];
    size_t proof_count = 0;
    if (!drop_unproved(search) ||
        !opam_judge_scores(judge, search->tests, search->batch, search->batch_count))
        return false;
    for (size_t i = 0; judge->ranks_safety && i < search->batch_count; i++) {
        const struct elite *candidate = &search->batch[i];
        if (!search->origins[i].is_proved && !candidate->risk.unproved &&
            opam_archive_wants(&search->archive, candidate))
            proofs[proof_count++] =
                (struct proof){&candidate->solution.assignment, search->origins[i].changed};
    }
    if (!opam_judge_proofs(judge, proofs, proof_count))
        return false;
    size_t count = 0;
    for (size_t i = 0, next = 0; i < search->batch_count; i++) {
        wanted[count] = search->batch[i];
        moves[count] = search->origins[i].move;
        if (next < proof_count && proofs[next].assignment == &search->batch[i].solution.assignment)
            wanted[count].risk.unproved = !proofs[next++].holds;
        count += opam_archive_wants(&search->archive, &wanted[count]);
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
