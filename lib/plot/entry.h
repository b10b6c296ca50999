/* Reads any table that can be drawn, and tells its kind from its header. */
#ifndef OPAM_PLOT_ENTRY_H
#define OPAM_PLOT_ENTRY_H

#include <stdio.h>

#include "base/error.h"

enum table_kind {
    TABLE_SLICES,
    TABLE_FRONTS,
    TABLE_BOUNDS,
    TABLE_JOBS,
    TABLE_TASK_FIGURES,
    TABLE_TYPE_FIGURES,
    TABLE_CAUSES,
    TABLE_HEADROOM,
    TABLE_RANKS,
    TABLE_SUMMARY,
    TABLE_COMPARISON,
    TABLE_MEASURES
};

/* The columns of all those tables. */
enum field {
    IN_SUBJECT,
    IN_METHOD,
    IN_RUN,
    IN_SOLUTION,
    IN_SEQUENCE,
    IN_TASK,
    IN_TYPE,
    IN_JOB,
    IN_STATE,
    IN_CORE,
    IN_RANK,
    IN_RESOURCE,
    IN_CAUSE,
    IN_SOURCE,
    IN_LIMITED_BY,
    IN_START,
    IN_END,
    IN_ARRIVAL,
    IN_DEADLINE,
    IN_TIME,
    IN_END_TO_END,
    IN_CHAIN_TIME,
    IN_WCET,
    IN_MAX_WCET,
    IN_MARGIN, /* from here on, a time may be negative */
    IN_RESPONSE_BOUND,
    IN_MISSES,
    IN_MIN_MARGIN,
    IN_MEDIAN_MARGIN,
    IN_MEAN_MARGIN,
    IN_MAX_MARGIN,
    IN_FS,
    IN_FC,
    IN_HARD_MISSES,
    IN_PICKED,
    IN_VERDICT,
    IN_INDICATOR,
    IN_A,
    IN_B,
    IN_A12,
    IN_P_HOLM,
    IN_BETTER,
    IN_COLUMN,
    IN_MEAN,
    IN_LOW,
    IN_HIGH,
    IN_MEAN_RANK,
    IN_P,
    IN_CRITICAL_DIFFERENCE,
    IN_SUBJECTS,
    IN_ARRIVALS,
    IN_TASKS,
    IN_COUNT
};

enum drawn_state { DRAWN_RUNNING, DRAWN_BLOCKED, DRAWN_SPINNING, DRAWN_WAITING };
/* A table gives the time of a chain's earlier tasks in a column of its own. */
enum drawn_cause {
    DRAWN_CHAIN,
    DRAWN_OWN,
    DRAWN_WAIT,
    DRAWN_JITTER,
    DRAWN_BLOCKING,
    DRAWN_SPIN,
    DRAWN_PREEMPTION
};
enum { DRAWN_CAUSE_COUNT = DRAWN_PREEMPTION + 1 };

enum { MOST_LABELS = 16, MOST_COLUMNS = 16 };

/* The columns to draw as boxes. */
struct chosen_columns {
    size_t count;
    const char *names[MOST_COLUMNS];
    bool by_user; /* then any table that has one of them is drawn so */
};

/* A column such as label_u, by the rest of its title. */
struct entry_label {
    const char *name, *value;
};

static inline void append_label(struct phrase *text, struct entry_label label)
{
    opam_phrase_append(text, "%s%.60s = %.60s", text->text[0] ? ", " : "", label.name, label.value);
}

/* One row. An absent or blank cell is "" and NaN. Times are in ms, yes is 1, and a state or a cause
 * is one of the above. */
struct entry {
    enum table_kind kind;
    const char *text[IN_COUNT];
    double number[IN_COUNT];
    size_t label_count; /* those that are not blank; label_method counts as the method instead */
    struct entry_label labels[MOST_LABELS];
    const struct chosen_columns *columns;
    double measures[MOST_COLUMNS]; /* by chosen column, for TABLE_MEASURES */
};

/* The entry is valid during the call, and may be changed. */
typedef bool entry_function(void *context, struct entry *entry, struct error *error);

/* Refuses a table that no chart shows, naming the command that makes one of it. */
bool entries_read(FILE *file, const char *name, const struct chosen_columns *columns,
                  entry_function *take, void *context, struct error *error);
/* The indicators, time and memory. */
extern const struct chosen_columns usual_columns;

const char *field_name(enum field field);
const char *table_kind_name(enum table_kind kind);

#endif
