/* Box plots: a panel for each measure, a row for each subject, and a box for each method. */
#include <string.h>

#include "base/text.h"
#include "plot/chart.h"
#include "plot/samples.h"

static const struct known_measure {
    const char *column, *title;
    bool is_cost; /* compared by ratio, so its axis starts at zero or is logarithmic */
} known_measures[] = {
    {"hv", "HV (higher is better)"},        {"gd_plus", "GD+ (lower is better)"},
    {"igd_plus", "IGD+ (lower is better)"}, {"spread", "spread (lower is better)"},
    {"seconds", "time (s)", true},          {"peak_kb", "peak memory (KiB)", true},
    {"peak_mb", "peak memory (MiB)", true}, {"points", "points on the front"},
    {"simulations", "simulations", true},   {"schedulable", "share proved"},
};

static struct known_measure measure_named(const char *column)
{
    for (size_t i = 0; i < COUNT_OF(known_measures); i++)
        if (strcmp(column, known_measures[i].column) == 0)
            return known_measures[i];
    return (struct known_measure){column, column};
}

const char *measure_title(const char *column)
{
    return measure_named(column).title;
}

static bool add_measures(void *samples, const struct entry *entry)
{
    for (size_t i = 0; i < entry->columns->count; i++) {
        if (isnan(entry->measures[i]))
            continue;
        const bool is_memory = strcmp(entry->columns->names[i], "peak_kb") == 0;
        struct plot_sample *sample =
            samples_at(samples, is_memory ? "peak_mb" : entry->columns->names[i],
                       entry->text[IN_SUBJECT], entry->text[IN_METHOD]);
        if (!sample || !sample_add(sample, entry->measures[i] / (is_memory ? 1024 : 1)))
            return false;
    }
    return true;
}

static struct axis measure_axis(struct canvas *canvas, const struct samples *samples, size_t panel)
{
    const struct known_measure measure = measure_named(samples->panels.text[panel]);
    struct axis axis = {NO_RANGE, .title = measure.title};
    double finest = INFINITY;
    for (size_t i = 0; i < samples->count; i++) {
        const struct plot_sample *sample = &samples->items[i];
        for (size_t k = 0; sample->panel == panel && k < sample->count; k++) {
            range_include(&axis.range, sample->values[k]);
            finest = sample->values[k] > 0 ? fmin(finest, sample->values[k]) : finest;
        }
    }
    if (measure.is_cost && axis.range.high > 100 * finest) {
        axis.unit = pow(10, floor(log10(fmax(finest, axis.range.high / 1e12))));
        axis.title = canvas_format(canvas, "%s, log scale", axis.title);
    } else if (measure.is_cost) {
        range_include(&axis.range, 0);
    }
    axis_pad(&axis);
    return axis;
}

static void draw_panel(struct canvas *canvas, struct samples *samples, size_t panel,
                       struct frame frame)
{
    struct axis axis = measure_axis(canvas, samples, panel);
    axis.from = frame.left;
    axis.to = frame.right;
    shade_rows(canvas, frame, samples->rows.count);
    axis_draw_below(canvas, &axis, frame);
    const double height = (frame.bottom - frame.top) / (double)samples->rows.count;
    for (size_t i = 0; i < samples->count; i++) {
        const struct plot_sample *sample = &samples->items[i];
        if (sample->panel != panel)
            continue;
        const double line = (double)sample->series - (double)(samples->series.count - 1) / 2;
        const double y = frame.top + ((double)sample->row + 0.5) * height + line * LINE;
        box_draw(canvas, &axis, sample, method_pen(&samples->series, sample->series), y);
    }
}

static void draw_panels(struct area area, struct samples *samples)
{
    struct canvas *canvas = area.canvas;
    const double height = (double)samples->series.count * LINE +
                          by_medium(canvas, samples->rows.count > 12 ? 4 : 12, 0);
    const size_t count = samples->panels.count;
    for (size_t panel = 0; panel < count; area = area_open(canvas)) {
        struct frame frame = area_rows(&area, samples->rows.text, samples->rows.count, height);
        area.left = frame.left;
        const size_t columns = area_columns(&area, by_medium(canvas, 190, 28 * CHARACTER), count);
        for (size_t i = 0; i < columns && panel < count; i++) {
            const struct area column = area_panel(&area, i, columns);
            frame.left = column.left;
            frame.right = column.right;
            draw_panel(canvas, samples, panel++, frame);
        }
        area.y = frame.bottom + axis_room_below(canvas);
        area_close(&area);
    }
}

static void draw_heading(struct area *area, const struct samples *samples,
                         const struct chart_options *options)
{
    struct range sizes = NO_RANGE;
    for (size_t i = 0; i < samples->count; i++)
        range_include(&sizes, (double)samples->items[i].count);
    const struct known_measure first = measure_named(samples->panels.text[0]);
    draw_title(area, options, "",
               first.is_cost                 ? "cost of the runs"
               : first.title == first.column ? "values by method"
                                             : "quality of the fronts");
    if (opam_names_find(&samples->panels, "seconds") != NOT_FOUND ||
        opam_names_find(&samples->panels, "peak_mb") != NOT_FOUND)
        draw_explanation(area, options, "Less time and less memory are better.");
    if (sizes.high > 1) {
        const char *least =
            sizes.low < sizes.high ? canvas_format(area->canvas, "%.0f to ", sizes.low) : "";
        area_note(area,
                  canvas_format(area->canvas,
                                "Median and quartiles of %s%.0f %s; whiskers reach up to 1.5 "
                                "box lengths.",
                                least, sizes.high, first.title == first.column ? "rows" : "runs"));
    }
    struct legend legend = {area};
    for (size_t i = 0; i < samples->series.count; i++)
        if (samples->series.text[i][0])
            legend_add(&legend, method_pen(&samples->series, i), samples->series.text[i]);
    legend_end(&legend);
    area->y += by_medium(area->canvas, 6, 0);
}

/* Puts together the subjects whose names differ only in a last number, or else all of them. */
static bool pool_subjects(struct samples *samples, bool all, struct canvas *canvas)
{
    struct samples pooled = {.count = 0};
    bool ok = true;
    for (size_t i = 0; ok && i < samples->count; i++) {
        const struct plot_sample *sample = &samples->items[i];
        const char *name = samples->rows.text[sample->row];
        size_t stem = strlen(name);
        while (stem > 0 && is_digit(name[stem - 1]))
            stem--;
        const char *group = all          ? "all subjects"
                            : name[stem] ? canvas_format(canvas, "%.*s*", (int)stem, name)
                                         : name;
        struct plot_sample *sum = samples_at(&pooled, samples->panels.text[sample->panel], group,
                                             samples->series.text[sample->series]);
        ok = sum && sample_merge(sum, sample);
    }
    samples_free(samples);
    *samples = pooled;
    return ok;
}

static bool draw_boxes(void *state, const struct chart_options *options, struct canvas *canvas,
                       struct error *error)
{
    struct samples *samples = state;
    if (samples->count == 0)
        return FAIL(error, "the columns to draw are absent or empty; name others with --columns");
    if (!check_series(samples->series.count, error))
        return false;
    if ((samples->rows.count > MOST_ROWS && !pool_subjects(samples, false, canvas)) ||
        (samples->rows.count > MOST_ROWS && !pool_subjects(samples, true, canvas)))
        return FAIL_MEMORY(error);
    samples_sort(samples);
    struct area area = area_open(canvas);
    draw_heading(&area, samples, options);
    draw_panels(area, samples);
    return true;
}

const struct chart box_chart = {sizeof(struct samples), add_measures, draw_boxes, samples_free};
