/* What the charts have in common: headings, legends, panels, and rows with names. */
#ifndef OPAM_PLOT_LAYOUT_H
#define OPAM_PLOT_LAYOUT_H

#include "base/names.h"
#include "plot/canvas.h"

/* The method under which opam-sim lists a table's own priorities. */
#define GIVEN "given"

/* More would fit on no page, so a chart then shows the ones that matter most, and says so. */
enum { MOST_ROWS = 80, MOST_SERIES = 12 };

/* A column of the canvas that is filled from the top: `y` is where the next part goes. */
struct area {
    struct canvas *canvas;
    double left, right, y;
};

/* What lies below all that is drawn so far. */
struct area area_open(struct canvas *canvas);
/* The place of a panel, in lines of `columns` side by side. The area moves down to each new line.
 */
struct area area_panel(struct area *area, size_t panel, size_t columns);
/* How many columns of at least `width` there is room for, from 1 to `wanted`. */
size_t area_columns(const struct area *area, double width, size_t wanted);
/* Makes the canvas reach below the area. */
void area_close(const struct area *area);

/* These break long lines, and skip an empty text. */
void area_title(struct area *area, const char *text);
void area_subtitle(struct area *area, const char *text);
void area_note(struct area *area, const char *text);

/* Starts zeroed but for the area, and flows like text. */
struct legend {
    struct area *area;
    double used;   /* of the current line */
    double last_x; /* where the last entry starts */
    bool is_wide;  /* its symbols are long enough to show dashes */
};

void legend_add(struct legend *legend, struct pen pen, const char *text);
/* Draws with a second pen over the last entry's symbol. */
void legend_overlay(const struct legend *legend, struct pen pen);
void legend_end(struct legend *legend);

enum { COLOUR_COUNT = 6 };

/* Okabe and Ito's colours, which the colour-blind can tell apart. Their red is kept for misses. */
uint32_t series_colour(size_t index);
/* A mark that differs from the other methods' in shape as well as colour. Among several methods,
 * GIVEN is grey. */
struct pen method_pen(const struct names *methods, size_t index);
uint32_t lighter(uint32_t colour);

/* Writes the names at the area's left, and returns the frame beside them, in rows of `height`. */
struct frame area_rows(const struct area *area, const char *const *names, size_t count,
                       double height);
/* Writes a text at the right end of a row, in red if it tells of a miss. */
void area_figure(const struct area *area, double y, const char *text, bool alarming);
/* Shades every second of `count` rows. */
void shade_rows(struct canvas *canvas, struct frame frame, size_t count);

/* A row that a chart could show. */
struct choice {
    size_t id;
    const char *name;
    double margin;
    size_t rank; /* 0 where there is none */
};

/* Keeps the `most` with the least margins, in the order of their ids, or else of their ranks and
 * names, where t2 comes before t10. Returns how many are left. */
size_t choose_rows(struct choice *choices, size_t count, size_t most, bool by_rank_and_name);

#endif
