/* Which group a row belongs to, and where it is kept. A subject's rows may come anywhere in a
 * table, so a long one is put aside as text, with an index, until the input ends. */
#include <stdlib.h>
#include <string.h>

#include "table/csv/catalog.h"
#include "table/csv/cell.h"

enum { MOST_SPOOLED_ROWS = 4096, LARGEST_EXTENT = 1 << 30 };

/* Rows of one group on consecutive lines. In the spool each of their cells ends in a zero byte. */
struct extent {
    uint64_t offset;
    size_t line;
    uint32_t size, row_count, origin;
    uint32_t previous; /* of its group, from 1 */
};

bool opam_catalog_load(const struct catalog *catalog, size_t index, struct row_group *group,
                       struct arena *arena, struct error *error)
{
    *group = catalog->groups[index];
    if (group->spooled == 0)
        return true;
    size_t end = group->count = group->spooled;
    group->rows = ARENA_NEW(arena, struct row, group->count);
    for (uint32_t place = group->last_extent; place > 0;
         place = catalog->extents[place - 1].previous) {
        const struct extent *extent = &catalog->extents[place - 1];
        struct header *header = catalog->headers[extent->origin];
        char *text = ARENA_NEW(arena, char, extent->size);
        const char **cells = ARENA_NEW(arena, const char *, extent->row_count * header->count);
        if (arena->failed)
            return FAIL_MEMORY(error);
        if (!opam_spool_read(&catalog->spool, extent->offset, text, extent->size, error))
            return false;
        for (size_t k = 0; k < extent->row_count * header->count;
             k++, text += (*text ? strlen(text) : 0) + 1)
            cells[k] = text;
        end -= extent->row_count;
        for (size_t i = 0; i < extent->row_count; i++)
            group->rows[end + i] =
                (struct row){header, extent->line + i, cells + i * header->count, extent->origin};
    }
    return true;
}

static bool spool_row(struct catalog *catalog, struct row_group *group, const struct row *row,
                      struct error *error)
{
    const uint64_t offset = spool_size(&catalog->spool);
    bool ok = row->packed_size == 0 ||
              opam_spool_append(&catalog->spool, row->cells[0], row->packed_size, error);
    for (size_t column = 0; ok && row->packed_size == 0 && column < row->header->count; column++)
        ok = opam_spool_append(&catalog->spool, row->cells[column], strlen(row->cells[column]) + 1,
                               error);
    if (!ok)
        return false;
    const uint32_t size = (uint32_t)(spool_size(&catalog->spool) - offset);
    const uint32_t origin = (uint32_t)catalog->header_count - 1;
    struct extent *last = group->last_extent > 0 ? &catalog->extents[group->last_extent - 1] : NULL;
    if (last && last->offset + last->size == offset && last->line + last->row_count == row->line &&
        last->origin == origin && last->size < LARGEST_EXTENT) {
        last->size += size;
        last->row_count++;
    } else if (RESERVE(catalog->extents, catalog->extent_capacity, catalog->extent_count + 1)) {
        catalog->extents[catalog->extent_count++] =
            (struct extent){offset, row->line, size, 1, origin, group->last_extent};
        group->last_extent = (uint32_t)catalog->extent_count;
    } else {
        return FAIL_MEMORY(error);
    }
    group->spooled++;
    return true;
}

static bool unspool(struct catalog *catalog, size_t index, struct error *error)
{
    struct row_group *group = &catalog->groups[index];
    struct row_group loaded;
    if (group->spooled == 0)
        return true;
    if (!opam_catalog_load(catalog, index, &loaded, &catalog->arena, error))
        return false;
    if (!RESERVE(group->rows, group->capacity, loaded.count) || !group->rows)
        return FAIL_MEMORY(error);
    memcpy(group->rows, loaded.rows, loaded.count * sizeof *loaded.rows);
    group->count = loaded.count;
    group->last_extent = group->spooled = 0;
    return true;
}

static struct row_group *group_of(struct catalog *catalog, const char *key)
{
    if (!RESERVE(catalog->groups, catalog->capacity, catalog->count + 1))
        return NULL;
    const size_t index = opam_names_add(&catalog->subjects, key);
    if (index == NOT_FOUND)
        return NULL;
    if (index == catalog->count)
        catalog->groups[catalog->count++] =
            (struct row_group){.subject = catalog->subjects.text[index]};
    return &catalog->groups[index];
}

static uint64_t label_hash(const struct catalog *catalog, const struct row *row)
{
    uint64_t hash = 0;
    for (size_t label = 0; label < catalog->label_titles.count; label++)
        for (const char *c = row_label(row, label); *c; c++)
            hash = scramble(hash + (label << 8) + (unsigned char)*c);
    return hash;
}

/* The group of a subject that is split, for a row with other labels than its first. */
static struct row_group *group_by_labels(struct catalog *catalog, const char *subject,
                                         const struct row *row)
{
    struct writer key = {0};
    opam_write_item(&key, subject);
    for (size_t label = 0; label < catalog->label_titles.count; label++) {
        const char *value = row_label(row, label);
        if (value[0]) {
            opam_extend_item(&key, (char[]){'\n', (char)('0' + label)}, 2);
            opam_extend_item(&key, value, strlen(value));
        }
    }
    opam_extend_item(&key, "\n", 1);
    struct row_group *group = key.failure ? NULL : group_of(catalog, key.list);
    (void)opam_writer_finish(&key);
    if (group && group->count + group->spooled == 0)
        group->subject = opam_arena_text(&catalog->arena, subject);
    return catalog->arena.failed ? NULL : group;
}

