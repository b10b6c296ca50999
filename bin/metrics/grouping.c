/* Which rows are one run, and which cannot be. */
#include <stdlib.h>
#include <string.h>

#include "base/lookalikes.h"
#include "base/text.h"
#include "bin/metrics/results.h"

/* Rows of one run that follow each other in the input. Sorting these is less work than the rows. */
struct row_stretch {
    uint32_t method, run, labels;
    uint32_t first_row, end_row;
};

struct row_stretches {
    struct row_stretch *items;
    size_t capacity;
};

static int by_run(const void *left, const void *right)
{
    const struct row_stretch *a = left;
    const struct row_stretch *b = right;
    return ORDER_BY(
        COMPARE(a->method, b->method),
        ORDER_BY(COMPARE(a->run, b->run),
                 ORDER_BY(COMPARE(a->labels, b->labels), COMPARE(a->first_row, b->first_row))));
}

static bool sort_subject(const struct results *results, size_t subject,
                         struct row_stretches *buffer)
{
    uint32_t *order = results->order + results->starts[subject];
    size_t count = 0;
    for (size_t i = 0; i < results->starts[subject + 1] - results->starts[subject]; i++) {
        const struct result_row *row = &results->rows[order[i]];
        if (i == 0 || order[i] != order[i - 1] + 1 || row->method != row[-1].method ||
            row->run != row[-1].run || row->labels != row[-1].labels) {
            if (!RESERVE(buffer->items, buffer->capacity, count + 1))
                return false;
            buffer->items[count++] =
                (struct row_stretch){row->method, row->run, row->labels, order[i]};
        }
        buffer->items[count - 1].end_row = order[i] + 1;
    }
    if (count > 1)
        qsort(buffer->items, count, sizeof *buffer->items, by_run);
    for (size_t i = 0; i < count; i++)
        for (uint32_t row = buffer->items[i].first_row; row < buffer->items[i].end_row; row++)
            *order++ = row;
    return true;
}

static bool sort_rows(struct results *results)
{
    const size_t subjects = results->subjects.count;
    uint32_t *starts = results->starts = ARENA_NEW(&results->arena, uint32_t, subjects + 1);
    uint32_t *order = results->order = ARENA_NEW(&results->arena, uint32_t, results->row_count);
    if (results->arena.failed)
        return false;
    for (size_t row = 0; row < results->row_count; row++)
        starts[results->rows[row].subject]++;
    for (size_t subject = 1; subject <= subjects; subject++)
        starts[subject] += starts[subject - 1];
    for (size_t row = results->row_count; row-- > 0;)
        order[--starts[results->rows[row].subject]] = (uint32_t)row;
    struct row_stretches buffer = {0};
    bool ok = true;
    for (size_t subject = 0; ok && subject < subjects; subject++)
        ok = sort_subject(results, subject, &buffer);
    free(buffer.items);
    return ok;
}

static const struct result_row *row_at(const struct results *results, size_t place)
{
    return &results->rows[results->order[place]];
}

static size_t end_of_run(const struct results *results, size_t start, bool by_labels)
{
    const struct result_row *first = row_at(results, start);
    size_t end = start + 1;
    while (end < results->starts[first->subject + 1] && is_same_run(first, row_at(results, end)) &&
           !(by_labels && row_at(results, end)->labels != first->labels))
        end++;
    return end;
}

/* The earlier place in this run, which begins at `start`, of the solution at `place`, or NOT_FOUND.
 * Those without a solution count as one. `seen` has the last place of each, plus one. */
static size_t find_repeat(const struct results *results, uint32_t *seen, size_t start, size_t place)
{
    uint32_t *last =
        &seen[min_size(row_at(results, place)->solution, results->solutions.keys.count)];
    const size_t earlier = *last > start && *last <= place ? *last - 1 : NOT_FOUND;
    *last = (uint32_t)place + 1;
    return earlier;
}

/* Whether no point of these rows repeats or dominates another. */
static bool is_one_front(struct results *results, size_t start, size_t end)
{
    struct scaled_point *points = ARENA_NEW(&results->arena, struct scaled_point, end - start);
    if (!points)
        return false;
    for (size_t i = start; i < end; i++)
        points[i - start] = minimised(&results->objectives, row_values(results, results->order[i]));
    opam_sort_points(points, end - start);
    return opam_staircase_of(points, end - start, points).count == end - start;
}

/* Tables from before labels may have such titles for remarks on their points. So labels split runs
 * only if a solution would otherwise repeat, or, where solutions have no names, if a run would be
 * no front. Returns those that do not. */
static label_set find_remarks(struct results *results, uint32_t *seen, bool *is_doubtful)
{
    label_set remarks = 0;
    for (size_t start = 0, end = 0; start < results->row_count; start = end) {
        end = end_of_run(results, start, false);
        const struct result_row *first = row_at(results, start);
        if (first->labels == row_at(results, end - 1)->labels)
            continue;
        bool is_named = true;
        for (size_t i = start; i < end; i++) {
            const struct result_row *row = row_at(results, i);
            const size_t earlier = find_repeat(results, seen, start, i);
            remarks |= labels_that_differ(&results->labels, first->labels, row->labels);
            is_named = is_named && row->solution != UNNAMED;
            if (is_named && earlier != NOT_FOUND && row_at(results, earlier)->labels != row->labels)
                return 0;
        }
        const bool is_front = is_one_front(results, start, end);
        if (!is_named && !is_front)
            return 0;
        *is_doubtful = *is_doubtful || !is_named || !is_front;
    }
    return remarks;
}

