/* Renders a canvas as characters, or through gnuplot as SVG, PNG or PDF. */
#ifndef OPAM_PLOT_RENDER_H
#define OPAM_PLOT_RENDER_H

#include <stdio.h>

#include "base/error.h"
#include "plot/canvas.h"

enum medium { FORMAT_SVG, FORMAT_PNG, FORMAT_PDF, FORMAT_TEXT };

bool terminal_render(const struct canvas *canvas, FILE *file, struct error *error);
/* Writes nothing to `file` unless gnuplot succeeds. */
bool gnuplot_render(struct canvas *canvas, enum medium format, FILE *file,
                    const struct warnings *warnings, struct error *error);
/* The commands and data that make gnuplot draw the canvas on its standard output. */
void gnuplot_write_script(const struct canvas *canvas, enum medium format, FILE *script);

#endif
