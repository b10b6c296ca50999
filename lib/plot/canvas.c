#include "plot/canvas.h"

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

static bool same_pen(struct pen a, struct pen b)
{
    return a.shape == b.shape && a.depth == b.depth && a.colour == b.colour && a.size == b.size &&
           a.glyph == b.glyph && a.hollow == b.hollow && a.bold == b.bold && a.dash == b.dash;
}

static struct layer *layer_of(struct canvas *canvas, struct pen pen)
{
    size_t i = 0;
    for (; i < canvas->count && canvas->layers[i].pen.depth <= pen.depth; i++)
        if (same_pen(canvas->layers[i].pen, pen))
            return &canvas->layers[i];
    if (!RESERVE(canvas->layers, canvas->capacity, canvas->count + 1))
        return NULL;
    struct layer *layer = &canvas->layers[i];
    memmove(layer + 1, layer, (canvas->count++ - i) * sizeof *layer);
    *layer = (struct layer){.pen = pen};
    return layer;
}

static void add_stroke(struct canvas *canvas, struct pen pen, struct stroke stroke)
{
    struct layer *layer = layer_of(canvas, pen);
    if (layer && RESERVE(layer->strokes, layer->capacity, layer->count + 1))
        layer->strokes[layer->count++] = stroke;
    else
        canvas->arena.failed = true;
}

void canvas_draw(struct canvas *canvas, struct pen pen, struct frame at)
{
    add_stroke(canvas, pen, (struct stroke){at, NULL});
}

void canvas_mark(struct canvas *canvas, struct pen pen, double x, double y)
{
    canvas_draw(canvas, pen, (struct frame){x, y, x, y});
}

void canvas_write(struct canvas *canvas, struct pen pen, double x, double y, const char *text)
{
    char *shown = opam_arena_text(&canvas->arena, text);
    if (!shown || !text[0])
        return;
    opam_make_printable(shown);
    add_stroke(canvas, pen, (struct stroke){{x, y, x, y}, shown});
}

/* By row of pixels: how many rows above it some grid covers. Null when memory runs out. */
static const double *count_grid_rows(struct canvas *canvas)
{
    const size_t rows = (size_t)canvas->height + 2;
    double *above = ARENA_NEW(&canvas->arena, double, rows);
    for (const struct layer *layer = canvas->layers;
         above && layer < canvas->layers + canvas->count; layer++)
        for (size_t i = 0; layer->pen.depth == DEPTH_GRID && i < layer->count; i++)
            for (size_t row = (size_t)layer->strokes[i].at.top;
                 row < (size_t)layer->strokes[i].at.bottom; row++)
                above[row + 1] = 1;
    for (size_t row = 1; above && row < rows; row++)
        above[row] += above[row - 1];
    return above;
}

static double grid_above(const struct canvas *canvas, const double *above, double y)
{
    const size_t row = (size_t)fmin(fmax(y, 0), canvas->height);
    return above[row] + (y - (double)row) * (above[row + 1] - above[row]);
}

double canvas_least_height(struct canvas *canvas)
{
    const double *above = count_grid_rows(canvas);
    return ceil(canvas->height - (above ? 0.4 * grid_above(canvas, above, canvas->height) : 0));
}

void canvas_stretch(struct canvas *canvas, double height)
{
    const double *above = count_grid_rows(canvas);
    if (!above)
        return;
    const double elastic = grid_above(canvas, above, canvas->height);
    for (struct layer *layer = canvas->layers;
         elastic > 0 && layer < canvas->layers + canvas->count; layer++) {
        for (struct stroke *stroke = layer->strokes; stroke < layer->strokes + layer->count;
             stroke++) {
            stroke->at.top +=
                (height - canvas->height) * grid_above(canvas, above, stroke->at.top) / elastic;
            stroke->at.bottom +=
                (height - canvas->height) * grid_above(canvas, above, stroke->at.bottom) / elastic;
        }
    }
    canvas->height = height;
}

void canvas_free(struct canvas *canvas)
{
    for (size_t i = 0; i < canvas->count; i++)
        free(canvas->layers[i].strokes);
    free(canvas->layers);
    opam_arena_free(&canvas->arena);
}

static double character_width(const struct canvas *canvas, const char *text)
{
    if (continues_character(*text))
        return 0;
    if (canvas->is_text || character_columns(text) > 1)
        return CHARACTER * (double)character_columns(text);
    if (strchr(" .,:;'|!()[]-/fijlrtI", *text))
        return 0.37 * FONT_SIZE;
    if (strchr("mwMW@%", *text))
        return FONT_SIZE;
    return (*text >= 'A' && *text <= 'Z' ? 0.73 : 0.64) * FONT_SIZE;
}

double canvas_text_width(const struct canvas *canvas, const char *text)
{
    double width = 0;
    for (; *text; text++)
        width += character_width(canvas, text);
    return width;
}

const char *canvas_format(struct canvas *canvas, const char *format, ...)
{
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    const char *kept = opam_arena_text(&canvas->arena, text);
    return kept ? kept : "";
}

const char *canvas_shorten(struct canvas *canvas, const char *text, double width)
{
    if (canvas_text_width(canvas, text) <= width)
        return text;
    const double half = (width - canvas_text_width(canvas, "...")) / 2;
    const char *head = text;
    const char *tail = text + strlen(text);
    for (double used = 0; head < tail && used + character_width(canvas, head) <= half; head++)
        used += character_width(canvas, head);
    for (double used = 0; tail > head && used + character_width(canvas, tail - 1) <= half; tail--)
        used += character_width(canvas, tail - 1);
    while (continues_character(*tail))
        tail++;
    return canvas_format(canvas, "%.*s...%s", (int)(head - text), text, tail);
}
