/* The earlier calls, which compute the rules each time. Use mend.h, numbers.h and rules.h. */
#ifndef OPAM_PRIORITY_PROPOSAL_H
#define OPAM_PRIORITY_PROPOSAL_H

#include "priority/mend.h"
#include "priority/numbers.h"

#define RULES_OF(system) ((const struct priority_rules[]){priority_rules_of(system)})
#define opam_band_of(system, task) band_of((system), (size_t)((task) - (system)->tasks))
#define keeps_its_priority(system, task) ((task)->isr && (system)->isr_levels.range_count == 0)
#define opam_band_capacity(system, band) (RULES_OF(system)->bands[band].capacity)
#define band_numbers(system, band) (&RULES_OF(system)->bands[band])
#define fixed_handler_count(system) (RULES_OF(system)->fixed_handlers)
#define opam_proposals_share_levels(system) (RULES_OF(system)->must_share)
#define opam_proposals_may_share_levels(system) (RULES_OF(system)->may_share)
#define opam_proposal_mend_order(system, ...) opam_mend_order(RULES_OF(system), __VA_ARGS__)
#define opam_proposal_priorities(system, ...) opam_number_tasks(RULES_OF(system), __VA_ARGS__)
#define opam_proposal_moves(system, ...) opam_count_moves(RULES_OF(system), __VA_ARGS__, NULL)
#define opam_proposal_moved_tasks(system, ...) opam_count_moves(RULES_OF(system), __VA_ARGS__)

static inline void opam_proposal_from_order(const struct system *system, struct assignment *draft)
{
    opam_fit_order(RULES_OF(system), draft);
}

static inline void opam_proposal_mend(const struct system *system, struct assignment *draft)
{
    opam_mend_assignment(RULES_OF(system), draft);
}

#endif
