#include "table/results/criteria.h"

#include <string.h>

#include "base/text.h"
#include "table/csv/header.h"

const struct criterion opam_indicator_criteria[INDICATOR_COUNT] = {
    [INDICATOR_POINTS] = {"points", true},    [INDICATOR_HV] = {"hv", true},
    [INDICATOR_GD_PLUS] = {"gd_plus", false}, [INDICATOR_IGD_PLUS] = {"igd_plus", false},
    [INDICATOR_SPREAD] = {"spread", false},
};

size_t opam_find_indicator(const char *name)
{
    for (size_t i = 0; i < INDICATOR_COUNT; i++)
        if (opam_same_title(name, opam_indicator_criteria[i].name))
            return i;
    return NOT_FOUND;
}

static bool parse_criterion(struct criterion *criterion, const char *text, size_t size,
                            bool needs_direction, struct error *error)
{
    static const char *const directions[] = {"min", "max", NULL};
    if (size >= sizeof criterion->name)
        return FAIL(error, "\"%.60s...\" is too long for the name of a column", text);
    memcpy(criterion->name, text, size);
    criterion->name[size] = '\0';
    char *colon = strrchr(criterion->name, ':');
    const size_t direction = colon ? opam_find_choice(colon + 1, directions) : NOT_FOUND;
    criterion->maximised = direction == 1;
    if (direction == NOT_FOUND && size > 0 && !needs_direction)
        return true;
    if (direction == NOT_FOUND || colon == criterion->name)
        return FAIL(error, "\"%.60s\" is not NAME:min or NAME:max", criterion->name);
    *colon = '\0';
    return true;
}

static bool parse_list(struct criteria *criteria, const char *text, bool needs_directions,
                       struct error *error)
{
    criteria->count = 0;
    do {
        if (criteria->count == MAX_CRITERIA)
            return FAIL(error, "past the limit of %d columns", MAX_CRITERIA);
        text += strspn(text, " ");
        const size_t size = strcspn(text, ",");
        struct criterion *added = &criteria->items[criteria->count];
        if (!parse_criterion(added, text, size, needs_directions, error))
            return false;
        for (const struct criterion *earlier = criteria->items; earlier < added; earlier++)
            if (opam_same_title(earlier->name, added->name))
                return FAIL(error, "\"%.60s\" is there twice", added->name);
        criteria->count++;
        text += size;
    } while (*text++ == ',');
    return true;
}

bool opam_parse_criteria(struct criteria *criteria, const char *text, struct error *error)
{
    return parse_list(criteria, text, true, error);
}

bool opam_parse_columns(struct criteria *criteria, const char *text, struct error *error)
{
    return parse_list(criteria, text, false, error);
}
