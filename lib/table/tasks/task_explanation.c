#include "table/tasks/task_explanation.h"

static const char *unit_of_field(const struct header *header, size_t field)
{
    const struct column_spec *spec = &header->schema.specs[field];
    if (header->units[field])
        return header->units[field]->name;
    return spec->kind == COLUMN_RATE ? "Hz" : holds_times(spec) ? "ms" : "";
}

void opam_write_explanation(struct writer *writer, const struct subject_source *source)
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
