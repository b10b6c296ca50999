/* Task and arrival tables, through to the model, written out and read back. */
#include <string.h>

#include "fuzz/fuzzing.h"
#include "table/tasks/task_columns.h"

/* One output cannot be both a task table and an arrival table. */
static bool mixes_kinds(const struct catalog *catalog)
{
    for (size_t i = 1; i < catalog->header_count; i++)
        if (header_has(catalog->headers[i], FIELD_ARRIVALS) !=
            header_has(catalog->headers[0], FIELD_ARRIVALS))
            return true;
    return false;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    /* Every other input is read with flags, of which what we write must need none. */
    struct subject_source source = {0};
    if (size % 2 == 1)
        source.flags.hints = (struct reading_hints){
            2, {"Worst run=wcet_us", "Jitter="}, .clock = {17, 7}, .kernel_tick = {1, 0}};
    source.flags.given[SETTING_KERNEL_TICK] = size % 2 == 1;
    source.tasks.hints = &source.flags.hints;
    struct retelling first = {0};
    FILE *file = open_text((const char *)data, size);
    if (!opam_read_tasks(&source.tasks, file, "t.csv", &first.error) ||
        !retell_source(&first, &source))
        require_clean_message(&first.error);
    else if (!mixes_kinds(&source.tasks))
        /* Arrivals that a horizon cuts off may have set the tick, or a task's range. */
        require_round_trip(&first,
                           !strstr(first.table, "horizon") || !strstr(first.table, "arrivals"));
    (void)fclose(file);
    retelling_free(&first);
    opam_catalog_free(&source.tasks);
    return 0;
}
