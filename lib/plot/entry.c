#include "plot/entry.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "model/system.h"
#include "table/csv/cell.h"

/* Some are here only so that they are not taken for misspellings of others. */
static const struct column_spec specs[IN_COUNT] = {
    [IN_SUBJECT] = {"subject", COLUMN_TEXT},
    [IN_METHOD] = {"method", COLUMN_TEXT},
    [IN_RUN] = {"run", COLUMN_TEXT},
    [IN_SOLUTION] = {"solution", COLUMN_TEXT},
    [IN_SEQUENCE] = {"sequence", COLUMN_TEXT},
    [IN_TASK] = {"task", COLUMN_TEXT, .aliases = "taskname name"},
    [IN_TYPE] = {"type", COLUMN_TEXT},
    [IN_JOB] = {"job", COLUMN_NUMBER},
    [IN_STATE] = {"state", COLUMN_TEXT},
    [IN_CORE] = {"core", COLUMN_NUMBER},
    [IN_RANK] = {"rank", COLUMN_NUMBER},
    [IN_RESOURCE] = {"resource", COLUMN_TEXT, .aliases = "resources"},
    [IN_CAUSE] = {"cause", COLUMN_TEXT},
    [IN_SOURCE] = {"source", COLUMN_TEXT},
    [IN_LIMITED_BY] = {"limited_by", COLUMN_TEXT},
    [IN_START] = {"start", COLUMN_TIME},
    [IN_END] = {"end", COLUMN_TIME},
    [IN_ARRIVAL] = {"arrival", COLUMN_TIME},
    [IN_DEADLINE] = {"deadline", COLUMN_TIME},
    [IN_TIME] = {"time", COLUMN_TIME},
    [IN_END_TO_END] = {"end_to_end", COLUMN_TIME, .tentative = true},
    [IN_CHAIN_TIME] = {"chain_time", COLUMN_TIME, .tentative = true},
    [IN_WCET] = {"wcet", COLUMN_TIME,
                 .aliases = "wcetmax executiontime exectime measuredwcet runtime c"},
    [IN_MAX_WCET] = {"max_wcet", COLUMN_TIME},
    [IN_MARGIN] = {"margin", COLUMN_TIME},
    [IN_RESPONSE_BOUND] = {"response_bound", COLUMN_TIME},
    [IN_MISSES] = {"misses", COLUMN_NUMBER},
    [IN_MIN_MARGIN] = {"min_margin", COLUMN_TIME},
    [IN_MEDIAN_MARGIN] = {"median_margin", COLUMN_TIME},
    [IN_MEAN_MARGIN] = {"mean_margin", COLUMN_TIME},
    [IN_MAX_MARGIN] = {"max_margin", COLUMN_TIME},
    [IN_FS] = {"fs", COLUMN_NUMBER},
    [IN_FC] = {"fc", COLUMN_NUMBER},
    [IN_HARD_MISSES] = {"hard_misses", COLUMN_NUMBER},
    [IN_PICKED] = {"picked", COLUMN_TEXT},
    [IN_VERDICT] = {"verdict", COLUMN_TEXT},
    [IN_INDICATOR] = {"indicator", COLUMN_TEXT},
    [IN_A] = {"a", COLUMN_TEXT},
    [IN_B] = {"b", COLUMN_TEXT},
    [IN_A12] = {"a12", COLUMN_NUMBER},
    [IN_P_HOLM] = {"p_holm", COLUMN_NUMBER},
    [IN_BETTER] = {"better", COLUMN_TEXT},
    [IN_COLUMN] = {"column", COLUMN_TEXT, .tentative = true},
    [IN_MEAN] = {"mean", COLUMN_NUMBER, .tentative = true},
    [IN_LOW] = {"low", COLUMN_NUMBER, .tentative = true},
    [IN_HIGH] = {"high", COLUMN_NUMBER, .tentative = true},
    [IN_MEAN_RANK] = {"mean_rank", COLUMN_NUMBER, .tentative = true},
    [IN_P] = {"p", COLUMN_NUMBER, .tentative = true},
    [IN_CRITICAL_DIFFERENCE] = {"critical_difference", COLUMN_NUMBER, .tentative = true},
    [IN_SUBJECTS] = {"subjects", COLUMN_NUMBER, .tentative = true},
    [IN_ARRIVALS] = {"arrivals", COLUMN_TEXT},
    [IN_TASKS] = {"tasks", COLUMN_TEXT},
};

