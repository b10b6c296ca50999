/* Chu and Burns's variant of Audsley's method, which stays lexicographically near a given order. */
#include "assign/audsley.h"

void opam_assign_opa_mld(struct assigner *assigner)
{
    opam_mend_given(assigner->rules, assigner->result);
    if (is_proved(assigner, assigner->result))
        return;
    opam_audsley(assigner, opam_first_safe, assigner->result);
    if (!opam_audsley_settles(assigner))
        opam_fall_back(assigner, assigner->cut_short || opam_has_soft_task(assigner->system));
}
