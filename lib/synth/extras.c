/* What a generated task gets beside its period and its execution time. */
#include "synth/draft.h"

static bool is_triggered(const struct task *task)
{
    return task->arrives == ARRIVES_BY_TRIGGER;
}

/* Makes a chain of up to `wanted` of the candidates that have the first one's period, and marks
 * them as NO_TASK. Returns its length, where 1 is no chain. */
static size_t link_chain(struct system *system, task_id *candidates, size_t count, size_t wanted)
{
    const ticks period = system->tasks[candidates[0]].min_gap;
    uint32_t *members = ARENA_NEW(&system->arena, uint32_t, wanted);
    size_t length = 0;
    for (size_t i = 0; members && i < count && length < wanted; i++) {
        if (candidates[i] == NO_TASK || system->tasks[candidates[i]].min_gap != period)
            continue;
        size_t place = length++;
        for (; place > 0 && members[place - 1] > candidates[i]; place--)
            members[place] = members[place - 1];
        members[place] = candidates[i];
        candidates[i] = NO_TASK;
    }
    for (size_t k = 1; k < length; k++) {
        system->tasks[members[k - 1]].triggers = (struct id_list){1, &members[k]};
        system->tasks[members[k]].arrives = ARRIVES_BY_TRIGGER;
    }
    return length;
}

bool opam_draw_chains(struct set_draft *draft, struct error *error)
{
    struct system *system = draft->system;
    const size_t count = system->task_count;
    size_t missing = draft->recipe->chain_count;
    if (missing == 0)
        return true;
    struct random random = random_for(draft, EXTRA_CHAINS);
    task_id shuffled[MAX_TASKS];
    opam_order_random(shuffled, count, &random);
    for (size_t i = 0, unused = count; i < count && missing > 0 && unused >= 2 * missing; i++) {
        if (shuffled[i] == NO_TASK)
            continue;
        /* Each later chain needs two tasks. */
        const size_t longest = min_size(LONGEST_CHAIN, unused - 2 * (missing - 1));
        const size_t length =
            link_chain(system, shuffled + i, count - i, 2 + random_below(&random, longest - 1));
        unused -= length;
        missing -= length > 1;
    }
    return system->arena.failed
               ? FAIL_MEMORY(error)
               : missing == 0 || FAIL(error, "--chains: %s has too few tasks for %zu chains",
                                      system->name, draft->recipe->chain_count);
}

/* A chain counts as one task. */
static void convert_to_aperiodic(struct set_draft *draft)
{
    struct system *system = draft->system;
    size_t left = 0;
    for (size_t id = 0; id < system->task_count; id++)
        left += !is_triggered(&system->tasks[id]);
    size_t wanted = (size_t)(draft->recipe->aperiodic_ratio * (double)left + 0.5 + NOISE);
    for (struct task *task = system->tasks; left > 0; task++) {
        if (is_triggered(task) || random_below(&draft->random, left--) >= wanted)
            continue;
        wanted--;
        const ticks longest = (ticks)stretched(task->min_gap, draft->recipe->range_factor);
        task->type = TYPE_APERIODIC;
        task->arrives = ARRIVES_FREELY;
        if (longest > task->min_gap)
            task->max_gap = random_between(&draft->random, task->min_gap + 1, longest);
    }
}

static ticks draw_deadline(enum deadline_law law, struct random *random, ticks work, ticks period)
{
    const ticks longest = law == DEADLINES_ARBITRARY ? MOST_PERIODS_TO_DEADLINE * period : period;
    return law == DEADLINES_IMPLICIT || work > longest ? max_i64(work, period)
                                                       : random_between(random, work, longest);
}

/* A chain has the type of its first task, and the deadline of one task that did all its work. */
static void complete_chains(const struct set_draft *draft)
{
    struct system *system = draft->system;
    struct random random = random_for(draft, EXTRA_CHAIN_DEADLINES);
    for (struct task *first = system->tasks; first < system->tasks + system->task_count; first++) {
        if (is_triggered(first) || first->triggers.count == 0)
            continue;
        struct task *task = first;
        ticks work = first->wcet;
        while (task->triggers.count > 0) {
            task = &system->tasks[task->triggers.ids[0]];
            task->type = first->type;
            work += task->wcet;
        }
        task->end_to_end = draw_deadline(draft->recipe->deadlines, &random, work, first->min_gap);
    }
}

