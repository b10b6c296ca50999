#include "support/dense_table.h"

#include <stdarg.h>
#include <string.h>

#include "support/suite.h"

enum { LOCKS = 3, RARE = 300 };

PRINTF_LIKE(2, 3) static void add(struct dense_table *table, const char *format, ...)
{
    const size_t used = strlen(table->text);
    va_list arguments;
    va_start(arguments, format);
    const int size = vsnprintf(table->text + used, sizeof table->text - used, format, arguments);
    va_end(arguments);
    EXPECT(size >= 0 && used + (size_t)size < sizeof table->text, "the table is too long");
}

static int draw(struct random *random, int64_t least, int64_t most)
{
    return (int)random_between(random, least, most);
}

/* A lock lies only inside those with lower numbers. */
static void add_sections(struct dense_table *table, const struct dense_recipe *recipe,
                         struct random *random, int wcet)
{
    const int locks = recipe->locks ? recipe->locks : LOCKS;
    int lock = draw(random, 0, locks - 1);
    int least = 0;
    const char *mark = "";
    for (; lock < locks && random_chance(random, recipe->whole_job); mark = ";", least = ++lock)
        add(table, "%sr%d", mark, lock);
    for (int free = 0; least < locks && free < wcet && random_chance(random, free ? 0.4 : 0.8);) {
        int start = random_chance(random, 0.6) ? free : draw(random, free, wcet - 1);
        int end = free = random_chance(random, 0.4) ? wcet : draw(random, start + 1, wcet);
        for (lock = draw(random, least, locks - 1);; lock = draw(random, lock + 1, locks - 1)) {
            add(table, "%sr%d:%dms@%dms", mark, lock, end - start, start);
            mark = ";";
            if (lock == locks - 1 || !random_chance(random, recipe->nested))
                break;
            start = draw(random, start, end - 1);
            end = draw(random, start + 1, end);
        }
    }
}

static void add_arrivals(struct dense_table *table, const struct dense_recipe *recipe,
                         struct random *random, int wcet, bool triggered)
{
    const int burst = random_chance(random, recipe->burst) ? 2 : 1;
    const int gap = random_chance(random, recipe->frequent)
                        ? burst * draw(random, wcet + 1, 4 * wcet + 6)
                        : RARE;
    if (triggered)
        add(table, ",,,,");
    else
        add(table, "sporadic,%d,%d,%d,", gap, RARE, burst);
    add(table, "%d,", random_chance(random, recipe->jitter) ? draw(random, 1, 6) : 0);
}

/* Up to two, which may have nowhere to lie; the reader then doubts the table. */
static void add_waits(struct dense_table *table, struct random *random, int wcet)
{
    const bool placed = random_chance(random, 0.8);
    for (int count = draw(random, 1, 2); count-- > 0;) {
        if (!placed && random_chance(random, 0.5))
            add(table, "r%d:", draw(random, 0, 1));
        add(table, "%dms", draw(random, 1, 8));
        if (placed)
            add(table, "@%dms", draw(random, 0, wcet - 1));
        add(table, count > 0 ? ";" : "");
    }
}

/* What the rows of one thread share. */
struct thread_row {
    int first, priority, core;
    bool isr;
};

