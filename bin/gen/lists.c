#include "bin/gen/lists.h"

#include <string.h>

#include "base/text.h"
#include "table/csv/cell.h"

enum { MOST_VALUES = 1000 };

/* Cuts the text at the first `separator`, and returns what follows it, or null. */
static char *cut_at(char *text, const char *separator)
{
    char *at = strstr(text, separator);
    if (at)
        *at = '\0';
    return at ? at + strlen(separator) : NULL;
}

static bool parse_number(const char *text, struct decimal *number)
{
    const char *end = text ? opam_decimal_scan(text + strspn(text, " "), '.', number) : NULL;
    return end && !end[strspn(end, " ")] && number->digits >= 0;
}

static bool add_value(struct sweep *sweep, const char *text, struct arena *arena,
                      struct error *error)
{
    for (size_t i = 0; i < sweep->count; i++)
        if (strcmp(sweep->values[i], text) == 0)
            return FAIL(error, "%.60s is there twice", text);
    if (sweep->count == MOST_VALUES)
        return FAIL(error, "it has more than the limit of %d values", MOST_VALUES);
    return (sweep->values[sweep->count++] = opam_arena_text(arena, text)) || FAIL_MEMORY(error);
}

/* In exact decimals, so that 0.5..1:0.05 has 0.85 and 1. */
static bool add_range(struct sweep *sweep, char *item, struct arena *arena, struct error *error)
{
    const struct phrase typed = opam_phrase("%.60s", item);
    char *last = cut_at(item, "..");
    const char *step = last ? cut_at(last, ":") : NULL;
    const char *const texts[] = {item, last ? last : item, step ? step : "1"};
    struct decimal numbers[COUNT_OF(texts)] = {{0}};
    struct decimal unit = {1, 0};
    bool ok = true;
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        ok = ok && parse_number(texts[i], &numbers[i]);
        unit.exponent = (int)min_i64(unit.exponent, numbers[i].exponent);
    }
    ticks counts[COUNT_OF(texts)] = {0};
    for (size_t i = 0; i < COUNT_OF(texts); i++)
        ok = ok && opam_to_ticks(numbers[i], unit, &counts[i]) == ON_GRID;
    if (!ok || counts[0] > counts[1] || counts[2] == 0 || (!step && last && unit.exponent < 0))
        return FAIL(
            error, "\"%s\" is neither a number nor a rising range with a step, such as 0.5..1:0.05",
            typed.text);
    for (wide value = counts[0]; ok && value <= counts[1]; value += counts[2])
        ok = add_value(sweep, time_text((ticks)value, unit).text, arena, error);
    return ok;
}

bool parse_sweep(struct sweep *sweep, const char *text, struct arena *arena, struct error *error)
{
    *sweep = (struct sweep){0, ARENA_NEW(arena, const char *, MOST_VALUES),
                            strchr(text, ',') || strstr(text, "..")};
    char *items = opam_arena_text(arena, text);
    if (arena->failed)
        return FAIL_MEMORY(error);
    if (!sweep->is_list)
        return add_value(sweep, text, arena, error);
    for (char *item = items; item; item = items) {
        items = cut_at(item, ",");
        if (!add_range(sweep, item, arena, error))
            return false;
    }
    return true;
}

bool parse_task_load(const char *text, void *recipe, struct error *error)
{
    struct phrase range = opam_phrase("%s", text);
    struct decimal least;
    struct decimal most;
    struct recipe *to = recipe;
    if (parse_number(cut_at(range.text, ".."), &most) && parse_number(range.text, &least)) {
        to->least_load = opam_decimal_to_double(least);
        to->most_load = opam_decimal_to_double(most);
        if (to->least_load <= to->most_load && to->most_load > 0 && to->most_load <= 1)
            return true;
    }
    return FAIL(error, "\"%.60s\" is not a range within 0..1, such as 0.01..0.3", text);
}

static bool parse_period(const char *text, struct decimal tick, ticks *period, struct error *error)
{
    struct decimal time;
    int unit = NO_UNIT;
    if (!opam_time_parse(text + strspn(text, " "), '.', &time, &unit) || time.digits <= 0)
        return FAIL(error,
                    "\"%.60s\" is not a time above 0; give log-uniform, uniform or a list such as "
                    "5,10,1s",
                    text);
    return opam_time_to_ticks(time, tick, period, error);
}

bool parse_periods(struct period_choice *periods, const char *text, struct decimal tick,
                   struct arena *arena, struct error *error)
{
    static const char *const laws[] = {
        [PERIODS_LOG_UNIFORM] = "log-uniform", [PERIODS_UNIFORM] = "uniform", NULL};
    const size_t law = opam_find_choice(text, laws);
    if (law != NOT_FOUND) {
        periods->law = (enum period_law)law;
        return true;
    }
    char *items = opam_arena_text(arena, text);
    ticks *list = ARENA_NEW(arena, ticks, strlen(text) / 2 + 1);
    if (arena->failed)
        return FAIL_MEMORY(error);
    *periods = (struct period_choice){.law = PERIODS_LISTED, .list = list};
    /* Beside semicolons a comma would be a decimal mark, so it must not split a number. */
    const char *separator = strchr(text, ';') ? ";" : ",";
    for (char *item = items; item; item = items) {
        items = cut_at(item, separator);
        ticks period = 0;
        if (!parse_period(item, tick, &period, error))
            return false;
        list[periods->count++] = period;
        periods->most = max_i64(periods->most, period);
    }
    return true;
}
