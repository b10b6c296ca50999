/* Fronts: fs against fc, with a panel for each subject and a colour and shape for each method. */
#include <stdlib.h>
#include <string.h>

#include "base/names.h"
#include "plot/chart.h"

enum { MOST_PANELS = 36 };

struct dot {
    double fs, fc;
    uint32_t subject, method;
    bool picked, unsafe;
};

struct fronts {
    struct names subjects, methods;
    struct dot *dots;
    size_t count, capacity;
    size_t given; /* the number of that method, or NOT_FOUND */
};

struct front_panel {
    struct dot *dots; /* sorted */
    size_t count;
    struct axis fc, fs;
};

/* A highlight behind the mark; in text, a letter in its place. */
static struct pen picked_pen(const struct canvas *canvas)
{
    return (struct pen){SHAPE_CIRCLE, canvas->is_text ? DEPTH_TOP : DEPTH_BELOW, PALE_YELLOW, 17,
                        'P'};
}

static bool add_dot(void *state, const struct entry *entry)
{
    struct fronts *fronts = state;
    const size_t subject = opam_names_add(&fronts->subjects, entry->text[IN_SUBJECT]);
    const size_t method = opam_names_add(&fronts->methods, entry->text[IN_METHOD]);
    if (subject == NOT_FOUND || method == NOT_FOUND ||
        !RESERVE(fronts->dots, fronts->capacity, fronts->count + 1))
        return false;
    const double *number = entry->number;
    const bool given = strcmp(entry->text[IN_METHOD], GIVEN) == 0;
    fronts->dots[fronts->count++] =
        (struct dot){number[IN_FS],
                     number[IN_FC],
                     (uint32_t)subject,
                     (uint32_t)method,
                     !given && number[IN_PICKED] == 1,
                     number[IN_HARD_MISSES] > 0 || strcmp(entry->text[IN_VERDICT], "misses") == 0};
    return true;
}

/* By subject and method, and then from the best fc and the best fs down. */
static int compare_dots(const void *left, const void *right)
{
    const struct dot *a = left;
    const struct dot *b = right;
    const int series = ORDER_BY(COMPARE(a->subject, b->subject), COMPARE(a->method, b->method));
    const int score = ORDER_BY(COMPARE(b->fc, a->fc), COMPARE(b->fs, a->fs));
    const int marks = ORDER_BY(COMPARE(a->unsafe, b->unsafe), COMPARE(a->picked, b->picked));
    return ORDER_BY(series, ORDER_BY(score, marks));
}

static struct pen unsafe_pen(struct pen pen)
{
    pen.hollow = true;
    pen.glyph = (char)(pen.glyph == 'G' ? 'g' : '!');
    return pen;
}

/* One bad assignment can cost 1e20 times as much as the rest, which differ in the sixth digit. If a
 * linear axis would squeeze a third of the dots into a fiftieth of it, it is logarithmic. Then, and
 * where the labels would need many digits, the dots are moved so that the best is at 0. */
static struct axis fs_axis(struct area *area, const struct front_panel *panel)
{
    struct axis axis = {NO_RANGE, .title = "safety fs"};
    for (size_t i = 0; i < panel->count; i++)
        range_include(&axis.range, panel->dots[i].fs);
    const double best = axis.range.high;
    const double reach = best - axis.range.low;
    double nearest = reach;
    size_t behind = 0;
    size_t squeezed = 0;
    for (size_t i = 0; i < panel->count; i++) {
        const double distance = best - panel->dots[i].fs;
        if (distance > 0) {
            nearest = fmin(nearest, distance);
            behind++;
            squeezed += distance < reach / 50;
        }
    }
    if (squeezed > 0 && 3 * squeezed >= behind)
        axis.unit = fmax(nearest, fabs(best) * 1e-12);
    if (axis.unit > 0 || (reach > 0 && range_is_narrow(axis.range))) {
        for (size_t i = 0; i < panel->count; i++)
            panel->dots[i].fs -= best;
        axis.range = (struct range){-reach, 0};
        axis.title =
            axis.unit > 0 ? "safety fs minus the best (log scale)" : "safety fs minus the best";
        area_note(area, canvas_format(area->canvas, "The best fs is %.6g.", best));
    }
    axis_pad(&axis);
    return axis;
}