static bool is_namesake(const struct row *a, const struct row *b)
{
    bool identified = false;
    for (size_t field = 0; field < a->header->schema.count; field++) {
        if (spec_of(a, field)->identifies && strcmp(cell_text(a, field), cell_text(b, field)) != 0)
            return false;
        identified |= spec_of(a, field)->identifies;
    }
    return identified;
}

static bool repeats_with_other_labels(const struct catalog *catalog, const struct row_group *group,
                                      const struct row *row)
{
    enum { MOST_ROWS_COMPARED = 4096 };
    for (size_t i = 0; i < min_size(group->count, MOST_ROWS_COMPARED); i++)
        if (is_namesake(row, &group->rows[i]) &&
            label_hash(catalog, row) != label_hash(catalog, &group->rows[i]))
            return true;
    return false;
}

static bool split_group(struct catalog *catalog, size_t index)
{
    const struct row_group whole = catalog->groups[index];
    size_t kept = 0;
    for (const struct row *row = whole.rows; row < whole.rows + whole.count; row++) {
        if (label_hash(catalog, row) == whole.label_hash) {
            whole.rows[kept++] = *row;
            continue;
        }
        struct row_group *part = group_by_labels(catalog, whole.subject, row);
        if (!part || !RESERVE(part->rows, part->capacity, part->count + 1))
            return false;
        part->label_hash = label_hash(catalog, row);
        part->rows[part->count++] = *row;
    }
    catalog->groups[index].count = kept;
    catalog->groups[index].is_split = true;
    catalog->groups[index].has_mixed_labels = false;
    return true;
}

/* For a row whose labels are not those of all the group's rows: splits the group if the row is in
 * it already, and else notes that its labels are mixed. */
static bool mix_or_split(struct catalog *catalog, size_t index, const struct row *row,
                         struct error *error)
{
    struct arena arena = {0};
    struct row_group loaded;
    const bool ok = opam_catalog_load(catalog, index, &loaded, &arena, error);
    const bool repeats = ok && repeats_with_other_labels(catalog, &loaded, row);
    opam_arena_free(&arena);
    if (!ok)
        return false;
    if (repeats && catalog->groups[index].has_mixed_labels)
        return split_group(catalog, index) || FAIL_MEMORY(error);
    catalog->groups[index].is_split = repeats;
    catalog->groups[index].has_mixed_labels = !repeats;
    return repeats || unspool(catalog, index, error);
}

/* Sets `last_group`. */
static bool find_group(struct catalog *catalog, const char *subject, const struct row *row,
                       struct error *error)
{
    const uint64_t labels = label_hash(catalog, row);
    struct row_group *group = catalog->count > 0 ? &catalog->groups[catalog->last_group] : NULL;
    if (group && group->label_hash == labels && !group->has_mixed_labels &&
        strcmp(group->subject, subject) == 0)
        return true;
    if (!(group = group_of(catalog, subject)))
        return FAIL_MEMORY(error);
    const size_t index = (size_t)(group - catalog->groups);
    const bool differs = group->count + group->spooled > 0 && labels != group->label_hash;
    if (!group->is_split && (differs || group->has_mixed_labels) &&
        !mix_or_split(catalog, index, row, error))
        return false;
    group = differs && catalog->groups[index].is_split ? group_by_labels(catalog, subject, row)
                                                       : &catalog->groups[index];
    if (!group)
        return FAIL_MEMORY(error);
    group->label_hash = group->count + group->spooled == 0 ? labels : group->label_hash;
    catalog->last_group = (size_t)(group - catalog->groups);
    return true;
}

bool opam_catalog_add(struct catalog *catalog, const char *subject, const struct row *row,
                      bool may_spool, row_filter *filter, struct error *error)
{
    if (!find_group(catalog, subject, row, error))
        return false;
    struct row_group *group = &catalog->groups[catalog->last_group];
    if (may_spool && group->count == 0 && group->spooled < MOST_SPOOLED_ROWS)
        return spool_row(catalog, group, row, error);
    bool keep = true;
    if (!unspool(catalog, catalog->last_group, error) || (filter && !filter(group, &keep, error)))
        return false;
    group->dropped += !keep;
    if (!keep)
        return true;
    if (!RESERVE(group->rows, group->capacity, group->count + 1) ||
        !opam_row_keep(&group->rows[group->count], row, &catalog->arena))
        return FAIL_MEMORY(error);
    group->rows[group->count++].origin = catalog->header_count - 1;
    return true;
}

void opam_catalog_forget(struct catalog *catalog, size_t first)
{
    struct names keys = {0};
    for (size_t i = 0; i < catalog->count; i++) {
        struct row_group group = catalog->groups[i];
        const bool is_sound = group.spooled > 0
                                  ? catalog->extents[group.last_extent - 1].origin < first
                                  : group.count > 0 && group.rows[group.count - 1].origin < first;
        group.subject = is_sound ? opam_arena_text(&catalog->arena, group.subject) : NULL;
        const size_t index =
            group.subject ? opam_names_add(&keys, catalog->subjects.text[i]) : NOT_FOUND;
        if (index == NOT_FOUND)
            free(group.rows);
        else
            catalog->groups[index] = group;
    }
    opam_names_free(&catalog->subjects);
    catalog->subjects = keys;
    catalog->count = keys.count;
    catalog->header_count = first;
    catalog->last_group = 0;
}
