/* Any table of ours, made ready for people to read in Markdown, HTML or LaTeX. */
#ifndef OPAM_FORMATS_DOCUMENT_H
#define OPAM_FORMATS_DOCUMENT_H

#include "formats/document/grid.h"

enum { MAX_DOCUMENT_CELLS = 4000000 };

/* Starts zeroed. */
struct document {
    struct grid *tables; /* rounded, and with units in their titles */
    size_t count, capacity;
    size_t cell_count;
};

/* Whether a CSV file is a bare table, with commas and its header first, rather than a sheet. */
bool is_bare_table(const char *text);
/* Adds the tables of such a file. */
bool document_read(struct document *document, const char *name, char *text, size_t size,
                   struct error *error);
/* The subject, if all rows have the same. */
const char *document_title(const struct document *document);
void document_free(struct document *document);

void export_markdown(FILE *file, const struct document *document);
void export_latex(FILE *file, const struct document *document);
void export_html(FILE *file, const struct document *document);
/* For a page of one's own, whose style aligns the class "number". */
void print_html_table(FILE *file, const struct grid *table);

#endif
