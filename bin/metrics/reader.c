/* Reads tables of fronts or figures into results. */
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "base/text.h"
#include "bin/metrics/results.h"
#include "table/csv/catalog.h"
#include "table/csv/cell.h"

enum result_key { KEY_SUBJECT, KEY_METHOD, KEY_RUN, KEY_SOLUTION, KEY_COUNT };
enum { ROWS_A_STEP = 4096 };

static const char schedulable[] = "schedulable";

/* A number such as -11,070, whose mark only a later row may explain. */
struct unsettled {
    size_t row, field;
    const char *text;
};

/* One file's reading. Its fields are the objectives, the figures, the weight, and then the keys, so
 * that a column that was asked for is never taken for a key. */
struct loader {
    struct results *results;
    const struct warnings *warnings;
    struct column_spec specs[2 + MAX_CRITERIA + 2 + KEY_COUNT];
    size_t first_key;
    const char *default_subject;
    FILE *file;
    struct progress *progress; /* null if the file's size is unknown */

    /* The table at hand. */
    struct header *header;
    size_t fields[MAX_CRITERIA + 1];                 /* of a row's values */
    size_t label_columns[MAX_LABELS], method_column; /* or NOT_FOUND */
    bool rows_are_runs;
    size_t key_lines[KEY_COUNT][2]; /* the last line that has the key, and that lacks it */
    struct unsettled *unsettled;
    size_t unsettled_count, unsettled_capacity;
    struct arena arena;
};

