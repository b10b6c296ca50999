/* The one answer to "is it safe?". A search may steer by the analysis, but whatever tells a user
 * that an assignment is proved, or can miss, takes that from here. */
#ifndef OPAM_CHECK_CHECK_H
#define OPAM_CHECK_CHECK_H

#include "adversary/stress.h"
#include "analysis/analysis.h"
#include "model/front.h"
#include "sim/margins.h"

enum evidence { EVIDENCE_BOUNDS, EVIDENCE_OVERLOAD, EVIDENCE_WITNESS };

/* On all the hard deadlines of a system, under one assignment. */
struct verdict {
    const struct system *system;
    const struct assignment *assignment;
    enum answer answer;
    enum evidence evidence;
    /* The witness's task, or else the highest hard task with that answer, or NO_TASK. */
    task_id culprit;
    /* By task; null with a witness. They last until the analysis is used again. */
    const struct bound *bounds;
    struct worst_job witness; /* a simulated job that missed */
    bool withheld;            /* by a doubt, so that no task's answer is `yes` */
};

/* By the bounds alone: `no` if a hard task's is, else `unknown` if one's is, else `yes`. */
struct verdict opam_check(struct analysis *analysis, const struct assignment *assignment);
/* The same answers, sooner: a late task's bound may be any time past its deadline. */
struct verdict opam_check_answers(struct analysis *analysis, const struct assignment *assignment);
/* Whether that is `yes`; faster, since it stops at the first late task. */
bool opam_check_proves(struct analysis *analysis, const struct assignment *assignment);

/* By the simulation's worst job if that misses, else by overload, else by the bounds. The analysis
 * and the assignment are on the table's own tick, which the simulation need not be. False when
 * memory runs out. */
bool opam_check_simulation(struct analysis *analysis, const struct assignment *assignment,
                           const struct simulation *simulation, struct verdict *verdict);

/* What opam-sim --check asks about. */
enum check_scope { CHECK_NOTHING, CHECK_LISTED_SEQUENCES, CHECK_ALL_SEQUENCES };

/* It passes without a proof, and listed sequences pass though the bounds show that others miss. A
 * doubt that withholds a proof fails it, since the simulation is not of the table as it was meant.
 */
static inline bool fails_check(const struct verdict *verdict, enum check_scope scope)
{
    const bool is_sure = scope == CHECK_ALL_SEQUENCES || verdict->evidence != EVIDENCE_BOUNDS;
    return scope != CHECK_NOTHING &&
           (verdict->withheld || (verdict->answer == VERDICT_NO && is_sure));
}

/* Adds the adversary's sequences to a simulation, and moves it to the adversary's tick. Free
 * `attacked`, which starts zeroed, after the simulation's last use, and also if memory runs out. */
struct attacked_tests {
    struct attacks attacks;
    struct sequence_set finer_tests;
    struct scheduler *scheduler;
};
bool opam_attack_tests(struct attacked_tests *attacked, struct simulation *simulation,
                       uint64_t seed, struct workers *workers);
void opam_attacked_tests_free(struct attacked_tests *attacked);

/* Whether a doubt, the reader's or the model's, withholds every proof; `why` gets the first. */
bool opam_withholds_proof(const struct system *system, struct phrase *why);
/* Says the doubts that follow from the model; the reader has said its own. False when memory runs
 * out. */
bool opam_warn_of_doubts(const struct verdict *verdict, const struct warnings *warnings);
/* If the table's priorities are proved only in the direction that it does not have by default.
 * It uses the analysis, so the last bounds are lost. */
void opam_warn_if_upside_down(struct analysis *analysis, const struct warnings *warnings);

/* Under the system's faults, by the analysis's last bounds; NaN if there is none to give. */
double opam_miss_probability_of(struct analysis *analysis, const struct verdict *verdict,
                                task_id task);
/* Why the task is not proved safe, in words; usually empty if it is. */
struct phrase opam_verdict_note(const struct verdict *verdict, size_t task);
/* By `enum delay_kind`. */
extern const char *const opam_delay_names[];

/* The system of --spare: a linked clone on a finer tick, with every execution longer by so many
 * thousandths. Its tasks keep their ids, so any order fits both. Null when memory runs out. */
struct system *opam_with_spare(const struct system *system, int64_t thousandths);

/* A front's row after this verdict, given what tests and attacks had shown. */
enum safety opam_check_safety(const struct verdict *verdict, enum safety so_far);
/* Takes back every `proved` of a stored front that does not hold for this system. False when memory
 * runs out. */
bool opam_confirm_proofs(const struct system *system, struct front *front);

/* Warns of what no order can mend: a job, a chain or a lock that takes too long, and overload. Each
 * line starts with the system's name and ": ". False when memory runs out. */
bool opam_warn_if_no_order_helps(const struct system *system, const struct warnings *warnings);

#endif
