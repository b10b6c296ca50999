/* The formats that opam-convert reads and writes. opam-convert(1) says what maps to what. */
#ifndef OPAM_FORMATS_FORMAT_H
#define OPAM_FORMATS_FORMAT_H

#include "formats/document/document.h"
#include "formats/export/export.h"
#include "formats/import.h"
#include "table/csv/catalog.h"

/* Writes the import's file as a task table, with import_cell(), or makes the import fail. */
typedef void format_reader(struct import *import);
/* Writes nothing if it fails. */
typedef bool system_writer(const struct export *export, const struct system *system);

format_reader import_workbook, import_mast, import_dbc, import_amalthea, import_simso;
system_writer export_c_header, export_rt_app;

/* The members of `struct import_options` that a reader uses. */
enum { USES_SHEET = 1, USES_UNIT = 2, USES_BUS = 4 };

/* A format has one of the three functions. CSV has none, and is both read and written. */
struct format {
    const char *name; /* for --from and --to */
    format_reader *read;
    unsigned uses;
    bool spans_files; /* all its files together make one model */
    system_writer *write_system;
    void (*write_document)(FILE *file, const struct document *document);
};

enum { MAX_FORMATS = 16 };

/* Null if there is none. */
const struct format *format_named(const char *name);
/* Fills a null-terminated list with the formats that can be read, or else written. CSV is first. */
void format_names(const char *names[MAX_FORMATS + 1], bool readable);

/* Adds the import's tasks to a catalog, as opam_read_tasks() does for CSV, and frees the import.
 * Each row has the line of the model, or the row of the sheet, that it came from. */
bool import_tasks(struct import *import, const struct format *format, struct catalog *tasks);

#endif