static struct axis fc_axis(const struct front_panel *panel)
{
    struct axis axis = {NO_RANGE, .whole = true, .title = "constraint fc"};
    for (size_t i = 0; i < panel->count; i++) {
        range_include(&axis.range, panel->dots[i].fc);
        axis.whole &= panel->dots[i].fc == floor(panel->dots[i].fc);
    }
    if (axis.range.low == axis.range.high)
        axis.range = (struct range){axis.range.low - 1, axis.range.high + 1};
    axis_pad(&axis);
    return axis;
}

/* A stepped line through the best points that each method reached in any run. */
static void draw_steps(struct canvas *canvas, const struct fronts *fronts,
                       const struct front_panel *panel)
{
    const struct dot *last = panel->dots;
    for (const struct dot *dot = last + 1; dot < panel->dots + panel->count; dot++) {
        if (dot->method == last->method && dot->fs <= last->fs)
            continue;
        if (dot->method == last->method && dot->method != fronts->given) {
            const struct pen pen = {SHAPE_LINE, DEPTH_BELOW,
                                    lighter(method_pen(&fronts->methods, dot->method).colour), 1.2};
            const double x = axis_position(&panel->fc, dot->fc);
            const double y = axis_position(&panel->fs, last->fs);
            canvas_draw(canvas, pen, (struct frame){axis_position(&panel->fc, last->fc), y, x, y});
            canvas_draw(canvas, pen, (struct frame){x, y, x, axis_position(&panel->fs, dot->fs)});
        }
        last = dot;
    }
}

enum { GRID_SIZE = 256 };

/* Whether a mark at the place is the first near it, since a million would only cover each other. */
static bool is_first_at(bool taken[GRID_SIZE][GRID_SIZE], const struct front_panel *panel, double x,
                        double y)
{
    const double across = (x - panel->fc.from) / (panel->fc.to - panel->fc.from);
    const double up = (y - panel->fs.from) / (panel->fs.to - panel->fs.from);
    bool *place = &taken[lround(across * (GRID_SIZE - 1))][lround(up * (GRID_SIZE - 1))];
    const bool first = !*place;
    *place = true;
    return first;
}

static void draw_dots(struct canvas *canvas, const struct fronts *fronts,
                      const struct front_panel *panel)
{
    bool taken[3][GRID_SIZE][GRID_SIZE]; /* by safe, unsafe and picked dots */
    const double scale = panel->count > 100 ? 0.65 : 1;
    for (size_t i = 0; i < panel->count; i++) {
        const struct dot *dot = &panel->dots[i];
        if (i == 0 || dot->method != dot[-1].method)
            memset(taken, 0, sizeof taken);
        const double x = axis_position(&panel->fc, dot->fc);
        const double y = axis_position(&panel->fs, dot->fs);
        struct pen pen = method_pen(&fronts->methods, dot->method);
        struct pen highlight = picked_pen(canvas);
        pen.size *= dot->method == fronts->given ? 1.25 : scale;
        highlight.size *= scale;
        if (is_first_at(taken[dot->unsafe], panel, x, y))
            canvas_mark(canvas, dot->unsafe ? unsafe_pen(pen) : pen, x, y);
        if (dot->picked && is_first_at(taken[2], panel, x, y))
            canvas_mark(canvas, highlight, x, y);
    }
}

