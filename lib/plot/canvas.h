/* A picture as a list of shapes, which render.h then renders.
 * Lengths are pixels from the top left; on a terminal a character is CHARACTER by LINE of them. */
#ifndef OPAM_PLOT_CANVAS_H
#define OPAM_PLOT_CANVAS_H

#include "base/memory.h"

#define CHARACTER 8.0
#define LINE 16.0
#define FONT_SIZE 12.0

enum colour {
    WHITE = 0xffffff,
    PALE_GREY = 0xf4f4f4,
    LIGHT_GREY = 0xdcdcdc,
    GREY = 0x999999,
    DARK_GREY = 0x555555,
    INK = 0x1a1a1a,
    BLUE = 0x0072b2,
    PALE_YELLOW = 0xffeb8a,
    PALE_RED = 0xfce6dc,
    LIGHT_RED = 0xf5b79c,
    RED = 0xc43c00 /* kept for misses */
};

enum shape {
    SHAPE_BOX,
    SHAPE_LINE,
    SHAPE_PATH, /* through its marks, up to one at NaN */
    SHAPE_BAND, /* likewise, between the tops and the bottoms of its frames; it lets others through
                 */
    SHAPE_CIRCLE,
    SHAPE_SQUARE,
    SHAPE_UP,
    SHAPE_DIAMOND,
    SHAPE_DOWN,
    SHAPE_CROSS,
    SHAPE_TEXT_LEFT,
    SHAPE_TEXT_CENTRE,
    SHAPE_TEXT_RIGHT,
    SHAPE_TEXT_UPWARD
};

/* Later depths cover earlier ones. */
enum depth {
    DEPTH_PAPER,
    DEPTH_SHADE,
    DEPTH_GRID,
    DEPTH_BELOW,
    DEPTH_DATA,
    DEPTH_ABOVE,
    DEPTH_TOP
};

struct pen {
    enum shape shape;
    enum depth depth;
    uint32_t colour;
    double size; /* of a line's width, a mark or a font */
    char glyph;  /* stands for the shape on a terminal, where 0 leaves it out */
    bool hollow, bold;
    uint8_t dash; /* 0 for a solid line, or the number of a pattern */
};

struct frame {
    double left, top, right, bottom;
};

/* A mark or a text stands at the top left of its frame. */
struct stroke {
    struct frame at;
    const char *text;
};

/* All that one pen drew. */
struct layer {
    struct pen pen;
    struct stroke *strokes;
    size_t count, capacity;
};

/* Start it with `is_text` and `width`. A lack of memory sets `arena.failed`. */
struct canvas {
    bool is_text;
    double width;
    double height;        /* so far: a chart grows downwards */
    struct layer *layers; /* by depth */
    size_t count, capacity;
    struct arena arena;
};

static inline bool pen_writes(struct pen pen)
{
    return pen.shape >= SHAPE_TEXT_LEFT;
}

static inline struct pen text_pen(enum shape alignment, uint32_t colour)
{
    return (struct pen){alignment, DEPTH_TOP, colour, FONT_SIZE};
}

/* Chooses a length. The one for text must be a whole number of characters or lines. */
static inline double by_medium(const struct canvas *canvas, double picture, double text)
{
    return canvas->is_text ? text : picture;
}

/* A box, or a line from one corner to the other. */
void canvas_draw(struct canvas *canvas, struct pen pen, struct frame at);
void canvas_mark(struct canvas *canvas, struct pen pen, double x, double y);
/* Any text will do: what cannot be shown is replaced. `y` is the middle of the line. */
void canvas_write(struct canvas *canvas, struct pen pen, double x, double y, const char *text);
/* The least height that canvas_stretch() can give with every label legible. */
double canvas_least_height(struct canvas *canvas);
/* Changes the height of what lies behind the grids, and moves the rest. Letters keep their size. */
void canvas_stretch(struct canvas *canvas, double height);
void canvas_free(struct canvas *canvas);

/* Errs on the wide side, since the viewer chooses the font. */
double canvas_text_width(const struct canvas *canvas, const char *text);

/* These texts live as long as the canvas, and are never null. */
const char *canvas_format(struct canvas *canvas, const char *format, ...) PRINTF_LIKE(2, 3);
/* Leaves out the middle of a text that is wider than `width`. */
const char *canvas_shorten(struct canvas *canvas, const char *text, double width);

#endif
