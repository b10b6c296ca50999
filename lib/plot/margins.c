/* Margins: a row for each task, from its least margin to its greatest, and a line for each method.
 * A few subjects get a panel each; many get a row each. */
#include <stdlib.h>
#include <string.h>

#include "plot/chart.h"
#include "plot/samples.h"

enum { MOST_PANELS = 6 };

/* A task under one assignment. It appears again if several tables were joined. */
struct task_history {
    size_t tables;
    size_t first_sequence; /* with `first_job`, the row that begins each table of jobs */
    double first_job;
};

struct margin_chart {
    struct samples samples; /* by subject, task and method */
    struct keys tasks;
    struct task_history *histories; /* by task */
    size_t capacity;
    struct names sequences;
};

/* What one method did in one panel. */
struct total {
    const struct plot_sample *worst;
    double misses;
    size_t assignments, marks, unbounded, line;
    bool present;
};

struct margin_panel {
    struct samples *samples;
    size_t id;
    enum table_kind kind;
    struct choice *rows;
    size_t row_count, shown_count, line_count;
    struct total totals[MOST_SERIES];
    struct axis axis;
};

/* Counts the tables in which the entry's task has appeared. Returns 0 without memory. */
static size_t count_tables(struct margin_chart *margins, const struct entry *entry, const char *row,
                           bool *begins_table)
{
    const char *const *text = entry->text;
    const char *const key[] = {text[IN_SUBJECT], row, text[IN_METHOD], text[IN_RUN],
                               text[IN_SOLUTION]};
    const size_t known = margins->tasks.names.count;
    const size_t task = keys_add(&margins->tasks, key, COUNT_OF(key));
    const size_t sequence = opam_names_add(&margins->sequences, text[IN_SEQUENCE]);
    if (task == NOT_FOUND || sequence == NOT_FOUND ||
        !RESERVE(margins->histories, margins->capacity, task + 1))
        return 0;
    struct task_history *history = &margins->histories[task];
    const double job = entry->number[IN_JOB];
    if (task == known)
        *history = (struct task_history){0, sequence, job};
    *begins_table = task == known || entry->kind != TABLE_JOBS ||
                    (sequence == history->first_sequence && job == history->first_job);
    history->tables += *begins_table;
    return history->tables;
}

/* Each of several joined tables is a series of its own. */
static bool add_margin(void *state, const struct entry *entry)
{
    struct margin_chart *margins = state;
    const char *const *text = entry->text;
    const double *number = entry->number;
    const char *row = text[entry->kind == TABLE_TYPE_FIGURES ? IN_TYPE : IN_TASK];
    const bool per_job = entry->kind == TABLE_JOBS;
    bool begins_table = false;
    const size_t table = count_tables(margins, entry, row, &begins_table);
    char numbered[256];
    const char *series = text[IN_METHOD];
    if (table > 1) {
        (void)snprintf(numbered, sizeof numbered, "%.200s%stable %zu", series,
                       series[0] ? ", " : "", table);
        series = numbered;
    }
    struct plot_sample *sample =
        table > 0 ? samples_at(&margins->samples, text[IN_SUBJECT], row, series) : NULL;
    if (!sample)
        return false;
    sample->assignments += begins_table;
    if (per_job || entry->kind == TABLE_BOUNDS) {
        sample->misses += per_job && number[IN_MARGIN] < 0;
        return sample_add(sample, number[IN_MARGIN]);
    }
    sample->misses += fmax(number[IN_MISSES], 0);
    range_include(&sample->range, number[IN_MIN_MARGIN]);
    range_include(&sample->range, number[IN_MAX_MARGIN]);
    return sample_add(sample, number[IN_MEDIAN_MARGIN]);
}

static bool has_margin(const struct plot_sample *sample)
{
    return sample->range.low <= sample->range.high;
}

