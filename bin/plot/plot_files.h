/* opam-plot: from the command's files to the picture on its output. */
#ifndef OPAM_CLI_PLOT_FILES_H
#define OPAM_CLI_PLOT_FILES_H

#include "cli/cli.h"
#include "plot/request.h"

/* Pixels in a picture; a terminal has a character for every eight. */
enum { LEAST_WIDTH = 320, MOST_WIDTH = 4000 };

/* By enum format, ending with a null pointer. */
extern const char *const plot_format_names[];

/* Reports its own failure. */
void plot_files(struct cli *cli, const struct plot_request *request);

#endif
