/* The cells that say when a task arrives and how long it has. */
#include <math.h>
#include <string.h>

#include "table/tasks/subject_parts.h"

struct task_reader {
    struct builder *builder;
    size_t id;
    const struct row *row;
    struct task *task;
    struct decimal tick;
};

static struct value value_of(const struct task_reader *reader, size_t field)
{
    return task_value(reader->builder->subject, reader->id, field);
}

static struct value take(const struct task_reader *reader, size_t field)
{
    return take_value(reader->builder, reader->id, field);
}

static bool states(const struct task_reader *reader, size_t field)
{
    return value_of(reader, field).state != VALUE_BLANK;
}

static bool is_blank_or_positive(const struct task_reader *reader, size_t field)
{
    const struct value value = value_of(reader, field);
    if (value.state != VALUE_READ)
        return value.state == VALUE_BLANK;
    return value.as.number.digits > 0 ||
           REFUSE_CELL(reader->builder, reader->row, field, "must be above 0");
}

static bool read_length(const struct task_reader *reader, size_t field, ticks *count)
{
    return is_blank_or_positive(reader, field) &&
           opam_read_ticks(reader->builder, reader->id, field, count);
}

/* A second is 10^3 ms, so the period is 10^3 / (rate * tick) ticks. */
static bool period_of_rate(struct decimal rate, struct decimal tick, struct ratio *period)
{
    wide top = 1;
    wide bottom = (wide)rate.digits * tick.digits;
    int power = 3 - rate.exponent - tick.exponent;
    for (; power > 0 && top <= MAX_TICKS; power--) {
        const wide common = gcd_wide(10, bottom);
        top *= 10 / common;
        bottom /= common;
    }
    *period = (struct ratio){(int64_t)top, (int64_t)bottom};
    return power == 0 && top <= MAX_TICKS && bottom <= top && period->denominator > 0;
}

static double rough_period(struct value pace)
{
    const double number = opam_decimal_to_double(pace.as.number);
    return pace.notation == AS_RATE ? 1000 / number : number;
}

/* From `period` or `rate_hz`; a numerator of 0 if neither is there. */
static bool read_period(const struct task_reader *reader, struct ratio *period)
{
    *period = (struct ratio){0, 1};
    if (!is_blank_or_positive(reader, FIELD_PERIOD) || !is_blank_or_positive(reader, FIELD_RATE))
        return false;
    const size_t field = states(reader, FIELD_PERIOD) ? FIELD_PERIOD : FIELD_RATE;
    const struct value pace = take(reader, field);
    /* Spreadsheets often compute one from the other, and round it. */
    if (field == FIELD_PERIOD && states(reader, FIELD_RATE) &&
        fabs(rough_period(pace) / rough_period(take(reader, FIELD_RATE)) - 1) > 0.01 + 1e-12)
        return REFUSE_CELL(reader->builder, reader->row, FIELD_RATE,
                           "disagrees with the period; give only one of them");
    if (pace.notation != AS_RATE)
        return opam_read_ticks(reader->builder, reader->id, field, &period->numerator);
    return period_of_rate(pace.as.number, reader->tick, period) ||
           REFUSE_CELL(
               reader->builder, reader->row, field,
               "the period must lie between one tick and the limit of 2^62 ticks; round the "
               "rate, or set --tick");
}

ticks opam_stated_gap(const struct builder *builder, size_t id, size_t field)
{
    const struct value value = task_value(builder->subject, id, field);
    const struct decimal tick = builder->system->tick;
    struct ratio period;
    ticks gap = 0;
    if (value.state != VALUE_READ || value.as.number.digits == 0)
        return 0;
    if (value.notation == AS_RATE && period_of_rate(value.as.number, tick, &period))
        return period.numerator / period.denominator;
    if (value.notation == AS_RATE)
        return rough_period(value) > opam_decimal_to_double(tick) ? MAX_TICKS : 1;
    if (opam_to_ticks(value.as.number, tick, &gap) == ON_GRID)
        return gap;
    return max_i64(1, min_i64(MAX_TICKS, opam_ticks_rounded_up(value.as.number, tick) - 1));
}

static bool read_periodic(const struct task_reader *reader)
{
    struct task *task = reader->task;
    if (!read_period(reader, &task->period) ||
        !opam_read_ticks(reader->builder, reader->id, FIELD_OFFSET, &task->offset))
        return false;
    if (task->period.numerator == 0)
        return REFUSE_CELL(reader->builder, reader->row, FIELD_PERIOD,
                           "a periodic task needs a period");
    task->min_gap = task->period.numerator / task->period.denominator;
    task->max_gap = ceil_div(task->period.numerator, task->period.denominator);
    return true;
}