static void add_task(struct dense_table *table, const struct dense_recipe *recipe,
                     struct random *random, int id, int count, const int *triggers, int priority,
                     struct thread_row *thread)
{
    const int wcet = draw(random, 1, recipe->longest_wcet);
    const bool joins = id > 0 && recipe->sibling > 0 && random_chance(random, recipe->sibling);
    if (!joins)
        *thread = (struct thread_row){id, priority, .isr = random_chance(random, recipe->handler)};
    const bool isr = thread->isr;
    const bool waits = !isr && recipe->waits > 0 && random_chance(random, recipe->waits);
    priority = thread->priority;
    add(table, "t%d,%d,%d,%d,%s,", id, priority, wcet, draw(random, wcet, 6 * recipe->longest_wcet),
        isr ? "yes" : "no");
    add_arrivals(table, recipe, random, wcet, triggers[id] >= 0);
    add(table, "%s,", random_chance(random, recipe->unpreempted) ? "no" : "");
    if (!isr && random_chance(random, recipe->threshold))
        add(table, "%d", draw(random, priority, count));
    add(table, ",%d,",
        random_chance(random, recipe->final_region) && !waits ? draw(random, 1, wcet) : 0);
    if (recipe->cores > 1 && !recipe->shared_queue) {
        thread->core = joins ? thread->core : draw(random, 0, recipe->cores - 1);
        add(table, "%d", thread->core);
    }
    add(table, ",");
    for (int next = 0, listed = 0; next < count; next++)
        if (triggers[next] == id || (triggers[next] > id && random_chance(random, 0.1)))
            add(table, "%st%d", listed++ ? ";" : "", next);
    add(table, ",");
    if (triggers[id] >= 0 && recipe->end_to_end > 0 && random_chance(random, recipe->end_to_end))
        add(table, "%d", wcet);
    add(table, ",");
    if (recipe->protocols && (!isr || random_chance(random, 0.4)))
        add_sections(table, recipe, random, wcet);
    add(table, ",w%d,", thread->first);
    if (waits)
        add_waits(table, random, wcet);
}

static void add_settings(struct dense_table *table, const struct dense_recipe *recipe,
                         struct random *random)
{
    add(table, ",none");
    for (int lock = 0; recipe->protocols && lock < LOCKS; lock++) {
        const char letter = recipe->protocols[random_below(random, strlen(recipe->protocols))];
        size_t protocol = 0;
        while (opam_protocol_names[protocol][0] != letter)
            protocol++;
        add(table, ";r%d=%s", lock, opam_protocol_names[protocol]);
    }
    static const char *const ties[] = {"fifo", "fifo", "rows", ""};
    add(table, ",%d,%d,%s,%s,%s,max,%d", (int)max_i64(1, recipe->cores),
        random_chance(random, recipe->switch_cost), recipe->kernel ? recipe->kernel : "",
        recipe->kernel ? "" : ties[random_below(random, COUNT_OF(ties))],
        recipe->between_ticks ? "" : "1", (int)max_i64(1, recipe->horizon));
    add(table, ",");
    if (recipe->isr_limit)
        add(table, "%d", draw(random, 1, recipe->most_tasks));
}

struct system *dense_table(struct dense_table *table, const struct dense_recipe *recipe,
                           struct random *random)
{
    for (;; fixture_free(&table->fixture)) {
        const int count = draw(random, recipe->least_tasks, recipe->most_tasks);
        int triggers[MAX_TASKS];
        int priorities[MAX_TASKS];
        for (int id = 0; id < count; id++) {
            const int other = draw(random, 0, id);
            triggers[id] = id > 0 && random_chance(random, recipe->triggered)
                               ? (int)max_i64(0, id - 1 - random_chance(random, 0.2))
                               : -1;
            priorities[id] = id + 1 - (id > 0 && random_chance(random, recipe->equal));
            const int swapped = priorities[other];
            priorities[other] = priorities[id];
            priorities[id] = swapped;
        }
        table->text[0] = '\0';
        add(table, "task,priority,wcet,deadline,isr,type,min_interarrival,max_interarrival,burst,"
                   "jitter,preemptive,threshold,final_region,core,triggers,end_to_end,resources,"
                   "thread,waits,protocol,cores,switch_cost,kernel,ties,tick,highest,horizon,"
                   "isr_limit\n");
        struct thread_row thread = {0};
        for (int id = 0; id < count; id++) {
            add_task(table, recipe, random, id, count, triggers, priorities[id], &thread);
            if (id == 0)
                add_settings(table, recipe, random);
            add(table, id == 0 ? "\n" : ",,,,,,,,,\n");
        }
        if (fixture_try(&table->fixture, table->text, strlen(table->text)) &&
            !opam_withholding_doubt(&table->fixture.system->doubts))
            return table->fixture.system;
    }
}
