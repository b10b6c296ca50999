#include "table/results/results.h"

#include <stdlib.h>
#include <string.h>

#include "table/csv/catalog.h"
#include "table/csv/cell.h"

enum label_field { LABEL_SUBJECT, LABEL_METHOD, LABEL_RUN, LABEL_COUNT };

struct result_row {
    size_t run, line;
};

/* One file's reading. Its fields are the objectives, the figures, and then the labels, so that a
 * column that was asked for is never taken for a label. */
struct results_loader {
    struct results *results;
    const struct warnings *warnings;
    struct column_spec specs[2 + MAX_CRITERIA + LABEL_COUNT];
    size_t first_label;
    size_t fields[MAX_CRITERIA]; /* of the criteria that are read */
    const struct header *header;
    const char *default_subject;
    size_t label_lines[LABEL_COUNT][2]; /* the last line that has the label, and that lacks it */
    char *key;
    size_t key_capacity;
    /* Numbers wait as text, since only a later row may tell what the comma in -11,070 means. */
    size_t first_row;
    const char **texts;
    size_t text_count, text_capacity;
    struct arena arena;
};

static struct schema build_schema(struct results_loader *loader)
{
    static const struct column_spec labels[LABEL_COUNT] = {
        [LABEL_SUBJECT] = {"subject", COLUMN_TEXT, false, "problem"},
        [LABEL_METHOD] = {"method", COLUMN_TEXT, false, "algorithm"},
        [LABEL_RUN] = {"run", COLUMN_TEXT, false, "runid seed"},
    };
    const struct criteria *const lists[] = {&loader->results->objectives,
                                            &loader->results->figures};
    size_t count = 0;
    for (size_t list = 0; list < COUNT_OF(lists); list++)
        for (size_t i = 0; i < lists[list]->count; i++)
            loader->specs[count++] = (struct column_spec){
                opam_arena_text(&loader->arena, lists[list]->items[i].name), COLUMN_NUMBER};
    loader->first_label = count;
    memcpy(&loader->specs[count], labels, sizeof labels);
    return (struct schema){loader->specs, count + LABEL_COUNT, .header_may_change = true};
}

static size_t count_present(const struct header *header, size_t first, size_t count)
{
    size_t present = 0;
    for (size_t field = first; field < first + count; field++)
        present += header_has(header, field);
    return present;
}

/* Figures that were asked for by name come first, then fronts, and then any figures. */
static bool holds_fronts(const struct results *results, const struct header *header)
{
    const size_t objectives = count_present(header, 0, results->objectives.count);
    const size_t figures = count_present(header, results->objectives.count, results->figures.count);
    if (figures > 0 && figures == results->figures.count && !results->any_figures)
        return false;
    return results->objectives.count > 0 && (objectives == 2 || figures == 0);
}

static size_t field_named(const struct results_loader *loader, const char *name)
{
    size_t field = 0;
    while (strcmp(loader->specs[field].name, name) != 0)
        field++;
    return field;
}

static bool find_criteria(struct results_loader *loader, struct error *error)
{
    struct results *results = loader->results;
    const struct header *header = loader->header;
    const bool first_table = results->row_count == 0;
    if (first_table)
        results->has_fronts = holds_fronts(results, header);
    struct criteria *criteria = results->has_fronts ? &results->objectives : &results->figures;
    const bool may_lack = first_table && !results->has_fronts && results->any_figures;
    size_t found = 0;
    for (size_t i = 0; i < criteria->count; i++) {
        const size_t field = field_named(loader, criteria->items[i].name);
        if (header_has(header, field)) {
            loader->fields[found] = field;
            criteria->items[found++] = criteria->items[i];
        } else if (!may_lack) {
            return FAIL(error, "%s:%zu: the header has no column \"%.60s\"%s", header->file,
                        header->line, criteria->items[i].name,
                        !first_table          ? ", which the first table has"
                        : results->has_fronts ? "; name the objectives with --objectives"
                                              : "");
        }
    }
    criteria->count = found;
    return true;
}

