/* opam-plot: from the command's files to the picture on its output. */
#ifndef OPAM_BIN_PLOT_PLOT_FILES_H
#define OPAM_BIN_PLOT_PLOT_FILES_H

#include "cli/cli.h"
#include "plot/entry.h"

/* Pixels in a picture; a terminal has a character for every eight. */
enum { LEAST_WIDTH = 320, MOST_WIDTH = 4000 };

/* By enum medium, ending with a null pointer. */
extern const char *const plot_format_names[];

/* What the command line asks for. Starts zeroed, which asks for nothing special. */
struct plot_request {
    size_t format; /* an enum medium */
    int64_t width, height;
    const char *title, *columns;
    const char *wanted[IN_TASK + 1]; /* by field, the rows to keep: a list of names, or null */
    struct decimal from, to;
    bool has_format, has_from, has_to;
};

/* Reports its own failure. */
void plot_files(struct cli *cli, const struct plot_request *request);

#endif
