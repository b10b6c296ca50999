#include "plot/render.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

/* One character; empty where the one before it is two columns wide. */
struct cell {
    char bytes[5];
};

struct screen {
    struct cell *cells;
    long columns, lines;
};

static void put(struct screen *screen, long column, long line, const char *bytes, size_t size)
{
    if (column < 0 || column >= screen->columns || line < 0 || line >= screen->lines)
        return;
    struct cell *cell = &screen->cells[line * screen->columns + column];
    memcpy(cell->bytes, bytes, size);
    cell->bytes[size] = '\0';
}

static long cell_at(double position, double cell_size)
{
    return lround(floor(position / cell_size));
}

/* A box takes the columns whose middles it covers, and at least one. */
static void fill(struct screen *screen, struct pen pen, struct frame at)
{
    const double inset =
        pen.shape == SHAPE_BOX ? fmin(CHARACTER, at.right - at.left) / 2 - 1e-6 : 0;
    const long first = cell_at(fmin(at.left, at.right) + inset, CHARACTER);
    const long last = cell_at(fmax(at.left, at.right) - inset - 2e-6 * (inset > 0), CHARACTER);
    const double bottom = fmax(at.top, at.bottom) - (at.top != at.bottom);
    for (long line = cell_at(fmin(at.top, at.bottom), LINE); line <= cell_at(bottom, LINE); line++)
        for (long column = first; column <= last; column++)
            put(screen, column, line, &pen.glyph, 1);
}

static void print(struct screen *screen, const struct canvas *canvas, enum shape alignment,
                  const struct stroke *stroke)
{
    const double width = canvas_text_width(canvas, stroke->text);
    const double before = alignment == SHAPE_TEXT_RIGHT    ? width
                          : alignment == SHAPE_TEXT_CENTRE ? (width - CHARACTER) / 2
                                                           : 0;
    const long line = cell_at(stroke->at.top, LINE);
    long column =
        cell_at(fmax(0, fmin(stroke->at.left - before, canvas->width - width)), CHARACTER);
    for (const char *c = stroke->text; *c; c += opam_utf8_length(c)) {
        put(screen, column++, line, c, opam_utf8_length(c));
        if (character_columns(c) > 1)
            put(screen, column++, line, "", 0);
    }
}

static void write_line(const struct cell *cells, long count, FILE *file)
{
    while (count > 0 && cells[count - 1].bytes[0] == ' ')
        count--;
    for (long column = 0; column < count; column++)
        (void)fputs(cells[column].bytes, file);
    (void)fputc('\n', file);
}

bool terminal_render(const struct canvas *canvas, FILE *file, struct error *error)
{
    struct screen screen = {NULL, cell_at(canvas->width, CHARACTER), cell_at(canvas->height, LINE)};
    screen.cells = calloc((size_t)(screen.columns * screen.lines), sizeof *screen.cells);
    if (!screen.cells)
        return FAIL_MEMORY(error);
    for (long i = 0; i < screen.columns * screen.lines; i++)
        screen.cells[i].bytes[0] = ' ';
    for (size_t i = 0; i < canvas->count; i++) {
        const struct layer *layer = &canvas->layers[i];
        for (size_t k = 0; k < layer->count; k++) {
            if (pen_writes(layer->pen))
                print(&screen, canvas, layer->pen.shape, &layer->strokes[k]);
            else if (layer->pen.glyph)
                fill(&screen, layer->pen, layer->strokes[k].at);
        }
    }
    for (long line = 0; line < screen.lines; line++)
        write_line(&screen.cells[line * screen.columns], screen.columns, file);
    free(screen.cells);
    return true;
}
