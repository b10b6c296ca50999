#include "table/tasks/task_columns.h"

#include <string.h>

#include "base/text.h"
#include "table/tasks/lock_list.h"
#include "table/tasks/setting_lists.h"

enum { MAX_BURST = 1000000 };

static bool read_fault_rate(const struct row *row, size_t field, struct value *value,
                            struct error *error)
{
    return opam_cell_real(row, field, &value->as.real, error) &&
           ((value->as.real >= 0 && value->as.real <= MAX_FAULT_RATE) ||
            CELL_FAIL(row, field, error, "must be from 0 to %g a second", MAX_FAULT_RATE));
}

static bool read_priority_name(const struct row *row, size_t field, struct value *value,
                               struct error *error)
{
    value->as.text = cell_text(row, field);
    return opam_notation_of(row, field) == AS_CMSIS_NAME ||
           CELL_FAIL(row, field, error, "\"%.60s\" is not a name such as osPriorityHigh",
                     value->as.text);
}

/* Both kinds of table have these. */
#define LIST_COLUMNS                                                                               \
    [FIELD_SUBJECT] = {"subject", COLUMN_TEXT},                                                    \
    [FIELD_ARRIVALS] = {"arrivals", COLUMN_TIME_LIST, .rounding = ROUNDED_DOWN},                   \
    [FIELD_DELAYS] = {"delays", COLUMN_TIME_LIST, .tentative = true, .rounding = ROUNDED_DOWN},    \
    [FIELD_EXECUTIONS] = {"executions", COLUMN_TIME_LIST, .tentative = true,                       \
                          .rounding = ROUNDED_DOWN},                                               \
    [FIELD_WAIT_TIMES] = {"wait_times", COLUMN_TIME_LIST, .recent = true,                          \
                          .rounding = ROUNDED_DOWN}

#define KEPT_IN(member)                                                                            \
    .offset = offsetof(struct settings, member), .size = sizeof(((struct settings *)NULL)->member)

static const char *const deadline_types[] = {
    [DEADLINE_HARD] = "hard", [DEADLINE_SOFT] = "soft", NULL};

