/* Each task's response bound as a stack of its causes. Where the deadlines are known, the bars are
 * shares of them, so that a task of 1 ms shows as well as one of 1 s. */
#include "model/bound.h"
#include "plot/task_bars.h"

enum { MOST_TASKS_EXPLAINED = 5 };

static const struct cause_look {
    const char *name;
    uint32_t colour, text_colour;
    char glyph;
} looks[DRAWN_CAUSE_COUNT] = {
    [DRAWN_CHAIN] = {"earlier tasks of its chain", GREY, INK, 'c'},
    [DRAWN_OWN] = {"own execution", BLUE, WHITE, '#'},
    [DRAWN_WAIT] = {"waiting", 0xb8ac1e, INK, 'w'},
    [DRAWN_JITTER] = {"jitter", 0x7fceb9, INK, 'j'},
    [DRAWN_BLOCKING] = {"blocking", 0xe69f00, INK, 'b'},
    [DRAWN_SPIN] = {"spinning", 0xcc79a7, INK, 's'},
    [DRAWN_PREEMPTION] = {"preemption", 0xaad9f4, INK, '='},
};

static const struct pen deadline_pen = {SHAPE_LINE, DEPTH_ABOVE, RED, 1.5, '|'};

static void add_part(struct task_bars *bars, struct task_bar *bar, struct bar_part part)
{
    struct bar_part *kept = ARENA_COPY(&bars->arena, &part, 1);
    *(bar->parts ? &bar->last_part->next : &bar->parts) = kept;
    bar->last_part = kept ? kept : bar->last_part;
    bar->amount += part.time;
}

/* A row without a time stands for a task without a bound. Where the deadline of a chain binds, the
 * bar is set against that, and starts with the chain's earlier tasks. */
static bool add_cause(void *state, const struct entry *entry)
{
    struct task_bars *bars = state;
    struct task_bar *bar = task_bars_at(bars, entry);
    if (!bar)
        return false;
    const double *number = entry->number;
    const bool chain_binds = number[IN_END_TO_END] > 0 && !isnan(number[IN_CHAIN_TIME]);
    bar->limit = chain_binds               ? number[IN_END_TO_END]
                 : number[IN_DEADLINE] > 0 ? number[IN_DEADLINE]
                                           : NAN;
    if (isnan(number[IN_TIME])) {
        bar->amount = NAN;
        return true;
    }
    if (!bar->parts && chain_binds && number[IN_CHAIN_TIME] > 0)
        add_part(bars, bar, (struct bar_part){NULL, DRAWN_CHAIN, "", "", number[IN_CHAIN_TIME]});
    add_part(bars, bar,
             (struct bar_part){NULL, (enum drawn_cause)number[IN_CAUSE],
                               opam_arena_text(&bars->arena, entry->text[IN_SOURCE]),
                               opam_arena_text(&bars->arena, entry->text[IN_RESOURCE]),
                               number[IN_TIME]});
    return !bars->arena.failed;
}

/* A sum of decimal times that meets its deadline exactly may come out a little above it. Without a
 * deadline, the longest bounds count as having the least room. */
static double room_of(const struct task_bar *bar)
{
    return isnan(bar->limit) ? 1 + 1 / bar->amount : bar->limit / bar->amount * (1 + 1e-13);
}

static bool has_deadlines(const struct bar_panel *panel)
{
    for (size_t i = 0; i < panel->count; i++)
        if (!isnan(panel->bars[i]->limit))
            return true;
    return false;
}

/* What a millisecond of this bar measures on the axis. NaN if others have deadlines and it has
 * none. */
static double scale_of(const struct bar_panel *panel, const struct task_bar *bar)
{
    return has_deadlines(panel) ? 100 / bar->limit : 1;
}

static double bound_extent(const struct bar_panel *panel, const struct task_bar *bar)
{
    return bar->amount * scale_of(panel, bar);
}

static struct pen cause_pen(enum drawn_cause cause)
{
    return (struct pen){SHAPE_BOX, DEPTH_DATA, looks[cause].colour, .glyph = looks[cause].glyph};
}

static void begin_causes(struct area *area, struct bar_panel *panel)
{
    const bool relative = has_deadlines(panel);
    const double high = fmax(panel->extent.high, relative ? 100 : 0);
    bool present[DRAWN_CAUSE_COUNT] = {false};
    for (size_t i = 0; i < panel->count; i++)
        for (const struct bar_part *part = panel->bars[i]->parts; part; part = part->next)
            present[part->cause] = true;
    panel->axis = (struct axis){{0, high > 0 ? 1.04 * high : 1},
                                .title = relative ? "bound (% of the deadline)" : "bound (ms)"};
    panel->figure_title = relative ? "bound / deadline (ms)" : "bound (ms)";
    struct legend legend = {area};
    for (enum drawn_cause cause = DRAWN_CHAIN; cause <= DRAWN_PREEMPTION; cause++)
        if (present[cause])
            legend_add(&legend, cause_pen(cause), looks[cause].name);
    if (relative)
        legend_add(&legend, deadline_pen, "deadline");
    legend_end(&legend);
}

