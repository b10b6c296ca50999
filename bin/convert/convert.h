/* The work of opam-convert: files of any format in, and one output. */
#ifndef OPAM_FORMATS_CONVERT_H
#define OPAM_FORMATS_CONVERT_H

#include "cli/cli.h"
#include "formats/source.h"

enum convert_target { TO_CSV, TO_C, TO_RT_APP, TO_MARKDOWN, TO_HTML };

struct convert_request {
    size_t from; /* an enum file_format, if `has_from` */
    bool has_from;
    size_t to; /* an enum convert_target */
    bool explains;
    const char *prefix;
    struct import_options options;
};

/* Reports its own failures. If any file is refused, nothing is written. */
void convert_files(struct cli *cli, const struct convert_request *request);

#endif
