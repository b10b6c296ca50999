#include "plot/layout.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

#define BORDER 14.0
#define GUTTER (3 * CHARACTER)
#define BOLD_WIDTH 1.15

struct area area_open(struct canvas *canvas)
{
    const double border = by_medium(canvas, BORDER, 0);
    const double top = canvas->height > 0 ? canvas->height + by_medium(canvas, 4, LINE) : border;
    return (struct area){canvas, border, canvas->width - border, top};
}

struct area area_panel(struct area *area, size_t panel, size_t columns)
{
    if (panel > 0 && panel % columns == 0)
        *area = area_open(area->canvas);
    const double pitch =
        floor((area->right - area->left + GUTTER) / (double)columns / CHARACTER) * CHARACTER;
    const double left = area->left + (double)(panel % columns) * pitch;
    return (struct area){area->canvas, left, left + pitch - GUTTER, area->y};
}

size_t area_columns(const struct area *area, double width, size_t wanted)
{
    const size_t room = (size_t)((area->right - area->left + GUTTER) / (width + GUTTER));
    const size_t most = max_size(min_size(room, wanted), 1);
    /* Four panels look better as two and two than as three and one. */
    const size_t lines = (wanted + most - 1) / most;
    return lines > 0 ? (wanted + lines - 1) / lines : 1;
}

void area_close(const struct area *area)
{
    struct canvas *canvas = area->canvas;
    canvas->height = fmax(canvas->height, ceil(area->y + by_medium(canvas, BORDER, 0)));
}

/* How many bytes of whole words fit, and at least one word. */
static int words_that_fit(struct canvas *canvas, const char *text, double width)
{
    size_t size = strcspn(text, " ");
    while (text[size]) {
        const size_t more = size + 1 + strcspn(text + size + 1, " ");
        if (canvas_text_width(canvas, canvas_format(canvas, "%.*s", (int)more, text)) > width)
            break;
        size = more;
    }
    return (int)size;
}

static void write_paragraph(struct area *area, struct pen pen, const char *text)
{
    struct canvas *canvas = area->canvas;
    const double scale = by_medium(canvas, pen.size / FONT_SIZE * (pen.bold ? BOLD_WIDTH : 1), 1);
    const double width = (area->right - area->left) / scale;
    const double height = by_medium(canvas, pen.size * 1.5, LINE);
    for (const char *rest = canvas_shorten(canvas, text, 4 * width); *rest;) {
        const int size = words_that_fit(canvas, rest, width);
        canvas_write(canvas, pen, area->left, area->y + height / 2,
                     canvas_shorten(canvas, canvas_format(canvas, "%.*s", size, rest), width));
        area->y += height;
        rest += size;
        rest += strspn(rest, " ");
    }
}

void area_title(struct area *area, const char *text)
{
    write_paragraph(area, (struct pen){SHAPE_TEXT_LEFT, DEPTH_TOP, INK, 14, .bold = true}, text);
}

void area_subtitle(struct area *area, const char *text)
{
    write_paragraph(area, (struct pen){SHAPE_TEXT_LEFT, DEPTH_TOP, INK, FONT_SIZE, .bold = true},
                    text);
}

void area_note(struct area *area, const char *text)
{
    write_paragraph(area, text_pen(SHAPE_TEXT_LEFT, DARK_GREY), text);
}

static double legend_line(const struct canvas *canvas)
{
    return by_medium(canvas, 20, LINE);
}

static double symbol_width(const struct legend *legend)
{
    return by_medium(legend->area->canvas, legend->is_wide ? 38 : 14, CHARACTER);
}

void legend_overlay(const struct legend *legend, struct pen pen)
{
    struct canvas *canvas = legend->area->canvas;
    const double x = legend->last_x;
    const double y = legend->area->y + legend_line(canvas) / 2;
    const double half = pen.shape == SHAPE_BOX ? 5 : 0;
    if (pen.shape == SHAPE_BOX || (pen.shape == SHAPE_LINE && !canvas->is_text))
        canvas_draw(canvas, pen, (struct frame){x, y - half, x + symbol_width(legend), y + half});
    else
        canvas_mark(canvas, pen, x + symbol_width(legend) / 2, y);
}

void legend_add(struct legend *legend, struct pen pen, const char *text)
{
    struct area *area = legend->area;
    struct canvas *canvas = area->canvas;
    if (canvas->is_text && !pen.glyph)
        return;
    const double indent = symbol_width(legend) + by_medium(canvas, 5, CHARACTER);
    text = canvas_shorten(canvas, text, area->right - area->left - indent);
    const double width = indent + canvas_text_width(canvas, text);
    if (area->left + legend->used + width > area->right)
        legend_end(legend);
    legend->last_x = area->left + legend->used;
    legend_overlay(legend, pen);
    canvas_write(canvas, text_pen(SHAPE_TEXT_LEFT, INK), legend->last_x + indent,
                 area->y + legend_line(canvas) / 2, text);
    legend->used += width + 2 * CHARACTER;
}

