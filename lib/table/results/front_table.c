#include "table/results/front_table.h"

#include <math.h>
#include <string.h>

#include "model/ties.h"
#include "priority/numbers.h"
#include "table/csv/cell.h"

enum {
    FIELD_METHOD = FIELD_SUBJECT + 1,
    FIELD_RUN,
    FIELD_SOLUTION,
    FIELD_PICKED,
    FIELD_ORDER,
    FIELD_PRIORITIES,
    FIELD_FS,
    FIELD_VERDICT
};

static const struct column_spec front_specs[] = {
    [FIELD_SUBJECT] = {"subject", COLUMN_TEXT},
    [FIELD_METHOD] = {"method", COLUMN_TEXT},
    [FIELD_RUN] = {"run", COLUMN_NUMBER},
    [FIELD_SOLUTION] = {"solution", COLUMN_NUMBER},
    [FIELD_PICKED] = {"picked", COLUMN_TEXT},
    [FIELD_ORDER] = {"order", COLUMN_TEXT, true},
    [FIELD_PRIORITIES] = {"priorities", COLUMN_TEXT},
    [FIELD_FS] = {"fs", COLUMN_NUMBER},
    [FIELD_VERDICT] = {"verdict", COLUMN_TEXT},
};

static const char *const safety_names[] = {[SAFETY_UNTESTED] = "untested",
                                           [SAFETY_PROVED] = "proved",
                                           [SAFETY_MISSES] = "misses",
                                           [SAFETY_ATTACKED] = "attacked",
                                           NULL};

bool opam_read_fronts(struct catalog *catalog, FILE *file, const char *path, struct error *error)
{
    return opam_catalog_read(catalog, file, path,
                             (struct schema){front_specs, COUNT_OF(front_specs)}, NULL, error);
}

static bool read_order(const struct row *row, const struct subject *subject, struct arena *arena,
                       task_id *order, struct error *error)
{
    const struct system *system = subject->system;
    const char *text = cell_text(row, FIELD_ORDER);
    char *name = opam_arena_text(arena, text);
    if (!name)
        return FAIL_MEMORY(error);
    bool listed[MAX_TASKS] = {false};
    size_t count = 0;
    for (struct list list = list_of(text); opam_list_next(&list);) {
        memcpy(name, list.item, list.size);
        name[list.size] = '\0';
        const size_t id = opam_names_find(&subject->task_names, name);
        if (id == NOT_FOUND)
            return CELL_FAIL(row, FIELD_ORDER, error, "\"%.60s\" is no task of %.60s", name,
                             system->name);
        if (listed[id])
            return CELL_FAIL(row, FIELD_ORDER, error, "\"%.60s\" is there twice", name);
        listed[id] = true;
        order[count++] = (task_id)id;
    }
    for (size_t id = 0; id < system->task_count; id++)
        if (!listed[id])
            return CELL_FAIL(row, FIELD_ORDER, error,
                             "\"%.60s\" is missing; an order lists every task",
                             system->tasks[id].name);
    return true;
}

/* Each core may number its own tasks, so sorting by the numbers would shuffle the cores, and change
 * fc. This sets the levels of the order as it is listed, and is false if the two do not fit. */