static void draw_times(struct set_draft *draft)
{
    const struct recipe *recipe = draft->recipe;
    struct system *system = draft->system;
    struct random jitters = random_for(draft, EXTRA_JITTER);
    struct random offsets = random_for(draft, EXTRA_OFFSETS);
    system->scale = MAX_TICKS;
    for (struct task *task = system->tasks; task < system->tasks + system->task_count; task++) {
        const ticks period = task->min_gap;
        task->deadline = draw_deadline(recipe->deadlines, &draft->random, task->wcet, period);
        system->scale = min_i64(system->scale, task->deadline);
        if (recipe->jitter_ratio > 0)
            task->jitter = random_between(
                &jitters, 0, min_i64(period, (ticks)stretched(period, recipe->jitter_ratio)));
        if (recipe->has_offsets && task->arrives == ARRIVES_BY_PERIOD)
            task->offset = random_between(&offsets, 0, period - 1);
    }
}

/* Gives each lock to two threads, for the whole job. */
static void choose_users(struct system *system, struct random *random)
{
    const size_t uses = 2 * system->lock_count;
    size_t *users = ARENA_NEW(&system->arena, size_t, uses);
    struct id_list **held = ARENA_NEW(&system->arena, struct id_list *, system->task_count);
    if (system->arena.failed)
        return;
    size_t threads = 0;
    for (size_t id = 0; id < system->task_count; id++)
        if (!system->tasks[id].isr)
            held[threads++] = &system->tasks[id].job_locks;
    for (size_t use = 0; use < uses; use += 2)
        random_pair(random, threads, &users[use], &users[use + 1]);
    for (size_t use = 0; use < uses; use++)
        held[users[use]]->count++;
    for (size_t i = 0; i < threads; i++)
        *held[i] = (struct id_list){0, ARENA_NEW(&system->arena, uint32_t, held[i]->count)};
    for (size_t use = 0; use < uses && !system->arena.failed; use++)
        held[users[use]]->ids[held[users[use]]->count++] = (uint32_t)(use / 2);
}

/* Each section lies in its own equal part of the job. In a job with fewer ticks than locks they
 * nest, which cannot deadlock, since every task takes its locks in ascending order. */
static void cut_into_sections(struct system *system, struct task *task, double ratio,
                              struct random *random)
{
    task->section_count = task->job_locks.count;
    task->job_locks.count = 0;
    task->sections = ARENA_NEW(&system->arena, struct section, task->section_count);
    for (size_t k = 0; k < task->section_count && !system->arena.failed; k++) {
        const ticks part = task->wcet / (ticks)task->section_count;
        const ticks longest = min_i64(part, (ticks)(ratio * (double)task->wcet));
        const ticks length = random_between(random, 1, max_i64(1, longest));
        const ticks start = (ticks)k * part + random_between(random, 0, max_i64(0, part - length));
        task->sections[k] = (struct section){task->job_locks.ids[k], start, length};
    }
}

/* Outside its sections if there is room, and else inside the first. */
static void draw_waits(const struct set_draft *draft)
{
    struct system *system = draft->system;
    struct random random = random_for(draft, EXTRA_WAITS);
    for (struct task *task = system->tasks; task < system->tasks + system->task_count; task++) {
        const ticks most = (ticks)stretched(task->min_gap - task->wcet, draft->recipe->wait_ratio);
        const ticks length = random_between(&random, 0, most);
        ticks locked = 0;
        for (size_t k = 0; k < task->section_count; k++)
            locked += task->sections[k].length;
        const bool holds_lock = task->job_locks.count > 0 || locked >= task->wcet;
        if (length == 0 || task->isr || (holds_lock && !draft->recipe->may_wait_in_locks))
            continue;
        task->waits = ARENA_NEW(&system->arena, struct wait, 1);
        if (!task->waits)
            return;
        task->waits[task->wait_count++] =
            (struct wait){length, .floats = true,
                          .lock = locked >= task->wcet ? task->sections[0].lock : NO_RESOURCE};
    }
}

void opam_draw_extras(struct set_draft *draft)
{
    struct system *system = draft->system;
    convert_to_aperiodic(draft);
    draw_times(draft);
    complete_chains(draft);
    if (system->lock_count > 0)
        choose_users(system, &draft->random);
    for (size_t id = 0; draft->recipe->section_ratio > 0 && id < system->task_count; id++)
        cut_into_sections(system, &system->tasks[id], draft->recipe->section_ratio, &draft->random);
    if (draft->recipe->wait_ratio > 0 && !system->arena.failed)
        draw_waits(draft);
}
