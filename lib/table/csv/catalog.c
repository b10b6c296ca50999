#include "table/csv/catalog.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "table/csv/cell.h"

const char *opam_default_subject(const char *path, struct arena *arena)
{
    if (!path)
        return "stdin";
    const char *slash = strrchr(path, '/');
    char *name = opam_arena_text(arena, slash ? slash + 1 : path);
    char *dot = name ? strrchr(name, '.') : NULL;
    if (dot && dot != name)
        *dot = '\0';
    /* Tables are UTF-8, whatever the file system holds. */
    for (char *c = name; c && *c; c += opam_utf8_length(c))
        *c = (char)(opam_utf8_length(c) == 0 ? '_' : *c);
    return name;
}

struct catalog_loader {
    struct catalog *catalog;
    const char *default_subject;
    row_filter *filter;
    const struct header *header;
};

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

static bool same_labels(const struct catalog *catalog, const struct row *a, const struct row *b)
{
    for (size_t label = 0; label < catalog->label_titles.count; label++)
        if (strcmp(row_label(a, label), row_label(b, label)) != 0)
            return false;
    return true;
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
    if (group && group->count == 0)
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
        if (is_namesake(row, &group->rows[i]) && !same_labels(catalog, row, &group->rows[i]))
            return true;
    return false;
}

static bool split_group(struct catalog *catalog, size_t index)
{
    const struct row_group whole = catalog->groups[index];
    size_t kept = 0;
    for (const struct row *row = whole.rows; row < whole.rows + whole.count; row++) {
        if (same_labels(catalog, row, whole.rows)) {
            whole.rows[kept++] = *row;
            continue;
        }
        struct row_group *part = group_by_labels(catalog, whole.subject, row);
        if (!part || !RESERVE(part->rows, part->capacity, part->count + 1))
            return false;
        part->rows[part->count++] = *row;
    }
    catalog->groups[index].count = kept;
    catalog->groups[index].is_split = true;
    catalog->groups[index].has_mixed_labels = false;
    return true;
}

/* Null when memory runs out. */
static struct row_group *find_group(struct catalog *catalog, const char *subject,
                                    const struct row *row)
{
    struct row_group *group = group_of(catalog, subject);
    if (!group || group->count == 0 || catalog->label_titles.count == 0)
        return group;
    const size_t index = (size_t)(group - catalog->groups);
    const bool differs = !same_labels(catalog, row, group->rows);
    group->has_mixed_labels |= differs && !group->is_split;
    if (group->has_mixed_labels && repeats_with_other_labels(catalog, group, row) &&
        !split_group(catalog, index))
        return NULL;
    return differs && catalog->groups[index].is_split ? group_by_labels(catalog, subject, row)
                                                      : &catalog->groups[index];
}

static bool add_header(struct catalog *catalog, struct header *header, struct error *error)
{
    for (size_t column = 0; column < header->count; column++) {
        if (header->matches[column].kind != TITLE_LABEL)
            continue;
        if (catalog->label_titles.count == MAX_LABELS &&
            opam_names_find(&catalog->label_titles, header->titles[column]) == NOT_FOUND)
            return FAIL(error, "%s:%zu: past the limit of %d labels", header->file, header->line,
                        MAX_LABELS);
        const size_t label = opam_names_add(&catalog->label_titles, header->titles[column]);
        if (label == NOT_FOUND)
            return FAIL_MEMORY(error);
        if (header->labels[label] > 0)
            return FAIL(error, "%s:%zu: the column \"%.60s\" is there twice", header->file,
                        header->line, header->titles[column]);
        header->labels[label] = column + 1;
    }
    if (!RESERVE(catalog->headers, catalog->header_capacity, catalog->header_count + 1))
        return FAIL_MEMORY(error);
    catalog->headers[catalog->header_count++] = header;
    for (size_t i = 0; i < catalog->file_doubts.count; i++) {
        const struct doubt *doubt = &catalog->file_doubts.items[i];
        opam_doubts_add(&header->doubts, &catalog->arena,
                        (struct doubt){doubt->effect, true, doubt->text});
        header->may_lose_doubts = true;
    }
    return !catalog->arena.failed || FAIL_MEMORY(error);
}