#define SET(field) ((uint64_t)1 << IN_##field)
#define FIGURES (SET(MISSES) | SET(MIN_MARGIN) | SET(MEDIAN_MARGIN) | SET(MAX_MARGIN))

const struct chosen_columns usual_columns = {
    6, {"hv", "gd_plus", "igd_plus", "spread", "seconds", "peak_kb"}};

/* A table is of the first kind whose `required` columns it has, along with one of its `numbers`. */
static const struct kind {
    const char *name;
    uint64_t required, numbers;
    uint64_t filled; /* may not be blank */
} kinds[] = {
    [TABLE_SLICES] = {"slices", SET(TASK) | SET(START) | SET(END),
                      SET(JOB) | SET(STATE) | SET(CORE) | SET(START) | SET(END) | SET(ARRIVAL) |
                          SET(DEADLINE),
                      SET(START) | SET(END)},
    [TABLE_FRONTS] = {"fronts", SET(FS) | SET(FC),
                      SET(FS) | SET(FC) | SET(HARD_MISSES) | SET(PICKED), SET(FS) | SET(FC)},
    [TABLE_BOUNDS] = {"bounds", SET(TASK) | SET(RESPONSE_BOUND), SET(MARGIN)},
    [TABLE_JOBS] = {"jobs", SET(TASK) | SET(MARGIN), SET(JOB) | SET(MARGIN) | SET(ARRIVAL),
                    SET(MARGIN)},
    [TABLE_TASK_FIGURES] = {"task figures", SET(TASK) | SET(MIN_MARGIN), FIGURES},
    [TABLE_TYPE_FIGURES] = {"type figures", SET(TYPE) | SET(MIN_MARGIN), FIGURES},
    [TABLE_CAUSES] = {"causes", SET(TASK) | SET(CAUSE) | SET(TIME),
                      SET(CAUSE) | SET(TIME) | SET(DEADLINE) | SET(END_TO_END) | SET(CHAIN_TIME)},
    [TABLE_HEADROOM] = {"headroom", SET(TASK) | SET(WCET) | SET(MAX_WCET) | SET(LIMITED_BY),
                        SET(WCET) | SET(MAX_WCET), SET(WCET)},
    [TABLE_RANKS] = {"ranks", SET(METHOD) | SET(MEAN_RANK),
                     SET(MEAN_RANK) | SET(P) | SET(CRITICAL_DIFFERENCE) | SET(SUBJECTS),
                     SET(MEAN_RANK)},
    [TABLE_SUMMARY] = {"summaries", SET(COLUMN) | SET(MEAN), SET(MEAN) | SET(LOW) | SET(HIGH),
                       SET(MEAN)},
    [TABLE_COMPARISON] = {"comparisons", SET(INDICATOR) | SET(A) | SET(B), SET(A12)},
    [TABLE_MEASURES] = {"indicators"},
};

/* How long to wait for a number that tells whether the comma in -11,070 marks decimals. */
enum { MOST_HELD_ROWS = 100000 };

struct entry_reader {
    entry_function *take;
    void *context;
    struct arena arena;
    const struct chosen_columns *columns;
    struct column_spec
        specs[IN_COUNT + MOST_COLUMNS]; /* with the chosen columns that are none of ours */
    size_t chosen_fields[MOST_COLUMNS];
    const struct kind *kind;
    struct row *held;
    size_t held_count, held_capacity;
};

const char *field_name(enum field field)
{
    return specs[field].name;
}

const char *table_kind_name(enum table_kind kind)
{
    return kinds[kind].name;
}

