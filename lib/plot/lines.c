/* A summary: each method's mean as a line, and its interval as a band, against a numeric label.
 * Each column and each combination of the other labels has a panel. */
#include <stdlib.h>
#include <string.h>

#include "plot/chart.h"
#include "plot/samples.h"

enum { MOST_PANELS = 36 };

struct mean {
    const char *column;
    const char *labels[MOST_LABELS]; /* by the chart's label; null where the row has none */
    size_t method, panel;
    double x, mean, low, high;
};

struct summary {
    struct names methods, labels;
    struct mean *means;
    size_t count, capacity;
    size_t across; /* the label on the horizontal axis, or NOT_FOUND */
    struct names panels;
    struct arena arena;
};

/* The means of one panel, by method and then from the left. */
struct line_panel {
    const struct mean *first, *end;
    struct axis x, y;
};

static bool add_mean(void *state, const struct entry *entry)
{
    struct summary *summary = state;
    const double *number = entry->number;
    struct mean mean = {opam_arena_text(&summary->arena, entry->text[IN_COLUMN]),
                        .method = opam_names_add(&summary->methods, entry->text[IN_METHOD]),
                        .mean = number[IN_MEAN], .low = fmin(number[IN_LOW], number[IN_MEAN]),
                        .high = fmax(number[IN_HIGH], number[IN_MEAN])};
    for (size_t i = 0; i < entry->label_count; i++) {
        const size_t label = opam_names_add(&summary->labels, entry->labels[i].name);
        if (label == NOT_FOUND)
            return false;
        if (label < MOST_LABELS)
            mean.labels[label] = opam_arena_text(&summary->arena, entry->labels[i].value);
    }
    if (mean.method == NOT_FOUND || !RESERVE(summary->means, summary->capacity, summary->count + 1))
        return false;
    summary->means[summary->count++] = mean;
    return !summary->arena.failed;
}

static double label_number(const struct mean *mean, size_t label)
{
    struct decimal number;
    const char *end =
        mean->labels[label] ? opam_decimal_scan(mean->labels[label], ',', &number) : NULL;
    return end && !*end ? opam_decimal_to_double(number) : NAN;
}

/* Of the labels that are numbers in every row, the one with the most values, if it has several. */
static size_t choose_across(const struct summary *summary, struct canvas *canvas)
{
    size_t chosen = NOT_FOUND;
    for (size_t label = 0, most = 1; label < summary->labels.count; label++) {
        struct names values = {0};
        size_t i = 0;
        for (; i < summary->count && !isnan(label_number(&summary->means[i], label)); i++)
            canvas->arena.failed |=
                opam_names_add(&values, summary->means[i].labels[label]) == NOT_FOUND;
        if (i == summary->count && values.count > most) {
            most = values.count;
            chosen = label;
        }
        opam_names_free(&values);
    }
    return chosen;
}

static struct phrase other_labels(const struct summary *summary, const struct mean *mean)
{
    struct phrase text = {""};
    for (size_t label = 0; label < summary->labels.count; label++)
        if (label != summary->across && mean->labels[label])
            append_label(&text,
                         (struct entry_label){summary->labels.text[label], mean->labels[label]});
    return text;
}

static int compare_means(const void *left, const void *right)
{
    const struct mean *a = left;
    const struct mean *b = right;
    return ORDER_BY(COMPARE(a->panel, b->panel),
                    ORDER_BY(COMPARE(a->method, b->method), COMPARE(a->x, b->x)));
}

static bool arrange(struct summary *summary, struct canvas *canvas, struct error *error)
{
    if (summary->labels.count > MOST_LABELS)
        return FAIL(error, "a picture has room for at most %d labels", MOST_LABELS);
    summary->across = choose_across(summary, canvas);
    struct mean *const end = summary->means + summary->count;
    for (struct mean *mean = summary->means; mean < end; mean++) {
        mean->x = summary->across == NOT_FOUND ? 0 : label_number(mean, summary->across);
        mean->panel = opam_names_add(
            &summary->panels,
            opam_phrase("%s: %s", mean->column, other_labels(summary, mean).text).text);
        if (mean->panel == NOT_FOUND)
            return FAIL_MEMORY(error);
    }
    qsort(summary->means, summary->count, sizeof *summary->means, compare_means);
    for (const struct mean *mean = summary->means + 1; mean < end; mean++)
        if (compare_means(mean - 1, mean) == 0)
            return FAIL(
                error,
                "\"%.60s\" of \"%.60s\" is there twice; tell the summaries apart with --label",
                mean->column, summary->methods.text[mean->method]);
    return check_series(summary->methods.count, error);
}

