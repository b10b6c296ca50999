/* One job's way through a model: how long it runs, and when it holds which lock. */
#ifndef OPAM_FORMATS_JOB_TRACE_H
#define OPAM_FORMATS_JOB_TRACE_H

#include "formats/draft.h"

enum { MAX_TRACED_SECTIONS = 1000 };

struct traced_section {
    const char *lock;
    picoseconds start, end;
    bool open;
};

/* Start it as `(struct job_trace){.draft = ...}`. */
struct job_trace {
    struct draft *draft;
    picoseconds elapsed;
    struct traced_section sections[MAX_TRACED_SECTIONS];
    size_t section_count, open_count;
    bool nests;
};

static inline void trace_run(struct job_trace *trace, picoseconds time)
{
    trace->elapsed = trace->elapsed + time < ENDLESS ? trace->elapsed + time : ENDLESS;
}

/* `place` is blamed for a failure. */
void trace_lock(struct job_trace *trace, const struct node *place, const char *name,
                const char *protocol);
void trace_unlock(struct job_trace *trace, const struct node *place, const char *name,
                  const char *protocol);
/* The shortest execution that holds all the sections so far. */
picoseconds trace_needed_by_sections(const struct job_trace *trace);
/* Sets the task's `wcet` and `resources`. */
bool trace_finish(struct job_trace *trace, const struct node *place, struct draft_task *task);

#endif
