/* The limit for `make bench`: the least that a program must do to answer `opam-rta --by subject`.
 * It reads the table that opam-gen writes by default, checks nothing, and does the textbook
 * analysis of independent tasks on one core (Joseph and Pandya, 1986). */
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_TASKS = 4096, MOST_COLUMNS = 64, LINE_SIZE = 4096, TICKS_IN_MS = 1000 };
enum column { SUBJECT, PRIORITY, WCET, DEADLINE, PERIOD, MIN_GAP, COLUMN_COUNT };

struct plain_task {
    int64_t priority, wcet, deadline, gap;
};

static size_t split(char *line, const char **cells)
{
    size_t count = 0;
    for (char *cell = line; cell && count < MOST_COLUMNS; cell = strpbrk(cell, ",\n")) {
        if (count > 0)
            *cell++ = '\0';
        cells[count++] = cell;
    }
    return count;
}

static int64_t ticks_of(const char *cell)
{
    return llround(strtod(cell, NULL) * TICKS_IN_MS);
}

static bool meets_deadline(const struct plain_task *tasks, size_t count,
                           const struct plain_task *task)
{
    for (int64_t response = 0, demand = task->wcet; demand != response;) {
        response = demand;
        demand = task->wcet;
        for (const struct plain_task *other = tasks; other < tasks + count; other++)
            if (other->priority > task->priority)
                demand += (response + other->gap - 1) / other->gap * other->wcet;
        if (demand > task->deadline)
            return false;
    }
    return true;
}

static void write_verdict(const char *subject, const struct plain_task *tasks, size_t count)
{
    bool schedulable = true;
    for (size_t i = 0; i < count && schedulable; i++)
        schedulable = meets_deadline(tasks, count, &tasks[i]);
    if (count > 0)
        printf("%s,%s\n", subject, schedulable ? "yes" : "no");
}

int main(int argc, char **argv)
{
    static const char *const titles[] = {"subject",  "priority", "wcet",
                                         "deadline", "period",   "min_interarrival"};
    static struct plain_task tasks[MOST_TASKS];
    char line[LINE_SIZE];
    char subject[LINE_SIZE] = "";
    const char *cells[MOST_COLUMNS];
    size_t columns[COLUMN_COUNT] = {0};
    if (argc != 2 || !freopen(argv[1], "r", stdin) || !fgets(line, sizeof line, stdin))
        return 2;
    const size_t width = split(line, cells);
    for (size_t cell = 0; cell < width; cell++)
        for (size_t column = 0; column < COLUMN_COUNT; column++)
            columns[column] = strcmp(cells[cell], titles[column]) == 0 ? cell : columns[column];

    puts("subject,schedulable");
    size_t count = 0;
    while (count < MOST_TASKS && fgets(line, sizeof line, stdin) && split(line, cells) == width) {
        if (strcmp(cells[columns[SUBJECT]], subject) != 0) {
            write_verdict(subject, tasks, count);
            (void)snprintf(subject, sizeof subject, "%s", cells[columns[SUBJECT]]);
            count = 0;
        }
        const char *gap = cells[columns[cells[columns[PERIOD]][0] ? PERIOD : MIN_GAP]];
        tasks[count++] = (struct plain_task){strtoll(cells[columns[PRIORITY]], NULL, 10),
                                             ticks_of(cells[columns[WCET]]),
                                             ticks_of(cells[columns[DEADLINE]]), ticks_of(gap)};
    }
    write_verdict(subject, tasks, count);
    return 0;
}
