#include "plot/gantt_row.h"

enum { MOST_LANES = 8, CORES_IN_LEGEND = 24, LOCK_GREY = 0x404040 };

static const struct pen blocked_pen = {SHAPE_BOX, DEPTH_DATA, LOCK_GREY, .glyph = 'b'};
static const struct pen spin_line_pen = {SHAPE_LINE, DEPTH_ABOVE, LOCK_GREY, 2};
static const struct pen ready_pen = {SHAPE_LINE, DEPTH_BELOW, GREY, 1.5, '.'};
static const struct pen asleep_pen = {SHAPE_BOX, DEPTH_DATA, PALE_YELLOW, .glyph = 'w'};
static const struct pen asleep_edge_pen = {SHAPE_BOX, DEPTH_ABOVE, DARK_GREY, .hollow = true};
static const struct pen late_pen = {SHAPE_BOX, DEPTH_SHADE, LIGHT_RED};
static const struct pen arrival_pen = {SHAPE_UP, DEPTH_BELOW, INK, 6, '^'};
static const struct pen deadline_pen = {SHAPE_DOWN, DEPTH_BELOW, DARK_GREY, 6, 'v', .hollow = true};
static const struct pen missed_pen = {SHAPE_CROSS, DEPTH_TOP, RED, 8, 'X', .bold = true};
static const struct pen worst_job_pen = {SHAPE_BOX, DEPTH_ABOVE, INK, .hollow = true};

/* A bar that is not drawn yet. Intervals that lie too close to tell apart join it, which bounds the
 * size of a picture. */
struct pending_bar {
    struct pen pen;
    struct frame at;
    bool begun;
};

static struct pen running_pen(const struct gantt *gantt, int core)
{
    static const char digits[] = "0123456789";
    const bool numbered = gantt->several_cores && core >= 0;
    return (struct pen){SHAPE_BOX, DEPTH_DATA, series_colour(numbered ? (size_t)core : 0),
                        .glyph = (char)(numbered && core < 10 ? digits[core] : '#')};
}

/* The job keeps its core, and makes no progress. */
static struct pen spinning_pen(const struct gantt *gantt, int core)
{
    return (struct pen){SHAPE_BOX, DEPTH_DATA, lighter(running_pen(gantt, core).colour),
                        .glyph = 's'};
}

static void finish_bar(struct canvas *canvas, struct pending_bar *bar)
{
    if (bar->begun)
        canvas_draw(canvas, bar->pen, bar->at);
    bar->begun = false;
}

/* Even the shortest interval shows. */
static void add_interval(const struct gantt *gantt, struct pending_bar *bar, struct range time,
                         double top, double bottom)
{
    const struct axis *axis = &gantt->axis;
    if (!(time.low <= time.high && time.low < axis->range.high && time.high > axis->range.low))
        return;
    const double left = axis_position(axis, time.low);
    const double right = fmax(axis_position(axis, time.high), left + 0.7);
    if (bar->begun && top == bar->at.top && left <= bar->at.right + 0.2 && left >= bar->at.left) {
        bar->at.right = fmax(bar->at.right, right);
        return;
    }
    finish_bar(gantt->canvas, bar);
    *bar = (struct pending_bar){bar->pen, {left, top, right, bottom}, true};
}

/* Jobs of one task that run at once share the row, each in the first lane that is free. */
static size_t take_lane(double *busy_until, const struct drawn_slice *slice)
{
    size_t lane = 0;
    while (lane + 1 < MOST_LANES && busy_until[lane] > slice->start)
        lane++;
    busy_until[lane] = slice->end;
    return lane;
}

static size_t count_lanes(const struct gantt *gantt, struct gantt_row row)
{
    double busy_until[MOST_LANES] = {0};
    size_t lanes = 1;
    for (const struct drawn_slice *slice = row.slices; slice < row.slices + row.count; slice++)
        if (slice_has_core(slice) && gantt_shows(gantt, slice))
            lanes = max_size(lanes, take_lane(busy_until, slice) + 1);
    return lanes;
}

/* Where there is room, a slice is separated from the one before it, and shows its core's number, so
 * that the cores can be told apart without colour too. */
static void label_slice(const struct gantt *gantt, const struct drawn_slice *slice, bool follows,
                        double y, double half)
{
    const double left = axis_position(&gantt->axis, slice->start);
    const double right = axis_position(&gantt->axis, slice->end);
    const struct number_text number = integer_text(slice->core);
    const struct pen pen = {SHAPE_TEXT_CENTRE, DEPTH_TOP,
                            slice->core % COLOUR_COUNT == 0 ? WHITE : INK, 9};
    if (follows && right - left >= 4)
        canvas_draw(gantt->canvas, (struct pen){SHAPE_LINE, DEPTH_ABOVE, WHITE, 1},
                    (struct frame){left, y - half, left, y + half});
    if (gantt->several_cores && !gantt->canvas->is_text && slice->core >= 0 &&
        right - left >= canvas_text_width(gantt->canvas, number.text) * 0.85)
        canvas_write(gantt->canvas, pen, (left + right) / 2, y, number.text);
}

