/* What the paper leaves open. Its own parameters are in struct search_options. */
#ifndef OPAM_SEARCH_PAPER_TUNING_H
#define OPAM_SEARCH_PAPER_TUNING_H

#include "sim/evaluator.h"

static const struct paper_tuning {
    size_t further_mutations, opponents, most_waiting, most_unscored;
} PAPER = {
    .further_mutations = 10, /* to find an unseen order; a small system runs out of them */
    .opponents = 10,         /* the orders that a search for arrivals alone attacks */
    /* How many orders may wait for their external fitness. These two change no result. */
    .most_waiting = 2048,
    .most_unscored = (size_t)4 * EVALUATOR_BATCH,
};

#endif
