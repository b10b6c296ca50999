/* Chu and Burns's variant of Audsley's method, which stays lexicographically near a given order. */
#include "assign/audsley.h"

static task_id first_safe(struct candidates *candidates)
{
    return opam_first_passing(candidates, is_safe_at_level);
}

void opam_assign_opa_mld(struct assigner *assigner)
{
    opam_mend_given(assigner->rules, assigner->result);
    if (is_proved(assigner, assigner->result))
        return;
    opam_audsley(assigner, first_safe, assigner->result);
    if (!opam_audsley_settles(assigner))
        opam_fall_back(assigner, assigner->cut_short || opam_has_soft_task(assigner->system));
}
