/* The Gantt chart of the schedule with the least margin: a row a task, and a colour a core. */
#include <stdlib.h>

#include "plot/chart.h"
#include "plot/gantt_row.h"

enum { MOST_WAITS_NAMED = 8 };

static int compare_slices(const void *left, const void *right)
{
    const struct drawn_slice *a = left;
    const struct drawn_slice *b = right;
    return ORDER_BY(COMPARE(a->task, b->task),
                    ORDER_BY(COMPARE(a->start, b->start),
                             ORDER_BY(COMPARE(a->job, b->job), COMPARE(a->core, b->core))));
}

/* Notes what the legend needs, and leaves the slices that touch the window, task by task. */
static void collect_rows(struct gantt *gantt, struct choice *tasks, struct gantt_row *rows)
{
    struct schedule *schedule = gantt->schedule;
    const struct range window = gantt->axis.range;
    size_t kept = 0;
    for (size_t i = 0; i < schedule->count; i++) {
        const struct drawn_slice slice = schedule->slices[i];
        struct choice *task = &tasks[slice.task];
        task->rank = slice.rank;
        gantt->several_cores |= slice.core > 0;
        /* A job that ended before the window would show only a deadline. */
        if (slice.end < window.low || slice_span(&slice).low > window.high)
            continue;
        schedule->slices[kept++] = slice;
        task->margin = fmin(task->margin, slice_margin(&slice));
        gantt->has_misses |= slice.end > slice.deadline;
        gantt->has_state[slice.state] |= gantt_shows(gantt, &slice);
        if (slice_has_core(&slice) && slice.core >= 0)
            gantt->cores[slice.core] = true;
    }
    schedule->count = kept;
    qsort(schedule->slices, kept, sizeof *schedule->slices, compare_slices);
    for (size_t i = kept; i-- > 0;) {
        struct gantt_row *row = &rows[schedule->slices[i].task];
        *row = (struct gantt_row){&schedule->slices[i], row->count + 1};
    }
}

static void draw_heading(struct area *area, const struct gantt *gantt,
                         const struct schedules *schedules, const struct chart_options *options)
{
    struct canvas *canvas = area->canvas;
    const char *const *label = gantt->schedule->label;
    const char *what = "schedule";
    for (enum field field = IN_METHOD; field <= IN_SEQUENCE; field++)
        if (label[field][0])
            what = canvas_format(canvas, "%s, %s %.60s", what, field_name(field), label[field]);
    draw_title(area, options, label[IN_SUBJECT], what);
    const struct drawn_slice *worst = &gantt->worst;
    if (isnan(worst->deadline))
        return;
    const bool cut = !isinf(options->window.low) || !isinf(options->window.high);
    const char *job = worst->job < 0 ? "" : canvas_format(canvas, "job %d of ", worst->job);
    const char *others =
        schedules->count > 1 ? canvas_format(canvas, " of %zu schedules", schedules->count) : "";
    area_note(area, canvas_format(
                        canvas, "Least margin%s%s: %s ms, by %s%.200s, due at %s ms.", others,
                        cut ? " in this window" : "", number_label(slice_margin(worst)).text, job,
                        schedules->tasks.text[worst->task], number_label(worst->deadline).text));
}

/* A short wait has no room for its resource's name, so they are all listed. */
static void describe_waits(struct area *area, const struct gantt *gantt, const struct choice *tasks,
                           size_t count, const struct gantt_row *rows)
{
    struct canvas *canvas = area->canvas;
    struct names waits = {0};
    for (size_t i = 0; i < count; i++) {
        const struct gantt_row *row = &rows[tasks[i].id];
        for (size_t k = 0; k < row->count && waits.count <= MOST_WAITS_NAMED; k++) {
            const struct drawn_slice *slice = &row->slices[k];
            if (slice->resource == 0 || !gantt_shows(gantt, slice))
                continue;
            char wait[256];
            (void)snprintf(wait, sizeof wait, "%.60s %s %.60s", tasks[i].name,
                           slice->state == DRAWN_SPINNING  ? "spins for"
                           : slice->state == DRAWN_WAITING ? "sleeps holding"
                                                           : "is blocked on",
                           gantt->resources->text[slice->resource - 1]);
            canvas->arena.failed |= opam_names_add(&waits, wait) == NOT_FOUND;
        }
    }
    const char *text = "Locks:";
    for (size_t i = 0; i < waits.count; i++)
        text = canvas_format(canvas, "%s %s%c", text,
                             i < MOST_WAITS_NAMED ? waits.text[i] : "and more",
                             i + 1 < waits.count ? ';' : '.');
    area_note(area, waits.count > 0 ? text : "");
    opam_names_free(&waits);
}

