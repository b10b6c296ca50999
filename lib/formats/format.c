#include "formats/format.h"

#include <stdlib.h>
#include <string.h>

#include "table/tasks/task_columns.h"

static const struct format formats[MAX_FORMATS] = {
    {"csv"},
    {"xlsx", import_workbook, USES_SHEET},
    {"ods", import_workbook, USES_SHEET},
    {"mast", import_mast, USES_UNIT},
    {"dbc", import_dbc, USES_BUS},
    {"amalthea", import_amalthea, .spans_files = true},
    {"simso", import_simso},
    {"c", .write_system = export_c_header},
    {"rt-app", .write_system = export_rt_app},
    {"markdown", .write_document = export_markdown},
    {"html", .write_document = export_html},
    {"latex", .write_document = export_latex},
};

const struct format *format_named(const char *name)
{
    for (size_t i = 0; i < MAX_FORMATS && formats[i].name; i++)
        if (strcmp(formats[i].name, name) == 0)
            return &formats[i];
    return NULL;
}

void format_names(const char *names[MAX_FORMATS + 1], bool readable)
{
    for (size_t i = 0; i < MAX_FORMATS && formats[i].name; i++)
        if (i == 0 || readable == (formats[i].read != NULL))
            *names++ = formats[i].name;
    *names = NULL;
}

static bool read_csv(const struct import *import, char *text, size_t size, struct catalog *tasks)
{
    FILE *file = fmemopen(text, size, "r");
    if (!file)
        return FAIL_MEMORY(import->error);
    const bool ok = opam_read_tasks(tasks, file, import->sources->name, import->error);
    (void)fclose(file);
    return ok;
}

bool import_tasks(struct import *import, const struct format *format, struct catalog *tasks)
{
    if (!format->read)
        return read_csv(import, import->sources->bytes, import->sources->size, tasks);
    format->read(import);
    /* Any other failure may only follow from a name that could not be stored. */
    bool ok = import->arena.failed ? FAIL_MEMORY(import->error) : !import->failed;
    if (ok) {
        tasks->file_doubts = import->doubts;
        tasks->origins = (struct line_origins){import->line_count, import->origins};
        ok = read_csv(import, import->table.text, import->table.size, tasks);
    }
    opam_arena_free(&import->arena);
    free(import->gathered);
    free(import->origins);
    (void)opam_writer_finish(&import->table);
    return ok;
}