/* The panels of one column share their scale, so that they can be compared. */
static struct axis value_axis(const struct summary *summary, const char *column)
{
    struct axis axis = {NO_RANGE, .title = measure_title(column)};
    for (const struct mean *mean = summary->means; mean < summary->means + summary->count; mean++) {
        if (strcmp(mean->column, column) != 0)
            continue;
        range_include(&axis.range, mean->low);
        range_include(&axis.range, mean->high);
    }
    if (strcmp(column, "schedulable") == 0)
        axis.range = (struct range){0, 1};
    axis_pad(&axis);
    return axis;
}

static struct axis label_axis(const struct summary *summary)
{
    const char *name = summary->labels.text[summary->across];
    struct axis axis = {NO_RANGE, .whole = true,
                        .title = strcmp(name, "u") == 0   ? "load u"
                                 : strcmp(name, "n") == 0 ? "tasks n"
                                                          : name};
    for (size_t i = 0; i < summary->count; i++) {
        range_include(&axis.range, summary->means[i].x);
        axis.whole &= summary->means[i].x == floor(summary->means[i].x);
    }
    axis_pad(&axis);
    return axis;
}

/* Every second mark is hollow and larger, so that two methods with equal means both show. */
static struct pen mark_pen(const struct summary *summary, size_t method)
{
    struct pen pen = method_pen(&summary->methods, method);
    pen.colour -= pen.colour >> 2 & 0x3f3f3f; /* darker, since thin lines fade in grey */
    pen.hollow = method % 2 == 1;
    pen.size *= pen.hollow ? 1.5 : 0.9;
    return pen;
}

static struct pen line_pen(const struct summary *summary, size_t method, enum shape shape)
{
    return (struct pen){shape, DEPTH_DATA, mark_pen(summary, method).colour, 1.6,
                        .dash = (uint8_t)method};
}

static void draw_line(struct canvas *canvas, const struct summary *summary,
                      const struct line_panel *panel, const struct mean *first,
                      const struct mean *end)
{
    const struct pen path = line_pen(summary, first->method, SHAPE_PATH);
    const struct pen band = {SHAPE_BAND, DEPTH_BELOW, path.colour};
    struct frame last = {NAN, NAN};
    double last_mark = -INFINITY;
    for (const struct mean *mean = first; mean < end; mean++) {
        const double x = axis_position(&panel->x, mean->x);
        const double y = axis_position(&panel->y, mean->mean);
        canvas_draw(canvas, band,
                    (struct frame){x, axis_position(&panel->y, mean->high), x,
                                   axis_position(&panel->y, mean->low)});
        canvas_mark(canvas, path, x, y);
        for (int step = 1; canvas->is_text && last.left + step * CHARACTER < x; step++)
            canvas_mark(canvas, (struct pen){SHAPE_CIRCLE, DEPTH_BELOW, .glyph = '.'},
                        last.left + step * CHARACTER,
                        last.top + (y - last.top) * step * CHARACTER / (x - last.left));
        if (x >= last_mark + 2 * CHARACTER) {
            canvas_mark(canvas, mark_pen(summary, mean->method), x, y);
            last_mark = x;
        }
        last = (struct frame){x, y};
    }
    canvas_mark(canvas, band, NAN, NAN);
    canvas_mark(canvas, path, NAN, NAN);
}

static void draw_lines(struct area *area, const struct summary *summary, struct line_panel panel)
{
    struct canvas *canvas = area->canvas;
    const double top = area->y + by_medium(canvas, 6, LINE);
    const double height =
        by_medium(canvas, fmin(360, fmax(170, (area->right - area->left) * 0.5)), 14 * LINE);
    struct frame frame = {area->left, top, area->right, top + height};
    panel.y = value_axis(summary, panel.first->column);
    panel.y.from = frame.bottom - by_medium(canvas, 0, LINE / 2);
    panel.y.to = frame.top + by_medium(canvas, 0, LINE / 2);
    frame.left += fmin(axis_room_left(canvas, &panel.y), (area->right - area->left) * 0.6);
    panel.x = label_axis(summary);
    panel.x.from = frame.left;
    panel.x.to = frame.right;
    axis_draw_left(canvas, &panel.y, frame);
    axis_draw_below(canvas, &panel.x, frame);
    for (const struct mean *first = panel.first, *end = first; first < panel.end; first = end) {
        while (end < panel.end && end->method == first->method)
            end++;
        draw_line(canvas, summary, &panel, first, end);
    }
    area->y = frame.bottom + axis_room_below(canvas);
}