/* The slices in which a job has a core. */
static void draw_slices(const struct gantt *gantt, struct gantt_row row)
{
    const double half = by_medium(gantt->canvas, gantt->row_height / 2 - 7, 5);
    const size_t lanes = count_lanes(gantt, row);
    const double lane_height = 2 * half / (double)lanes;
    double busy_until[MOST_LANES] = {0};
    struct pending_bar bars[MOST_LANES][2][COLOUR_COUNT] = {
        {{{.begun = false}}}}; /* running, spinning */
    for (const struct drawn_slice *slice = row.slices; slice < row.slices + row.count; slice++) {
        if (!slice_has_core(slice) || !gantt_shows(gantt, slice))
            continue;
        const bool spins = slice->state == DRAWN_SPINNING;
        const bool follows = slice->start > 0 && slice->start == busy_until[0];
        const size_t lane = take_lane(busy_until, slice);
        const double top = row.y - half + (double)lane * lane_height;
        const struct pen pen =
            spins ? spinning_pen(gantt, slice->core) : running_pen(gantt, slice->core);
        struct pending_bar *bar = &bars[lane][spins][max_i64(slice->core, 0) % COLOUR_COUNT];
        if (gantt->canvas->is_text && pen.glyph != bar->pen.glyph)
            finish_bar(gantt->canvas, bar);
        bar->pen = pen;
        add_interval(gantt, bar, (struct range){slice->start, slice->end}, top, top + lane_height);
        if (lanes == 1 && !spins)
            label_slice(gantt, slice, follows, row.y, half);
    }
    for (size_t lane = 0; lane < lanes; lane++)
        for (size_t spins = 0; spins < 2; spins++)
            for (size_t core = 0; core < COLOUR_COUNT; core++)
                finish_bar(gantt->canvas, &bars[lane][spins][core]);
}

/* Names the resource in the middle of a wait that has room for it. */
static void label_wait(const struct gantt *gantt, const struct drawn_slice *slice, double y)
{
    struct canvas *canvas = gantt->canvas;
    const char *name = gantt->resources->text[slice->resource - 1];
    const double left = axis_position(&gantt->axis, slice->start);
    const double right = axis_position(&gantt->axis, slice->end);
    const double width = canvas_text_width(canvas, name) * by_medium(canvas, 0.9, 1);
    if (right - left < width + by_medium(canvas, 6, 4 * CHARACTER))
        return;
    const double x = (left + right) / 2;
    canvas_draw(canvas, (struct pen){SHAPE_BOX, DEPTH_ABOVE, LOCK_GREY},
                (struct frame){x - width / 2 - 2, y - 6, x + width / 2 + 2, y + 6});
    /* In text, a missed deadline's mark must stay on top of the name. */
    const enum depth depth = canvas->is_text ? DEPTH_ABOVE : DEPTH_TOP;
    canvas_write(canvas, (struct pen){SHAPE_TEXT_CENTRE, depth, WHITE, 10}, x, y,
                 canvas->is_text ? canvas_format(canvas, "[%s]", name) : name);
}

/* The slices in which a job sleeps, or waits for a lock with or without a core. */
static void draw_waits(const struct gantt *gantt, struct gantt_row row)
{
    struct pending_bar blocked = {blocked_pen};
    struct pending_bar spinning = {spin_line_pen};
    struct pending_bar asleep[] = {{asleep_pen}, {asleep_edge_pen}};
    for (const struct drawn_slice *slice = row.slices; slice < row.slices + row.count; slice++) {
        const struct range time = {slice->start, slice->end};
        if (slice->state == DRAWN_BLOCKED)
            add_interval(gantt, &blocked, time, row.y - 2.5, row.y + 2.5);
        else if (slice->state == DRAWN_SPINNING)
            add_interval(gantt, &spinning, time, row.y, row.y);
        for (size_t i = 0; slice->state == DRAWN_WAITING && i < COUNT_OF(asleep); i++)
            add_interval(gantt, &asleep[i], time, row.y - 4, row.y + 4);
        if (slice->resource > 0 && slice->state != DRAWN_WAITING)
            label_wait(gantt, slice, row.y);
    }
    finish_bar(gantt->canvas, &blocked);
    finish_bar(gantt->canvas, &spinning);
    for (size_t i = 0; i < COUNT_OF(asleep); i++)
        finish_bar(gantt->canvas, &asleep[i]);
}