/* Otherwise a lower row that runs first would look like a fault. */
static void describe_equals(struct area *area, const struct choice *tasks, size_t count)
{
    const char *text = "";
    for (size_t first = 0, last = 0; first < count; first = ++last) {
        while (last + 1 < count && tasks[first].rank > 0 &&
               tasks[last + 1].rank == tasks[first].rank)
            last++;
        if (last > first)
            text = canvas_format(area->canvas, "%s%s%.60s %s %.60s", text, text[0] ? "; " : "",
                                 tasks[first].name, last == first + 1 ? "and" : "to",
                                 tasks[last].name);
    }
    if (text[0])
        area_note(area, canvas_format(area->canvas, "Equal priorities: %s.", text));
}

static void draw_rows(struct area *area, struct gantt *gantt, const struct choice *tasks,
                      size_t count, struct gantt_row *rows)
{
    struct canvas *canvas = area->canvas;
    const char *names[MOST_ROWS];
    for (size_t i = 0; i < count; i++)
        names[i] = tasks[i].name;
    const double height = gantt->row_height = by_medium(canvas, count > 12 ? 24 : 32, LINE);
    struct frame frame = area_rows(area, names, count, height);
    frame.right -= CHARACTER;
    gantt->axis.from = frame.left;
    gantt->axis.to = frame.right;
    shade_rows(canvas, frame, count);
    axis_draw_below(canvas, &gantt->axis, frame);
    for (size_t i = 0; i < count; i++) {
        struct gantt_row *row = &rows[tasks[i].id];
        row->y = frame.top + ((double)i + 0.5) * height;
        gantt_draw_row(gantt, *row, tasks[i].id == gantt->worst.task);
    }
    area->y = frame.bottom + axis_room_below(canvas) + by_medium(canvas, 2, 0);
}

static bool draw_gantt(void *state, const struct chart_options *options, struct canvas *canvas,
                       struct error *error)
{
    const struct schedules *schedules = state;
    struct choice *tasks = ARENA_NEW(&canvas->arena, struct choice, schedules->tasks.count);
    struct gantt_row *rows = ARENA_NEW(&canvas->arena, struct gantt_row, schedules->tasks.count);
    if (!tasks || !rows)
        return FAIL_MEMORY(error);
    struct schedule *schedule = schedules_worst(schedules);
    const double pixels = canvas->width * by_medium(canvas, 1, 0.5);
    struct gantt gantt = {
        canvas,
        schedule,
        schedule->slices[schedule->worst],
        {schedule_window(schedule, options->window, pixels), .title = "time (ms)"},
        &schedules->resources};
    for (size_t id = 0; id < schedules->tasks.count; id++)
        tasks[id] = (struct choice){id, schedules->tasks.text[id], NAN};
    collect_rows(&gantt, tasks, rows);
    size_t count = 0;
    for (size_t id = 0; id < schedules->tasks.count; id++)
        if (!isnan(tasks[id].margin)) /* else it has nothing in the window */
            tasks[count++] = tasks[id];
    const size_t shown = choose_rows(tasks, count, MOST_ROWS, true);

    struct area area = area_open(canvas);
    draw_heading(&area, &gantt, schedules, options);
    if (gantt.worst.rank > 0 && shown > 1)
        draw_explanation(&area, options, "The highest priority is at the top.");
    gantt_draw_legend(&area, &gantt);
    draw_rows(&area, &gantt, tasks, shown, rows);
    describe_equals(&area, tasks, shown);
    describe_waits(&area, &gantt, tasks, shown, rows);
    if (shown < count)
        area_note(&area, canvas_format(canvas, "The %zu of %zu tasks with the least margins.",
                                       shown, count));
    if (gantt.has_crowded_row)
        area_note(&area, "Arrivals and deadlines are left out where they are too dense to show.");
    area_close(&area);
    return true;
}

const struct chart gantt_chart = {sizeof(struct schedules), schedules_add, draw_gantt,
                                  schedules_free};
