#include "table/csv/writer.h"

#include <csv.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "table/csv/record.h"

enum { FLUSH_AT = 1 << 16 };

/* Returns where a cell of up to `size` bytes goes, or null after a failure. */
static char *begin_cell(struct writer *writer, size_t size)
{
    if (!writer->failure && !RESERVE(writer->text, writer->capacity, writer->size + size + 3))
        writer->failure = ENOMEM;
    if (writer->failure)
        return NULL;
    if (writer->column > 0 && !writer_has_display(writer))
        writer->text[writer->size++] = ',';
    return writer->text + writer->size;
}

static void note_display(struct writer *writer, bool had_memory)
{
    if (!had_memory)
        writer->failure = ENOMEM;
    else if (ferror(writer->file))
        writer->failure = errno != 0 ? errno : EIO;
}

static void end_cell(struct writer *writer, size_t size, enum cell_kind kind)
{
    writer->column++;
    if (!writer_has_display(writer)) {
        writer->size += size;
        return;
    }
    writer->text[size] = '\0';
    note_display(writer, writer->display.add_cell(writer->display.context, writer->text, kind));
}

void opam_set_label(struct writer *writer, const char *title, const char *value)
{
    size_t i = 0;
    while (i < writer->label_count && strcmp(writer->labels[i].title, title) != 0)
        i++;
    if (i < writer->label_count)
        writer->labels[i].value = value;
    else if (writer->rows == 0 && i < MAX_LABELS)
        writer->labels[writer->label_count++] = (struct writer_label){title, value, NOT_FOUND};
    else if (value[0])
        writer->failure = EINVAL;
}

/* In the header, finds the columns that labels fill. Below it, returns the text for such a cell. */
static const char *apply_labels(struct writer *writer, const char *text)
{
    for (size_t i = 0; i < writer->label_count; i++) {
        struct writer_label *label = &writer->labels[i];
        if (writer->rows > 0 && label->column == writer->column && label->value[0])
            return label->value;
        const bool names_method = writer->rows == 0 && strcmp(label->title, "label_method") == 0;
        if ((writer->rows == 0 && strcmp(text, label->title) == 0) ||
            (names_method && strcmp(text, "method") == 0))
            label->column = writer->column;
    }
    return text;
}

static void write_cell(struct writer *writer, const char *text)
{
    const size_t size = strlen(text);
    const bool is_csv = !writer_has_display(writer);
    /* Unquoted, a leading # would let a line end in a later cell end a comment. */
    const bool seems_comment = writer->column == 0 && text[0] == '#' && !writer->verbatim;
    const bool quoted = is_csv && (strpbrk(text, ",\"\r\n") || seems_comment);
    char *cell = begin_cell(writer, quoted ? 2 * size + 3 : size + 1);
    if (!cell)
        return;
    const bool guarded = is_csv && !writer->verbatim && opam_is_formula(text);
    size_t written = size;
    if (quoted)
        written = csv_write(cell + guarded, 2 * size + 2, text, size);
    else
        memcpy(cell + guarded, text, size + 1);
    if (guarded) {
        cell[0] = '"';
        cell[quoted] = '\'';
    }
    end_cell(writer, written + guarded, CELL_TEXT);
}

void opam_write_text(struct writer *writer, const char *text)
{
    write_cell(writer, apply_labels(writer, text));
}

void opam_write_decimal(struct writer *writer, wide digits, int exponent)
{
    char *cell = begin_cell(writer, DECIMAL_TEXT_SIZE);
    if (cell)
        end_cell(writer, opam_format_decimal(cell, digits, exponent), CELL_EXACT);
}

void opam_write_integer(struct writer *writer, int64_t value)
{
    opam_write_decimal(writer, value, 0);
}

void opam_write_real(struct writer *writer, double value)
{
    char *cell = begin_cell(writer, DECIMAL_TEXT_SIZE);
    if (!cell)
        return;
    /* Whatever fits in 15 digits comes out shortest, since %g drops trailing zeros. */
    int digits = 15;
    do
        (void)snprintf(cell, DECIMAL_TEXT_SIZE, "%.*g", digits, value == 0 ? 0 : value);
    while (digits++ < 17 && strtod(cell, NULL) != value);
    end_cell(writer, strlen(cell), CELL_REAL);
}

void opam_extend_item(struct writer *writer, const char *text, size_t size)
{
    if (!RESERVE(writer->list, writer->list_capacity, writer->list_size + size + 1)) {
        writer->failure = ENOMEM;
        return;
    }
    memcpy(writer->list + writer->list_size, text, size);
    writer->list_size += size;
    writer->list[writer->list_size] = '\0';
}

void opam_write_item(struct writer *writer, const char *text)
{
    if (writer->list_size > 0)
        opam_extend_item(writer, ";", 1);
    opam_extend_item(writer, text, strlen(text));
}

void opam_write_list(struct writer *writer)
{
    opam_write_text(writer, writer->list_size > 0 ? writer->list : "");
    writer->list_size = 0;
}

void opam_write_header(struct writer *writer, const char *titles)
{
    if (writer->rows > 0)
        return;
    while (*titles) {
        const size_t size = strcspn(titles, ",");
        char *cell = begin_cell(writer, size);
        if (!cell)
            return;
        memcpy(cell, titles, size);
        cell[size] = '\0';
        apply_labels(writer, cell);
        end_cell(writer, size, CELL_TEXT);
        titles += size + (titles[size] == ',');
    }
    opam_end_row(writer);
}

static void flush(struct writer *writer, bool at_end)
{
    if (writer->failure || !writer->file || (writer->size == 0 && !writer_has_display(writer)))
        return;
    errno = 0;
    if (writer_has_display(writer))
        note_display(writer, writer->display.flush(writer->display.context, at_end));
    else
        (void)fwrite(writer->text, 1, writer->size, writer->file);
    if (fflush(writer->file) != 0 || ferror(writer->file))
        writer->failure = errno != 0 ? errno : EIO;
    writer->size = 0;
}

void opam_writer_flush(struct writer *writer)
{
    flush(writer, false);
}

void opam_end_row(struct writer *writer)
{
    for (size_t i = 0; i < writer->label_count && writer->column > 0; i++)
        if (writer->labels[i].column == NOT_FOUND)
            write_cell(writer,
                       writer->rows == 0 ? writer->labels[i].title : writer->labels[i].value);
    if (!writer->failure && writer->column > 0) {
        if (writer_has_display(writer))
            note_display(writer, writer->display.end_row(writer->display.context));
        else
            writer->text[writer->size++] = '\n'; /* every cell left room for this */
    }
    writer->column = 0;
    writer->rows++;
    if (writer->size >= FLUSH_AT)
        opam_writer_flush(writer);
}

int opam_writer_finish(struct writer *writer)
{
    flush(writer, true);
    free(writer->text);
    free(writer->list);
    *writer =
        (struct writer){.file = writer->file, .failure = writer->failure, .rows = writer->rows};
    return writer->failure;
}