static bool read_free(const struct task_reader *reader)
{
    struct task *task = reader->task;
    const struct row *row = reader->row;
    task->arrives = ARRIVES_FREELY;
    if (!read_length(reader, FIELD_MIN_GAP, &task->min_gap) ||
        !read_length(reader, FIELD_MAX_GAP, &task->max_gap))
        return false;
    if (task->min_gap == 0) {
        if (!read_period(reader, &task->period))
            return false;
        task->min_gap = task->period.numerator / task->period.denominator;
    }
    if (task->min_gap == 0 && (!reader->builder->lists || task->max_gap > 0))
        return REFUSE_CELL(
            reader->builder, row,
            header_has(row->header, FIELD_MIN_GAP) ? FIELD_MIN_GAP : FIELD_PERIOD,
            "\"%.60s\" has no way to arrive: give it a period, a min_interarrival or a trigger",
            task->name);
    if (task->max_gap == 0)
        task->max_gap = task->min_gap > MAX_TICKS / 2 ? MAX_TICKS : 2 * task->min_gap;
    if (task->min_gap > task->max_gap)
        return REFUSE_CELL(reader->builder, row, FIELD_MIN_GAP,
                           "%s ms is above the max_interarrival, %s ms",
                           time_text(task->min_gap, reader->tick).text,
                           time_text(task->max_gap, reader->tick).text);
    task->period = (struct ratio){task->min_gap, 1};
    return true;
}

static bool read_background(const struct task_reader *reader)
{
    struct task *task = reader->task;
    if (task->arrives == ARRIVES_BY_TRIGGER || task->triggers.count > 0)
        return REFUSE_CELL(reader->builder, reader->row, FIELD_TYPE,
                           "a background task has no rate, so it cannot be in a chain of triggers");
    task->arrives = ARRIVES_IN_BACKGROUND;
    task->deadline = NO_DEADLINE;
    task->hard = false;
    return true;
}

static bool read_arrival(const struct task_reader *reader)
{
    struct task *task = reader->task;
    const struct row *row = reader->row;
    const struct value type = take(reader, FIELD_TYPE);
    const struct value offset = value_of(reader, FIELD_OFFSET);
    const struct value burst = take(reader, FIELD_BURST);
    if (type.state == VALUE_UNREADABLE || offset.state == VALUE_UNREADABLE ||
        burst.state == VALUE_UNREADABLE)
        return false;
    const bool has_period = states(reader, FIELD_PERIOD) || states(reader, FIELD_RATE);
    task->type = has_period ? TYPE_PERIODIC : TYPE_SPORADIC;
    if (type.state == VALUE_READ && type.as.choice != TYPE_COUNT)
        task->type = (enum task_type)type.as.choice;
    task->burst = max_i64(burst.as.integer, 1);
    if (task->type == TYPE_BACKGROUND
            ? !read_background(reader)
            : task->arrives != ARRIVES_BY_TRIGGER &&
                  !(task->type == TYPE_PERIODIC ? read_periodic(reader) : read_free(reader)))
        return false;
    if (task->burst > 1 && task->arrives != ARRIVES_FREELY)
        return REFUSE_CELL(reader->builder, row, FIELD_BURST,
                           "only a sporadic or aperiodic task without a trigger arrives in bursts");
    if (task->deadline == 0)
        task->deadline = task->min_gap;
    return task->deadline > 0 || task->arrives == ARRIVES_BY_TRIGGER ||
           states(reader, FIELD_DEADLINE) ||
           REFUSE_CELL(reader->builder, row, FIELD_DEADLINE,
                       "\"%.60s\" needs a deadline, or a min_interarrival to take it from",
                       task->name);
}

static bool refuse_above_wcet(const struct task_reader *reader, size_t field)
{
    return REFUSE_CELL(reader->builder, reader->row, field, "\"%.60s\" is above the wcet, %s ms",
                       cell_text(reader->row, field),
                       time_text(reader->task->wcet, reader->tick).text);
}

static bool read_execution(const struct task_reader *reader)
{
    struct task *task = reader->task;
    const struct value bcet = take(reader, FIELD_BCET);
    if (!read_length(reader, FIELD_WCET, &task->wcet))
        return false;
    if (task->wcet == 0)
        return REFUSE_CELL(reader->builder, reader->row, FIELD_WCET,
                           "a task needs an execution time");
    if (!opam_read_ticks(reader->builder, reader->id, FIELD_FINAL_REGION, &task->final_region) ||
        bcet.state == VALUE_UNREADABLE)
        return false;
    if (states(reader, FIELD_BCET))
        task->bcet = max_i64(1, opam_ticks_rounded_up(bcet.as.number, reader->tick));
    return (task->bcet <= task->wcet || refuse_above_wcet(reader, FIELD_BCET)) &&
           (task->final_region <= task->wcet || refuse_above_wcet(reader, FIELD_FINAL_REGION));
}

