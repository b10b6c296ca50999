/* Subjects that can be built, but may not say what their author meant. */
#include "base/lookalikes.h"
#include "priority/rules.h"
#include "table/tasks/subject_parts.h"

/* Two spellings of one lock would be two locks, and block nobody. */
static void warn_of_lookalike(struct builder *builder, struct lookalikes *seen, const char *name,
                              size_t task, size_t field)
{
    struct lookalike other;
    if (!opam_lookalikes_add(seen, name, &other))
        REFUSE_FOR_MEMORY(builder);
    else if (other.name)
        opam_warn_of_cell(builder, builder->subject->rows[task], field,
                          "\"%.60s\" differs from \"%.60s\" only in %s, but is taken as another %s",
                          name, other.name,
                          other.differs_in_case ? "case" : "how its accents are encoded",
                          field == FIELD_TASK ? "task" : "lock");
}

static void warn_of_locks(struct builder *builder)
{
    const struct system *system = builder->system;
    struct lookalikes seen = {0};
    const struct lock *lonely = NULL;
    size_t others = 0;
    for (const struct lock *lock = system->locks; lock < system->locks + system->lock_count;
         lock++) {
        warn_of_lookalike(builder, &seen, lock->name, lock->users.ids[0], FIELD_RESOURCES);
        /* Jobs of one task that overlap do meet at its lock. */
        if (lock_matters(lock) || uses(system, FEATURE_OVERLAP))
            continue;
        others += lonely != NULL;
        lonely = lonely ? lonely : lock;
    }
    opam_lookalikes_free(&seen);
    if (lonely)
        opam_warn_of_cell(builder, builder->subject->rows[lonely->users.ids[0]], FIELD_RESOURCES,
                          "no other task takes \"%.60s\", so it blocks nobody%s", lonely->name,
                          others > 0 ? opam_phrase(", as with %zu more", others).text : "");
}

/* Where the sign of its priority makes a thread cooperative, proposals keep it despite `above`. */
static void warn_of_signs(struct builder *builder, size_t id)
{
    const struct system *system = builder->system;
    const struct task *task = &system->tasks[id];
    for (size_t k = 0; k < task->above.count; k++)
        if (band_of(system, task->above.ids[k]) < band_of(system, id))
            opam_warn_of_cell(
                builder, builder->subject->rows[id], FIELD_ABOVE,
                "cannot be met for \"%.60s\", since each thread keeps the sign of its priority",
                system->tasks[task->above.ids[k]].name);
}

void opam_review_subject(struct builder *builder)
{
    const struct system *system = builder->system;
    const struct row *first = builder->subject->rows[0];
    /* Merged cells are saved as one name above a run of empty ones. */
    if (builder->source->tasks.count > 1 && header_has(first->header, FIELD_SUBJECT) &&
        !cell_text(first, FIELD_SUBJECT)[0])
        opam_warn_of_cell(builder, first, FIELD_SUBJECT,
                          "is empty, so such rows form a subject of their own, \"%.60s\"",
                          system->name);
    struct lookalikes seen = {0};
    for (size_t id = 0; id < system->task_count; id++) {
        warn_of_lookalike(builder, &seen, system->tasks[id].name, id, FIELD_TASK);
        warn_of_signs(builder, id);
    }
    opam_lookalikes_free(&seen);
    warn_of_locks(builder);
}