static const char *label_of(const struct results_loader *loader, const struct row *row,
                            enum label_field label, const char *fallback)
{
    const char *text = cell_text(row, loader->first_label + label);
    return text[0] ? text : fallback;
}

static size_t find_subject(struct results *results, const char *name)
{
    const size_t known = results->subject_names.count;
    if (!RESERVE(results->subjects, results->subject_capacity, known + 1))
        return NOT_FOUND;
    const size_t subject = opam_names_add(&results->subject_names, name);
    if (subject == known)
        results->subjects[subject] = (struct result_subject){results->subject_names.text[subject]};
    return subject;
}

/* Without a `run` column, a method's points are one run, and each row of figures is its own. */
static struct result_run *find_run(struct results_loader *loader, const struct row *row)
{
    struct results *results = loader->results;
    const struct number_text ordinal =
        integer_text(results->has_fronts ? 1 : (int64_t)results->row_count + 1);
    const size_t field = loader->first_label + LABEL_RUN;
    const char *name = header_has(row->header, field) ? cell_text(row, field) : ordinal.text;
    const size_t subject =
        find_subject(results, label_of(loader, row, LABEL_SUBJECT, loader->default_subject));
    const size_t method =
        opam_names_add(&results->method_names, label_of(loader, row, LABEL_METHOD, "listed"));
    const size_t known = results->run_keys.count;
    if (subject == NOT_FOUND || method == NOT_FOUND ||
        !RESERVE(loader->key, loader->key_capacity, strlen(name) + DECIMAL_TEXT_SIZE) ||
        !RESERVE(results->runs, results->run_capacity, known + 1))
        return NULL;
    (void)snprintf(loader->key, loader->key_capacity, "%zu,%zu:%s", subject, method, name);
    const size_t number = opam_names_add(&results->run_keys, loader->key);
    if (number == known)
        results->runs[number] = (struct result_run){
            subject, method, number, strchr(results->run_keys.text[number], ':') + 1};
    return number == NOT_FOUND ? NULL : &results->runs[number];
}

/* Keeps the message as the subject's refusal, unless it has one. */
static bool refuse(struct results *results, const struct result_run *run, struct error *error)
{
    struct result_subject *subject = &results->subjects[run->subject];
    if (!subject->refusal)
        subject->refusal = opam_arena_text(&results->arena, error->message);
    return subject->refusal || FAIL_MEMORY(error);
}

/* Merged cells and rows of totals leave gaps in a column of labels. */
static void warn_of_doubts(const struct results_loader *loader)
{
    const struct header *header = loader->header;
    if (header->unfinished_line || header->overlong_line)
        opam_warn(loader->warnings, "%s:%zu: this row is not as long as the others; check it",
                  header->file, max_size(header->unfinished_line, header->overlong_line));
    for (enum label_field label = 0; label < LABEL_COUNT; label++) {
        const size_t *lines = loader->label_lines[label];
        if (lines[0] > header->line && lines[1] > header->line)
            opam_warn(loader->warnings,
                      "%s:%zu: %s: empty here but not on line %zu, so the row is counted apart",
                      header->file, lines[1], loader->specs[loader->first_label + label].name,
                      lines[0]);
    }
}

/* Reads the numbers that waited for the end of their table. */
static bool finish_table(struct results_loader *loader, struct error *error)
{
    struct results *results = loader->results;
    const struct header *header = loader->header;
    const size_t width = criteria_read(results)->count;
    const char **cells = ARENA_NEW(&loader->arena, const char *, header->count);
    if (!cells || !RESERVE(results->values, results->value_capacity, results->row_count * width))
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < loader->text_count; i++) {
        const struct result_row *row = &results->rows[loader->first_row + i / width];
        const size_t field = loader->fields[i % width];
        cells[header->columns[field]] = loader->texts[i];
        double *value = &results->values[loader->first_row * width + i];
        *value = 0;
        if (!opam_cell_real(&(struct row){header, row->line, cells}, field, value, error) &&
            !refuse(results, &results->runs[row->run], error))
            return false;
    }
    warn_of_doubts(loader);
    loader->first_row = results->row_count;
    loader->text_count = 0;
    return true;
}

