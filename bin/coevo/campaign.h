/* Every run that opam-coevo was asked for: of each subject, method and number. Threads work on
 * whole runs while there are enough of them, and else on one run's simulations. */
#ifndef OPAM_BIN_COEVO_CAMPAIGN_H
#define OPAM_BIN_COEVO_CAMPAIGN_H

#include "cli/subjects.h"
#include "search/search.h"

struct campaign {
    enum method methods[METHOD_COUNT];
    size_t method_count;
    int64_t first_run, runs;
    struct search_options options;
    double time_limit; /* in seconds for each run; 0 for none */
    struct machine machine;
};

struct finished_run {
    const struct subject *subject;
    struct search_options options;
    bool last_of_subject;
    bool lists_sequences; /* else its tests were sampled */
    bool skipped;         /* after an interrupt or a failure: there is no result */
    struct search_result result;
    double seconds;
};

typedef void run_function(struct cli *cli, const struct finished_run *run, void *context);

/* Whether any of its methods does. */
bool campaign_seeks_safety(const struct campaign *campaign);
/* Reports the runs in order, on the calling thread. */
void campaign_run(struct cli *cli, const struct campaign *campaign,
                  const struct subject_source *source, run_function *report, void *context);

#endif