static const struct kind *recognise(const struct entry_reader *reader, const struct header *header,
                                    struct error *error)
{
    bool has_measure = false;
    for (size_t i = 0; i < reader->columns->count; i++)
        has_measure |= header_has(header, reader->chosen_fields[i]);
    if (has_measure && reader->columns->by_user)
        return &kinds[TABLE_MEASURES];
    uint64_t present = 0;
    for (size_t field = 0; field < IN_COUNT; field++)
        present |= (uint64_t)header_has(header, field) << field;
    for (size_t i = 0; i < COUNT_OF(kinds); i++)
        if ((kinds[i].required & ~present) == 0 && (kinds[i].numbers & present) != 0)
            return &kinds[i];
    if (has_measure)
        return &kinds[TABLE_MEASURES];
    if (reader->columns->by_user) {
        opam_error_set(error, "--columns: %s has no column \"%.60s\"", header->file,
                       reader->columns->names[0]);
        return NULL;
    }
    opam_error_set(error, "%s:%zu: %s", header->file, header->line,
                   present & (SET(WCET) | SET(ARRIVALS))
                       ? "tasks and arrivals must be simulated first: pipe them through opam-sim "
                         "for margins, or opam-sim --by slice for a schedule"
                   : present & SET(INDICATOR)
                       ? "this table of tests has no picture; draw opam-metrics --ranks"
                       : "nothing to draw: the header has no task with start and end, a margin, a "
                         "cause or max_wcet (from opam-sim or opam-rta), no fs and fc (from "
                         "opam-coevo), and no indicator such as hv (from opam-metrics); --columns "
                         "draws any others");
    return NULL;
}

/* opam_cell_time() refuses a negative time, so a margin's sign is taken off first. */
static bool read_time(const struct row *row, size_t field, double *value, struct error *error)
{
    const char **cell = &row->cells[row->header->columns[field]];
    const bool is_margin = field >= IN_MARGIN;
    const bool negative = is_margin && (*cell)[0] == '-' && is_digit((*cell)[1]);
    struct decimal time = {.digits = -1};
    *cell += negative;
    const bool ok = opam_cell_time(row, field, &time, error);
    *cell -= negative;
    if (ok && time.digits >= 0)
        *value = (negative ? -1 : 1) * opam_decimal_to_double(time);
    return ok;
}

/* Leaves the value as it is when the cell is blank. */
static bool read_number(const struct row *row, size_t field, double *value, struct error *error)
{
    static const char *const states[] = {"running", "blocked", "spinning", "waiting", NULL};
    static const char *const causes[] = {"own",  "wait",       "jitter", "blocking",
                                         "spin", "preemption", NULL};
    if (field == IN_MAX_WCET && strcmp(cell_text(row, field), "inf") == 0) {
        *value = INFINITY;
        return true;
    }
    if (spec_of(row, field)->kind == COLUMN_TIME)
        return read_time(row, field, value, error);
    if (opam_cell_is_blank(row, field))
        return true;
    bool ok = false;
    if (field == IN_STATE || field == IN_CAUSE) {
        size_t choice = 0;
        ok = opam_cell_choice(row, field, field == IN_STATE ? states : causes, &choice, error);
        *value = (double)choice + (field == IN_CAUSE ? DRAWN_OWN : 0);
    } else if (field == IN_PICKED) {
        bool picked = false;
        ok = opam_cell_flag(row, field, &picked, error);
        *value = picked;
    } else if (field == IN_JOB || field == IN_CORE || field == IN_MISSES) {
        const int64_t most = field == IN_CORE ? MAX_CORES - 1 : field == IN_JOB ? INT32_MAX : NEVER;
        int64_t count = 0;
        ok = opam_cell_integer(row, field, 0, most, &count, error);
        *value = (double)count;
    } else if (opam_cell_real(row, field, value, error)) {
        /* Sums and ratios of such numbers stay finite. */
        ok = *value == 0 || fabs(log10(fabs(*value))) <= 150 ||
             CELL_FAIL(row, field, error, "%.60s is past the limits of 1e-150 to 1e150",
                       cell_text(row, field));
    }
    return ok;
}

static bool read_labels(const struct row *row, struct entry *entry, struct error *error)
{
    entry->label_count = 0;
    for (size_t column = 0; column < row->header->count; column++) {
        const char *title = row->header->titles[column];
        if (strncmp(title, "label_", strlen("label_")) != 0 || !row->cells[column][0])
            continue;
        const struct entry_label label = {title + strlen("label_"), row->cells[column]};
        if (strcmp(label.name, "method") == 0)
            entry->text[IN_METHOD] = label.value;
        else if (entry->label_count < MOST_LABELS)
            entry->labels[entry->label_count++] = label;
        else
            return FAIL(error, "a picture has room for at most %d labels", MOST_LABELS);
    }
    return true;
}