static const char *describe_bound(struct canvas *canvas, const struct task_bar *bar)
{
    if (isnan(bar->amount))
        return "no bound";
    if (isnan(bar->limit))
        return canvas_format(canvas, "%s", number_label(bar->amount).text);
    return canvas_format(canvas, "%s / %s = %.0f%%", number_label(bar->amount).text,
                         number_label(bar->limit).text, deadline_percent(1 / room_of(bar)));
}

/* Names the task to blame, and its lock, as far as there is room. In text the deadline's line would
 * split a name, so the name takes the longer side. */
static void label_part(struct canvas *canvas, const struct bar_part *part, struct frame at,
                       double deadline)
{
    if (deadline > at.left && deadline < at.right)
        *(deadline - at.left > at.right - deadline ? &at.right : &at.left) = deadline;
    const double room = (at.right - at.left - by_medium(canvas, 4, 5 * CHARACTER)) /
                        by_medium(canvas, 10 / FONT_SIZE, 1);
    if (part->cause == DRAWN_OWN || room <= 0)
        return;
    const char *name = part->source[0] ? part->source : part->resource;
    const char *both = canvas_format(canvas, "%s: %s", part->source, part->resource);
    if (part->source[0] && part->resource[0] && canvas_text_width(canvas, both) <= room)
        name = both;
    if (name[0] && canvas_text_width(canvas, name) <= room)
        canvas_write(canvas,
                     (struct pen){SHAPE_TEXT_CENTRE, DEPTH_TOP, looks[part->cause].text_colour, 10},
                     (at.left + at.right) / 2, (at.top + at.bottom) / 2,
                     canvas->is_text ? canvas_format(canvas, "[%s]", name) : name);
}

/* Every bar has its causes in the same order, so that they can be compared. */
static void draw_stack(struct canvas *canvas, const struct bar_panel *panel,
                       const struct task_bar *bar, double y)
{
    const double scale = scale_of(panel, bar);
    const double half = by_medium(canvas, panel->row_height / 2 - 3, 5);
    const double deadline = has_deadlines(panel) ? axis_position(&panel->axis, 100) : 0;
    enum drawn_cause previous = DRAWN_CHAIN;
    double sum = 0;
    double left = panel->axis.from;
    for (enum drawn_cause cause = DRAWN_CHAIN; cause <= DRAWN_PREEMPTION; cause++) {
        for (const struct bar_part *part = bar->parts; part; part = part->next) {
            if (part->cause != cause || isnan(bar->amount * scale))
                continue;
            sum += part->time;
            const struct frame at = {left, y - half, axis_position(&panel->axis, sum * scale),
                                     y + half};
            if (at.right - at.left < by_medium(canvas, 0.3, CHARACTER / 2) && sum < bar->amount)
                continue; /* too thin to show, so it widens the next part */
            canvas_draw(canvas, cause_pen(cause), at);
            if (left > panel->axis.from &&
                at.right - at.left >= by_medium(canvas, 3, 3 * CHARACTER))
                canvas_draw(canvas,
                            (struct pen){SHAPE_LINE, DEPTH_DATA, WHITE, 1,
                                         (char)(cause == previous ? ':' : 0)},
                            (struct frame){left, at.top, left, at.bottom});
            label_part(canvas, part, at, deadline);
            left = at.right;
            previous = cause;
        }
    }
}

static void explain_late_task(struct area *area, const struct task_bar *bar)
{
    const struct bar_part *largest = bar->parts;
    for (const struct bar_part *part = largest; part; part = part->next)
        largest = part->time > largest->time ? part : largest;
    const char *source = largest->cause <= DRAWN_JITTER ? "" : largest->source;
    area_note(area, canvas_format(area->canvas,
                                  "%.60s: the largest part is %s%s%.60s%s%.60s, %s ms.", bar->name,
                                  largest->cause == DRAWN_CHAIN ? "the chain before it"
                                                                : looks[largest->cause].name,
                                  !source[0]                     ? ""
                                  : largest->cause == DRAWN_SPIN ? " behind "
                                                                 : " by ",
                                  source, largest->resource[0] ? " on " : "", largest->resource,
                                  number_label(largest->time).text));
}

static void end_causes(struct area *area, const struct bar_panel *panel, struct frame frame)
{
    if (!has_deadlines(panel))
        return;
    frame.left = axis_position(&panel->axis, 100);
    canvas_draw(area->canvas, (struct pen){SHAPE_BOX, DEPTH_SHADE, PALE_RED}, frame);
    frame.right = frame.left;
    canvas_draw(area->canvas, deadline_pen, frame);
    for (size_t i = 0, explained = 0; i < panel->count && explained < MOST_TASKS_EXPLAINED; i++) {
        if (room_of(panel->bars[i]) < 1 && panel->bars[i]->parts) {
            explain_late_task(area, panel->bars[i]);
            explained++;
        }
    }
}

static bool draw_causes(void *bars, const struct chart_options *options, struct canvas *canvas,
                        struct error *error)
{
    static const struct bar_style style = {"what makes up each response bound",
                                           begin_causes,
                                           bound_extent,
                                           describe_bound,
                                           draw_stack,
                                           end_causes,
                                           room_of};
    return task_bars_draw(bars, &style, options, canvas, error);
}

const struct chart cause_chart = {sizeof(struct task_bars), add_cause, draw_causes, task_bars_free};
