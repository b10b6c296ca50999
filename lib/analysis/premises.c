#include "analysis/premises.h"

#include "analysis/costs.h"

bool opam_premises_init(struct premises *premises, const struct system *system, struct arena *arena)
{
    premises->system = system;
    if (!opam_system_terms_init(&premises->terms, system, arena) ||
        !opam_group_locks(&premises->groups, &premises->terms, arena))
        return false;
    premises->ranking.terms = &premises->terms;
    premises->ranking.order = ARENA_NEW(arena, task_id, system->task_count);
    premises->ranking.tasks = ARENA_NEW(arena, struct ranked_task, system->task_count);
    premises->ranking.locks = ARENA_NEW(arena, struct ranked_lock, system->lock_count);
    premises->ranking.around = ARENA_NEW(arena, struct reaches, premises->terms.use_count);
    premises->arrivals = opam_arrival_models_new(system, arena);
    premises->bounds = ARENA_NEW(arena, struct bound, system->task_count);
    premises->chain_finishes = ARENA_NEW(arena, ticks, system->task_count);
    if (!arena->failed)
        opam_premises_measure(premises, NO_TASK);
    return !arena->failed;
}

void opam_premises_measure(struct premises *premises, task_id changed)
{
    const bool alone = changed != NO_TASK && !premises->terms.spin_holds &&
                       !premises->terms.stalls_switches &&
                       premises->terms.tasks[changed].spin_time == 0;
    if (alone)
        opam_measure_job(&premises->terms, changed);
    else
        opam_measure_costs(&premises->terms);
    for (size_t id = alone ? changed : 0;
         id < (alone ? changed + 1U : premises->system->task_count); id++) {
        struct arrival_model *model = &premises->arrivals[id];
        model->load = 0;
        for (size_t i = 0; i < model->count; i++) {
            opam_stream_set_cost(&model->streams[i], cost_of(premises, id));
            model->load += model->streams[i].load;
        }
    }
}

/* J(task, root) = the greatest F(trigger, root), after Tindell and Clark (1994). Streams are in the
 * order of their roots, and a task has all the roots that its triggers have. */
void opam_raise_jitter(struct premises *premises, task_id id)
{
    struct arrival_model *models = premises->arrivals;
    struct arrival_model *model = &models[id];
    for (size_t k = 0; k < model->triggers.count; k++) {
        const struct arrival_model *trigger = &models[model->triggers.ids[k]];
        struct stream *own = model->streams;
        for (size_t i = 0; i < trigger->count; i++) {
            while (own->root != trigger->streams[i].root)
                own++;
            own->jitter = max_i64(own->jitter, trigger->streams[i].finish);
            model->jitter = max_i64(model->jitter, own->jitter);
        }
    }
}

/* F(task, root) = J(task, root) + R, or what a busy window gave for the whole chain if less. */
bool opam_raise_finish(struct premises *premises, task_id id)
{
    const struct arrival_model *model = &premises->arrivals[id];
    struct bound *bound = &premises->bounds[id];
    bool grew = false;
    bound->end_to_end = 0;
    for (struct stream *stream = model->streams; stream < model->streams + model->count; stream++) {
        const ticks finish =
            min_i64(time_sum(stream->jitter, bound->response), premises->chain_finishes[id]);
        bound->end_to_end = max_i64(bound->end_to_end, max_i64(finish, stream->finish));
        grew |= jitter_sum(finish, 0) > stream->finish;
        stream->finish = max_i64(stream->finish, jitter_sum(finish, 0));
    }
    premises->arrivals[id].has_grown |= grew;
    return grew;
}

bool opam_pass_along_chains(struct premises *premises)
{
    bool grew = false;
    for (size_t i = 0; i < premises->system->task_count; i++) {
        opam_raise_jitter(premises, premises->system->trigger_order[i]);
        grew |= opam_raise_finish(premises, premises->system->trigger_order[i]);
    }
    return grew;
}

void opam_reset_task(struct premises *premises, task_id id)
{
    const struct task *task = &premises->system->tasks[id];
    const bool assumes = premises->assumes_deadlines;
    struct arrival_model *model = &premises->arrivals[id];
    premises->bounds[id].response =
        max_i64(cost_of(premises, id), assumes ? response_limit(task) : 0);
    premises->chain_finishes[id] = assumes && task->end_to_end > 0 ? task->end_to_end : NEVER;
    model->has_grown = false;
    model->jitter = task->arrives == ARRIVES_IN_BACKGROUND ? NEVER : 0;
    for (size_t i = 0; i < model->count; i++)
        model->streams[i].jitter = model->streams[i].finish = model->jitter;
}

void opam_premises_reset(struct premises *premises, bool assumes_deadlines)
{
    premises->assumes_deadlines = assumes_deadlines;
    for (task_id id = 0; id < premises->system->task_count; id++)
        opam_reset_task(premises, id);
    if (uses(premises->system, FEATURE_TRIGGERS))
        (void)opam_pass_along_chains(premises);
}
