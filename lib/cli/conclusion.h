/* What a command concludes about the hard deadlines, in words, and the commands to try next. */
#ifndef OPAM_CLI_CONCLUSION_H
#define OPAM_CLI_CONCLUSION_H

#include "check/check.h"
#include "cli/cli.h"

/* From the best to the worst. */
enum finding { FOUND_PROVED, FOUND_NO_MISS, FOUND_NOT_PROVED, FOUND_NOT_SAFE, FINDING_COUNT };

enum next_step {
    NEXT_SCHEDULE = 1 << 0,
    NEXT_CAUSES = 1 << 1,
    NEXT_PROOF = 1 << 2,
    NEXT_ATTACK = 1 << 3,
    NEXT_REPAIR = 1 << 4,
    NEXT_SEARCH = 1 << 5,
    NEXT_CUTS = 1 << 6
};

struct conclusion {
    enum finding finding;
    struct phrase words;
    unsigned next_steps;
    struct phrase why_flags;     /* what NEXT_SCHEDULE or NEXT_CAUSES needs, each after a space */
    bool warns, fails;           /* with either, the words are printed off a terminal too */
    const struct system *system; /* for advice, until conclusions_add(); may be null */
};

/* Without a proof, it names the tasks that can miss, those that have no bound, and those whose
 * bound is too high, each from the highest down. Its next steps have NEXT_REPAIR unless only the
 * lack of a bound stands in the way. The verdict must have bounds. */
struct conclusion conclude_from_verdict(const struct verdict *verdict);

/* With --spare, takes back a proof of the system's given assignment that does not hold with that
 * much to spare. False when memory runs out. */
bool conclude_spare(const struct cli *cli, const struct system *system,
                    struct conclusion *conclusion);

/* Of one run of a command. */
struct conclusions {
    struct cli *cli;
    bool one_by_one; /* otherwise a terminal shows only the counts */
    size_t counts[FINDING_COUNT];
    struct conclusion worst;
};

struct conclusions conclusions_open(struct cli *cli, size_t subjects);
void conclusions_add(struct conclusions *all, const char *who, const struct conclusion *one);
void conclusions_merge(struct conclusions *all, const struct conclusions *later);
/* On a terminal, prints the counts, and the next steps for the worst conclusion. */
void conclusions_close(const struct conclusions *all);

#endif
