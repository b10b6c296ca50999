#include "formats/draft.h"

void trace_lock(struct job_trace *trace, const struct node *place, const char *name,
                const char *protocol)
{
    if (trace->section_count == MAX_TRACED_SECTIONS) {
        (void)NODE_FAIL(place, "past the limit of %d sections a job", MAX_TRACED_SECTIONS);
        return;
    }
    trace->sections[trace->section_count++] = (struct traced_section){
        draft_add_lock(trace->draft, name, protocol), trace->elapsed, .open = true};
    trace->nests |= trace->open_count++ > 0;
}

void trace_unlock(struct job_trace *trace, const struct node *place, const char *name,
                  const char *protocol)
{
    const char *lock = draft_add_lock(trace->draft, name, protocol);
    for (size_t i = trace->section_count; i-- > 0;) {
        struct traced_section *section = &trace->sections[i];
        if (section->open && strcmp(section->lock, lock) == 0) {
            /* Even an empty section may have to wait. */
            trace_run(trace, trace->elapsed == section->start ? NANOSECOND : 0);
            section->end = trace->elapsed;
            section->open = false;
            trace->open_count--;
            return;
        }
    }
    (void)NODE_FAIL(place,
                    "%.60s is given back by a job that did not take it; signals between tasks are "
                    "not modelled",
                    name);
}

picoseconds trace_needed_by_sections(const struct job_trace *trace)
{
    picoseconds needed = 0;
    for (size_t i = 0; i < trace->section_count; i++) {
        const struct traced_section *section = &trace->sections[i];
        needed = trace->nests ? longer_of(needed, section->end)
                              : needed + longer_of(section->end - section->start, 0);
    }
    return needed;
}

/* A start is stated only for nesting, since without one the bounds hold wherever a section lies. */
static void gather_section(struct import *import, const struct traced_section *section, bool nests)
{
    gather_item(import, section->lock);
    gather(import, opam_phrase(":%sms", ms_text(section->end - section->start).text).text);
    if (nests)
        gather(import, opam_phrase("@%sms", ms_text(section->start).text).text);
}

bool trace_finish(struct job_trace *trace, const struct node *place, struct draft_task *task)
{
    struct draft *draft = trace->draft;
    for (size_t i = 0; i < trace->section_count; i++)
        if (trace->sections[i].open)
            return NODE_FAIL(place,
                             "%.60s still holds %.60s when its job ends, which is not modelled",
                             task->name, trace->sections[i].lock);
    for (size_t i = 0; i < trace->section_count; i++)
        gather_section(draft->import, &trace->sections[i], trace->nests);
    draft->steps += draft->import->gathered_size;
    task->resources = keep_gathered(draft->import);
    task->wcet = trace->elapsed;
    return import_ok(draft->import);
}
