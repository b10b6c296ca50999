/* Seeded random systems, typed as tables. */
#include <stdlib.h>
#include <string.h>

#include "support/fixture.h"
#include "support/random_system.h"
#include "support/table_case.h"
#include "support/typed_table.h"

enum { SYSTEMS = 300 };

static void type_task(FILE *file, const struct system *system, size_t id, struct decimal tick)
{
    const struct task *task = &system->tasks[id];
    const bool free = task->arrives == ARRIVES_FREELY;
    const ticks times[] = {task->wcet,
                           task->deadline,
                           free ? 0 : task->min_gap,
                           task->offset,
                           free ? task->min_gap : 0,
                           free ? task->max_gap : 0,
                           system->horizon,
                           system->scale,
                           1};
    (void)fprintf(file, "=%zu,%s,%lld,%s,%d,%d,%zu,%s,%d", id, opam_type_names[task->type],
                  (long long)task->priority, task->hard ? "hard" : "soft", task->preemptive,
                  system->bound ? task->core : -1, system->cores,
                  opam_protocol_names[system->protocol], system->overlap);
    for (size_t i = 0; i < COUNT_OF(times); i++)
        type_time(file, times[i], tick);
    type_ids(file, &task->job_locks);
    type_ids(file, &task->triggers);
    type_ids(file, &task->above);
}

/* An arrival table, unless `sequence` is null. The caller frees it. */
static char *type_table(const struct system *system, const struct sequence *sequence,
                        struct decimal tick)
{
    char *text = NULL;
    size_t size = 0;
    FILE *file = open_memstream(&text, &size);
    (void)fprintf(
        file,
        "task,type,priority,deadline_type,preemptive,core,cores,protocol,overlap,wcet,deadline,"
        "period,offset,pmin,pmax,horizon,scale,tick,resources,triggers,above%s\n",
        sequence ? ",arrivals" : "");
    for (size_t id = 0; id < system->task_count; id++) {
        type_task(file, system, id, tick);
        const struct track *track = sequence ? &sequence->tracks[id] : NULL;
        for (size_t k = 0; track && track_is_listed(track) && k < track->count; k++)
            (void)fprintf(file, "%c%s", k > 0 ? ';' : ',', time_text(track->times[k], tick).text);
        (void)fputc('\n', file);
    }
    ck_assert_int_eq(fclose(file), 0);
    return text;
}

static bool same_task(const struct task *a, const struct task *b)
{
    return a->type == b->type && a->arrives == b->arrives && a->wcet == b->wcet &&
           a->deadline == b->deadline && a->min_gap == b->min_gap && a->max_gap == b->max_gap &&
           a->offset == b->offset && a->hard == b->hard && a->preemptive == b->preemptive &&
           a->core == b->core && a->priority == b->priority && a->contends == b->contends &&
           a->chain_work == b->chain_work && a->above.count == b->above.count;
}

static void expect_system(const char *table, const struct system *system)
{
    struct fixture read;
    fixture_load(&read, table);
    EXPECT(read.system->task_count == system->task_count && read.system->cores == system->cores &&
               read.system->horizon == system->horizon && read.system->scale == system->scale,
           "%s", table);
    for (size_t id = 0; id < system->task_count; id++)
        EXPECT(same_task(&read.system->tasks[id], &system->tasks[id]) &&
                   read.system->given.order[id] == system->given.order[id],
               "task %zu of\n%s", id, table);
    fixture_free(&read);
}

START_TEST(a_system_has_the_same_ticks_at_any_scale)
{
    for (uint64_t seed = 0; seed < SYSTEMS; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 0);
        struct system *system = random_system(&random, 8, WITH_BASIC_RULES);
        const int64_t digits = random_between(&random, 1, 30);
        for (int exponent = -4; exponent <= 2; exponent += 3) {
            char *table = type_table(system, NULL, opam_decimal(digits, exponent));
            expect_system(table, system);
            free(table);
        }
        opam_system_free(system);
    }
}
END_TEST

static void expect_round_trip(const struct retelling *first)
{
    struct retelling second = {0};
    EXPECT(retell(&second, first->table, strlen(first->table)), "%s", second.error.message);
    ck_assert_str_eq(second.table, first->table);
    ck_assert_str_eq(second.model, first->model);
    retelling_free(&second);
}

START_TEST(what_is_written_reads_back_the_same)
{
    for (uint64_t seed = 0; seed < SYSTEMS; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 1);
        struct system *system = random_system(&random, 8, WITH_BASIC_RULES);
        struct sequence sequence;
        random_sequence(&sequence, system, &random);
        char *table = type_table(system, seed % 2 ? &sequence : NULL,
                                 opam_decimal(random_between(&random, 1, 300), -3));
        struct retelling first = {0};
        EXPECT(retell(&first, table, strlen(table)), "%s", first.error.message);
        expect_round_trip(&first);
        retelling_free(&first);
        free(table);
        opam_sequence_free(&sequence);
        opam_system_free(system);
    }
}
END_TEST

static void expect_same_rules(const struct system *read, const struct system *system, size_t id)
{
    const struct task *a = &read->tasks[id];
    const struct task *b = &system->tasks[id];
    EXPECT(a->wcet == b->wcet && a->deadline == b->deadline && a->arrives == b->arrives &&
               a->isr == b->isr && a->jitter == b->jitter && a->bcet == b->bcet &&
               a->final_region == b->final_region && a->end_to_end == b->end_to_end &&
               a->burst == b->burst && a->thread == b->thread && a->wait_time == b->wait_time &&
               a->unmasked == b->unmasked && a->switch_cost == b->switch_cost &&
               a->job_locks.count == b->job_locks.count && a->section_count == b->section_count &&
               read->given.order[id] == system->given.order[id] &&
               read->given.levels[id] == system->given.levels[id] &&
               read->given.thresholds[id] == system->given.thresholds[id],
           "task %zu differs", id);
    for (size_t k = 0; k < a->section_count; k++)
        EXPECT(a->sections[k].start == b->sections[k].start &&
                   a->sections[k].length == b->sections[k].length &&
                   a->sections[k].outer == b->sections[k].outer &&
                   read->locks[a->sections[k].lock].protocol ==
                       system->locks[b->sections[k].lock].protocol,
               "section %zu of task %zu differs", k, id);
}

START_TEST(every_rule_is_read_and_written_back)
{
    for (uint64_t seed = 0; seed < SYSTEMS; seed++) {
        struct random random = random_seeded(seed, STREAM_TASKS, 2);
        struct system *system = random_system(&random, 8, WITH_ALL_RULES);
        char *table = type_all_rules(system);
        struct fixture read;
        fixture_load(&read, table);
        for (size_t id = 0; id < system->task_count; id++)
            expect_same_rules(read.system, system, id);
        struct retelling first = {0};
        EXPECT(retell(&first, table, strlen(table)), "%s", first.error.message);
        expect_round_trip(&first);
        retelling_free(&first);
        fixture_free(&read);
        free(table);
        opam_system_free(system);
    }
}
END_TEST

SUITE("properties", a_system_has_the_same_ticks_at_any_scale, what_is_written_reads_back_the_same,
      every_rule_is_read_and_written_back)
