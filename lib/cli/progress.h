/* A progress bar with the time left, on standard error. */
#ifndef OPAM_CLI_PROGRESS_H
#define OPAM_CLI_PROGRESS_H

#include <stdatomic.h>

#include "base/util.h"

enum progress_mode { PROGRESS_OFF, PROGRESS_IF_LONG, PROGRESS_ALWAYS };

struct progress {
    const char *label;
    enum progress_mode mode;
    double total, start, next_drawing;
    atomic_llong done;
    atomic_bool drawing;
    bool shown;
};

/* Seconds on the monotonic clock. */
double clock_seconds(void);

void progress_start(struct progress *progress, double total);
/* Any thread may call this, and often. */
void progress_advance(struct progress *progress, int64_t steps);
/* Erases the bar until the next step. No thread may advance it meanwhile. */
void progress_clear(struct progress *progress);

#endif
