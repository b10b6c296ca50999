#include "bin/convert/convert.h"

#include <stdlib.h>

#include "check/check.h"
#include "cli/machine.h"
#include "cli/subjects.h"
#include "table/csv/cell.h"
#include "table/csv/foreign.h"
#include "table/tasks/task_columns.h"
#include "table/tasks/task_writer.h"

struct conversion {
    struct cli *cli;
    const struct convert_request *request;
    struct subject_source source;
    struct document document;
    /* The files of a format that spans several are imported together, once all are read. */
    const struct format *format_of_parts;
    struct source *parts;
    size_t part_count, part_capacity, part_bytes;
    unsigned used_options;
};

static bool import_sources(struct conversion *conversion, const struct source *sources,
                           size_t count, const struct format *format)
{
    struct cli *cli = conversion->cli;
    struct import import = {sources,           count,          &conversion->request->options,
                            &cli->flags.hints, &cli->warnings, &cli->error};
    return import_tasks(&import, format, &conversion->source.tasks);
}

/* Takes the source over if it succeeds. */
static bool keep_part(struct conversion *conversion, struct source *source, struct error *error)
{
    conversion->part_bytes += source->size;
    if (conversion->part_bytes > (size_t)MAX_SOURCE_MIB << 20)
        return FAIL(error, "%s: past the limit of %d MiB a model", source->name, MAX_SOURCE_MIB);
    if (!RESERVE(conversion->parts, conversion->part_capacity, conversion->part_count + 1))
        return FAIL_MEMORY(error);
    conversion->parts[conversion->part_count++] = *source;
    *source = (struct source){0};
    return true;
}

static bool take_source(struct conversion *conversion, struct source *source, struct error *error)
{
    const struct convert_request *request = conversion->request;
    const struct format *format =
        request->from ? request->from
                      : format_named(opam_recognise_format(source->bytes, source->size).format);
    conversion->used_options |= format->uses;
    if (format->spans_files) {
        conversion->format_of_parts = format;
        return keep_part(conversion, source, error);
    }
    if (!format->read && request->to->write_document && !request->explains &&
        is_bare_table(source->bytes))
        return (conversion->cli->labels.count == 0 ||
                FAIL(error, "--label cannot be added to a table of results; give it to the command "
                            "that wrote them")) &&
               document_read(&conversion->document, source->name, source->bytes, source->size,
                             error);
    return import_sources(conversion, source, 1, format);
}

static bool read_any_format(void *conversion, FILE *file, const char *path, struct error *error)
{
    struct source source;
    const bool ok =
        source_read(&source, file, path, error) && take_source(conversion, &source, error);
    free(source.bytes);
    return ok;
}

static void warn_of_idle_flags(const struct conversion *conversion)
{
    const struct import_options *options = &conversion->request->options;
    const unsigned used = conversion->used_options;
    const struct warnings *warnings = &conversion->cli->warnings;
    if (options->sheet && !(used & USES_SHEET))
        opam_warn(warnings, "--sheet has no effect: it is for workbooks");
    if (conversion->request->prefix[0] &&
        (conversion->request->template || conversion->request->to->write_system != export_c_header))
        opam_warn(warnings, "--prefix has no effect: it is for the macros of a C header");
    if (options->has_unit && !(used & USES_UNIT))
        opam_warn(warnings, "--unit has no effect: it is for MAST models");
    if ((options->bitrate || options->data_bitrate || options->event_gap.digits) &&
        !(used & USES_BUS))
        opam_warn(warnings, "bit rates and --event-gap have no effect: they are for CAN databases");
}

static bool read_all_files(struct conversion *conversion)
{
    struct cli *cli = conversion->cli;
    for (size_t i = 0; i < cli->file_count; i++)
        cli_read_file(cli, cli->files[i], read_any_format, conversion);
    if (cli->status == STATUS_DONE && conversion->part_count > 0)
        cli_report(cli, import_sources(conversion, conversion->parts, conversion->part_count,
                                       conversion->format_of_parts));
    for (size_t i = 0; i < conversion->part_count; i++)
        free(conversion->parts[i].bytes);
    free(conversion->parts);
    if (cli->status == STATUS_DONE)
        warn_of_idle_flags(conversion);
    return cli->status == STATUS_DONE;
}

struct table_output {
    struct task_layout layout;
    bool lists_arrivals;
};

static bool write_subject(struct cli *cli, struct subject *subject, size_t index, void *context)
{
    (void)index;
    const struct table_output *output = context;
    if (!output)
        return true; /* the subject was only to be checked */
    if (output->lists_arrivals && subject->sequences.count == 0)
        return FAIL(&cli->error,
                    "%.200s lists no arrivals, and another subject does; convert "
                    "them one by one",
                    subject->system->name);
    opam_write_given(cli->table, &output->layout, subject);
    return true;
}

static const char *unit_of_field(const struct header *header, size_t field)
{
    const struct column_spec *spec = &header->schema.specs[field];
    if (header->units[field])
        return header->units[field]->name;
    return spec->kind == COLUMN_RATE ? "Hz" : holds_times(spec) ? "ms" : "";
}

