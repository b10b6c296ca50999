/* A chart gathers the entries of its tables, and then draws them. */
#ifndef OPAM_PLOT_CHART_H
#define OPAM_PLOT_CHART_H

#include "plot/axis.h"
#include "plot/entry.h"
#include "plot/layout.h"

struct chart_options {
    enum table_kind kind;
    const char *title;   /* null leaves it to the chart, and "" asks for no heading */
    struct range window; /* infinite where it is open */
};

/* `state` is `size` bytes that start zeroed. */
struct chart {
    size_t size;
    /* False when memory runs out. */
    bool (*add)(void *state, const struct entry *entry);
    bool (*draw)(void *state, const struct chart_options *options, struct canvas *canvas,
                 struct error *error);
    void (*free)(void *state);
};

extern const struct chart gantt_chart, front_chart, margin_chart, cause_chart, headroom_chart,
    effect_chart, box_chart, line_chart, rank_chart;

static inline const struct chart *chart_for(enum table_kind kind)
{
    static const struct chart *const charts[] = {
        [TABLE_SLICES] = &gantt_chart,        [TABLE_FRONTS] = &front_chart,
        [TABLE_BOUNDS] = &margin_chart,       [TABLE_JOBS] = &margin_chart,
        [TABLE_TASK_FIGURES] = &margin_chart, [TABLE_TYPE_FIGURES] = &margin_chart,
        [TABLE_CAUSES] = &cause_chart,        [TABLE_HEADROOM] = &headroom_chart,
        [TABLE_COMPARISON] = &effect_chart,   [TABLE_MEASURES] = &box_chart,
        [TABLE_SUMMARY] = &line_chart,        [TABLE_RANKS] = &rank_chart,
    };
    return charts[kind];
}

/* "Subject: what", unless the user chose a title. */
static inline void draw_title(struct area *area, const struct chart_options *options,
                              const char *subject, const char *what)
{
    area_title(area, options->title ? options->title
                     : subject[0]
                         ? canvas_format(area->canvas, "%.200s: %s", subject, what)
                         : canvas_format(area->canvas, "%c%s", what[0] - 'a' + 'A', what + 1));
}

/* How to read the picture. Without a heading, that is left to a caption. */
static inline void draw_explanation(struct area *area, const struct chart_options *options,
                                    const char *text)
{
    area_note(area, options->title && !options->title[0] ? "" : text);
}

/* What an axis says of a column. */
const char *measure_title(const char *column);

static inline bool check_series(size_t count, struct error *error)
{
    return count <= MOST_SERIES ||
           FAIL(error, "%zu methods are past the limit of %d in a picture; choose with --method",
                count, MOST_SERIES);
}

#endif
