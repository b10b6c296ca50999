/* The parts of opam-gen. */
#ifndef OPAM_BIN_GEN_GEN_H
#define OPAM_BIN_GEN_GEN_H

#include "bin/gen/lists.h"
#include "cli/cli.h"

enum { METHOD_AUTOMOTIVE = RAND_FIXED_SUM + 1 }; /* after those of enum utilization_method */

/* The flags that the recipe cannot take as they are go beside it. */
struct gen_request {
    struct recipe recipe;
    const char *tasks, *utilization, *periods;
    int64_t resources, handlers, chains, count, seed;
    struct decimal period_min, period_max, granularity;
    size_t method, deadlines;
    bool range_given, method_given, aperiodic_given;

    struct sweep loads, sizes; /* from -u and -n */
    struct arena arena;
};

/* In request.c. Completes the recipe, but for the values of the sweeps. */
bool complete_request(struct cli *cli, struct gen_request *request);
/* Prepares the generator for one load and one size, and labels the rows to come. Free it even
 * after a failure. */
bool start_experiment(struct cli *cli, struct gen_request *request, size_t index,
                      struct generator *generator);

/* In generated_table.c. Writes a system from opam_generate(), with the settings that were given. */
void write_generated(struct writer *writer, const struct recipe *recipe,
                     const struct system *system, const struct settings *settings);

#endif