static bool read_measures(const struct entry_reader *reader, const struct row *row,
                          struct entry *entry, struct error *error)
{
    entry->columns = reader->columns;
    for (size_t i = 0; entry->kind == TABLE_MEASURES && i < reader->columns->count; i++) {
        entry->measures[i] = NAN;
        if (header_has(row->header, reader->chosen_fields[i]) &&
            !read_number(row, reader->chosen_fields[i], &entry->measures[i], error))
            return false;
        entry->measures[i] = isinf(entry->measures[i]) ? NAN : entry->measures[i];
    }
    return true;
}

static bool read_entry(const struct entry_reader *reader, const struct row *row,
                       struct entry *entry, struct error *error)
{
    const struct kind *kind = reader->kind;
    entry->kind = (enum table_kind)(kind - kinds);
    for (enum field field = 0; field < IN_COUNT; field++) {
        entry->text[field] = cell_text(row, field);
        entry->number[field] = NAN;
        if ((kind->numbers >> field & 1) && header_has(row->header, field) &&
            !read_number(row, field, &entry->number[field], error))
            return false;
        if ((kind->filled >> field & 1) && isnan(entry->number[field]))
            return CELL_FAIL(row, field, error, "a number is needed here");
    }
    /* Blank figures mean no jobs; otherwise the median would pass for the least. */
    if (isnan(entry->number[IN_MIN_MARGIN]) &&
        !isnan(fmin(entry->number[IN_MEDIAN_MARGIN], entry->number[IN_MAX_MARGIN])))
        return CELL_FAIL(row, IN_MIN_MARGIN, error, "a number is needed here");
    if (isnan(entry->number[IN_CAUSE]) && !isnan(entry->number[IN_TIME]))
        return CELL_FAIL(row, IN_CAUSE, error, "a time needs its cause");
    if (entry->number[IN_WCET] == 0)
        return CELL_FAIL(row, IN_WCET, error, "must be above 0");
    if (entry->number[IN_END] < entry->number[IN_START])
        return CELL_FAIL(row, IN_END, error, "%.60s is before the start, %.60s",
                         entry->text[IN_END], entry->text[IN_START]);
    return read_labels(row, entry, error) && read_measures(reader, row, entry, error);
}

static bool pass_on_held_rows(struct entry_reader *reader, struct error *error)
{
    struct entry entry;
    for (size_t i = 0; i < reader->held_count; i++)
        if (!read_entry(reader, &reader->held[i], &entry, error) ||
            !reader->take(reader->context, &entry, error))
            return false;
    reader->held_count = 0;
    return true;
}

/* A row that cannot be read yet is held, with those after it, until the decimal mark is known. */
static bool take_row(void *context, const struct row *row, struct error *error)
{
    struct entry_reader *reader = context;
    if (!reader->kind)
        reader->kind = recognise(reader, row->header, error);
    if (!reader->kind)
        return false;
    struct entry entry;
    if (reader->held_count == 0 && read_entry(reader, row, &entry, error))
        return reader->take(reader->context, &entry, error);
    if (!RESERVE(reader->held, reader->held_capacity, reader->held_count + 1) ||
        !opam_row_keep(&reader->held[reader->held_count++], row, &reader->arena))
        return FAIL_MEMORY(error);
    const bool settled = row->header->has_decimal_comma || row->header->has_decimal_point;
    return (!settled && reader->held_count < MOST_HELD_ROWS) || pass_on_held_rows(reader, error);
}

static struct schema choose_schema(struct entry_reader *reader)
{
    struct schema schema = {memcpy(reader->specs, specs, sizeof specs), IN_COUNT};
    for (size_t i = 0; i < reader->columns->count; i++) {
        size_t field = 0;
        while (field < schema.count &&
               !opam_same_title(schema.specs[field].name, reader->columns->names[i]))
            field++;
        if (field == schema.count)
            reader->specs[schema.count++] =
                (struct column_spec){reader->columns->names[i], COLUMN_NUMBER, .tentative = true};
        reader->chosen_fields[i] = field;
    }
    return schema;
}

bool entries_read(FILE *file, const char *name, const struct chosen_columns *columns,
                  entry_function *take, void *context, struct error *error)
{
    struct entry_reader reader = {.take = take, .context = context, .columns = columns};
    const bool ok = opam_read_table(file, name, choose_schema(&reader), &reader.arena, take_row,
                                    &reader, error) &&
                    pass_on_held_rows(&reader, error);
    free(reader.held);
    opam_arena_free(&reader.arena);
    return ok;
}