static bool level_listed_order(const struct system *system, struct assignment *assignment,
                               const int64_t *priorities)
{
    const task_id *order = assignment->order;
    size_t last[MAX_CORES]; /* by domain: the rank of its task before this one */
    memset(last, 0xff, sizeof last);
    for (size_t rank = 0; rank < system->task_count; rank++) {
        size_t *upper = &last[priority_domain(system, order[rank])];
        const bool is_equal = *upper != NOT_FOUND &&
                              priorities[order[*upper]] == priorities[order[rank]] &&
                              system->tasks[order[*upper]].isr == system->tasks[order[rank]].isr;
        assignment->levels[order[rank]] = (uint16_t)rank;
        for (size_t k = rank; is_equal && k > *upper; k--)
            assignment->levels[order[k]] = assignment->levels[order[*upper]];
        *upper = rank;
    }
    memset(last, 0xff, sizeof last);
    for (size_t rank = 0; rank < system->task_count; rank++) {
        const task_id id = order[rank];
        size_t *upper = &last[priority_domain(system, id)];
        const task_id above = *upper == NOT_FOUND ? NO_TASK : order[*upper];
        *upper = rank;
        if (rank > 0 && system->tasks[id].isr && !system->tasks[order[rank - 1]].isr)
            return false;
        if (above == NO_TASK || system->tasks[above].isr != system->tasks[id].isr)
            continue;
        if (assignment->levels[above] == assignment->levels[id]
                ? priorities[above] != priorities[id] || above > id
                : !outranks(system, system->tasks[id].isr, priorities[above], priorities[id]))
            return false;
    }
    return true;
}

/* The numbers beside the order say which tasks share a level. */
static bool read_priorities(const struct row *row, const struct system *system,
                            struct assignment *assignment, struct error *error)
{
    int64_t priorities[MAX_TASKS];
    task_id previous[MAX_CORES];
    size_t count = 0;
    memset(previous, 0xff, sizeof previous);
    for (struct list list = list_of(cell_text(row, FIELD_PRIORITIES)); opam_list_next(&list);
         count++) {
        if (count >= system->task_count)
            continue;
        const task_id id = assignment->order[count];
        const struct task *task = &system->tasks[id];
        const task_id upper = previous[task->core];
        char text[32];
        (void)snprintf(text, sizeof text, "%.*s", (int)min_size(list.size, sizeof text), list.item);
        if (!opam_integer_parse(text, '.', &priorities[id]))
            return CELL_FAIL(row, FIELD_PRIORITIES, error, "\"%s\" is not a whole number", text);
        if (upper != NO_TASK && system->tasks[upper].isr == task->isr &&
            outranks(system, task->isr, priorities[id], priorities[upper]))
            return CELL_FAIL(row, FIELD_PRIORITIES, error,
                             "\"%.60s\" is above \"%.60s\" here, but below it in the order",
                             task->name, system->tasks[upper].name);
        previous[task->core] = id;
    }
    if (count != system->task_count)
        return CELL_FAIL(row, FIELD_PRIORITIES, error, "lists %zu numbers for %zu tasks", count,
                         system->task_count);
    if (!level_listed_order(system, assignment, priorities))
        opam_assignment_from_priorities(assignment, system, priorities);
    return true;
}

/* Whether the order had to change. */
static bool lift_handlers(const struct system *system, task_id *order)
{
    bool changed = false;
    for (size_t rank = 0, handlers = 0; handlers < system->handler_count; rank++) {
        if (!system->tasks[order[rank]].isr)
            continue;
        changed |= rank != handlers;
        opam_order_move(order, rank, handlers++);
    }
    return changed;
}

/* A spreadsheet may have saved run 3 as 3.0. */
static const char *read_number(const struct row *row, size_t field, int64_t absent,
                               struct arena *arena)
{
    const char *text = cell_text(row, field);
    int64_t number = absent;
    if (text[0] && !opam_integer_parse(text, ',', &number))
        return text;
    return opam_arena_text(arena, integer_text(number).text);
}

/* Neither bears on a schedule, so a cell that cannot be read is as good as none. */
static void read_findings(const struct row *row, double *fs, enum safety *safety)
{
    struct error unused;
    size_t verdict = SAFETY_UNTESTED;
    if (opam_cell_is_blank(row, FIELD_FS) || !opam_cell_real(row, FIELD_FS, fs, &unused))
        *fs = NAN;
    if (opam_cell_choice(row, FIELD_VERDICT, safety_names, &verdict, &unused))
        *safety = (enum safety)verdict;
}