static const struct column_spec task_specs[TASK_FIELD_COUNT] = {
    LIST_COLUMNS,
    [FIELD_TASK] = {"task", COLUMN_TEXT, true, "taskname name taskid", .identifies = true},
    [FIELD_SEQUENCE] = {"sequence", COLUMN_TEXT, .identifies = true},
    [FIELD_TYPE] = {"type", COLUMN_CHOICE, false, "tasktype kind", .choices = opam_type_names,
                    .read = opam_read_type},
    [FIELD_PRIORITY] = {"priority", COLUMN_INTEGER, false, "taskpriority prioritylevel prio",
                        "pri threadpriority basepriority", .read = opam_read_priority},
    [FIELD_WCET] = {"wcet", COLUMN_TIME, true,
                    "wcetmax executiontimemax exectimemax worstcaseexecutiontime executiontime "
                    "exectime c",
                    "measuredwcet wcetmeasured maxexecutiontime maxexectime maxruntime runtime "
                    "computationtime",
                    .rounding = ROUNDED_UP, .read = opam_read_wcet},
    [FIELD_DEADLINE] = {"deadline", COLUMN_TIME, false,
                        "taskdeadline relativedeadline reldeadline d", "dl due maxlatency",
                        .rounding = ROUNDED_DOWN, .read = opam_read_deadline},
    [FIELD_DEADLINE_TYPE] = {"deadline_type", COLUMN_CHOICE,
                             .usual_titles = "hardsoft softhard hardorsoft",
                             .choices = deadline_types, .read = opam_read_deadline_type},
    [FIELD_PERIOD] = {"period", COLUMN_PERIOD, false, "taskperiod t", "interval cycletime",
                      .rounding = ROUNDED_DOWN, .gives_pace = true},
    [FIELD_RATE] = {"rate_hz", COLUMN_RATE, false, "frequencyhz freqhz", "rate frequency freq",
                    .rounding = ROUNDED_DOWN, .gives_pace = true},
    [FIELD_OFFSET] = {"offset", COLUMN_TIME, false, "taskoffset releaseoffset", "phase",
                      .rounding = ROUNDED_DOWN},
    [FIELD_MIN_GAP] = {"min_interarrival", COLUMN_TIME, false,
                       "minimuminterarrivaltime minimuminterarrival mininterarrivaltime pmin",
                       .rounding = ROUNDED_DOWN, .gives_pace = true},
    [FIELD_MAX_GAP] = {"max_interarrival", COLUMN_TIME, false,
                       "maximuminterarrivaltime maximuminterarrival maxinterarrivaltime pmax",
                       .rounding = ROUNDED_UP},
    [FIELD_RESOURCES] = {"resources", COLUMN_TEXT, false,
                         "resource sharedresources sharedresource dependency",
                         "mutex mutexes locks lock criticalsections criticalsection",
                         .rounding = ROUNDED_UP, .read = opam_read_lock_list},
    [FIELD_TRIGGERS] = {"triggers", COLUMN_TEXT, false, "trigger"},
    [FIELD_CORE] = {"core", COLUMN_INTEGER, .usual_titles = "coreid cpucore cpu cpuid pe processor",
                    .read = opam_read_core},
    [FIELD_PREEMPTIVE] = {"preemptive", COLUMN_FLAG, false, "preemptible preemptable"},
    [FIELD_ABOVE] = {"above", COLUMN_TEXT},
    [FIELD_LOCK_TIME] = {"lock_time", COLUMN_TIME,
                         .usual_titles = "holdtime lockholdtime mutexholdtime", .tentative = true,
                         .rounding = ROUNDED_UP},
    [FIELD_ISR] = {"isr", COLUMN_FLAG, .tentative = true},
    [FIELD_JITTER] = {"jitter", COLUMN_TIME, .usual_titles = "releasejitter", .tentative = true,
                      .rounding = ROUNDED_UP},
    [FIELD_BCET] = {"bcet", COLUMN_TIME,
                    .usual_titles = "wcetmin executiontimemin exectimemin bestcaseexecutiontime",
                    .tentative = true, .rounding = ROUNDED_DOWN, .may_be_off_grid = true},
    [FIELD_THRESHOLD] = {"threshold", COLUMN_INTEGER, .usual_titles = "preemptionthreshold",
                         .tentative = true, .read = opam_read_priority},
    [FIELD_FINAL_REGION] = {"final_region", COLUMN_TIME, .tentative = true, .rounding = ROUNDED_UP},
    [FIELD_END_TO_END] = {"end_to_end", COLUMN_TIME, .usual_titles = "endtoenddeadline e2edeadline",
                          .tentative = true, .rounding = ROUNDED_DOWN},
    [FIELD_BURST] = {"burst", COLUMN_INTEGER, .tentative = true, .least = 1, .most = MAX_BURST},
    [FIELD_PREFER] = {"prefer", COLUMN_TEXT, .tentative = true},
    [FIELD_THREAD] = {"thread", COLUMN_TEXT, false, "threadname", "workqueue workq servedby runsin",
                      .recent = true, .stands_in = true},
    [FIELD_WAITS] = {"waits", COLUMN_TIME_LIST,
                     .usual_titles = "wait waittime iowait dmawait sleep sleeps sleeptime "
                                     "suspension suspensiontime selfsuspension",
                     .recent = true, .rounding = ROUNDED_UP, .read = opam_read_wait_list},
    [FIELD_QUEUE] = {"queue", COLUMN_INTEGER,
                     .usual_titles = "queuelength queuelen queuedepth queuesize", .recent = true,
                     .least = 1, .most = MAX_JOBS},
    [FIELD_FIXED] = {"fixed", COLUMN_FLAG, .usual_titles = "fixedpriority priorityfixed frozen",
                     .recent = true},
    [FIELD_TRIGGERED_BY] = {"triggered_by", COLUMN_TEXT,
                            .usual_titles =
                                "wokenby wokenupby activatedby releasedby signalledby signaledby",
                            .recent = true},
    [FIELD_POLICY] = {"policy", COLUMN_KEYWORDS, .usual_titles = "schedpolicy schedulingpolicy",
                      .recent = true, .read = opam_read_policy},
    [FIELD_CAN_ID] = {"can_id", COLUMN_TEXT, .recent = true, .read = opam_read_can_id},
    [FIELD_NEW_CAN_ID] = {"new_can_id", COLUMN_TEXT, .recent = true, .read = opam_read_can_id},
    [FIELD_PRIORITY_NAME] = {"priority_name", COLUMN_TEXT, .recent = true,
                             .read = read_priority_name},
    [FIELD_DOUBTS] = {"doubts", COLUMN_TEXT, .recent = true},

    [FIELD_SETTINGS +
        SETTING_CORES] = {"cores", COLUMN_INTEGER, KEPT_IN(cores), .least = 1, .most = MAX_CORES},
    [FIELD_SETTINGS +
        SETTING_HORIZON] = {"horizon", COLUMN_TIME, KEPT_IN(horizon), .rounding = ROUNDED_UP},
    [FIELD_SETTINGS +
        SETTING_TICK] = {"tick", COLUMN_TIME, KEPT_IN(tick), .rounding = SETS_THE_GRID, .least = 1},
    [FIELD_SETTINGS +
        SETTING_SCALE] = {"scale", COLUMN_TIME, KEPT_IN(scale), .rounding = ROUNDED_UP, .least = 1},
    [FIELD_SETTINGS + SETTING_HIGHEST] = {"highest", COLUMN_CHOICE, KEPT_IN(highest),
                                          .choices = opam_highest_names},
    [FIELD_SETTINGS + SETTING_PROTOCOL] = {"protocol", COLUMN_KEYWORDS, KEPT_IN(protocol),
                                           .choices = opam_protocol_names,
                                           .accept = opam_accept_protocols},
    [FIELD_SETTINGS + SETTING_OVERLAP] = {"overlap", COLUMN_FLAG, KEPT_IN(overlap)},
    [FIELD_SETTINGS + SETTING_KERNEL] = {"kernel", COLUMN_CHOICE, KEPT_IN(kernel),
                                         .tentative = true, .choices = opam_kernel_names},
    [FIELD_SETTINGS + SETTING_TIES] = {"ties", COLUMN_CHOICE, KEPT_IN(ties), .tentative = true,
                                       .choices = opam_ties_names},
    [FIELD_SETTINGS + SETTING_LEVELS] = {"levels", COLUMN_KEYWORDS, KEPT_IN(levels),
                                         .tentative = true, .accept = opam_accept_levels},
    [FIELD_SETTINGS + SETTING_ISR_LEVELS] = {"isr_levels", COLUMN_KEYWORDS, KEPT_IN(isr_levels),
                                             .tentative = true, .accept = opam_accept_levels},
    [FIELD_SETTINGS + SETTING_ISR_HIGHEST] = {"isr_highest", COLUMN_CHOICE, KEPT_IN(isr_highest),
                                              .tentative = true, .choices = opam_highest_names},
    [FIELD_SETTINGS + SETTING_SWITCH_COST] = {"switch_cost", COLUMN_TIME, KEPT_IN(switch_cost),
                                              .tentative = true, .rounding = ROUNDED_UP},
    [FIELD_SETTINGS + SETTING_FAULT_RATE] = {"fault_rate", COLUMN_NUMBER, KEPT_IN(fault_rate),
                                             .tentative = true, .read = read_fault_rate},
    [FIELD_SETTINGS + SETTING_FAULT_COST] = {"fault_cost", COLUMN_TIME, KEPT_IN(fault_cost),
                                             .tentative = true, .rounding = ROUNDED_UP},
    [FIELD_SETTINGS + SETTING_KERNEL_TICK] = {"kernel_tick", COLUMN_TIME,
                                              KEPT_IN(hints.kernel_tick), .recent = true,
                                              .rounding = SETS_THE_KERNEL_TICK, .least = 1},
    [FIELD_SETTINGS + SETTING_ISR_LIMIT] = {"isr_limit", COLUMN_INTEGER, KEPT_IN(isr_limit),
                                            .recent = true, .read = opam_read_priority},
};

