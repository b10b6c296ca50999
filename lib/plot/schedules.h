/* The schedules in a table of slices, and the window of time to draw. */
#ifndef OPAM_PLOT_SCHEDULES_H
#define OPAM_PLOT_SCHEDULES_H

#include "plot/entry.h"
#include "plot/samples.h"

/* Small, as there may be many millions. An absent time is NaN, and an absent number -1. */
struct drawn_slice {
    double start, end, arrival, deadline;
    uint32_t task;
    int32_t job;
    int16_t core;
    uint16_t rank;     /* of the task's priority, from 1; 0 if it is unknown */
    uint16_t resource; /* what the job waits for, as a number of `resources` plus 1; or 0 */
    uint8_t state;     /* an enum drawn_state */
};

static inline bool slice_has_core(const struct drawn_slice *slice)
{
    return slice->state == DRAWN_RUNNING || slice->state == DRAWN_SPINNING;
}

/* One sequence of one subject, under one assignment. */
struct schedule {
    const char *label[IN_SEQUENCE + 1];
    struct drawn_slice *slices;
    size_t count, capacity;
    size_t worst; /* the slice that ends with the least margin */
};

/* Starts zeroed. */
struct schedules {
    struct keys keys;
    struct names tasks, resources;
    struct schedule *items;
    size_t count, capacity;
    struct arena arena;
};

/* False when memory runs out. */
bool schedules_add(void *state, const struct entry *entry);
void schedules_free(void *state);
/* The first of those with the least margin. There must be one. */
struct schedule *schedules_worst(const struct schedules *schedules);

/* The job's margin, if this slice is its last; infinite without a deadline. */
double slice_margin(const struct drawn_slice *slice);
/* The times from which and to which the slice's job matters. */
struct range slice_span(const struct drawn_slice *slice);

/* Closes the open ends of `asked`. With both open, the window holds the job with the least margin
 * from its arrival to its end, and as much more as `pixels` can show clearly. */
struct range schedule_window(const struct schedule *schedule, struct range asked, double pixels);

#endif