static bool make_room(struct listed_orders *orders, size_t count, struct error *error)
{
    orders->labels = ARENA_NEW(&orders->arena, struct solution_id, count);
    orders->picked = ARENA_NEW(&orders->arena, bool, count);
    orders->fs = ARENA_NEW(&orders->arena, double, count);
    return !orders->arena.failed || FAIL_MEMORY(error);
}

bool opam_list_orders(struct listed_orders *orders, const struct row_group *rows,
                      const struct subject *subject, const struct warnings *warnings,
                      struct error *error)
{
    const struct system *system = subject->system;
    task_id order[MAX_TASKS] = {0};
    bool repaired = false;
    if (!make_room(orders, rows->count, error))
        return false;
    for (size_t i = 0; i < rows->count; i++) {
        const struct row *row = &rows->rows[i];
        uint16_t levels[MAX_TASKS];
        struct assignment listed = {order,
                                    opam_cell_is_blank(row, FIELD_PRIORITIES) ? NULL : levels};
        if (!read_order(row, subject, &orders->arena, order, error) ||
            (listed.levels && !read_priorities(row, system, &listed, error)) ||
            !opam_cell_flag(row, FIELD_PICKED, &orders->picked[i], error))
            return false;
        repaired |= lift_handlers(system, order);
        const char *method = cell_text(row, FIELD_METHOD);
        orders->labels[i] = (struct solution_id){
            method[0] ? method : "listed", read_number(row, FIELD_RUN, 1, &orders->arena),
            read_number(row, FIELD_SOLUTION, (int64_t)i + 1, &orders->arena)};
        if (orders->arena.failed || !opam_front_add(&orders->front, system, &listed))
            return FAIL_MEMORY(error);
        read_findings(row, &orders->fs[i], &orders->front.rows[i].safety);
    }
    if (repaired)
        opam_warn(warnings,
                  "%.200s: an order of the front has a thread above an interrupt handler, so the "
                  "handlers were moved up; the front's figures no longer apply",
                  system->name);
    return true;
}

bool opam_list_given_order(struct listed_orders *orders, const struct system *system,
                           struct error *error)
{
    if (!make_room(orders, 1, error))
        return false;
    orders->labels[0] = (struct solution_id){"given", "1", "1"};
    return opam_front_add(&orders->front, system, &system->given) || FAIL_MEMORY(error);
}

void opam_listed_orders_free(struct listed_orders *orders)
{
    opam_front_free(&orders->front);
    opam_arena_free(&orders->arena);
}

void opam_write_solution_id(struct writer *writer, const struct solution_id *label)
{
    opam_write_text(writer, label->method);
    opam_write_text(writer, label->run);
    opam_write_text(writer, label->solution);
}

bool opam_fronts_need_priorities(const struct subject_source *source)
{
    bool shares = false;
    for (size_t index = 0; !shares && index < source->tasks.count; index++) {
        struct settings settings;
        struct error unused;
        struct subject subject;
        if (!opam_subject_settings(&settings, source, index, &unused) ||
            !(settles_ties(&settings) || opam_catalog_has(&source->tasks, FIELD_THREAD) ||
              opam_catalog_has(&source->tasks, FIELD_FIXED) ||
              opam_catalog_has(&source->tasks, FIELD_PRIORITY_NAME)))
            continue;
        shares = opam_subject_build(&subject, source, index, NULL, &unused) &&
                 (priority_rules_of(subject.system).must_share ||
                  uses(subject.system, FEATURE_FIFO_LEVELS));
        opam_subject_free(&subject);
    }
    return shares;
}

static void write_priorities(struct front_writer out, const struct assignment *assignment)
{
    int64_t priorities[MAX_TASKS];
    const struct priority_rules rules = out.rules ? *out.rules : priority_rules_of(out.system);
    opam_number_tasks(&rules, assignment, priorities);
    for (size_t rank = 0; rank < out.system->task_count; rank++)
        opam_write_item(out.writer, integer_text(priorities[assignment->order[rank]]).text);
    opam_write_list(out.writer);
}

