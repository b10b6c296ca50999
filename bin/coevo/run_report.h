/* What opam-coevo writes and says about each finished run. */
#ifndef OPAM_BIN_COEVO_RUN_REPORT_H
#define OPAM_BIN_COEVO_RUN_REPORT_H

#include "bin/coevo/campaign.h"
#include "cli/conclusion.h"
#include "cli/editing.h"
#include "table/tasks/task_writer.h"

struct pick_notes {
    struct known_misses misses;
    struct priority_rules rules;
};

/* Starts zeroed, but for the requests. */
struct run_report {
    bool pick, keeps_arrivals;
    struct editing editing;
    const char *worst_path, *stats_path;

    bool several_runs; /* of each subject */
    bool sought_safety, with_priorities;
    struct conclusions conclusions;
    struct output worst, stats;
    struct task_layout task_layout, arrival_layout;
    struct front picks;       /* the safest of the current subject's runs */
    struct pick_notes *notes; /* beside each of them */
    size_t note_capacity;
    int danger; /* of them all */
    enum obstacle obstacle;
    struct outcome given;
};

/* Whether the requests go together. */
bool run_report_check_usage(const struct run_report *report, const struct campaign *campaign,
                            struct error *error);
/* Reports its own failure. Close the report either way. */
bool run_report_open(struct run_report *report, struct cli *cli, const struct campaign *campaign,
                     const struct subject_source *source);
/* A run_function, whose context is the report. */
void run_report_add(struct cli *cli, const struct finished_run *run, void *context);
void run_report_close(struct run_report *report, struct cli *cli);

#endif
