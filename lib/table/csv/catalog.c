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

enum { SAMPLE_ROWS = 2048 };

struct catalog_loader {
    struct catalog *catalog;
    const char *default_subject;
    row_filter *filter;
    const struct header *header;
    size_t rows, filled_count; /* under it, so far */
};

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
    struct header *header = row->header;
    if (header != loader->header && !add_header(catalog, header, error))
        return false;
    loader->rows = header == loader->header ? loader->rows + 1 : 1;
    /* The first rows, and the first to fill each column, show what the columns are. */
    const bool may_spool = loader->rows > SAMPLE_ROWS &&
                           header->filled_count == loader->filled_count &&
                           header->schema.may_spool && header->schema.may_spool(row);
    loader->header = header;
    loader->filled_count = header->filled_count;
    const char *subject = cell_text(row, FIELD_SUBJECT);
    return opam_catalog_add(catalog, subject[0] ? subject : loader->default_subject, row, may_spool,
                            loader->filter, error);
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

void opam_catalog_free(struct catalog *catalog)
{
    for (size_t i = 0; i < catalog->count; i++)
        free(catalog->groups[i].rows);
    free(catalog->groups);
    free(catalog->headers);
    free(catalog->extents);
    opam_spool_free(&catalog->spool);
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
