#include "bin/sim/experiments.h"

#include <string.h>

bool experiments_open(struct experiments *all, const struct subject *subject,
                      const struct catalog *fronts, struct error *error)
{
    const struct row_group *rows = opam_subject_rows(subject, fronts, error);
    if (!rows)
        return false;
    *all = (struct experiments){subject, &fronts->label_titles, .left = rows->count, *rows};
    all->rest = ARENA_COPY(&all->arena, rows->rows, rows->count);
    all->current.rows = ARENA_NEW(&all->arena, struct row, rows->count);
    return !all->arena.failed || FAIL_MEMORY(error);
}

static bool same_labels(const struct row *a, const struct row *b, size_t count)
{
    for (size_t label = 0; label < count; label++)
        if (strcmp(row_label(a, label), row_label(b, label)) != 0)
            return false;
    return true;
}

const struct row_group *experiments_next(struct experiments *all, struct cli *cli)
{
    const struct row first = all->rest[0];
    const size_t count = all->left;
    all->left = all->current.count = 0;
    for (size_t i = 0; i < count; i++) {
        if (same_labels(&first, &all->rest[i], all->titles->count))
            all->current.rows[all->current.count++] = all->rest[i];
        else
            all->rest[all->left++] = all->rest[i];
    }
    /* A label that the front leaves empty may be the subject's, and --label overrides both. */
    for (size_t label = 0; label < all->titles->count; label++)
        opam_set_label(cli->table, all->titles->text[label], "");
    opam_set_subject_labels(cli->table, all->subject);
    for (size_t label = 0; label < all->titles->count; label++)
        if (row_label(&first, label)[0])
            opam_set_label(cli->table, all->titles->text[label], row_label(&first, label));
    cli_label(cli, cli->table);
    return &all->current;
}