static void write_explanation(struct writer *writer, const struct subject_source *source)
{
    opam_write_header(writer, "title,read_as,unit");
    for (size_t i = 0; i < source->tasks.header_count; i++) {
        const struct header *header = source->tasks.headers[i];
        for (size_t column = 0; column < header->count; column++) {
            const size_t field = header->fields[column];
            if (!header->titles[column][0])
                continue;
            opam_write_text(writer, header->titles[column]);
            opam_write_text(writer, field == NOT_FOUND ? "" : header->schema.specs[field].name);
            opam_write_text(writer, field == NOT_FOUND ? "" : unit_of_field(header, field));
            opam_end_row(writer);
        }
    }
}

/* A table that is refused is still explained, since its titles may be the cause. */
static void write_table(struct conversion *conversion, struct writer *writer)
{
    struct cli *cli = conversion->cli;
    const struct subject_source *source = &conversion->source;
    const bool explains = conversion->request->explains;
    struct table_output output = {0};
    for (size_t i = 0; i < source->tasks.header_count; i++)
        output.lists_arrivals |= header_has(source->tasks.headers[i], FIELD_ARRIVALS);
    if (explains)
        write_explanation(writer, source);
    if (source->tasks.count > FEW_SUBJECTS)
        cli_tally_warnings(cli);
    struct writer *const own = cli->table;
    struct writer unused = {0};
    cli->table = explains ? &unused : writer;
    struct workers *workers = cli->table == own && source->tasks.count > FEW_SUBJECTS
                                  ? machine_open(conversion->request->threads).workers
                                  : NULL;
    if (cli_report(cli, opam_task_layout_init(&output.layout, source, TASKS_AS_GIVEN) ||
                            FAIL_MEMORY(&cli->error)))
        subjects_in_parallel(cli, source, write_subject, explains ? NULL : &output, workers);
    cli->table = own;
    opam_workers_free(workers);
    opam_task_layout_free(&output.layout);
}

/* Sheets and models go into a document as the task table that they convert to. */
static bool add_task_table(struct conversion *conversion)
{
    struct cli *cli = conversion->cli;
    struct writer csv = {0};
    cli_label(cli, &csv);
    write_table(conversion, &csv);
    if (cli->status == STATUS_DONE)
        cli_report(cli, csv.failure ? FAIL_MEMORY(&cli->error)
                                    : document_read(&conversion->document, "tasks", csv.text,
                                                    csv.size, &cli->error));
    (void)opam_writer_finish(&csv);
    return cli->status == STATUS_DONE;
}

static bool export_subject(struct cli *cli, struct subject *subject, size_t index, void *context)
{
    (void)index;
    const struct convert_request *request = context;
    const struct export export = {cli->table->file,  &cli->warnings,
                                  &cli->error,       request->prefix,
                                  request->template, subject->settings.given[SETTING_HORIZON]};
    const struct system *system = subject->system;
    for (size_t id = 0; id < system->task_count; id++)
        if (system->tasks[id].lacks_priority)
            return CELL_FAIL(subject->rows[id], FIELD_PRIORITY, &cli->error,
                             "%.60s has none; pipe the table through opam-coevo --pick or "
                             "opam-assign first",
                             system->tasks[id].name);
    struct phrase reason;
    if (!opam_withholding_doubt(&system->doubts) && opam_withholds_proof(system, &reason))
        opam_warn(&cli->warnings, "%.60s: not proved: %s", system->name, reason.text);
    return request->to->write_system(&export, system);
}

static void write_output(struct conversion *conversion)
{
    struct cli *cli = conversion->cli;
    struct convert_request request = *conversion->request;
    const struct catalog *tasks = &conversion->source.tasks;
    if (request.to->write_document) {
        if (tasks->count == 0 || add_task_table(conversion))
            request.to->write_document(cli->table->file, &conversion->document);
    } else if (!request.to->write_system) {
        write_table(conversion, cli->table);
    } else if (tasks->count > 1) {
        cli_report(cli,
                   FAIL(&cli->error,
                        "--to c and --to rt-app take one subject, and here are %zu: %.60s, %.60s%s",
                        tasks->count, tasks->groups[0].subject, tasks->groups[1].subject,
                        tasks->count > 2 ? ", ..." : ""));
    } else {
        subjects_for_each(cli, &conversion->source, export_subject, &request);
    }
}

void convert_files(struct cli *cli, const struct convert_request *request)
{
    struct conversion conversion = {
        cli,
        request,
        {.tasks.hints = &cli->flags.hints, .flags = cli->flags, .is_only_copied = true}};
    if (request->explains && request->to->write_system)
        cli_report(cli,
                   FAIL(&cli->error, "--explain writes a table, so it cannot go with this --to"));
    else if (request->template && request->to->write_system != export_c_header)
        cli_report(cli, FAIL(&cli->error, "--template goes with --to c"));
    else if (cli->labels.count > 0 && request->to->write_system)
        cli_report(cli, FAIL(&cli->error, "--label is for tables, so it cannot go with this --to"));
    else if (subjects_read_settings(cli, &conversion.source) && read_all_files(&conversion))
        write_output(&conversion);
    document_free(&conversion.document);
    subjects_free(&conversion.source);
}
