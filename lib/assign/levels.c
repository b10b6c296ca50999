#include "assign/levels.h"

static bool passes_safety(const struct partial *partial, task_id task, void *context)
{
    (void)context;
    return is_safe_at_level(partial, task);
}

const struct level_test opam_test_of_safety = {passes_safety};

bool opam_band_is_scarce(const struct system *system, enum band band)
{
    const size_t capacity = opam_band_capacity(system, band);
    size_t size = 0;
    for (size_t id = 0; capacity < system->task_count && id < system->task_count; id++)
        size += opam_band_of(system, &system->tasks[id]) == band;
    return size > capacity;
}

bool opam_levels_are_scarce(const struct system *system)
{
    bool scarce = false;
    for (enum band band = 0; band < BAND_COUNT; band++)
        scarce |= opam_band_is_scarce(system, band);
    return scarce;
}

/* From the last row up, which under `ties rows` is from the lowest. */
static void fill_open_level(struct partial *partial, struct level_test test)
{
    partial_prepare_trials(partial);
    for (task_id task = (task_id)partial->assigner->system->task_count; task-- > 0;) {
        if (partial->ends[task] == 0 && opam_partial_allows(partial, task) &&
            test.passes(partial, task, test.context)) {
            opam_partial_place(partial, task);
            partial_prepare_trials(partial);
        }
    }
}

bool opam_fill_levels(struct partial *partial, struct level_test test)
{
    fill_open_level(partial, test);
    while (!opam_partial_is_complete(partial)) {
        if (!opam_partial_open_level(partial))
            return false;
        fill_open_level(partial, test);
        if (partial->unplaced == partial->end)
            return false;
    }
    return true;
}

bool opam_adopt_filled_levels(struct assigner *assigner, struct level_test test)
{
    struct ranking room;
    struct assignment draft = draft_in(&room, assigner);
    opam_sort_by_rule(assigner, ASSIGN_DKC, draft.order);
    struct partial partial = opam_partial_start(assigner, &draft);
    partial.ranks_by_row = assigner->system->ties == TIES_ROWS;
    opam_analysis_start_trials(assigner->analysis);
    const bool fits = opam_fill_levels(&partial, test);
    assigner->cut_short |= opam_analysis_ran_out(assigner->analysis);
    if (!fits)
        return false;
    opam_partial_finish(&partial, &draft);
    opam_split_levels(RULES_OF(assigner->system), &draft);
    return adopt_if_proved(assigner, &draft);
}
