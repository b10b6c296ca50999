/* How far each task's wcet may grow, or must shrink, as a share of what it is. */
#include "plot/task_bars.h"

static const struct pen growth_pen = {SHAPE_BOX, DEPTH_DATA, BLUE, .glyph = '+'};
static const struct pen cut_pen = {SHAPE_BOX, DEPTH_DATA, RED, .glyph = '-'};

static bool add_headroom(void *state, const struct entry *entry)
{
    struct task_bars *bars = state;
    struct task_bar *bar = task_bars_at(bars, entry);
    if (!bar)
        return false;
    bar->amount = entry->number[IN_WCET];
    bar->limit = entry->number[IN_MAX_WCET];
    bar->limited_by = opam_arena_text(&bars->arena, entry->text[IN_LIMITED_BY]);
    return bar->limited_by != NULL;
}

/* A task that can mend nothing matters less than one that can. */
static double room_of(const struct task_bar *bar)
{
    return isnan(bar->limit) ? nextafter(1, 0) : bar->limit / bar->amount;
}

/* Not a number where there is nothing to draw: no cut is enough, or any growth is safe. */
static double percent_change(const struct bar_panel *panel, const struct task_bar *bar)
{
    (void)panel;
    return isinf(bar->limit) ? NAN : 100 * (bar->limit / bar->amount - 1);
}

static void begin_headroom(struct area *area, struct bar_panel *panel)
{
    struct range range = {0, 0};
    bool any_empty = false;
    for (size_t i = 0; i < panel->count; i++) {
        range_include(&range, percent_change(panel, panel->bars[i]));
        any_empty |= isnan(panel->bars[i]->limit);
    }
    const bool logarithmic = panel->extent.high > 1000;
    area_note(
        area,
        any_empty && !panel->bars[0]->limited_by[0] ? "A doubt about the table withholds the proof."
        : range.low < 0
            ? "A hard deadline is not proved. Any one of these cuts would prove them all."
        : any_empty ? "A hard deadline is not proved, and no cut of one task would prove them all."
                    : "Any one task may grow this far, and all hard deadlines are still proved.");
    struct legend legend = {area};
    if (range.high > 0)
        legend_add(&legend, growth_pen, "may grow");
    if (range.low < 0)
        legend_add(&legend, cut_pen, "must shrink");
    legend_end(&legend);
    range = panel->extent;
    if (range.low == range.high)
        range = any_empty ? (struct range){-100, 0} : (struct range){0, 100};
    panel->axis = (struct axis){range, logarithmic ? 10 : 0,
                                .title = logarithmic ? "change of wcet (%, log scale)"
                                                     : "change of wcet (%)"};
    axis_pad(&panel->axis);
    panel->figure_title = "wcet in ms (limited by)";
}

static const char *describe_headroom(struct canvas *canvas, const struct task_bar *bar)
{
    if (isnan(bar->limit))
        return bar->limited_by[0] ? "no cut is enough" : "no proof";
    if (isinf(bar->limit))
        return canvas_format(canvas, "%s to any", number_label(bar->amount).text);
    const char *times = canvas_format(canvas, "%s to %s", number_label(bar->amount).text,
                                      number_label(bar->limit).text);
    return bar->limited_by[0]
               ? canvas_format(canvas, "%s (%s)", times,
                               canvas_shorten(canvas, bar->limited_by, 16 * CHARACTER))
               : times;
}

static void draw_change(struct canvas *canvas, const struct bar_panel *panel,
                        const struct task_bar *bar, double y)
{
    const double change = percent_change(panel, bar);
    if (isnan(change) || change == 0)
        return;
    const double half = by_medium(canvas, panel->row_height / 2 - 5, 5);
    const double zero = axis_position(&panel->axis, 0);
    const double length = fmax(fabs(axis_position(&panel->axis, change) - zero), 1);
    const double left = change < 0 ? zero - length : zero;
    canvas_draw(canvas, change < 0 ? cut_pen : growth_pen,
                (struct frame){left, y - half, left + length, y + half});
}

static void end_headroom(struct area *area, const struct bar_panel *panel, struct frame frame)
{
    frame.left = frame.right = axis_position(&panel->axis, 0);
    canvas_draw(area->canvas, (struct pen){SHAPE_LINE, DEPTH_BELOW, INK, 1, '|'}, frame);
}

static bool draw_headroom(void *bars, const struct chart_options *options, struct canvas *canvas,
                          struct error *error)
{
    static const struct bar_style style = {"headroom of each task's wcet",
                                           begin_headroom,
                                           percent_change,
                                           describe_headroom,
                                           draw_change,
                                           end_headroom,
                                           room_of};
    return task_bars_draw(bars, &style, options, canvas, error);
}

const struct chart headroom_chart = {sizeof(struct task_bars), add_headroom, draw_headroom,
                                     task_bars_free};
