/* The work of opam-convert: files of any format in, and one output. */
#ifndef OPAM_FORMATS_CONVERT_H
#define OPAM_FORMATS_CONVERT_H

#include "cli/cli.h"
#include "formats/format.h"

struct convert_request {
    const struct format *from; /* if null, each file's is recognised */
    const struct format *to;
    bool explains;
    int64_t threads;
    const char *prefix, *template;
    struct import_options options;
};

/* Reports its own failures. If any file is refused, nothing is written. */
void convert_files(struct cli *cli, const struct convert_request *request);

#endif
