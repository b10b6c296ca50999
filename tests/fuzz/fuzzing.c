#include "fuzz/fuzzing.h"

#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "table/tasks/task_columns.h"

void require(bool holds, const char *promise, const char *evidence)
{
    if (holds)
        return;
    (void)fprintf(stderr, "broken promise: %s\n%s\n", promise, evidence);
    abort();
}

void require_clean_message(const struct error *error)
{
    require(error->message[0], "a refusal has a message", "");
    for (const char *c = error->message; *c; c += opam_utf8_length(c))
        require(opam_utf8_length(c) > 0 && !is_control(*c), "a message is one line of UTF-8",
                error->message);
}

void require_round_trip(const struct retelling *first, bool same_model)
{
    struct retelling second = {0};
    require(retell(&second, first->table, strlen(first->table)), second.error.message,
            first->table);
    /* Columns that were added after the lists move before them once, and a doubted one may be
     * marked as ignored only beside one that we added. */
    require(first->doubt_count > 0 ||
                (strlen(first->table) == strlen(second.table) &&
                 (strstr(first->table, ",arrivals,") || strcmp(first->table, second.table) == 0)),
            first->table, second.table);
    require(!same_model || strcmp(first->model, second.model) == 0, first->model, second.model);
    retelling_free(&second);
}

void read_sample_tasks(struct subject_source *source)
{
    static const char table[] = "task,wcet,period,min_interarrival,triggers\n"
                                "a,1,10,,d\nb,2,,20,\nc,0.5,,5,\nd,1,,,\n";
    struct error error = {{0}};
    FILE *file = open_text(table, sizeof table - 1);
    require(opam_read_tasks(&source->tasks, file, "t.csv", &error), error.message, table);
    (void)fclose(file);
}