static bool in_window(const struct gantt *gantt, double time)
{
    return time >= gantt->axis.range.low && time <= gantt->axis.range.high;
}

/* Leaves out a mark that would cover the one before it. */
static void mark(const struct gantt *gantt, struct pen pen, double time, double y, double *last)
{
    if (!in_window(gantt, time) || fabs(axis_position(&gantt->axis, time) - *last) < 2)
        return;
    *last = axis_position(&gantt->axis, time);
    canvas_mark(gantt->canvas, pen, *last, y);
}

static bool is_crowded(const struct gantt *gantt, struct gantt_row row)
{
    double jobs = 0;
    double latest = -1;
    for (const struct drawn_slice *slice = row.slices; slice < row.slices + row.count; slice++) {
        jobs += slice->arrival > latest && in_window(gantt, slice->arrival);
        latest = fmax(latest, slice->arrival);
    }
    return jobs * by_medium(gantt->canvas, 6, 3 * CHARACTER) > gantt->axis.to - gantt->axis.from;
}

/* Every slice repeats its job's times, and the bars and marks absorb the repeats. */
static void draw_jobs(struct gantt *gantt, struct gantt_row row)
{
    const double half = gantt->row_height / 2;
    const double offset = by_medium(gantt->canvas, half - 3.5, 0);
    const bool crowded = is_crowded(gantt, row);
    gantt->has_crowded_row |= crowded;
    struct pending_bar ready = {ready_pen};
    struct pending_bar late = {late_pen};
    double last_arrival = -INFINITY;
    double last_deadline = -INFINITY;
    double last_miss = -INFINITY;
    const struct drawn_slice *const end = row.slices + row.count;
    for (const struct drawn_slice *slice = row.slices; slice < end; slice++) {
        add_interval(gantt, &ready, (struct range){slice->arrival, slice->start}, row.y, row.y);
        if (slice->end > slice->deadline) {
            add_interval(gantt, &late, (struct range){slice->deadline, slice->end},
                         row.y - half + 1, row.y + half - 1);
            mark(gantt, missed_pen, slice->deadline, row.y - offset, &last_miss);
        } else if (!crowded && (slice + 1 == end || slice[1].deadline != slice->deadline)) {
            mark(gantt, deadline_pen, slice->deadline, row.y - offset, &last_deadline);
        }
        if (!crowded)
            mark(gantt, arrival_pen, slice->arrival, row.y + offset, &last_arrival);
    }
    finish_bar(gantt->canvas, &ready);
    finish_bar(gantt->canvas, &late);
}

void gantt_draw_row(struct gantt *gantt, struct gantt_row row, bool has_worst_job)
{
    if (row.count > 0) {
        draw_jobs(gantt, row);
        draw_slices(gantt, row);
        draw_waits(gantt, row);
    }
    if (has_worst_job && !isnan(gantt->worst.deadline)) {
        struct pending_bar outline = {worst_job_pen};
        add_interval(gantt, &outline, slice_span(&gantt->worst), row.y - gantt->row_height / 2,
                     row.y + gantt->row_height / 2);
        finish_bar(gantt->canvas, &outline);
    }
}

void gantt_draw_legend(struct area *area, const struct gantt *gantt)
{
    struct legend legend = {area};
    if (!gantt->several_cores)
        legend_add(&legend, running_pen(gantt, 0), "running");
    for (int core = 0; gantt->several_cores && core < MAX_CORES; core++)
        if (gantt->cores[core] && core < CORES_IN_LEGEND)
            legend_add(&legend, running_pen(gantt, core),
                       canvas_format(area->canvas, "core %d", core));
    if (gantt->has_state[DRAWN_BLOCKED])
        legend_add(&legend, (struct pen){SHAPE_LINE, DEPTH_DATA, blocked_pen.colour, 5, 'b'},
                   "blocked");
    if (gantt->has_state[DRAWN_SPINNING]) {
        legend_add(&legend, spinning_pen(gantt, 0), "spinning");
        legend_overlay(&legend, spin_line_pen);
    }
    if (gantt->has_state[DRAWN_WAITING]) {
        legend_add(&legend, asleep_pen, "waiting");
        legend_overlay(&legend, asleep_edge_pen);
    }
    if (!isnan(gantt->worst.arrival)) {
        legend_add(&legend, ready_pen, "ready");
        legend_add(&legend, arrival_pen, "arrival");
    }
    if (!isnan(gantt->worst.deadline)) {
        legend_add(&legend, deadline_pen, "deadline");
        legend_add(&legend, worst_job_pen, "least margin");
    }
    if (gantt->has_misses) {
        legend_add(&legend, missed_pen, "missed");
        legend_add(&legend, late_pen, "late");
    }
    legend_end(&legend);
    area->y += by_medium(area->canvas, 6, 0);
}