static const struct column_spec arrivals_specs[] = {
    LIST_COLUMNS,
    [FIELD_TASK] = {"task", COLUMN_TEXT, true, "taskname name taskid", "thread threadname"},
    [FIELD_SEQUENCE] = {"sequence", COLUMN_TEXT},
    [FIELD_TIME] = {"time", COLUMN_TIME, false, "arrivaltime arrival", .rounding = ROUNDED_DOWN},
};

/* The trial of a column sees only the rows in memory. So a row stays there if it has a cell that
 * could decide it: one under a usual title, or one that cannot be read. */
static bool may_spool(const struct row *row)
{
    struct header *header = row->header;
    field_set on_trial = 0;
    for (size_t column = 0; column < header->count; column++) {
        const struct title_match *match = &header->matches[column];
        if (match->field == NOT_FOUND || header_is_sure_of(header, column))
            continue;
        if (match->precedence >= ONLY_USUAL)
            return false;
        if (opam_says_nothing(row->cells[column]) && !opam_is_error_value(row->cells[column]))
            continue;
        struct error unused;
        struct value value;
        if (header->fields[column] == NOT_FOUND ||
            !opam_read_value(row, match->field, &value, &unused) || value.state != VALUE_READ)
            return false;
        on_trial |= bit_of(match->field);
    }
    header->spooled_fields |= on_trial;
    header->spooled_needs |= opam_needs_of_row(row, header->spooled_needs);
    return !opam_names_total(cell_text(row, FIELD_TASK));
}