static struct schema build_schema(struct loader *loader)
{
    static const struct column_spec keys[KEY_COUNT] = {
        [KEY_SUBJECT] = {"subject", COLUMN_TEXT, false, "problem"},
        [KEY_METHOD] = {"method", COLUMN_TEXT, false, "algorithm"},
        [KEY_RUN] = {"run", COLUMN_TEXT, false, "runid seed"},
        [KEY_SOLUTION] = {"solution", COLUMN_TEXT, .tentative = true},
    };
    const struct results *results = loader->results;
    const struct criteria *const lists[] = {&results->objectives, &results->figures};
    size_t count = 0;
    for (size_t list = 0; list < COUNT_OF(lists); list++)
        for (size_t i = 0; i < lists[list]->count; i++)
            loader->specs[count++] = (struct column_spec){
                opam_arena_text(&loader->arena, lists[list]->items[i].name), COLUMN_NUMBER};
    if (results->takes_verdicts)
        loader->specs[count++] = (struct column_spec){schedulable, COLUMN_NUMBER};
    if (results->weight)
        loader->specs[count++] = (struct column_spec){results->weight, COLUMN_NUMBER};
    loader->first_key = count;
    memcpy(&loader->specs[count], keys, sizeof keys);
    return (struct schema){loader->specs, count + KEY_COUNT, .header_may_change = true};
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

/* NOT_FOUND if the table lacks it. */
static size_t field_named(const struct loader *loader, const char *name)
{
    for (size_t field = 0; field < loader->first_key; field++)
        if (header_has(loader->header, field) && opam_same_title(loader->specs[field].name, name))
            return field;
    return NOT_FOUND;
}

static bool find_criteria(struct loader *loader, struct error *error)
{
    struct results *results = loader->results;
    const struct header *header = loader->header;
    const bool first_table = results->row_count == 0;
    if (first_table && results->takes_verdicts && field_named(loader, schedulable) != NOT_FOUND &&
        (results->prefers_verdicts ||
         count_present(header, 0, results->objectives.count + results->figures.count) == 0))
        results->figures = (struct criteria){1, {{"schedulable", true}}};
    else if (first_table)
        results->has_fronts = holds_fronts(results, header);
    struct criteria *criteria = results->has_fronts ? &results->objectives : &results->figures;
    const bool may_lack = first_table && !results->has_fronts && results->any_figures;
    size_t found = 0;
    for (size_t i = 0; i < criteria->count; i++) {
        loader->fields[found] = field_named(loader, criteria->items[i].name);
        if (loader->fields[found] != NOT_FOUND)
            criteria->items[found++] = criteria->items[i];
        else if (!may_lack)
            return FAIL(error, "the header has no column \"%.60s\"%s", criteria->items[i].name,
                        !first_table           ? ", which the first table has"
                        : !results->has_fronts ? ""
                        : results->any_figures
                            ? "; name the objectives with --objectives, or figures with --columns"
                            : "; name the objectives with --objectives");
    }
    criteria->count = found;
    /* A subject has one verdict, so a second is from another experiment. */
    loader->rows_are_runs = !results->has_fronts &&
                            !header_has(header, loader->first_key + KEY_RUN) &&
                            !(header_has(header, loader->first_key + KEY_SUBJECT) &&
                              field_named(loader, schedulable) != NOT_FOUND);
    return !results->weight ||
           (loader->fields[found] = field_named(loader, results->weight)) != NOT_FOUND ||
           FAIL(error, "the header has no column \"%.60s\" for --weight", results->weight);
}

static bool find_labels(struct loader *loader, struct error *error)
{
    struct result_labels *labels = &loader->results->labels;
    const struct header *header = loader->header;
    loader->method_column = NOT_FOUND;
    for (size_t label = 0; label < MAX_LABELS; label++)
        loader->label_columns[label] = NOT_FOUND;
    for (size_t column = 0; column < header->count; column++) {
        const char *name = label_name(header->titles[column]);
        if (header->matches[column].kind == TITLE_UNKNOWN &&
            strncasecmp(header->titles[column], "label ", strlen("label ")) == 0)
            opam_warn(loader->warnings,
                      "%s:%zu: column \"%.60s\" is not read; a label's title starts with label_",
                      header->file, header->line, header->titles[column]);
        if (!name || header->matches[column].kind == TITLE_IGNORED)
            continue;
        const bool is_method = opam_same_ignoring_case(name, "method");
        if (!is_method && labels_find(labels, name) == NOT_FOUND) {
            if (labels->count == MAX_LABELS)
                return FAIL(error, "past the limit of %d labels", MAX_LABELS);
            const char *title = opam_arena_text(&labels->arena, header->titles[column]);
            if (!title)
                return FAIL_MEMORY(error);
            labels->titles[labels->count++] = title;
        }
        size_t *place =
            is_method ? &loader->method_column : &loader->label_columns[labels_find(labels, name)];
        if (*place != NOT_FOUND)
            return FAIL(error, "the column \"%.60s\" is there twice", header->titles[column]);
        *place = column;
    }
    return true;
}

/* Merged cells and rows of totals leave gaps in a column of keys. */
static void warn_of_doubts(const struct loader *loader)
{
    const struct header *header = loader->header;
    if (header->unfinished_line || header->overlong_line)
        opam_warn(loader->warnings, "%s:%zu: this row is not as long as the others; check it",
                  header->file, max_size(header->unfinished_line, header->overlong_line));
    for (enum result_key key = 0; key < KEY_SOLUTION; key++) {
        const size_t *lines = loader->key_lines[key];
        if (lines[0] > header->line && lines[1] > header->line)
            opam_warn(loader->warnings,
                      "%s:%zu: %s: empty here but not on line %zu, so the row is counted apart",
                      header->file, lines[1], loader->specs[loader->first_key + key].name,
                      lines[0]);
    }
}

static bool finish_table(struct loader *loader, struct error *error)
{
    struct header *header = loader->header;
    const char **cells = ARENA_NEW(&loader->arena, const char *, header->count);
    if (!cells)
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < loader->unsettled_count; i++) {
        const struct unsettled *number = &loader->unsettled[i];
        const struct result_row *row = &loader->results->rows[number->row];
        cells[header->columns[number->field]] = number->text;
        if (!opam_cell_real(&(struct row){header, row->line, cells}, number->field, &(double){0},
                            error) &&
            !refuse_subject(loader->results, row->subject, error))
            return false;
    }
    loader->unsettled_count = 0;
    warn_of_doubts(loader);
    return true;
}

