/* What the charts of causes and of headroom share: a panel for each subject, and in it a row for
 * each task, which sets an amount against a limit. */
#ifndef OPAM_PLOT_TASK_BARS_H
#define OPAM_PLOT_TASK_BARS_H

#include "plot/chart.h"
#include "plot/samples.h"

/* One cause of a bound. */
struct bar_part {
    struct bar_part *next;
    enum drawn_cause cause;
    const char *source, *resource;
    double time;
};

/* An unknown time is NaN. */
struct task_bar {
    size_t panel;
    const char *name;
    double amount, limit; /* the bound and the deadline, or wcet and max_wcet */
    struct bar_part *parts, *last_part;
    const char *limited_by;
};

enum { MOST_BAR_PANELS = 6 };

/* Starts zeroed. */
struct task_bars {
    struct keys panel_keys, task_keys;
    struct keys rows_seen;
    size_t tables_ended, last_bar;
    struct bar_panel_name {
        const char *subject, *method;
        size_t table;
    } panels[MOST_BAR_PANELS];
    struct task_bar *items;
    size_t count, capacity;
    struct arena arena;
};

/* The bars that one panel shows. */
struct bar_panel {
    const struct task_bar *bars[MOST_ROWS];
    size_t count;
    struct range extent; /* from 0, of all panels of its subject, so that they can be compared */
    struct axis axis;
    const char *figure_title;
    double row_height;
};

struct bar_style {
    const char *title;
    /* Draws the notes and the legend above a panel, and sets its axis and its titles. */
    void (*begin)(struct area *area, struct bar_panel *panel);
    /* Where the bar ends on the axis, or NaN. */
    double (*extent)(const struct bar_panel *panel, const struct task_bar *bar);
    /* The text at the right end of a row. */
    const char *(*figure)(struct canvas *canvas, const struct task_bar *bar);
    void (*draw_bar)(struct canvas *canvas, const struct bar_panel *panel,
                     const struct task_bar *bar, double y);
    /* Draws the line of the limits over the frame, and any notes below the panel. */
    void (*end)(struct area *area, const struct bar_panel *panel, struct frame frame);
    /* Below 1 or NaN, the figure is red. The least are shown if there are too many. */
    double (*room)(const struct task_bar *bar);
};

/* The bar of the entry's task, in place until the next call; null when memory runs out. A new one
 * has an amount of 0. A row that repeats an earlier one begins another table, with its own panels.
 */
struct task_bar *task_bars_at(struct task_bars *bars, const struct entry *entry);
bool task_bars_draw(const struct task_bars *bars, const struct bar_style *style,
                    const struct chart_options *options, struct canvas *canvas,
                    struct error *error);
void task_bars_free(void *state);

#endif