const struct schema opam_task_schema = {
    task_specs,
    COUNT_OF(task_specs),
    .is_summary = opam_is_summary_row,
    .may_spool = may_spool,
    .other_table = "order",
    .advice = "this is a front, not a task table; give opam-coevo --pick, which writes the tasks "
              "with the best priorities",
    .defers_faults = true};
const struct schema opam_arrivals_schema = {arrivals_specs, COUNT_OF(arrivals_specs)};

bool opam_add_column_choice(struct reading_hints *hints, const char *text, struct error *error)
{
    const char *equals = strrchr(text, '=');
    if (!equals || equals == text)
        return FAIL(error, "\"%.60s\" is not TITLE=NAME (try 'Worst run=wcet', or 'Blocking=')",
                    text);
    const char *name = equals + 1;
    if (name[0] && !opam_title_is_among(name, "note notes") &&
        opam_match_title(opam_task_schema, name).field == NOT_FOUND &&
        opam_match_title(opam_arrivals_schema, name).field == NOT_FOUND) {
        const char *nearest = task_specs[0].name;
        for (size_t field = 1; field < TASK_FIELD_COUNT; field++)
            if (opam_edit_distance(name, task_specs[field].name) <
                opam_edit_distance(name, nearest))
                nearest = task_specs[field].name;
        return FAIL(error, "\"%.60s\" is none of the columns of opam-tables(5)%s", name,
                    opam_edit_distance(name, nearest) <= strlen(name) / 2
                        ? opam_phrase("; try %s", nearest).text
                        : "");
    }
    if (hints->choice_count == MAX_COLUMN_CHOICES)
        return FAIL(error, "is past the limit of %d uses", MAX_COLUMN_CHOICES);
    hints->choices[hints->choice_count++] = text;
    return true;
}

