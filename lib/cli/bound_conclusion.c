#include "cli/bound_conclusion.h"

struct conclusion conclude_from_bounds(const struct system *system, const task_id *order,
                                       const struct bound *bounds)
{
    struct verdict verdict = {system, &(struct assignment){(task_id *)(uintptr_t)order},
                              .bounds = bounds};
    for (size_t id = 0; id < system->task_count && verdict.answer != VERDICT_NO; id++)
        if (hard_verdict(system, bounds, id) != VERDICT_YES)
            verdict.answer = bounds[id].verdict;
    return conclude_from_verdict(&verdict);
}