/* The row "all" of the type figures repeats the others. */
static bool is_summary(const struct samples *samples, const struct plot_sample *sample,
                       enum table_kind kind)
{
    return kind == TABLE_TYPE_FIGURES && samples->rows.count > 1 &&
           strcmp(samples->rows.text[sample->row], "all") == 0;
}

static void count_sample(struct total *total, const struct plot_sample *sample, bool unbounded)
{
    total->misses += sample->misses;
    total->unbounded += unbounded;
    total->assignments = max_size(total->assignments, sample->assignments);
    if (unbounded || !has_margin(sample))
        return;
    total->marks++;
    if (!total->worst || sample->range.low < total->worst->range.low)
        total->worst = sample;
}

/* Finds the panel's rows and totals. A task without a bound is the worst of all. */
static void collect_rows(struct margin_panel *panel)
{
    struct samples *samples = panel->samples;
    for (size_t row = 0; row < samples->rows.count; row++) {
        struct choice choice = {row, samples->rows.text[row], NAN};
        for (size_t series = 0; series < samples->series.count; series++) {
            const struct plot_sample *sample = samples_find(samples, panel->id, row, series);
            if (!sample)
                continue;
            const bool unbounded = panel->kind == TABLE_BOUNDS && sample->blanks > 0;
            if (isnan(choice.margin))
                choice.id = (size_t)(sample - samples->items);
            choice.margin = fmin(choice.margin, unbounded ? -INFINITY : sample->range.low);
            panel->totals[series].present = true;
            if (!is_summary(samples, sample, panel->kind))
                count_sample(&panel->totals[series], sample, unbounded);
        }
        if (!isnan(choice.margin))
            panel->rows[panel->row_count++] = choice;
    }
    for (size_t series = 0; series < samples->series.count; series++) {
        panel->totals[series].line = panel->line_count;
        panel->line_count += panel->totals[series].present;
    }
}

/* Logarithmic on both sides of zero, where a linear axis would hide the least margins. */
static struct axis margin_axis(const struct margin_panel *panel)
{
    struct axis axis = {.range = {0, 0}, .title = "margin (ms)"};
    double finest = INFINITY;
    for (size_t i = 0; i < panel->samples->count; i++) {
        const struct plot_sample *sample = &panel->samples->items[i];
        if (sample->panel != panel->id || !has_margin(sample))
            continue;
        range_include(&axis.range, sample->range.low);
        range_include(&axis.range, sample->range.high);
        finest = sample->range.low == 0 ? finest : fmin(finest, fabs(sample->range.low));
    }
    const double reach = fmax(axis.range.high, -axis.range.low);
    if (reach > 50 * finest) {
        axis.unit = pow(10, round(log10(fmax(finest, reach / 1e6))));
        axis.title = "margin (ms, log scale)";
    }
    axis_pad(&axis);
    return axis;
}

static const char *describe(struct canvas *canvas, const struct margin_panel *panel, size_t series)
{
    const struct total *total = &panel->totals[series];
    const char *name = panel->samples->series.text[series];
    const char *text = name[0] || panel->line_count == 1 ? name : "table 1";
    text = canvas_shorten(canvas, text, 30 * CHARACTER);
    if (total->assignments > 1)
        text = canvas_format(canvas, "%s (%zu assignments)", text, total->assignments);
    text = canvas_format(canvas, "%s%s", text, text[0] ? ": " : "");
    if (!total->worst)
        return canvas_format(canvas, "%sno %s", text, total->unbounded > 0 ? "bounds" : "jobs");
    if (total->unbounded > 0)
        text = canvas_format(canvas, "%s%zu of %zu bounded, ", text, total->marks,
                             total->marks + total->unbounded);
    text = canvas_format(
        canvas, "%sleast margin %s ms (%s)", text, number_label(total->worst->range.low).text,
        canvas_shorten(canvas, panel->samples->rows.text[total->worst->row], 24 * CHARACTER));
    /* Not every table counts its misses. */
    if (total->misses > 0)
        return canvas_format(canvas, "%s, %.0f miss%s", text, total->misses,
                             total->misses == 1 ? "" : "es");
    return total->worst->range.low < 0 || panel->kind == TABLE_BOUNDS
               ? text
               : canvas_format(canvas, "%s, no miss", text);
}