bool opam_refuse_task_count(const struct row *row, struct error *error)
{
    return CELL_FAIL(row, FIELD_TASK, error,
                     "past the limit of %d tasks a subject; split the table with a subject column",
                     MAX_TASKS);
}

const char *opam_plain_number(const char *name, struct number_text *buffer)
{
    int64_t number = 0;
    if (!strpbrk(name, ".,") || !opam_integer_parse(name, ',', &number))
        return name;
    *buffer = integer_text(number);
    return buffer->text;
}

bool opam_lists_nothing(const struct row *row, size_t field)
{
    const char *text = cell_text(row, field);
    struct number_text buffer;
    return opam_cell_is_blank(row, field) || opam_same_ignoring_case(text, "none") ||
           strcmp(opam_plain_number(text, &buffer), "-1") == 0;
}

bool opam_states_gap(const struct row *row)
{
    return !opam_cell_is_blank(row, FIELD_PERIOD) || !opam_cell_is_blank(row, FIELD_RATE) ||
           !opam_cell_is_blank(row, FIELD_MIN_GAP);
}

/* Whether the rows are sure to be refused: for too many tasks, or one that is there twice. */
static bool is_overfull(const struct row_group *group, bool *overfull, struct error *error)
{
    struct names tasks = {0};
    struct names sequences = {0};
    bool ok = true;
    for (const struct row *row = group->rows; ok && row < group->rows + group->count; row++) {
        const bool lists = header_has(row->header, FIELD_ARRIVALS);
        ok = opam_names_add(&tasks, cell_text(row, FIELD_TASK)) != NOT_FOUND &&
             opam_names_add(&sequences, lists ? cell_text(row, FIELD_SEQUENCE) : "") != NOT_FOUND;
    }
    *overfull = tasks.count > MAX_TASKS || group->count > tasks.count * sequences.count;
    opam_names_free(&tasks);
    opam_names_free(&sequences);
    return ok || FAIL_MEMORY(error);
}

/* A subject with too many rows keeps enough of them to be refused later, so that the other subjects
 * still run. Endless input stops the reading. Checking only when the rows have doubled keeps this
 * linear. */
static bool limit_tasks(const struct row_group *group, bool *keep, struct error *error)
{
    enum { MOST_DROPPED_ROWS = 32 * MAX_TASKS };
    bool overfull = group->dropped > 0;
    const bool doubled = group->count > MAX_TASKS && __builtin_popcountll(group->count - 1) == 1;
    if (!overfull && doubled && !is_overfull(group, &overfull, error))
        return false;
    *keep = !overfull;
    return group->dropped < MOST_DROPPED_ROWS ||
           opam_refuse_task_count(&group->rows[MAX_TASKS], error);
}

bool opam_read_tasks(struct catalog *catalog, FILE *file, const char *path, struct error *error)
{
    const size_t first = catalog->header_count;
    const bool ok = opam_catalog_read(catalog, file, path, opam_task_schema, limit_tasks, error) &&
                    opam_try_columns(catalog, first, error);
    if (!ok)
        opam_catalog_forget(catalog, first);
    return ok;
}

bool opam_read_arrivals(struct catalog *catalog, FILE *file, const char *path, struct error *error)
{
    const size_t first = catalog->header_count;
    if (!opam_catalog_read(catalog, file, path, opam_arrivals_schema, NULL, error) ||
        !opam_try_columns(catalog, first, error))
        return false;
    for (size_t i = 0; i < catalog->header_count; i++) {
        const struct header *header = catalog->headers[i];
        if (!header_has(header, FIELD_ARRIVALS) && !header_has(header, FIELD_TIME))
            return FAIL(error, "%s:%zu: the header has no column \"arrivals\" or \"time\"",
                        header->file, header->line);
    }
    return true;
}