static bool start_table(struct loader *loader, struct header *header, struct error *error)
{
    if (loader->header && !finish_table(loader, error))
        return false;
    loader->header = header;
    if (find_criteria(loader, error) && find_labels(loader, error))
        return true;
    opam_error_prefix(error, "%s:%zu: ", header->file, header->line);
    return false;
}

/* A spreadsheet may have saved the label 0.5 as 0,5. */
static const char *with_decimal_point(const char *text, char plain[DECIMAL_TEXT_SIZE])
{
    const char *comma = strchr(text, ',');
    const char *end = comma ? opam_decimal_scan(text, ',', &(struct decimal){0}) : NULL;
    if (!end || *end || end - text >= DECIMAL_TEXT_SIZE)
        return text;
    memcpy(plain, text, (size_t)(end - text) + 1);
    plain[comma - text] = '.';
    return plain;
}

static size_t read_labels(const struct loader *loader, const struct row *row)
{
    struct result_labels *labels = &loader->results->labels;
    uint32_t values[MAX_LABELS];
    for (size_t label = 0; label < labels->count; label++) {
        const size_t column = loader->label_columns[label];
        const char *text = column == NOT_FOUND ? "" : row->cells[column];
        char plain[DECIMAL_TEXT_SIZE];
        if (row->header->delimiter != ',')
            text = with_decimal_point(text, plain);
        values[label] = text[0] ? (uint32_t)(numerals_add(&labels->values[label], text) + 1) : 0;
        if (text[0] && values[label] == 0)
            return NOT_FOUND;
    }
    return labels->count == 0 && labels->keys.count > 0 ? 0 : labels_combine(labels, values);
}

/* Most rows have the names of the row above. */
static size_t add_name(struct names *names, uint32_t above, const char *name)
{
    return above < names->count && strcmp(names->text[above], name) == 0
               ? above
               : opam_names_add(names, name);
}

static bool read_keys(struct loader *loader, const struct row *row, struct result_row *keys)
{
    struct results *results = loader->results;
    const char *texts[KEY_COUNT];
    for (enum result_key key = 0; key < KEY_COUNT; key++) {
        texts[key] = cell_text(row, loader->first_key + key);
        if (key == KEY_METHOD && loader->method_column != NOT_FOUND &&
            row->cells[loader->method_column][0])
            texts[key] = row->cells[loader->method_column];
        loader->key_lines[key][!texts[key][0]] = row->line;
    }
    const struct result_row above = results->row_count > 0 ? keys[-1] : (struct result_row){0};
    const bool has_run = header_has(row->header, loader->first_key + KEY_RUN);
    const size_t subject =
        add_name(&results->subjects, above.subject,
                 texts[KEY_SUBJECT][0] ? texts[KEY_SUBJECT] : loader->default_subject);
    const size_t method = add_name(&results->methods, above.method,
                                   texts[KEY_METHOD][0] ? texts[KEY_METHOD] : "listed");
    const size_t run = loader->rows_are_runs
                           ? UNNAMED
                           : numerals_add(&results->runs, has_run ? texts[KEY_RUN] : "1");
    const size_t labels = read_labels(loader, row);
    const size_t solution =
        texts[KEY_SOLUTION][0] ? numerals_add(&results->solutions, texts[KEY_SOLUTION]) : UNNAMED;
    *keys = (struct result_row){(uint32_t)subject, (uint32_t)method,   (uint32_t)run,
                                (uint32_t)labels,  (uint32_t)solution, (uint32_t)row->line};
    return subject != NOT_FOUND && method != NOT_FOUND && run != NOT_FOUND && labels != NOT_FOUND &&
           solution != NOT_FOUND;
}

static bool read_verdict(const struct row *row, size_t field, double *value, struct error *error)
{
    static const char *const words[] = {"yes",    "proved",   "no",       "unknown",
                                        "misses", "attacked", "untested", NULL};
    const char *text = cell_text(row, field);
    const size_t word = opam_find_choice(text, words);
    bool holds = word < 2;
    const bool ok = word != NOT_FOUND ||
                    (!opam_says_nothing(text) && opam_cell_flag(row, field, &holds, error));
    *value = holds;
    return ok ||
           CELL_FAIL(row, field, error, "\"%.60s\" is not a verdict, such as yes or no", text);
}