static void draw_sample(const struct area *area, const struct margin_panel *panel,
                        const struct plot_sample *sample, double y)
{
    struct canvas *canvas = area->canvas;
    const bool bounds = panel->kind == TABLE_BOUNDS;
    const bool known = has_margin(sample) && !(bounds && sample->blanks > 0);
    const char *absent = bounds ? "no bound" : "no jobs";
    area_figure(area, y, known ? number_label(sample->range.low).text : absent,
                known ? sample->range.low < 0 : bounds);
    if (!known)
        return;
    const struct pen pen = method_pen(&panel->samples->series, sample->series);
    const double least = axis_position(&panel->axis, sample->range.low);
    const double most = axis_position(&panel->axis, sample->range.high);
    if (most > least)
        canvas_draw(canvas, (struct pen){SHAPE_LINE, DEPTH_BELOW, lighter(pen.colour), 4, '-'},
                    (struct frame){least, y, most, y});
    /* The medians of several rows do not tell the median of all their jobs. */
    if (panel->kind == TABLE_JOBS || (sample->count == 1 && !bounds)) {
        const double x = axis_position(&panel->axis, sample_quantile(sample, 0.5));
        canvas_draw(canvas, (struct pen){SHAPE_LINE, DEPTH_DATA, pen.colour, 1.8, '|'},
                    (struct frame){x, y - 4.5, x, y + 4.5});
    }
    canvas_mark(canvas, pen, least, y);
}

static double figures_width(const struct canvas *canvas, const struct margin_panel *panel)
{
    double width = canvas_text_width(canvas, "no bound");
    for (size_t i = 0; i < panel->samples->count; i++) {
        const struct plot_sample *sample = &panel->samples->items[i];
        if (sample->panel == panel->id && has_margin(sample))
            width = fmax(width, canvas_text_width(canvas, number_label(sample->range.low).text));
    }
    return width + CHARACTER;
}

static void draw_rows(struct area *area, struct margin_panel *panel)
{
    struct canvas *canvas = area->canvas;
    const char *names[MOST_ROWS];
    for (size_t i = 0; i < panel->shown_count; i++)
        names[i] = panel->rows[i].name;
    const double pitch = by_medium(canvas, 13, LINE);
    const double padding = by_medium(canvas, panel->shown_count > 12 ? 3 : 6, 0);
    const double height = (double)panel->line_count * pitch + 2 * padding;
    canvas_write(canvas, text_pen(SHAPE_TEXT_RIGHT, DARK_GREY), area->right, area->y + LINE / 2,
                 panel->kind == TABLE_BOUNDS ? "margin" : "least");
    area->y += LINE;
    struct frame frame = area_rows(area, names, panel->shown_count, height);
    shade_rows(canvas, frame, panel->shown_count);
    frame.right -= figures_width(canvas, panel);
    panel->axis = margin_axis(panel);
    panel->axis.from = frame.left;
    panel->axis.to = frame.right;
    axis_shade_below_zero(canvas, &panel->axis, frame);
    axis_draw_below(canvas, &panel->axis, frame);
    for (size_t i = 0; i < panel->shown_count; i++) {
        const size_t row = panel->samples->items[panel->rows[i].id].row;
        for (size_t series = 0; series < panel->samples->series.count; series++) {
            const struct plot_sample *sample = samples_find(panel->samples, panel->id, row, series);
            const double line = (double)panel->totals[series].line + 0.5;
            if (sample)
                draw_sample(area, panel, sample,
                            frame.top + (double)i * height + padding + line * pitch);
        }
    }
    area->y = frame.bottom + axis_room_below(canvas);
}