static bool add_row(void *context, const struct row *row, struct error *error)
{
    struct catalog_loader *loader = context;
    struct catalog *catalog = loader->catalog;
    if (row->header != loader->header && !add_header(catalog, row->header, error))
        return false;
    loader->header = row->header;
    const char *subject = cell_text(row, FIELD_SUBJECT);
    struct row_group *group =
        find_group(catalog, subject[0] ? subject : loader->default_subject, row);
    if (!group)
        return FAIL_MEMORY(error);
    bool keep = true;
    if (loader->filter && !loader->filter(group, &keep, error))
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

bool opam_catalog_read(struct catalog *catalog, FILE *file, const char *path, struct schema schema,
                       row_filter *filter, struct error *error)
{
    struct catalog_loader loader = {catalog, opam_default_subject(path, &catalog->arena), filter,
                                    NULL};
    const char *name = opam_arena_text(&catalog->arena, path ? path : "stdin");
    if (catalog->arena.failed)
        return FAIL_MEMORY(error);
    schema.header_may_change = true;
    schema.hints = catalog->hints;
    schema.origins = catalog->origins;
    const bool ok = opam_read_table(file, name, schema, &catalog->arena, add_row, &loader, error);
    catalog->origins = (struct line_origins){0};
    catalog->file_doubts = (struct doubts){0};
    return ok;
}

void opam_catalog_forget(struct catalog *catalog, size_t first)
{
    struct names keys = {0};
    for (size_t i = 0; i < catalog->count; i++) {
        struct row_group group = catalog->groups[i];
        const bool is_sound = group.count > 0 && group.rows[group.count - 1].origin < first;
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
}

void opam_catalog_free(struct catalog *catalog)
{
    for (size_t i = 0; i < catalog->count; i++)
        free(catalog->groups[i].rows);
    free(catalog->groups);
    free(catalog->headers);
    opam_names_free(&catalog->subjects);
    opam_names_free(&catalog->label_titles);
    opam_arena_free(&catalog->arena);
    *catalog = (struct catalog){0};
}

bool opam_catalog_has(const struct catalog *catalog, size_t field)
{
    for (size_t i = 0; i < catalog->header_count; i++)
        if (header_has(catalog->headers[i], field))
            return true;
    return false;
}

/* Then they match whatever their names. */
static bool both_have_one_subject(const struct catalog *side, const struct catalog *catalog)
{
    bool has_one = side->count == 1;
    for (size_t i = 1; has_one && i < catalog->count; i++)
        has_one = strcmp(catalog->groups[i].subject, catalog->groups[0].subject) == 0;
    return has_one;
}

const struct row_group *opam_catalog_match(const struct catalog *side,
                                           const struct catalog *catalog, size_t subject,
                                           struct error *error)
{
    const char *name = catalog->groups[subject].subject;
    const size_t index =
        both_have_one_subject(side, catalog) ? 0 : opam_names_find(&side->subjects, name);
    if (index != NOT_FOUND)
        return &side->groups[index];
    opam_error_set(error, "%s: no row has the subject \"%.60s\"", side->headers[0]->file, name);
    return NULL;
}

void opam_catalog_warn_of_unmatched(const struct catalog *side, const struct catalog *catalog,
                                    const struct warnings *warnings)
{
    const struct row_group *first = NULL;
    size_t others = 0;
    for (size_t i = 0; i < side->count && !both_have_one_subject(side, catalog); i++) {
        if (opam_names_find(&catalog->subjects, side->groups[i].subject) != NOT_FOUND)
            continue;
        others += first != NULL;
        first = first ? first : &side->groups[i];
    }
    if (first)
        opam_warn(warnings, "%s:%zu: no task has the subject \"%.60s\", so its rows are not used%s",
                  first->rows->header->file, first->rows->line, first->subject,
                  others > 0 ? opam_phrase(", nor those of %zu more", others).text : "");
}
