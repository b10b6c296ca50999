#include "formats/workbook/workbook.h"

#include <errno.h>
#include <stdlib.h>
#include <zip.h>

enum { MAX_EXPANDED_MIB = 128, MAX_ARCHIVE_ENTRIES = 10000 };

/* libzip does not always pass on that an allocation failed. */
static bool refuse_archive(struct import *import, zip_error_t *cause)
{
    if (zip_error_code_zip(cause) == ZIP_ER_MEMORY || errno == ENOMEM)
        return import_lacks_memory(import);
    return IMPORT_FAIL(import, 0, "cannot unpack the workbook: %s", zip_error_strerror(cause));
}

bool archive_open(struct zip_archive *archive, struct import *import)
{
    const struct source *file = import->sources;
    *archive = (struct zip_archive){.import = import};
    zip_error_t cause;
    zip_error_init(&cause);
    errno = 0;
    zip_source_t *bytes = zip_source_buffer_create(file->bytes, file->size, 0, &cause);
    archive->zip = bytes ? zip_open_from_source(bytes, ZIP_RDONLY, &cause) : NULL;
    if (!archive->zip) {
        zip_source_free(bytes);
        refuse_archive(import, &cause);
    }
    zip_error_fini(&cause);
    if (archive->zip && zip_get_num_entries(archive->zip, 0) > MAX_ARCHIVE_ENTRIES) {
        archive_close(archive);
        return IMPORT_FAIL(import, 0, "past the limit of %d files a workbook", MAX_ARCHIVE_ENTRIES);
    }
    return archive->zip != NULL;
}

void archive_close(struct zip_archive *archive)
{
    zip_discard(archive->zip);
}

/* Some programs write the names in another case, or with backslashes. Negative if there is none. */
static zip_int64_t locate_entry(const struct zip_archive *archive, const char *path)
{
    const zip_int64_t exact = zip_name_locate(archive->zip, path, 0);
    const zip_int64_t index =
        exact >= 0 ? exact : zip_name_locate(archive->zip, path, ZIP_FL_NOCASE);
    char other[1024];
    (void)snprintf(other, sizeof other, "%s", path);
    for (char *slash = strchr(other, '/'); slash; slash = strchr(slash, '/'))
        *slash = '\\';
    return index >= 0 ? index : zip_name_locate(archive->zip, other, 0);
}

bool archive_has(const struct zip_archive *archive, const char *path)
{
    return locate_entry(archive, path) >= 0;
}

/* The size that the archive states is trusted only as a limit. */
static bool inflate_entry(struct zip_archive *archive, const char *path, zip_uint64_t index,
                          struct source *part)
{
    zip_file_t *entry = zip_fopen_index(archive->zip, index, 0);
    if (!entry)
        return refuse_archive(archive->import, zip_get_error(archive->zip));
    char beyond = 0;
    const zip_int64_t size = zip_fread(entry, part->bytes, part->size);
    /* Reading on to the end checks the sum. */
    const zip_int64_t more = size < 0 ? size : zip_fread(entry, &beyond, 1);
    if (more < 0)
        refuse_archive(archive->import, zip_file_get_error(entry));
    else if (more > 0 || (size_t)size != part->size)
        (void)IMPORT_FAIL(archive->import, 0, "%.100s has not the size that the archive states",
                          path);
    zip_fclose(entry);
    return import_ok(archive->import);
}

static bool read_entry(struct zip_archive *archive, const char *path, struct source *part)
{
    struct import *import = archive->import;
    const char *name = import->sources->name;
    if (!import_ok(import))
        return false;
    zip_stat_t entry;
    const zip_int64_t index = locate_entry(archive, path);
    if (index < 0 || zip_stat_index(archive->zip, (zip_uint64_t)index, 0, &entry) != 0)
        return IMPORT_FAIL(import, 0, "this archive is no .xlsx or .ods workbook: it lacks %.100s",
                           path);
    if (entry.size > ((uint64_t)MAX_EXPANDED_MIB << 20) - archive->expanded)
        return IMPORT_FAIL(import, 0, "%.100s unpacks past the limit of %d MiB a workbook", path,
                           MAX_EXPANDED_MIB);
    archive->expanded += entry.size;
    *part = (struct source){import_print(import, "%s: %.100s", name, path), malloc(entry.size + 1),
                            entry.size};
    if (!part->bytes || import->arena.failed)
        return import_lacks_memory(import);
    return inflate_entry(archive, path, entry.index, part);
}

const struct node *archive_parse(struct zip_archive *archive, const char *path,
                                 const struct xml_stream *stream)
{
    struct import *import = archive->import;
    struct source part = {0};
    const struct node *root =
        read_entry(archive, path, &part) ? xml_parse(import, &part, stream) : NULL;
    free(part.bytes);
    return root;
}
