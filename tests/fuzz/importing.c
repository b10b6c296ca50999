#include "fuzz/importing.h"

#include <stdlib.h>
#include <string.h>
#include <zip.h>

#include "table/csv/foreign.h"

void fuzz_import(const char *format, const void *data, size_t size)
{
    struct subject_source tasks = {0};
    struct retelling first = {0};
    struct source source;
    const struct import_options options = {.bitrate = size % 2 ? 500000 : 0,
                                           .event_gap = {(int64_t)(size % 3), 0}};
    struct import import = {
        &source, 1, &options, &(struct reading_hints){0}, &(struct warnings){0}, &first.error};
    (void)opam_recognise_format(data, size);
    FILE *file = open_text(data, size);
    if (!source_read(&source, file, "t.csv", &first.error) ||
        !import_tasks(&import, format_named(format), &tasks.tasks) ||
        !retell_source(&first, &tasks))
        require_clean_message(&first.error);
    else
        require_round_trip(&first, false);
    (void)fclose(file);
    free(source.bytes);
    retelling_free(&first);
    opam_catalog_free(&tasks.tasks);
}

static void add_parts(zip_t *archive, const char *const *paths, const uint8_t *data, size_t size)
{
    const uint8_t *end = data + size;
    for (; *paths; paths++) {
        const uint8_t *feed = data < end ? memchr(data, '\f', (size_t)(end - data)) : NULL;
        const size_t part = (size_t)((feed ? feed : end) - data);
        const zip_int64_t index =
            zip_file_add(archive, *paths, zip_source_buffer(archive, data, part, 0), 0);
        require(index >= 0, "a part is added", *paths);
        zip_set_file_compression(archive, (zip_uint64_t)index, ZIP_CM_STORE, 0);
        data += part + (feed != NULL);
    }
}

void fuzz_archive(const char *const *paths, const uint8_t *data, size_t size)
{
    if (size < 2 || memcmp(data, "PK", 2) == 0) {
        fuzz_import("xlsx", data, size);
        return;
    }
    zip_source_t *packed = zip_source_buffer_create(NULL, 0, 0, NULL);
    zip_source_keep(packed);
    zip_t *archive = zip_open_from_source(packed, ZIP_TRUNCATE, NULL);
    add_parts(archive, paths, data, size);
    require(zip_close(archive) == 0 && zip_source_open(packed) == 0, "the archive is made", "");
    const size_t room = size + 4096;
    char *bytes = malloc(room);
    fuzz_import("xlsx", bytes, (size_t)zip_source_read(packed, bytes, room));
    free(bytes);
    zip_source_close(packed);
    zip_source_free(packed);
}