/* Keeps the cell for another look if its mark could separate thousands, and gives its value. */
static bool defer_number(struct loader *loader, const struct row *row, size_t field, double *value)
{
    const char *text = cell_text(row, field);
    const char *mark = strpbrk(text, row->header->has_decimal_point ? "," : ".,");
    if (!mark || strlen(mark) != 4 || mark - text > 4)
        return false;
    char plain[16];
    memcpy(plain, text, strlen(text) + 1);
    plain[mark - text] = '.';
    *value = strtod(plain, NULL);
    if (RESERVE(loader->unsettled, loader->unsettled_capacity, loader->unsettled_count + 1))
        loader->unsettled[loader->unsettled_count++] = (struct unsettled){
            loader->results->row_count, field, opam_arena_text(&loader->arena, text)};
    else
        loader->arena.failed = true;
    return true;
}

/* The first row tells which columns of figures hold verdicts. */
static bool read_value(struct loader *loader, const struct row *row, size_t index, double *value,
                       struct error *error)
{
    struct results *results = loader->results;
    const size_t field = loader->fields[index];
    const bool is_weight = index == criteria_read(results)->count;
    if (!is_weight && !results->has_fronts) {
        if (results->row_count == 0)
            results->holds_verdicts[index] =
                field == field_named(loader, schedulable) ||
                (!is_digit(cell_text(row, field)[0]) && read_verdict(row, field, value, error));
        if (results->holds_verdicts[index])
            return read_verdict(row, field, value, error);
    }
    return (defer_number(loader, row, field, value) || opam_cell_real(row, field, value, error)) &&
           (!is_weight || *value >= 0 ||
            CELL_FAIL(row, field, error, "a weight is never negative"));
}

static bool add_row(void *context, const struct row *row, struct error *error)
{
    struct loader *loader = context;
    struct results *results = loader->results;
    if (loader->header != row->header && !start_table(loader, row->header, error))
        return false;
    const size_t width = row_width(results);
    const size_t number = results->row_count;
    if (number == MAX_RESULT_ROWS)
        return FAIL(error, "%s: past the limit of %d rows", row->header->file, MAX_RESULT_ROWS);
    if (!RESERVE(results->rows, results->row_capacity, number + 1) ||
        !RESERVE(results->values, results->value_capacity, (number + 1) * width) ||
        !read_keys(loader, row, &results->rows[number]))
        return FAIL_MEMORY(error);
    for (size_t i = 0; i < width; i++) {
        double *value = &results->values[number * width + i];
        *value = 0;
        if (!read_value(loader, row, i, value, error) &&
            !refuse_subject(results, results->rows[number].subject, error))
            return false;
    }
    if (++results->row_count % ROWS_A_STEP == 0 && loader->progress)
        progress_advance(loader->progress, ftello(loader->file) - loader->progress->done);
    return !loader->arena.failed || FAIL_MEMORY(error);
}

bool read_results(struct results *results, FILE *file, const char *path,
                  const struct warnings *warnings, struct progress *progress, struct error *error)
{
    struct loader loader = {results, warnings, .file = file};
    struct stat status;
    if (progress && fstat(fileno(file), &status) == 0 && S_ISREG(status.st_mode)) {
        loader.progress = progress;
        progress_start(progress, (double)status.st_size);
    }
    const struct schema schema = build_schema(&loader);
    loader.default_subject = opam_default_subject(path, &loader.arena);
    const char *name = path ? path : "stdin";
    bool ok = (!loader.arena.failed &&
               RESERVE(results->files, results->file_capacity, results->file_count + 1)) ||
              FAIL_MEMORY(error);
    if (ok)
        results->files[results->file_count++] = (struct result_file){name, results->row_count};
    ok = ok && opam_read_table(file, name, schema, &loader.arena, add_row, &loader, error) &&
         finish_table(&loader, error);
    free(loader.unsettled);
    opam_arena_free(&loader.arena);
    return ok;
}