void opam_build_timing(struct builder *builder)
{
    const struct subject *subject = builder->subject;
    for (size_t id = 0; id < subject->system->task_count; id++) {
        struct task *task = &subject->system->tasks[id];
        const struct task_reader reader = {builder, id, subject->rows[id], task,
                                           subject->system->tick};
        read_execution(&reader);
        const bool has_deadlines = value_of(&reader, FIELD_TYPE).as.choice != TYPE_BACKGROUND;
        if (has_deadlines && take(&reader, FIELD_DEADLINE).notation != AS_QUEUE)
            read_length(&reader, FIELD_DEADLINE, &task->deadline);
        if (has_deadlines)
            read_length(&reader, FIELD_END_TO_END, &task->end_to_end);
        opam_read_ticks(builder, id, FIELD_JITTER, &task->jitter);
        task->hard = value_of(&reader, FIELD_DEADLINE_TYPE).as.choice != DEADLINE_SOFT;
        if (has_deadlines || !task->hard)
            take(&reader, FIELD_DEADLINE_TYPE);
        if (value_of(&reader, FIELD_PREEMPTIVE).state == VALUE_READ)
            task->preemptive = take(&reader, FIELD_PREEMPTIVE).as.flag;
        read_arrival(&reader);
    }
}

/* Of two times, where 0 is none. */
static ticks sooner(ticks a, ticks b)
{
    return a == 0 || (b != 0 && b < a) ? b : a;
}

static bool has_own_deadline(const struct subject *subject, size_t id)
{
    return task_states(subject, id, FIELD_DEADLINE) &&
           task_value(subject, id, FIELD_DEADLINE).notation != AS_QUEUE;
}

/* A task without a deadline of its own takes the shortest `end_to_end` that it has or leads to, or
 * else the shortest deadline of its triggers. */
static void derive_deadlines(const struct subject *subject)
{
    const struct system *system = subject->system;
    ticks chain_deadlines[MAX_TASKS];
    for (size_t i = system->task_count; i-- > 0;) {
        const task_id id = system->trigger_order[i];
        struct task *task = &system->tasks[id];
        ticks shortest = task->end_to_end;
        for (size_t k = 0; k < task->triggers.count; k++)
            shortest = sooner(shortest, chain_deadlines[task->triggers.ids[k]]);
        chain_deadlines[id] = shortest;
        if (shortest > 0 && !has_own_deadline(subject, id)) {
            task->deadline = shortest;
            task->end_to_end = task->arrives == ARRIVES_BY_TRIGGER ? shortest : task->end_to_end;
        }
    }
    for (size_t i = 0; i < system->task_count; i++) {
        const struct task *task = &system->tasks[system->trigger_order[i]];
        for (size_t k = 0; k < task->triggers.count; k++) {
            const uint32_t next = task->triggers.ids[k];
            if (chain_deadlines[next] == 0 && !has_own_deadline(subject, next))
                system->tasks[next].deadline = sooner(system->tasks[next].deadline, task->deadline);
        }
    }
}

/* A triggered task that states a gap other than its chain's has a second source of jobs. */
static void find_own_gap(struct builder *builder, size_t id, ticks chain_gap)
{
    static const enum task_field fields[] = {FIELD_MIN_GAP, FIELD_PERIOD, FIELD_RATE};
    ticks gap = 0;
    for (size_t i = 0; gap == 0 && i < COUNT_OF(fields); i++)
        gap = opam_stated_gap(builder, id, fields[i]);
    builder->system->tasks[id].own_gap = gap == chain_gap ? 0 : gap;
}

void opam_follow_chains(struct builder *builder)
{
    const struct system *system = builder->system;
    derive_deadlines(builder->subject);
    /* By task: the shortest gap of the chains that reach it, and the first task of the only one. */
    ticks gaps[MAX_TASKS];
    task_id sources[MAX_TASKS];
    memset(gaps, 0, system->task_count * sizeof *gaps);
    memset(sources, 0xff, system->task_count * sizeof *sources);
    for (size_t i = 0; i < system->task_count; i++) {
        const task_id id = system->trigger_order[i];
        const struct task *task = &system->tasks[id];
        if (task->arrives == ARRIVES_BY_TRIGGER) {
            find_own_gap(builder, id, gaps[id]);
            sources[id] = task->own_gap > 0 ? NO_TASK : sources[id];
        } else {
            gaps[id] = task->min_gap;
            sources[id] = id;
        }
        if (task->arrives != ARRIVES_IN_BACKGROUND && builder->error_count == 0)
            opam_apply_queue(builder, id,
                             sources[id] == NO_TASK ? NULL : &system->tasks[sources[id]]);
        for (size_t k = 0; k < task->triggers.count; k++) {
            const uint32_t next = task->triggers.ids[k];
            sources[next] = gaps[next] == 0 ? sources[id] : NO_TASK;
            gaps[next] = sooner(gaps[next], max_i64(gaps[id], 1));
        }
    }
}
