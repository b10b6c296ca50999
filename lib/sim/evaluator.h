/* Scores many assignments on many workloads, by whichever path is fastest. The results are the same
 * bits on every path, at any thread count. Functions return false only when memory runs out. */
#ifndef OPAM_SIM_EVALUATOR_H
#define OPAM_SIM_EVALUATOR_H

#include "base/workers.h"
#include "model/front.h"
#include "sim/workload.h"

/* The widest vectors that may be used, if the processor has them. */
enum vectors { VECTORS_AVX512, VECTORS_AVX2, VECTORS_PORTABLE, VECTORS_NONE };
extern const char *const opam_vector_names[];

/* What a computation may use. Zeroed, it is one thread and the best vectors. */
struct machine {
    struct workers *workers;
    enum vectors vectors;
};

/* Orders in multiples of this fill the vectors. */
enum { EVALUATOR_BATCH = 16 };

/* For one caller at a time. */
struct evaluator *opam_evaluator_new(const struct system *system, struct machine machine);
void opam_evaluator_free(struct evaluator *evaluator);

/* Whether the system's rules allow vectors. It does not depend on the machine. */
bool opam_evaluator_suits_vectors(const struct evaluator *evaluator);

/* Fills outcomes[w * assignment_count + a] for workload w under assignment a. */
bool opam_evaluate(struct evaluator *evaluator, const struct workload *workloads,
                   size_t workload_count, const struct assignment *assignments,
                   size_t assignment_count, struct outcome *outcomes);
/* Sets each row's outcome and fs from all the workloads. */
bool opam_score_rows(struct evaluator *evaluator, const struct workload_set *workloads,
                     struct solution *rows, size_t row_count);

/* The pairs of a workload and an assignment so far. */
int64_t opam_evaluator_simulations(const struct evaluator *evaluator);

#endif