void legend_end(struct legend *legend)
{
    if (legend->used > 0)
        legend->area->y += legend_line(legend->area->canvas);
    legend->used = 0;
}

uint32_t series_colour(size_t index)
{
    static const uint32_t colours[COLOUR_COUNT] = {BLUE,     0xe69f00, 0x009e73,
                                                   0xcc79a7, 0x56b4e9, 0xb8ac1e};
    return colours[index % COLOUR_COUNT];
}

struct pen method_pen(const struct names *methods, size_t index)
{
    static const struct mark {
        enum shape shape;
        double size;
    } marks[] = {{SHAPE_CIRCLE, 8},
                 {SHAPE_UP, 8.5},
                 {SHAPE_SQUARE, 7},
                 {SHAPE_DOWN, 8.5},
                 {SHAPE_DIAMOND, 9.5}};
    static const char glyphs[MOST_SERIES + 1] = "oxsdvnuzecwk";
    const size_t given = methods->count > 1 ? opam_names_find(methods, GIVEN) : NOT_FOUND;
    if (index == given)
        return (struct pen){SHAPE_DIAMOND, DEPTH_TOP, DARK_GREY, 10.5, 'G'};
    index -= index > given;
    const struct mark mark = marks[index % COUNT_OF(marks)];
    return (struct pen){mark.shape, DEPTH_ABOVE, series_colour(index), mark.size,
                        glyphs[index % MOST_SERIES]};
}

uint32_t lighter(uint32_t colour)
{
    return (colour >> 1 & 0x7f7f7f) + 0x808080;
}

struct frame area_rows(const struct area *area, const char *const *names, size_t count,
                       double height)
{
    struct canvas *canvas = area->canvas;
    const double room = floor((area->right - area->left) * 0.3 / CHARACTER) * CHARACTER;
    double widest = 0;
    for (size_t i = 0; i < count; i++)
        widest = fmax(widest, fmin(canvas_text_width(canvas, names[i]), room));
    for (size_t i = 0; i < count; i++)
        canvas_write(canvas, text_pen(SHAPE_TEXT_RIGHT, INK), area->left + widest,
                     area->y + (double)i * height + by_medium(canvas, height, LINE) / 2,
                     canvas_shorten(canvas, names[i], room));
    return (struct frame){area->left + widest + CHARACTER, area->y, area->right,
                          area->y + (double)count * height};
}

void area_figure(const struct area *area, double y, const char *text, bool alarming)
{
    const struct pen pen = {SHAPE_TEXT_RIGHT, DEPTH_TOP, alarming ? RED : DARK_GREY, 11,
                            .bold = alarming};
    canvas_write(area->canvas, pen, area->right - by_medium(area->canvas, 3, 0), y, text);
}

void shade_rows(struct canvas *canvas, struct frame frame, size_t count)
{
    const double height = (frame.bottom - frame.top) / (double)count;
    for (size_t i = 0; i < count; i += 2) {
        const double top = frame.top + (double)i * height;
        canvas_draw(canvas, (struct pen){SHAPE_BOX, DEPTH_PAPER, PALE_GREY},
                    (struct frame){frame.left, top, frame.right, top + height});
    }
}

static int compare_ids(const void *left, const void *right)
{
    return COMPARE(((const struct choice *)left)->id, ((const struct choice *)right)->id);
}

static int compare_margins(const void *left, const void *right)
{
    const struct choice *a = left;
    const struct choice *b = right;
    return a->margin < b->margin ? -1 : a->margin > b->margin ? 1 : compare_ids(a, b);
}

static int compare_names(const void *left, const void *right)
{
    const char *a = ((const struct choice *)left)->name;
    const char *b = ((const struct choice *)right)->name;
    for (;; a++, b++) {
        if (is_digit(*a) && is_digit(*b)) {
            const size_t a_digits = strspn(a, "0123456789");
            const size_t b_digits = strspn(b, "0123456789");
            if (a_digits != b_digits)
                return a_digits < b_digits ? -1 : 1;
        }
        const int order = (unsigned char)lower_case(*a) - (unsigned char)lower_case(*b);
        if (order != 0 || !*a)
            return order != 0 ? order : compare_ids(left, right);
    }
}

static int compare_ranks(const void *left, const void *right)
{
    const struct choice *a = left;
    const struct choice *b = right;
    return ORDER_BY(COMPARE(a->rank, b->rank), compare_names(a, b));
}

size_t choose_rows(struct choice *choices, size_t count, size_t most, bool by_rank_and_name)
{
    qsort(choices, count, sizeof *choices, compare_margins);
    count = min_size(count, most);
    qsort(choices, count, sizeof *choices, by_rank_and_name ? compare_ranks : compare_ids);
    return count;
}
