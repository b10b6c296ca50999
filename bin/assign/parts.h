/* The parts of opam-assign. */
#ifndef OPAM_BIN_ASSIGN_PARTS_H
#define OPAM_BIN_ASSIGN_PARTS_H

#include "assign/partition.h"
#include "cli/conclusion.h"
#include "cli/editing.h"
#include "table/tasks/task_writer.h"

/* Null unless the user named them. The default solution is the picked row, or the only one. */
struct front_choice {
    const char *path, *run, *solution;
};

struct method_list {
    size_t count;
    enum assign_method items[ASSIGN_COUNT];
};

/* What the command was asked for. It is read-only while the subjects run. */
struct assign_request {
    struct method_list methods;
    struct front_choice front;
    size_t partition_rule;
    double effort;
    bool partitions, check, keeps_arrivals;

    struct subject_source source;
    struct catalog fronts;
    struct task_layout layout;
    struct editing *editing;
};

/* One assignment that a method, or the front, gave for a subject. */
struct method_result {
    enum assign_method method; /* ASSIGN_COUNT for a front's row */
    enum assign_status status;
    bool is_optimal, is_exact; /* it tried all that the bounds can prove; and those are exact */
    struct priority_rules rules;
    const struct system *applied;
};

/* propose.c: a subject_function, which writes the subject once for each method. */
bool propose(struct cli *cli, struct subject *subject, size_t index, void *request);

/* front_choice.c: of several rows that fit, the first is taken, with a warning if their orders
 * differ. One that is no proposal is mended, also with a warning. `assignment` has all its arrays.
 */
bool choose_from_front(const struct row_group *rows, const struct subject *subject,
                       struct front_choice choice, struct assignment *assignment,
                       const struct warnings *warnings, struct error *error);

/* assign_report.c: warns if the search was cut short, if `above` is broken, and unless every hard
 * task is proved. False when memory runs out. */
bool report_assignment(struct cli *cli, const struct assign_request *request,
                       const struct method_result *result);

#endif
