#include "plot/axis.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_TICKS = 64, MOST_DECIMALS = 6 };

#define TICK_LENGTH 4.0

struct labels {
    double values[MOST_TICKS];
    size_t count;
    int decimals; /* that all should have, so that they line up; or 0 */
};

struct number_text number_label(double value)
{
    struct number_text plain;
    struct number_text scientific;
    (void)snprintf(plain.text, sizeof plain.text, "%.14g", value == 0 ? 0 : value);
    (void)snprintf(scientific.text, sizeof scientific.text, "%.13e", value);
    char *end = strchr(scientific.text, 'e');
    if (!end || (fabs(value) < 1e7 && !strchr(plain.text, 'e')))
        return plain;
    const long exponent = strtol(end + 1, NULL, 10);
    while (end[-1] == '0')
        end--;
    (void)snprintf(end - (end[-1] == '.'), 8, "e%ld", exponent);
    return strlen(scientific.text) < strlen(plain.text) ? scientific : plain;
}

double round_step(double least)
{
    const double power = pow(10, floor(log10(least)));
    const double factor = least / power;
    return power * (factor <= 1 ? 1 : factor <= 2 ? 2 : factor <= 5 ? 5 : 10);
}

static double to_scale(const struct axis *axis, double value)
{
    return axis->unit > 0 ? asinh(value / axis->unit) : value;
}

static double from_scale(const struct axis *axis, double place)
{
    return axis->unit > 0 ? axis->unit * sinh(place) : place;
}

void axis_pad(struct axis *axis)
{
    struct range *range = &axis->range;
    if (range->low > range->high || (range->low == 0 && range->high == 0))
        *range = (struct range){0, 1};
    axis->sign = range->low >= 0 ? 1 : range->high <= 0 ? -1 : 0;
    if (range_is_narrow(*range)) {
        const double size = fabs(range->low);
        const double half = axis->whole ? fmax(1, size / 1e3) : size / 20;
        *range = (struct range){range->low - half, range->high + half};
        return;
    }
    const double low = to_scale(axis, range->low);
    const double high = to_scale(axis, range->high);
    const double room = (high - low) / 20;
    *range = (struct range){from_scale(axis, low - room), from_scale(axis, high + room)};
}

double axis_position(const struct axis *axis, double value)
{
    const double low = to_scale(axis, axis->range.low);
    const double share = (to_scale(axis, value) - low) / (to_scale(axis, axis->range.high) - low);
    return axis->from + (axis->to - axis->from) * fmin(fmax(share, 0), 1);
}

static struct number_text label_text(const struct labels *labels, double value)
{
    struct number_text label = number_label(value);
    if (labels->decimals > 0 && (labels->decimals <= MOST_DECIMALS || fabs(value) >= 1e-4))
        (void)snprintf(label.text, sizeof label.text, "%.*f", labels->decimals,
                       value == 0 ? 0 : value);
    return label;
}

/* The room that a label needs along the axis. Only a vertical axis runs backwards. */
static double label_room(const struct labels *labels, const struct canvas *canvas,
                         const struct axis *axis, double value)
{
    if (axis->to < axis->from)
        return by_medium(canvas, 1.75, 2) * LINE;
    return fmax(canvas_text_width(canvas, label_text(labels, value).text) + 2 * CHARACTER,
                by_medium(canvas, axis->unit > 0 ? 0 : 44, 0));
}

/* False if the label would crowd another. One outside the range is just left out. */
static bool add_label(struct labels *labels, const struct canvas *canvas, const struct axis *axis,
                      double value)
{
    const double slack = fabs(value) * 1e-15;
    if (value < axis->range.low - slack || value > axis->range.high + slack ||
        value * axis->sign < 0)
        return true;
    for (size_t i = 0; i < labels->count; i++) {
        const double other = labels->values[i];
        if (2 * fabs(axis_position(axis, value) - axis_position(axis, other)) <
            label_room(labels, canvas, axis, value) + label_room(labels, canvas, axis, other))
            return false;
    }
    if (labels->count == MOST_TICKS)
        return false;
    labels->values[labels->count++] = value;
    return true;
}

/* The multiples of the finest round step that leaves room for them all. */
static struct labels even_labels(const struct canvas *canvas, const struct axis *axis)
{
    const struct range range = axis->range;
    const double finest = fmax((range.high - range.low) / 14, fabs(range.high) * 1e-13);
    double step = round_step(axis->whole ? fmax(finest, 1) : finest);
    for (;;) {
        struct labels labels = {.decimals = (int)ceil(-log10(1.5 * step))};
        const double first = floor(range.low / step);
        bool fit = true;
        for (int i = 0; fit && (first + i - 1) * step <= range.high; i++)
            fit = add_label(&labels, canvas, axis, (first + i) * step);
        if (fit)
            return labels;
        step = round_step(1.5 * step);
    }
}

