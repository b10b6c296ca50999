/* Why a task is not proved safe, in words. */
#include "check/check.h"

const char *const opam_delay_names[] = {"own", "jitter", "preemption", "blocking", "spin", "wait"};

/* A wording with an `after` has the culprit's name in its middle. */
static const struct wording {
    const char *before, *after;
} wordings[CAUSE_COUNT] = {
    [CAUSE_NONE] = {""},
    [CAUSE_NO_DEADLINE] = {"a background task has no deadline"},
    [CAUSE_EXACT_MISS] = {"misses when it arrives together with the tasks above it"},
    [CAUSE_LONG_JOB] = {"the wcet exceeds the deadline"},
    [CAUSE_LATE_RELEASE] = {"with jitter and switches the wcet exceeds the deadline"},
    [CAUSE_LONG_WAIT] = {"with its waits the job takes longer than the deadline"},
    [CAUSE_WAITS] = {"the bound may be too high: work that waits may fall on it all at once"},
    [CAUSE_LONG_CHAIN] = {"its chain alone takes longer than end_to_end"},
    [CAUSE_OVERLOAD] = {"overload: it and the tasks above it ask for more than the cores can give"},
    [CAUSE_UNSUPPORTED] = {"no analysis supports this mix of rules"},
    [CAUSE_PLAIN_LOCK] = {"plain lock: ",
                          " may wait for a preempted lower task; --protocol inherit or ceiling "
                          "shortens that"},
    [CAUSE_LOCK_ACROSS_CORES] =
        {"lock across cores: ",
         " may wait for a task on another core; protocol spin shortens that"},
    [CAUSE_LOCK_ON_SHARED_QUEUE] = {"lock across cores: ",
                                    " may wait for a task on another core; a core for each task "
                                    "and protocol spin shorten that"},
    [CAUSE_NESTED_CEILING] = {"nested locks: ",
                              " may wait for an inner ceiling lock that passes on no priority; "
                              "give the inner and the outer lock one protocol"},
    [CAUSE_NESTED_INHERIT] = {"nested locks: ",
                              " takes a mutex inside another and this kernel may lose the "
                              "inherited priority; take them one after another or merge them"},
    [CAUSE_ENDLESS_SPIN] =
        {"spin lock: its holder may be held up without end, by a handler or by a lock across cores "
         "that can block; protocol mask for these locks bounds that"},
    [CAUSE_BACKGROUND] = {"the background task ", " is not below it"},
    [CAUSE_OVERLAP] = {"jobs of ", " may overlap"},
    [CAUSE_UNBOUNDED_TRIGGER] = {"a trigger of ", " has no bound"},
    [CAUSE_UNBOUNDED_RIVAL] = {"", " has no bound and may keep it from the cores"},
    [CAUSE_HIGH_LOAD] =
        {"possible overload: the load is too high if all that may delay it counts in full"},
    [CAUSE_DIVERGES] = {"the analysis does not converge at this load"},
    [CAUSE_LONG_WINDOW] = {"the busy window is too long to follow"},
    [CAUSE_OFFSETS] = {"the bound may be too high: offsets keep tasks from arriving together"},
    [CAUSE_EQUALS] = {"the bound may be too high: tasks of equal priority count as higher"},
    [CAUSE_BLOCKING] = {"the bound may be too high: blocking may not reach its worst case"},
    [CAUSE_JITTER] = {"the bound may be too high: triggers count as release jitter"},
    [CAUSE_SHARED_QUEUE] = {"the bound may be too high: several cores share one queue"},
    [CAUSE_CLOSED_FORM] = {"the bound may be too high: the busy window is too long to follow"},
    [CAUSE_END_TO_END] = {"the bound may be too high: that of the chain exceeds end_to_end"},
};

/* Why a rival has no bound, where the user can do something about it. */
static const char *const origins[CAUSE_COUNT] = {
    [CAUSE_NO_DEADLINE] = "background",
    [CAUSE_OVERLOAD] = "overload",
    [CAUSE_LOCK_ON_SHARED_QUEUE] = "lock across cores",
    [CAUSE_OVERLAP] = "its jobs may overlap",
};

static void name_largest(const struct system *system, const struct bound *bound,
                         struct phrase *note)
{
    const struct delay *largest = &bound->largest;
    const char *source = system->tasks[largest->source].name;
    if (bound->cause == CAUSE_OVERLOAD)
        opam_phrase_append(note, "; the largest load is that of %.200s", source);
    if (largest->time == 0)
        return;
    opam_phrase_append(note, "; the largest cause is ");
    if (largest->kind == DELAY_OWN || largest->kind == DELAY_JITTER || largest->kind == DELAY_WAIT)
        opam_phrase_append(note, "its own %s",
                           largest->kind == DELAY_OWN ? "work" : opam_delay_names[largest->kind]);
    else
        opam_phrase_append(note, "%s %s %.200s", opam_delay_names[largest->kind],
                           largest->kind == DELAY_SPIN ? "behind" : "by", source);
    opam_phrase_append(note, " (%s ms)", time_text(largest->time, system->tick).text);
}

static bool has_jitter(const struct system *system)
{
    for (size_t id = 0; id < system->task_count; id++)
        if (system->tasks[id].arrives == ARRIVES_BY_PERIOD && system->tasks[id].jitter > 0)
            return true;
    return false;
}

struct phrase opam_verdict_note(const struct verdict *verdict, size_t task)
{
    const struct system *system = verdict->system;
    const struct bound *bound = &verdict->bounds[task];
    const struct wording *wording = &wordings[bound->cause];
    struct phrase why;
    if (bound->cause == CAUSE_WITHHELD && opam_withholds_proof(system, &why))
        return opam_phrase("no proof: %s", why.text);
    if (bound->cause == CAUSE_OFFSETS && has_jitter(system))
        return opam_phrase("the bound may be too high: fixed phases and jitter keep tasks from "
                           "being released together");
    struct phrase note = opam_phrase("%s", wording->before);
    if (wording->after)
        opam_phrase_append(&note, "%.200s%s", system->tasks[bound->culprit].name, wording->after);
    if (bound->cause == CAUSE_UNBOUNDED_RIVAL && origins[verdict->bounds[bound->culprit].cause])
        opam_phrase_append(&note, " (%s)", origins[verdict->bounds[bound->culprit].cause]);
    if (bound->verdict == VERDICT_NO)
        name_largest(system, bound, &note);
    if (system->tasks[task].own_gap > 0)
        opam_phrase_append(
            &note,
            "%sthe bounds count its triggered jobs and also one every %s ms, as its own row says",
            note.text[0] ? "; " : "", time_text(system->tasks[task].own_gap, system->tick).text);
    return note;
}
