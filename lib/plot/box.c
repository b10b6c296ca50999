/* One box of a box plot. */
#include "plot/layout.h"
#include "plot/samples.h"

/* Tukey's: the whiskers reach the last values within 1.5 box lengths, and the rest are dots. */
static void draw_spread(struct canvas *canvas, const struct axis *axis,
                        const struct plot_sample *sample, uint32_t colour, double y)
{
    const double lower = sample_quantile(sample, 0.25);
    const double upper = sample_quantile(sample, 0.75);
    const double reach = 1.5 * (upper - lower);
    struct range whiskers = {lower, upper};
    double last_dot = -INFINITY;
    for (size_t i = 0; i < sample->count; i++) {
        const double value = sample->values[i];
        if (value >= lower - reach && value <= upper + reach) {
            range_include(&whiskers, value);
        } else if (axis_position(axis, value) >= last_dot + 1) {
            last_dot = axis_position(axis, value);
            canvas_mark(canvas, (struct pen){SHAPE_CIRCLE, DEPTH_BELOW, colour, 4, '.', true},
                        last_dot, y);
        }
    }
    canvas_draw(canvas, (struct pen){SHAPE_LINE, DEPTH_BELOW, colour, 1.2, '-'},
                (struct frame){axis_position(axis, whiskers.low), y,
                               axis_position(axis, whiskers.high), y});
    const struct frame box = {axis_position(axis, lower), y - 5.5, axis_position(axis, upper),
                              y + 5.5};
    canvas_draw(canvas, (struct pen){SHAPE_BOX, DEPTH_DATA, lighter(colour), .glyph = '='}, box);
    canvas_draw(canvas, (struct pen){SHAPE_BOX, DEPTH_ABOVE, colour, .hollow = true}, box);
}

void box_draw(struct canvas *canvas, const struct axis *axis, const struct plot_sample *sample,
              struct pen median, double y)
{
    if (sample->count > 1)
        draw_spread(canvas, axis, sample, median.colour, y);
    median.depth = DEPTH_TOP;
    median.size *= 0.85;
    canvas_mark(canvas, median, axis_position(axis, sample_quantile(sample, 0.5)), y);
}