static bool add_row(void *context, const struct row *row, struct error *error)
{
    struct results_loader *loader = context;
    struct results *results = loader->results;
    if (loader->header != row->header) {
        if (loader->header && !finish_table(loader, error))
            return false;
        loader->header = row->header;
        if (!find_criteria(loader, error))
            return false;
    }
    for (enum label_field label = 0; label < LABEL_COUNT; label++)
        loader->label_lines[label][!label_of(loader, row, label, NULL)] = row->line;
    const size_t width = criteria_read(results)->count;
    struct result_run *run = find_run(loader, row);
    if (!run || !RESERVE(results->rows, results->row_capacity, results->row_count + 1) ||
        !RESERVE(loader->texts, loader->text_capacity, loader->text_count + width))
        return FAIL_MEMORY(error);
    results->rows[results->row_count++] = (struct result_row){run->number, row->line};
    for (size_t i = 0; i < width; i++)
        loader->texts[loader->text_count++] =
            opam_arena_text(&loader->arena, cell_text(row, loader->fields[i]));
    if (loader->arena.failed)
        return FAIL_MEMORY(error);
    if (++run->row_count == 1 || results->has_fronts)
        return true;
    (void)CELL_FAIL(row, loader->first_label + LABEL_RUN, error,
                    "run \"%.60s\" of \"%.60s\" is there twice; a comparison takes one row a run",
                    run->name, results->method_names.text[run->method]);
    return refuse(results, run, error);
}

bool opam_read_results(struct results *results, FILE *file, const char *path,
                       const struct warnings *warnings, struct error *error)
{
    struct results_loader loader = {results, warnings, .first_row = results->row_count};
    const struct schema schema = build_schema(&loader);
    loader.default_subject = opam_default_subject(path, &loader.arena);
    const bool ok = (!loader.arena.failed || FAIL_MEMORY(error)) &&
                    opam_read_table(file, path ? path : "stdin", schema, &loader.arena, add_row,
                                    &loader, error) &&
                    finish_table(&loader, error);
    free(loader.key);
    free(loader.texts);
    opam_arena_free(&loader.arena);
    return ok;
}

static int compare_runs(const void *left, const void *right)
{
    const struct result_run *a = left;
    const struct result_run *b = right;
    return ORDER_BY(COMPARE(a->subject, b->subject),
                    ORDER_BY(COMPARE(a->method, b->method), COMPARE(a->number, b->number)));
}

bool opam_group_results(struct results *results, struct error *error)
{
    const size_t width = criteria_read(results)->count;
    struct result_run *runs = results->runs;
    const size_t run_count = results->run_keys.count;
    double *values = ARENA_NEW(&results->arena, double, results->row_count *width);
    if (!values)
        return FAIL_MEMORY(error);
    /* Each run's values are filled from their end, which leaves its pointer at their start. */
    for (size_t i = 0; i < run_count; i++)
        runs[i].values = values += runs[i].row_count * width;
    for (size_t i = results->row_count; i-- > 0;) {
        struct result_run *run = &runs[results->rows[i].run];
        run->values -= width;
        memcpy(run->values, &results->values[i * width], width * sizeof *values);
    }
    qsort(runs, run_count, sizeof *runs, compare_runs);
    for (size_t i = run_count; i-- > 0;) {
        results->subjects[runs[i].subject].runs = &runs[i];
        results->subjects[runs[i].subject].run_count++;
    }
    return true;
}

void opam_results_free(struct results *results)
{
    opam_names_free(&results->subject_names);
    opam_names_free(&results->method_names);
    opam_names_free(&results->run_keys);
    free(results->subjects);
    free(results->runs);
    free(results->rows);
    free(results->values);
    opam_arena_free(&results->arena);
    *results = (struct results){0};
}
