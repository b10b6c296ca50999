/* Tables as headers, JSON and documents, in which no name may become more than text. */
#include <stdlib.h>
#include <string.h>

#include "formats/format.h"
#include "fuzz/fuzzing.h"
#include "model/clone.h"
#include "table/edit/edit.h"

struct capture {
    FILE *file;
    char *text;
    size_t size;
};

static FILE *begin_capture(struct capture *capture)
{
    return capture->file = open_memstream(&capture->text, &capture->size);
}

static size_t occurrences(const char *text, const char *part)
{
    size_t count = 0;
    for (; (text = strstr(text, part)); text++)
        count++;
    return count;
}

/* Every line has one whole comment at its end, or none. */
static void check_header(const struct system *system)
{
    struct error error;
    struct capture header;
    const struct export export = {
        begin_capture(&header), &(struct warnings){0}, &error, "", NULL, true};
    require(export_c_header(&export, system) && fclose(header.file) == 0, "a header", "");
    const size_t comments = occurrences(header.text, " */\n");
    require(occurrences(header.text, "/*") == comments &&
                occurrences(header.text, "*/") == comments && !strstr(header.text, "??") &&
                occurrences(header.text, "\n#define PRIORITY_") >= system->task_count,
            "names stay in their comments", header.text);
    free(header.text);
}

static void check_json(const struct system *system)
{
    struct error error;
    struct capture json;
    const struct export export = {
        begin_capture(&json), &(struct warnings){0}, &error, "", NULL, true};
    const bool ok = export_rt_app(&export, system);
    require(fclose(json.file) == 0 && ok == (json.size > 0), "JSON or a refusal", "");
    bool in_string = false;
    for (const char *c = json.text; *c; c++) {
        require(!in_string || *c != '\n', "strings end on their line", json.text);
        in_string ^= *c == '"';
        c += *c == '\\';
    }
    require(occurrences(json.text, "\n          \"lock") ==
                occurrences(json.text, "\n          \"unlock"),
            "every lock is given back", json.text);
    free(json.text);
}

static void check_documents(const struct source *source)
{
    struct error error;
    struct document document = {0};
    (void)is_bare_table(source->bytes);
    if (document_read(&document, source->name, source->bytes, source->size, &error)) {
        struct capture page;
        export_html(begin_capture(&page), &document);
        export_markdown(page.file, &document);
        export_latex(page.file, &document);
        require(fclose(page.file) == 0 &&
                    occurrences(page.text, "<b>") == occurrences(page.text, "\\<b>"),
                "no name is markup", page.text);
        free(page.text);
    } else {
        require_clean_message(&error);
    }
    document_free(&document);
}

/* An edit adds no line, or is refused. */
static void check_edit(const struct subject *subject, const struct source *source)
{
    struct error error;
    struct sheet_text edited = {0};
    struct system *proposal = opam_system_clone(subject->system);
    for (size_t id = 0; id < proposal->task_count; id++) {
        proposal->tasks[id].priority += 9;
        proposal->tasks[id].final_region = source->size % 2 ? 0 : 1;
    }
    if (opam_edit_sheet(&edited, (struct sheet_text){source->bytes, source->size}, "t.csv",
                        subject->source, &proposal, &error)) {
        edited.bytes[edited.size] = '\0';
        require(occurrences(edited.bytes, "\n") <= occurrences(source->bytes, "\n"),
                "no line is added", edited.bytes);
    } else {
        require_clean_message(&error);
    }
    free(edited.bytes);
    opam_system_free(proposal);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct error error;
    struct source source;
    struct subject_source tasks = {0};
    struct subject subject = {0};
    FILE *file = open_text((const char *)data, size);
    if (source_read(&source, file, "t.csv", &error))
        check_documents(&source);
    rewind(file);
    if (opam_read_tasks(&tasks.tasks, file, "t.csv", &error) &&
        opam_subject_build(&subject, &tasks, 0, &(struct warnings){0}, &error)) {
        check_header(subject.system);
        check_json(subject.system);
        if (tasks.tasks.count == 1)
            check_edit(&subject, &source);
    }
    (void)fclose(file);
    opam_subject_free(&subject);
    opam_catalog_free(&tasks.tasks);
    free(source.bytes);
    return 0;
}