static void draw_panel(struct area *area, const struct fronts *fronts, struct front_panel panel)
{
    struct canvas *canvas = area->canvas;
    const bool alone = fronts->subjects.count == 1;
    if (!alone)
        area_subtitle(area, canvas_shorten(canvas, fronts->subjects.text[panel.dots->subject],
                                           (area->right - area->left) * 0.8));
    struct area note = *area;
    panel.fs = fs_axis(&note, &panel);
    /* Panels side by side start level, with a note or without. */
    area->y = alone ? note.y : fmax(note.y, area->y + by_medium(canvas, 1.5 * FONT_SIZE, 0));
    const double top = area->y + by_medium(canvas, 6, LINE);
    const double height =
        by_medium(canvas, fmax(230, (area->right - area->left) * 0.55), (alone ? 16 : 10) * LINE);
    struct frame frame = {area->left, top, area->right, top + height};
    panel.fs.from = frame.bottom - by_medium(canvas, 0, LINE / 2);
    panel.fs.to = frame.top + by_medium(canvas, 0, LINE / 2);
    frame.left += fmin(axis_room_left(canvas, &panel.fs), (area->right - area->left) * 0.6);
    panel.fc = fc_axis(&panel);
    panel.fc.from = frame.left;
    panel.fc.to = frame.right;
    axis_draw_left(canvas, &panel.fs, frame);
    axis_draw_below(canvas, &panel.fc, frame);
    draw_steps(canvas, fronts, &panel);
    draw_dots(canvas, fronts, &panel);
    area->y = frame.bottom + axis_room_below(canvas);
    area_close(area);
}

static void draw_heading(struct area *area, const struct fronts *fronts,
                         const struct chart_options *options)
{
    const size_t subjects = fronts->subjects.count;
    draw_title(area, options, subjects == 1 ? fronts->subjects.text[0] : "",
               "fronts of priority assignments");
    draw_explanation(area, options,
                     "Up (wider margins) and to the right (aperiodic tasks lower) is better.");
    if (subjects > MOST_PANELS)
        area_note(area, canvas_format(area->canvas, "The first %d of %zu subjects.", MOST_PANELS,
                                      subjects));
    struct legend legend = {area};
    for (size_t method = 0; method < fronts->methods.count; method++)
        if (fronts->methods.text[method][0])
            legend_add(&legend, method_pen(&fronts->methods, method), fronts->methods.text[method]);
    bool picked = false;
    bool unsafe = false;
    for (size_t i = 0; i < fronts->count; i++) {
        picked |= fronts->dots[i].picked;
        unsafe |= fronts->dots[i].unsafe;
    }
    if (picked) {
        legend_add(&legend, picked_pen(area->canvas), "picked");
        legend_overlay(&legend, (struct pen){SHAPE_CIRCLE, DEPTH_ABOVE, DARK_GREY, 6});
    }
    if (unsafe)
        legend_add(&legend, unsafe_pen((struct pen){SHAPE_CIRCLE, .colour = DARK_GREY, .size = 8}),
                   area->canvas->is_text ? "misses a hard deadline (g if given)"
                                         : "hollow: misses a hard deadline");
    legend_end(&legend);
    area->y += by_medium(area->canvas, 4, 0);
}

static bool draw_fronts(void *state, const struct chart_options *options, struct canvas *canvas,
                        struct error *error)
{
    struct fronts *fronts = state;
    if (!check_series(fronts->methods.count, error))
        return false;
    fronts->given = opam_names_find(&fronts->methods, GIVEN);
    qsort(fronts->dots, fronts->count, sizeof *fronts->dots, compare_dots);
    struct area area = area_open(canvas);
    draw_heading(&area, fronts, options);
    const size_t count = min_size(fronts->subjects.count, MOST_PANELS);
    const size_t columns = area_columns(&area, by_medium(canvas, 290, 50 * CHARACTER), count);
    for (size_t subject = 0, next = 0; subject < count; subject++) {
        struct front_panel panel = {&fronts->dots[next]};
        for (; next < fronts->count && fronts->dots[next].subject == subject; next++)
            panel.count++;
        struct area column = area_panel(&area, subject, columns);
        draw_panel(&column, fronts, panel);
    }
    return true;
}

static void free_fronts(void *state)
{
    struct fronts *fronts = state;
    opam_names_free(&fronts->subjects);
    opam_names_free(&fronts->methods);
    free(fronts->dots);
}

const struct chart front_chart = {sizeof(struct fronts), add_dot, draw_fronts, free_fronts};
