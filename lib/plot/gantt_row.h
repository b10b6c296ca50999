/* One task's row in a Gantt chart, and the legend of its symbols. */
#ifndef OPAM_PLOT_GANTT_ROW_H
#define OPAM_PLOT_GANTT_ROW_H

#include "model/system.h"
#include "plot/layout.h"
#include "plot/schedules.h"

struct gantt {
    struct canvas *canvas;
    struct schedule *schedule;
    struct drawn_slice worst; /* it ends with the least margin */
    struct axis axis;
    const struct names *resources;
    double row_height;

    /* What the legend must explain. */
    bool cores[MAX_CORES], has_state[DRAWN_WAITING + 1];
    bool several_cores, has_misses, has_crowded_row;
};

/* The slices of one task in the order of their starts, and the middle of its row. */
struct gantt_row {
    struct drawn_slice *slices;
    size_t count;
    double y;
};

static inline bool gantt_shows(const struct gantt *gantt, const struct drawn_slice *slice)
{
    return slice->end > gantt->axis.range.low && slice->start < gantt->axis.range.high;
}

void gantt_draw_row(struct gantt *gantt, struct gantt_row row, bool has_worst_job);
void gantt_draw_legend(struct area *area, const struct gantt *gantt);

#endif