#define FRONT_TITLES                                                                               \
    "subject,method,run,solution,fs,fc,violations,hard_misses,soft_misses,min_margin,picked,"      \
    "order,verdict"

void opam_write_solution(struct front_writer out, const struct solution_id *label,
                         const struct solution *solution, bool picked)
{
    struct writer *writer = out.writer;
    const struct system *system = out.system;
    opam_write_header(writer, out.with_priorities ? FRONT_TITLES ",priorities" : FRONT_TITLES);
    opam_write_text(writer, system->name);
    opam_write_solution_id(writer, label);
    opam_write_real(writer, solution->point.fs);
    opam_write_integer(writer, solution->point.fc);
    opam_write_integer(writer, (int64_t)opam_order_violations(system, solution->assignment.order));
    opam_write_integer(writer, solution->outcome.hard_misses);
    opam_write_integer(writer, solution->outcome.soft_misses);
    if (solution->outcome.min_margin == NEVER)
        opam_write_text(writer, "");
    else
        write_time(writer, solution->outcome.min_margin, system->tick);
    write_flag(writer, picked);
    for (size_t rank = 0; rank < system->task_count; rank++)
        opam_write_item(writer, system->tasks[solution->assignment.order[rank]].name);
    opam_write_list(writer);
    opam_write_text(writer, safety_names[safety_of(solution)]);
    if (out.with_priorities)
        write_priorities(out, &solution->assignment);
    opam_end_row(writer);
}

void opam_write_front(struct front_writer out, const char *method, int64_t run,
                      const struct front *front)
{
    const struct number_text run_text = integer_text(run);
    for (size_t i = 0; i < front->count; i++) {
        const struct number_text number = integer_text((int64_t)i + 1);
        opam_write_solution(out, &(struct solution_id){method, run_text.text, number.text},
                            &front->rows[i], i == front->picked);
    }
}

static bool same_run(const struct solution_id *a, const struct solution_id *b)
{
    return strcmp(a->method, b->method) == 0 && strcmp(a->run, b->run) == 0;
}

/* If an fs is not the one listed, the run is picked again, and keeps no verdicts but its proofs. */
static void review_run(struct listed_orders *orders, const size_t *members, size_t size,
                       struct solution *run)
{
    bool repeats = true;
    size_t picks = 0;
    for (size_t i = 0; i < size; i++) {
        run[i] = orders->front.rows[members[i]];
        repeats &= run[i].point.fs == orders->fs[members[i]];
        picks += orders->picked[members[i]];
    }
    const size_t picked = opam_pick(run, size);
    for (size_t i = 0; i < size; i++) {
        if (!repeats || picks != 1)
            orders->picked[members[i]] = i == picked;
        if (!repeats && run[i].safety != SAFETY_PROVED)
            orders->front.rows[members[i]].safety = SAFETY_UNTESTED;
    }
}

bool opam_write_listed_orders(struct front_writer out, struct listed_orders *orders)
{
    const size_t count = orders->front.count;
    struct solution *run = ARENA_NEW(&orders->arena, struct solution, count);
    size_t *members = ARENA_NEW(&orders->arena, size_t, count);
    bool *reviewed = ARENA_NEW(&orders->arena, bool, count);
    if (orders->arena.failed)
        return false;
    for (size_t first = 0; first < count; first++) {
        size_t size = 0;
        for (size_t i = reviewed[first] ? count : first; i < count; i++) {
            if (!reviewed[i] && same_run(&orders->labels[first], &orders->labels[i])) {
                reviewed[i] = true;
                members[size++] = i;
            }
        }
        if (size > 0)
            review_run(orders, members, size, run);
        opam_write_solution(out, &orders->labels[first], &orders->front.rows[first],
                            orders->picked[first]);
    }
    return true;
}
