#include "priority/frames.h"

enum { EXTENDED_BIT = 1 << 18, BASE_STEP = 2 * EXTENDED_BIT, BASE_IDS = 1 << 11 };

static bool has_format(const struct system *system, enum frame_format format)
{
    for (size_t id = 0; id < system->task_count; id++)
        if (system->tasks[id].frame_format == format)
            return true;
    return false;
}

bool opam_has_both_formats(const struct system *system)
{
    return has_format(system, FRAME_STANDARD) && has_format(system, FRAME_EXTENDED);
}

int64_t opam_frame_identifier(const struct system *system, int64_t priority)
{
    if (!opam_has_both_formats(system))
        return priority;
    const int64_t base = priority / BASE_STEP;
    return priority & EXTENDED_BIT ? base * EXTENDED_BIT + priority % EXTENDED_BIT : base;
}

int64_t opam_greatest_frame_number(const struct system *system)
{
    if (!has_format(system, FRAME_STANDARD))
        return has_format(system, FRAME_EXTENDED) ? (int64_t)BASE_IDS * EXTENDED_BIT - 1
                                                  : MAX_TICKS;
    return (int64_t)BASE_IDS * (has_format(system, FRAME_EXTENDED) ? BASE_STEP : 1) - 1;
}

/* The nearest number that the frame can have, at or below `number`, or else at or above it. */
static int64_t nearest_of_format(const struct task *frame, int64_t number, bool downwards)
{
    const int64_t base = number & -(int64_t)BASE_STEP;
    if (frame->fixed)
        return frame->priority;
    if (frame->frame_format == FRAME_STANDARD)
        return downwards || number == base ? base : base + BASE_STEP;
    if (frame->frame_format == FRAME_UNSTATED || (number & EXTENDED_BIT))
        return number;
    return downwards ? base - 1 : base + EXTENDED_BIT;
}

void opam_keep_frame_formats(const struct system *system, const task_id *order, int64_t *priorities)
{
    if (!opam_has_both_formats(system))
        return;
    int64_t next = opam_greatest_frame_number(system) + 1;
    for (size_t rank = system->task_count; rank-- > 0;) {
        int64_t *own = &priorities[order[rank]];
        next = *own = nearest_of_format(&system->tasks[order[rank]], min_i64(*own, next - 1), true);
    }
    /* That may have pushed the highest frames below 0. */
    int64_t previous = -1;
    for (size_t rank = 0; rank < system->task_count; rank++) {
        int64_t *own = &priorities[order[rank]];
        previous = *own =
            nearest_of_format(&system->tasks[order[rank]], max_i64(*own, previous + 1), false);
    }
}