static bool drop_remarks(struct results *results)
{
    for (size_t i = 0; i < results->row_count; i++) {
        const size_t kept =
            labels_without(&results->labels, results->rows[i].labels, results->remarks);
        if (kept == NOT_FOUND)
            return false;
        results->rows[i].labels = (uint32_t)kept;
    }
    return true;
}

static const char *file_of(const struct results *results, size_t row)
{
    size_t file = results->file_count - 1;
    while (results->files[file].first_row > row)
        file--;
    return results->files[file].name;
}

static bool refuse_repeat(struct results *results, size_t earlier, size_t row, struct error *error)
{
    const struct result_row *keys = &results->rows[row];
    if (refusal_of(results, keys->subject))
        return true;
    opam_error_set(error, "%s:%u: ", file_of(results, row), keys->line);
    if (results->has_fronts)
        opam_error_append(error, "solution \"%.60s\" in ", results->solutions.text[keys->solution]);
    else
        opam_error_append(error, "run: ");
    opam_error_append(error,
                      "run \"%.60s\" of \"%.60s\" is there twice for %.60s%s (see %s:%u); keep "
                      "experiments apart with --label or --run where they are made",
                      results->runs.text[keys->run], results->methods.text[keys->method],
                      results->subjects.text[keys->subject],
                      results->has_fronts ? ", with other objectives" : "",
                      file_of(results, earlier), results->rows[earlier].line);
    if (!results->has_fronts)
        opam_error_append(error, ", and give one row a run%s",
                          results->holds_verdicts[0] ? ", as opam-rta --by subject does" : "");
    return refuse_subject(results, keys->subject, error);
}

static bool may_repeat(const struct results *results, size_t earlier, size_t row)
{
    const double *a = row_values(results, earlier);
    const double *b = row_values(results, row);
    return results->has_fronts &&
           (results->rows[row].solution == UNNAMED || (a[0] == b[0] && a[1] == b[1]));
}

static bool refuse_merged_runs(struct results *results, uint32_t *seen, struct error *error)
{
    const bool by_solution = results->has_fronts || results->counts_solutions;
    for (size_t start = 0, end = 0; start < results->row_count; start = end) {
        end = end_of_run(results, start, true);
        for (size_t i = start; i < end; i++) {
            const size_t earlier = by_solution ? find_repeat(results, seen, start, i)
                                   : i > start ? start
                                               : NOT_FOUND;
            if (earlier != NOT_FOUND &&
                !may_repeat(results, results->order[earlier], results->order[i]) &&
                !refuse_repeat(results, results->order[earlier], results->order[i], error))
                return false;
        }
    }
    return true;
}

/* To save memory, `seen` gets only the names with capitals or accents. */
static bool find_lookalike(const struct names *names, const char *name, struct lookalikes *seen,
                           struct lookalike *other)
{
    char lowered[PHRASE_SIZE];
    size_t size = 0;
    bool is_plain = true;
    for (; name[size] && size + 1 < sizeof lowered; size++) {
        lowered[size] = lower_case(name[size]);
        is_plain = is_plain && lowered[size] == name[size] && (unsigned char)name[size] < 0x80;
    }
    lowered[size] = '\0';
    const size_t twin = is_plain ? NOT_FOUND : opam_names_find(names, lowered);
    if (twin != NOT_FOUND && names->text[twin] != name)
        *other = (struct lookalike){names->text[twin], true};
    return is_plain || other->name || opam_lookalikes_add(seen, name, other);
}

static bool warn_of_lookalikes(const struct names *names, const char *kind,
                               const struct warnings *warnings)
{
    struct lookalikes seen = {0};
    struct lookalike other = {0};
    bool ok = true;
    for (size_t i = 0; ok && !other.name && i < names->count; i++) {
        ok = find_lookalike(names, names->text[i], &seen, &other);
        if (ok && other.name)
            opam_warn(warnings,
                      "the %s \"%.60s\" and \"%.60s\" differ only in %s, and count as two", kind,
                      other.name, names->text[i],
                      other.differs_in_case ? "case" : "how their accents are stored");
    }
    opam_lookalikes_free(&seen);
    return ok;
}

bool group_results(struct results *results, const struct warnings *warnings, struct error *error)
{
    const size_t solutions = results->solutions.keys.count + 1;
    uint32_t *seen = ARENA_NEW(&results->arena, uint32_t, solutions);
    if (!warn_of_lookalikes(&results->subjects, "subjects", warnings) ||
        !warn_of_lookalikes(&results->methods, "methods", warnings) || !sort_rows(results))
        return FAIL_MEMORY(error);
    bool is_doubtful = false;
    results->remarks = results->has_fronts ? find_remarks(results, seen, &is_doubtful) : 0;
    if (results->arena.failed || (results->remarks && !drop_remarks(results)))
        return FAIL_MEMORY(error);
    if (results->remarks && is_doubtful)
        opam_warn(warnings,
                  "%.60s does not split runs, since no solution repeats; to split them, "
                  "number each front's rows from 1 in a column \"solution\"",
                  results->labels.titles[__builtin_ctzll(results->remarks)]);
    memset(seen, 0, solutions * sizeof *seen);
    return refuse_merged_runs(results, seen, error);
}
