/* Front tables: one row an assignment. */
#ifndef OPAM_TABLE_RESULTS_FRONT_TABLE_H
#define OPAM_TABLE_RESULTS_FRONT_TABLE_H

#include "model/front.h"
#include "priority/rules.h"
#include "table/tasks/subject.h"

/* Where an assignment comes from. They are text, since other tools number their runs their way. */
struct solution_id {
    const char *method, *run, *solution;
};

/* The assignments that a front table lists for one subject, as yet unscored, and with verdicts that
 * nobody has checked. Starts zeroed. */
struct listed_orders {
    struct front front;
    struct solution_id *labels;
    bool *picked;
    double *fs; /* as listed, or NaN */
    struct arena arena;
};

/* Adds a file to a catalog, as opam_catalog_read() does. Only `order` is required. */
bool opam_read_fronts(struct catalog *catalog, FILE *file, const char *path, struct error *error);

/* Refuses an `order` that omits, repeats or invents a task. Free the result even then. A
 * thread above a handler is moved down, with a warning. Absent labels are the method "listed", run
 * 1, and the row's number within the subject. */
bool opam_list_orders(struct listed_orders *orders, const struct row_group *rows,
                      const struct subject *subject, const struct warnings *warnings,
                      struct error *error);
/* The table's own priorities, with the method "given". */
bool opam_list_given_order(struct listed_orders *orders, const struct system *system,
                           struct error *error);
void opam_listed_orders_free(struct listed_orders *orders);

void opam_write_solution_id(struct writer *writer, const struct solution_id *label);

/* Whether some subject may have shared levels that an `order` alone would lose. */
bool opam_fronts_need_priorities(const struct subject_source *source);

struct front_writer {
    struct writer *writer;
    const struct system *system;
    bool with_priorities;               /* the same for a whole table */
    const struct priority_rules *rules; /* that number them; null for the system's own */
};

void opam_write_solution(struct front_writer out, const struct solution_id *label,
                         const struct solution *solution, bool picked);
/* One run's front, with its solutions numbered from 1. */
void opam_write_front(struct front_writer out, const char *method, int64_t run,
                      const struct front *front);
/* Scored orders. A run whose fs are not the listed ones is picked afresh. False when memory runs
 * out. */
bool opam_write_listed_orders(struct front_writer out, struct listed_orders *orders);

#endif
