/* The classical priority assignments: see opam-assign(1). */
#ifndef OPAM_ASSIGN_ASSIGN_H
#define OPAM_ASSIGN_ASSIGN_H

#include "analysis/analysis.h"
#include "base/budget.h"
#include "model/front.h"
#include "priority/rules.h"

enum assign_method {
    ASSIGN_RM,
    ASSIGN_DM,
    ASSIGN_DKC,
    ASSIGN_OPA,
    ASSIGN_OPA_MLD,
    ASSIGN_RPA,
    ASSIGN_REPAIR,
    ASSIGN_EPAF,
    ASSIGN_PRPA,
    ASSIGN_FNR_PA,
    ASSIGN_OPTA,
    ASSIGN_COUNT
};

/* Null-terminated, in the order of the enum. */
extern const char *const opam_assign_names[];

/* Whether the method looks for a safe assignment, or only sorts. */
static inline bool assign_searches(enum assign_method method)
{
    return method >= ASSIGN_OPA;
}

/* Whether it chooses only priorities, and leaves thresholds and final regions as they are. */
static inline bool assign_only_ranks(enum assign_method method)
{
    return method < ASSIGN_FNR_PA;
}

/* Refuses a method whose settings are missing, and warns of one that can do nothing of its own. */
bool opam_assign_applies(const struct system *system, enum assign_method method,
                         const struct warnings *warnings, struct error *error);

enum assign_status {
    ASSIGN_FINISHED,
    ASSIGN_CUT_SHORT, /* its budget ran out, so a better assignment may exist */
    ASSIGN_NO_MEMORY
};

struct assign_effort {
    double factor;          /* of the method's budget */
    struct monitor monitor; /* told of the progress in millionths of that budget, which a method may
                               spend twice */
};

/* Gives the method's best assignment, safe or not, as a proposal (priority/rules.h).
 * `result` has all its arrays, as opam_assignment_new() makes them. For a method that only sorts,
 * the order is enough, and for one that chooses only priorities, the order and the levels. */
enum assign_status opam_assign_with_effort(struct analysis *analysis, enum assign_method method,
                                           struct assign_effort effort, struct assignment *result);

static inline enum assign_status opam_assign(struct analysis *analysis, enum assign_method method,
                                             struct assignment *result)
{
    return opam_assign_with_effort(analysis, method, (struct assign_effort){1}, result);
}

/* The rules by which a method's result is numbered. They are the system's, except that `repair`
 * without `levels` may use any number from the table's least to its greatest. */
struct priority_rules opam_rules_of_result(const struct system *system, enum assign_method method,
                                           const struct assignment *result);

/* Adds the distinct assignments of the methods that choose only priorities to `front`, unscored.
 * The slow methods are left out, but of those only `repair` can find a proof where these have none.
 * It takes milliseconds for 100 tasks. False when memory runs out. */
bool opam_classical_proposals(struct analysis *analysis, const struct priority_rules *rules,
                              struct front *front);

#endif