/* Zero, and every power of ten, every second one or every third: whichever is the first to fit. */
static struct labels logarithmic_labels(const struct canvas *canvas, const struct axis *axis)
{
    const long least = lround(log10(axis->unit));
    const long most = lround(log10(fmax(axis->range.high, -axis->range.low)));
    for (long stride = 1;; stride++) {
        struct labels labels = {.count = 0};
        bool fit = add_label(&labels, canvas, axis, 0);
        for (long exponent = least; exponent <= most; exponent++) {
            if (exponent % stride != 0)
                continue;
            const double power = pow(10, (double)exponent);
            const bool added = add_label(&labels, canvas, axis, power);
            /* One that would crowd the zero is just left out. */
            const bool is_first = labels.count <= 1;
            fit &= (add_label(&labels, canvas, axis, -power) && added) || is_first;
        }
        if (fit || stride > most - least)
            return labels;
    }
}

static struct labels choose_labels(const struct canvas *canvas, const struct axis *axis)
{
    return axis->unit > 0 ? logarithmic_labels(canvas, axis) : even_labels(canvas, axis);
}

static const struct pen grid_pen = {SHAPE_LINE, DEPTH_GRID, LIGHT_GREY, 0.7};
static const struct pen tick_pen = {SHAPE_LINE, DEPTH_DATA, DARK_GREY, 1, '+'};

double axis_room_below(const struct canvas *canvas)
{
    return by_medium(canvas, 42, 3 * LINE);
}

void axis_draw_below(struct canvas *canvas, const struct axis *axis, struct frame frame)
{
    const double y = frame.bottom;
    const double end = y + axis_room_below(canvas);
    const struct pen pen = text_pen(SHAPE_TEXT_CENTRE, INK);
    canvas_draw(canvas, (struct pen){SHAPE_LINE, DEPTH_BELOW, DARK_GREY, 1, '-'},
                (struct frame){frame.left, y, frame.right, y});
    const struct labels labels = choose_labels(canvas, axis);
    for (size_t i = 0; i < labels.count; i++) {
        const double x = axis_position(axis, labels.values[i]);
        canvas_draw(canvas, grid_pen, (struct frame){x, frame.top, x, y});
        canvas_draw(canvas, tick_pen, (struct frame){x, y, x, y + TICK_LENGTH});
        const struct number_text label = label_text(&labels, labels.values[i]);
        const double rightmost = canvas->width - canvas_text_width(canvas, label.text) / 2;
        canvas_write(canvas, pen, fmin(x, rightmost), end - by_medium(canvas, 28, 1.5 * LINE),
                     label.text);
    }
    canvas_write(canvas, pen, (frame.left + frame.right) / 2, end - LINE / 2, axis->title);
}

double axis_room_left(const struct canvas *canvas, const struct axis *axis)
{
    const struct labels labels = choose_labels(canvas, axis);
    double widest = 0;
    for (size_t i = 0; i < labels.count; i++)
        widest =
            fmax(widest, canvas_text_width(canvas, label_text(&labels, labels.values[i]).text));
    return widest + by_medium(canvas, LINE + 12, CHARACTER);
}

/* A terminal cannot turn the title, so it stands in the line above the frame. */
void axis_draw_left(struct canvas *canvas, const struct axis *axis, struct frame frame)
{
    const double x = frame.left;
    const double edge = x - axis_room_left(canvas, axis);
    canvas_draw(canvas, (struct pen){SHAPE_LINE, DEPTH_BELOW, DARK_GREY, 1, '|'},
                (struct frame){x, frame.top, x, frame.bottom});
    const struct labels labels = choose_labels(canvas, axis);
    for (size_t i = 0; i < labels.count; i++) {
        const double y = axis_position(axis, labels.values[i]);
        canvas_draw(canvas, grid_pen, (struct frame){x, y, frame.right, y});
        canvas_draw(canvas, tick_pen,
                    (struct frame){x - by_medium(canvas, TICK_LENGTH, 0), y, x, y});
        canvas_write(canvas, text_pen(SHAPE_TEXT_RIGHT, INK), x - CHARACTER, y,
                     label_text(&labels, labels.values[i]).text);
    }
    if (canvas->is_text)
        canvas_write(canvas, text_pen(SHAPE_TEXT_LEFT, INK), edge, frame.top - LINE / 2,
                     axis->title);
    else
        canvas_write(canvas, text_pen(SHAPE_TEXT_UPWARD, INK), edge + LINE / 2,
                     (frame.top + frame.bottom) / 2, axis->title);
}

void axis_shade_below_zero(struct canvas *canvas, const struct axis *axis, struct frame frame)
{
    frame.right = axis_position(axis, 0);
    canvas_draw(canvas, (struct pen){SHAPE_BOX, DEPTH_SHADE, PALE_RED}, frame);
    frame.left = frame.right;
    canvas_draw(canvas, (struct pen){SHAPE_LINE, DEPTH_BELOW, RED, 1, ':'}, frame);
}
