/* A canvas is one plot whose coordinates are its pixels, with a block of data for each layer.
 * The commands hold only our own words and numbers: every text is data. */
#include <math.h>

#include "plot/render.h"

#define FONT "sans-serif"

/* How a terminal of gnuplot's measures what the canvas gives in pixels. */
struct device {
    const char *terminal;
    const char *size_unit;
    double size, font, line, mark;
};

/* PNG has two dots for a pixel, so that it is sharp in print. */
static const struct device devices[] = {
    [FORMAT_SVG] = {"svg", "", 1, 1, 1, 1 / 9.0},
    [FORMAT_PNG] = {"pngcairo", "", 2, 1.5, 2, 1 / 3.0},
    [FORMAT_PDF] = {"pdfcairo fontscale 1", "in", 1 / 96.0, 0.5625, 1.5, 1 / 8.0},
};

static int point_type(struct pen pen)
{
    static const int filled[] = {[SHAPE_CIRCLE] = 7,   [SHAPE_SQUARE] = 5, [SHAPE_UP] = 9,
                                 [SHAPE_DIAMOND] = 13, [SHAPE_DOWN] = 11,  [SHAPE_CROSS] = 2};
    return filled[pen.shape] - pen.hollow;
}

static void write_style(FILE *script, const struct device *device, struct pen pen)
{
    static const char *const alignments[] = {[SHAPE_TEXT_LEFT] = "left",
                                             [SHAPE_TEXT_CENTRE] = "center",
                                             [SHAPE_TEXT_RIGHT] = "right",
                                             [SHAPE_TEXT_UPWARD] = "center rotate by 90"};
    static const char *const dashes[] = {"solid",  "(12,6)", "(3,5)",         "(14,5,3,5)",
                                         "(24,8)", "(6,10)", "(14,4,3,4,3,4)"};
    if (pen_writes(pen))
        (void)fprintf(script, "1:2:3 with labels %s font '" FONT "%s,%g' textcolor",
                      alignments[pen.shape], pen.bold ? " Bold" : "", pen.size * device->font);
    else if (pen.shape == SHAPE_BOX)
        (void)fprintf(script, "1:2:1:3:2:4 with boxxyerror fill %s linewidth %g linecolor",
                      pen.hollow ? "empty" : "solid noborder", device->line);
    else if (pen.shape == SHAPE_BAND)
        (void)fputs("1:2:4 with filledcurves fill transparent solid 0.16 noborder linecolor",
                    script);
    else if (pen.shape == SHAPE_LINE || pen.shape == SHAPE_PATH)
        (void)fprintf(script, "1:2%s dashtype %s linewidth %g linecolor",
                      pen.shape == SHAPE_PATH ? " with lines"
                                              : ":($3-$1):($4-$2) with vectors nohead",
                      dashes[pen.dash % COUNT_OF(dashes)], pen.size * device->line);
    else
        (void)fprintf(script, "1:2 with points pointtype %d pointsize %g linewidth %g linecolor",
                      point_type(pen), pen.size * device->mark, (pen.bold ? 2 : 1) * device->line);
    (void)fprintf(script, " rgb '#%06x'", (unsigned)pen.colour);
}

/* In octal no byte means anything to gnuplot's parser. Its SVG driver lets "&#x" and "]]>"
 * through as markup, so there the two characters go as references. */
static void write_text(FILE *script, const char *text, enum medium format)
{
    for (; *text; text++) {
        if (format == FORMAT_SVG && (*text == '&' || *text == '>'))
            (void)fprintf(script, "&#x%x;", (unsigned)*text);
        else
            (void)fprintf(script, "\\%03o", (unsigned char)*text);
    }
}

static void write_data(FILE *script, const struct layer *layer, enum medium format)
{
    for (size_t i = 0; i < layer->count; i++) {
        const struct stroke *stroke = &layer->strokes[i];
        if (isnan(stroke->at.left)) {
            (void)fputc('\n', script);
            continue;
        }
        (void)fprintf(script, "%.2f %.2f ", stroke->at.left, stroke->at.top);
        if (stroke->text) {
            (void)fputc('"', script);
            write_text(script, stroke->text, format);
            (void)fputs("\"\n", script);
        } else {
            (void)fprintf(script, "%.2f %.2f\n", stroke->at.right, stroke->at.bottom);
        }
    }
    (void)fputs("e\n", script);
}

void gnuplot_write_script(const struct canvas *canvas, enum medium format, FILE *script)
{
    const struct device *device = &devices[format];
    (void)fprintf(script,
                  "set encoding utf8\n"
                  "set terminal %s size %g%s,%g%s noenhanced font '" FONT
                  ",%g' background '#ffffff'\n"
                  "unset key; unset border; unset tics\n"
                  "set margins 0, 0, 0, 0\n"
                  "set xrange [0:%g]; set yrange [%g:0]\n",
                  device->terminal, canvas->width * device->size, device->size_unit,
                  canvas->height * device->size, device->size_unit, FONT_SIZE * device->font,
                  canvas->width, canvas->height);
    for (size_t i = 0; i < canvas->count; i++) {
        (void)fputs(i == 0 ? "plot '-' using " : ", '-' using ", script);
        write_style(script, device, canvas->layers[i].pen);
    }
    (void)fputc('\n', script);
    for (size_t i = 0; i < canvas->count; i++)
        write_data(script, &canvas->layers[i], format);
}