/* Without a label to go along, each method gets a row. */
static void draw_intervals(struct area *area, const struct summary *summary,
                           struct line_panel panel)
{
    struct canvas *canvas = area->canvas;
    const double height = by_medium(canvas, 22, LINE);
    const struct frame frame =
        area_rows(area, summary->methods.text, summary->methods.count, height);
    struct axis axis = value_axis(summary, panel.first->column);
    axis.from = frame.left;
    axis.to = frame.right;
    shade_rows(canvas, frame, summary->methods.count);
    axis_draw_below(canvas, &axis, frame);
    for (const struct mean *mean = panel.first; mean < panel.end; mean++) {
        const struct pen pen = method_pen(&summary->methods, mean->method);
        const double y = frame.top + ((double)mean->method + 0.5) * height;
        canvas_draw(canvas, (struct pen){SHAPE_LINE, DEPTH_BELOW, pen.colour, 1.6, '-'},
                    (struct frame){axis_position(&axis, mean->low), y,
                                   axis_position(&axis, mean->high), y});
        canvas_mark(canvas, pen, axis_position(&axis, mean->mean), y);
    }
    area->y = frame.bottom + axis_room_below(canvas);
}

static void draw_heading(struct area *area, const struct summary *summary,
                         const struct chart_options *options)
{
    const bool has_lines = summary->across != NOT_FOUND;
    const char *column = summary->means->column;
    bool has_intervals = false;
    bool one_column = true;
    for (size_t i = 0; i < summary->count; i++) {
        has_intervals |= summary->means[i].low < summary->means[i].high;
        one_column &= strcmp(summary->means[i].column, column) == 0;
    }
    draw_title(area, options, "",
               !one_column ? "means by method"
               : strcmp(column, "schedulable") == 0
                   ? "share of systems proved"
                   : canvas_format(area->canvas, "mean %.100s", column));
    if (has_intervals && !(has_lines && area->canvas->is_text))
        draw_explanation(area, options,
                         has_lines ? "A band is the confidence interval of the mean."
                                   : "A line is the confidence interval of the mean.");
    if (summary->panels.count > MOST_PANELS)
        area_note(
            area,
            opam_phrase("The first %d of %zu panels.", MOST_PANELS, summary->panels.count).text);
    struct legend legend = {area, .is_wide = true};
    for (size_t method = 0; has_lines && method < summary->methods.count; method++) {
        legend_add(&legend, mark_pen(summary, method), summary->methods.text[method]);
        legend_overlay(&legend, line_pen(summary, method, SHAPE_LINE));
    }
    legend_end(&legend);
}

static bool draw_summary(void *state, const struct chart_options *options, struct canvas *canvas,
                         struct error *error)
{
    struct summary *summary = state;
    if (!arrange(summary, canvas, error))
        return false;
    struct area area = area_open(canvas);
    draw_heading(&area, summary, options);
    const size_t count = min_size(summary->panels.count, MOST_PANELS);
    const size_t columns = area_columns(&area, by_medium(canvas, 290, 50 * CHARACTER), count);
    struct line_panel panel = {.end = summary->means};
    for (size_t id = 0; id < count; id++) {
        for (panel.first = panel.end;
             panel.end < summary->means + summary->count && panel.end->panel == id;)
            panel.end++;
        struct area column = area_panel(&area, id, columns);
        area_subtitle(&column, other_labels(summary, panel.first).text);
        (summary->across == NOT_FOUND ? draw_intervals : draw_lines)(&column, summary, panel);
        area_close(&column);
    }
    return true;
}

static void free_summary(void *state)
{
    struct summary *summary = state;
    opam_names_free(&summary->methods);
    opam_names_free(&summary->labels);
    opam_names_free(&summary->panels);
    free(summary->means);
    opam_arena_free(&summary->arena);
}

const struct chart line_chart = {sizeof(struct summary), add_mean, draw_summary, free_summary};
