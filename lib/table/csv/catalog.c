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

static struct row_group *group_of(struct catalog *catalog, const char *subject)
{
    if (!RESERVE(catalog->groups, catalog->capacity, catalog->count + 1))
        return NULL;
    const size_t index = opam_names_add(&catalog->subjects, subject);
    if (index == NOT_FOUND)
        return NULL;
    if (index == catalog->count)
        catalog->groups[catalog->count++] =
            (struct row_group){.subject = catalog->subjects.text[index]};
    return &catalog->groups[index];
}

static bool add_row(void *context, const struct row *row, struct error *error)
{
    struct catalog_loader *loader = context;
    struct catalog *catalog = loader->catalog;
    if (row->header != loader->header) {
        if (!RESERVE(catalog->headers, catalog->header_capacity, catalog->header_count + 1))
            return FAIL_MEMORY(error);
        catalog->headers[catalog->header_count++] = loader->header = row->header;
    }
    const char *subject = cell_text(row, FIELD_SUBJECT);
    struct row_group *group = group_of(catalog, subject[0] ? subject : loader->default_subject);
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
    catalog->origins = (struct line_origins){0};
    return opam_read_table(file, name, schema, &catalog->arena, add_row, &loader, error);
}

void opam_catalog_free(struct catalog *catalog)
{
    for (size_t i = 0; i < catalog->count; i++)
        free(catalog->groups[i].rows);
    free(catalog->groups);
    free(catalog->headers);
    opam_names_free(&catalog->subjects);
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

const struct row_group *opam_catalog_match(const struct catalog *side,
                                           const struct catalog *catalog, size_t subject,
                                           struct error *error)
{
    const char *name = catalog->groups[subject].subject;
    const size_t index =
        side->count == 1 && catalog->count == 1 ? 0 : opam_names_find(&side->subjects, name);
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
    for (size_t i = 0; i < side->count && !(side->count == 1 && catalog->count == 1); i++) {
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
