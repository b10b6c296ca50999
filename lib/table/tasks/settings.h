/* The settings that travel with a task table, as flags or as columns. */
#ifndef OPAM_TABLE_TASKS_SETTINGS_H
#define OPAM_TABLE_TASKS_SETTINGS_H

#include "model/system.h"
#include "table/csv/catalog.h"
#include "table/tasks/value.h"

enum setting {
    SETTING_CORES,
    SETTING_HORIZON,
    SETTING_TICK,
    SETTING_SCALE,
    SETTING_HIGHEST,
    SETTING_PROTOCOL,
    SETTING_OVERLAP,
    SETTING_KERNEL,
    SETTING_TIES,
    SETTING_LEVELS,
    SETTING_ISR_LEVELS,
    SETTING_ISR_HIGHEST,
    SETTING_SWITCH_COST,
    SETTING_FAULT_RATE,
    SETTING_FAULT_COST,
    SETTING_KERNEL_TICK,
    SETTING_ISR_LIMIT,
    SETTING_COUNT
};

#define MAX_FAULT_RATE 1e12

/* Starts zeroed. A value counts only if it is `given`; the system has those in force. */
struct settings {
    bool given[SETTING_COUNT];
    const struct row *source[SETTING_COUNT]; /* null for a flag */
    int64_t cores, isr_limit;
    struct decimal horizon, tick, scale, switch_cost, fault_cost;
    size_t highest, isr_highest, kernel, ties;  /* values of their enums */
    const char *protocol, *levels, *isr_levels; /* see setting_lists.h */
    double fault_rate;
    bool overlap;
    struct reading_hints hints; /* but for `kernel_tick`, only flags give these */
};

/* Whether they say how tasks of one priority run, if only by naming a kernel or its numbers. */
static inline bool settles_ties(const struct settings *settings)
{
    const bool *given = settings->given;
    return given[SETTING_TIES] || given[SETTING_KERNEL] || given[SETTING_LEVELS] ||
           given[SETTING_ISR_LEVELS];
}

/* Takes a setting from the subject's rows, unless a flag gave it. */
bool opam_setting_collect(struct settings *settings, enum setting which,
                          const struct row_group *group, struct error *error);
/* The same for all of them, up to the first error. */
bool opam_settings_read(struct settings *settings, const struct row_group *group,
                        struct error *error);
/* Sets the system's rules to those given, and the rest to the kernel's. It sets no times. */
void opam_apply_kernel(struct system *system, const struct settings *settings);
/* As opam_cell_locate(), but a null row stands for the setting's flag. */
bool opam_locate_cell_or_flag(const struct row *row, size_t field, struct error *error);
/* One cell: empty unless the setting was given. */
void opam_write_setting(struct writer *writer, const struct settings *settings, enum setting which);
const char *opam_setting_name(enum setting which);

#endif
