#include "search/memetic/archive.h"

#include <stdlib.h>

int64_t opam_compare_risks(struct risk a, struct risk b)
{
    const int64_t differences[] = {a.unproved - b.unproved,
                                   a.misses - b.misses,
                                   a.lateness - b.lateness,
                                   a.attack_misses - b.attack_misses,
                                   a.attack_lateness - b.attack_lateness,
                                   a.refuted - b.refuted};
    for (size_t i = 0; i < COUNT_OF(differences); i++)
        if (differences[i] != 0)
            return differences[i];
    return 0;
}

/* Where the elite for this fc is, or would go. */
static size_t place_of(const struct archive *archive, int64_t fc)
{
    size_t low = 0;
    for (size_t high = archive->count; low < high;) {
        const size_t middle = (low + high) / 2;
        if (archive->elites[middle].solution.point.fc > fc)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

static bool has_fc(const struct archive *archive, size_t place, int64_t fc)
{
    return place < archive->count && archive->elites[place].solution.point.fc == fc;
}

static bool is_fitter(const struct elite *a, const struct elite *b)
{
    const int64_t risk = opam_compare_risks(a->risk, b->risk);
    if (risk != 0 || a->solution.point.fs != b->solution.point.fs)
        return risk != 0 ? risk < 0 : a->solution.point.fs > b->solution.point.fs;
    const int64_t excess = a->solution.outcome.soft_misses - b->solution.outcome.soft_misses;
    return excess != 0 ? excess < 0 : a->spare_fs > b->spare_fs;
}

static bool has_fewest_soft_misses(const struct archive *archive, const struct elite *candidate)
{
    const struct elite *known = &archive->fewest_soft_misses;
    if (!archive->keeps_fewest_soft_misses || !known->solution.assignment.order)
        return archive->keeps_fewest_soft_misses;
    const int64_t excess =
        candidate->solution.outcome.soft_misses - known->solution.outcome.soft_misses;
    return excess != 0 && opam_compare_risks(candidate->risk, known->risk) == 0
               ? excess < 0
               : is_fitter(candidate, known);
}

bool opam_archive_wants(const struct archive *archive, const struct elite *candidate)
{
    const size_t place = place_of(archive, candidate->solution.point.fc);
    return !has_fc(archive, place, candidate->solution.point.fc) ||
           is_fitter(candidate, &archive->elites[place]) ||
           has_fewest_soft_misses(archive, candidate);
}

bool opam_elite_copy(struct archive *archive, struct elite *to, const struct elite *from)
{
    struct assignment own = to->solution.assignment;
    if (own.order)
        opam_assignment_copy(&own, archive->system, &from->solution.assignment);
    else
        own = opam_assignment_new(&archive->arena, archive->system, &from->solution.assignment);
    *to = *from;
    to->solution.assignment = own;
    return own.order != NULL;
}

bool opam_archive_offer(struct archive *archive, const struct elite *candidate)
{
    if (has_fewest_soft_misses(archive, candidate) &&
        !opam_elite_copy(archive, &archive->fewest_soft_misses, candidate))
        return false;
    const size_t place = place_of(archive, candidate->solution.point.fc);
    if (has_fc(archive, place, candidate->solution.point.fc))
        return !is_fitter(candidate, &archive->elites[place]) ||
               opam_elite_copy(archive, &archive->elites[place], candidate);
    if (!RESERVE(archive->elites, archive->capacity, archive->count + 1))
        return false;
    struct elite fresh =
        archive->count < archive->made ? archive->elites[archive->count] : (struct elite){0};
    archive->made = max_size(archive->made, archive->count + 1);
    memmove(&archive->elites[place + 1], &archive->elites[place],
            (archive->count++ - place) * sizeof fresh);
    archive->elites[place] = fresh;
    return opam_elite_copy(archive, &archive->elites[place], candidate);
}

static void drop_dominated(struct archive *archive)
{
    for (size_t i = 0; i < archive->front_count; i++) {
        const struct elite dropped = archive->elites[i];
        archive->elites[i] = archive->elites[archive->front[i]];
        archive->elites[archive->front[i]] = dropped;
        archive->front[i] = i;
    }
    archive->count = archive->front_count;
}

bool opam_archive_review(struct archive *archive)
{
    if (!RESERVE(archive->front, archive->front_capacity, archive->count))
        return false;
    archive->front_count = 0;
    for (size_t i = 0; i < archive->count; i++) {
        const struct elite *elite = &archive->elites[i];
        const struct elite *last = archive->front_count > 0
                                       ? &archive->elites[archive->front[archive->front_count - 1]]
                                       : NULL;
        const int64_t risk = last ? opam_compare_risks(elite->risk, last->risk) : -1;
        if (risk < 0)
            archive->front_count = 0;
        if (risk < 0 || (risk == 0 && elite->solution.point.fs > last->solution.point.fs))
            archive->front[archive->front_count++] = i;
    }
    if (archive->count - archive->front_count > MEMETIC.most_dominated)
        drop_dominated(archive);
    return true;
}

bool opam_archive_export(const struct archive *archive, struct front *front)
{
    for (size_t i = 0; i < archive->front_count; i++)
        if (!opam_front_add_scored(front, archive->system,
                                   &archive->elites[archive->front[i]].solution))
            return false;
    opam_front_settle(front);
    const struct solution *fewest = &archive->fewest_soft_misses.solution;
    return !fewest->assignment.order ||
           fewest->outcome.soft_misses >= front->rows[front->picked].outcome.soft_misses ||
           opam_front_set_pick(front, archive->system, fewest);
}

void opam_archive_free(struct archive *archive)
{
    opam_arena_free(&archive->arena);
    free(archive->elites);
    free(archive->front);
}