static void draw_panel(struct area *area, struct margin_panel *panel, bool by_name)
{
    struct canvas *canvas = area->canvas;
    panel->rows = ARENA_NEW(&canvas->arena, struct choice, panel->samples->rows.count);
    if (!panel->rows)
        return;
    collect_rows(panel);
    panel->shown_count = choose_rows(panel->rows, panel->row_count, MOST_ROWS, by_name);
    if (panel->samples->panels.count > 1)
        area_subtitle(area, panel->samples->panels.text[panel->id]);
    if (panel->shown_count < panel->row_count)
        area_note(area, canvas_format(canvas, "The %zu of %zu with the least margins.",
                                      panel->shown_count, panel->row_count));
    struct legend legend = {area};
    for (size_t series = 0; series < panel->samples->series.count; series++) {
        if (panel->totals[series].present)
            legend_add(&legend, method_pen(&panel->samples->series, series),
                       describe(canvas, panel, series));
        legend_end(&legend);
    }
    draw_rows(area, panel);
    area_close(area);
}

static void draw_margins_of(struct samples *samples, const struct chart_options *options,
                            struct canvas *canvas, const char *what, bool by_name)
{
    samples_sort(samples);
    const size_t count = samples->panels.count;
    struct area area = area_open(canvas);
    draw_title(&area, options, count == 1 ? samples->panels.text[0] : "", what);
    draw_explanation(
        &area, options,
        options->kind == TABLE_BOUNDS
            ? "The deadline minus the response bound. Below zero, a miss is not ruled out."
            : "Bars span the margins, and a tick is a median. Below zero is a miss.");
    area.y += by_medium(canvas, 4, 0);
    const size_t columns = area_columns(&area, by_medium(canvas, 440, 70 * CHARACTER), count);
    for (size_t id = 0; id < count; id++) {
        struct area column = area_panel(&area, id, columns);
        draw_panel(&column, &(struct margin_panel){samples, id, options->kind}, by_name);
    }
}

static bool pool_tasks(struct samples *pooled, const struct samples *samples, enum table_kind kind)
{
    for (size_t i = 0; i < samples->count; i++) {
        const struct plot_sample *sample = &samples->items[i];
        if (is_summary(samples, sample, kind))
            continue;
        struct plot_sample *sum = samples_at(pooled, "", samples->panels.text[sample->panel],
                                             samples->series.text[sample->series]);
        if (!sum || !sample_merge(sum, sample))
            return false;
    }
    return true;
}

static bool draw_margins(void *state, const struct chart_options *options, struct canvas *canvas,
                         struct error *error)
{
    struct samples *samples = &((struct margin_chart *)state)->samples;
    if (!check_series(samples->series.count, error))
        return false;
    const bool many = samples->panels.count > MOST_PANELS;
    const char *what = canvas_format(canvas, "%s margins by %s",
                                     options->kind == TABLE_BOUNDS ? "guaranteed" : "simulated",
                                     many                                  ? "subject"
                                     : options->kind == TABLE_TYPE_FIGURES ? "type"
                                                                           : "task");
    struct samples pooled = {.count = 0};
    const bool ok = !many || pool_tasks(&pooled, samples, options->kind) || FAIL_MEMORY(error);
    /* Jobs come in the order of their ends, which is no order of the tasks. */
    if (ok)
        draw_margins_of(many ? &pooled : samples, options, canvas, what,
                        !many && options->kind == TABLE_JOBS);
    samples_free(&pooled);
    return ok;
}

static void free_margins(void *state)
{
    struct margin_chart *margins = state;
    samples_free(&margins->samples);
    keys_free(&margins->tasks);
    free(margins->histories);
    opam_names_free(&margins->sequences);
}

const struct chart margin_chart = {sizeof(struct margin_chart), add_margin, draw_margins,
                                   free_margins};
