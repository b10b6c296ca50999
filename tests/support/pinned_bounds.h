/* Tiny task tables whose bounds were worked out from the rules, one for each term of a bound. */
#ifndef OPAM_TESTS_PINNED_BOUNDS_H
#define OPAM_TESTS_PINNED_BOUNDS_H

#include "support/suite.h"

/* `bounds` has words of the form TASK=RESPONSE[/END_TO_END][:VERDICT], with times in milliseconds
 * or "none". Each response must also be proved as a deadline, and one tick less must not.
 * `term` names what the table pins. */
void expect_bounds(const char *term, const char *bounds, const char *table);

#endif
