/* A hill climber on libopam: for each subject on standard input, it swaps two tasks' priorities
 * for as long as that raises fs, and writes the priorities that it ends with.
 *
 *     cc climb.c $(pkg-config --cflags --libs libopam) -o climb && opam-gen --count 3 | ./climb */
#include <opam.h>

static int climb(const struct opam_tasks *tasks, struct opam_error *error)
{
    const size_t n = opam_tasks_count(tasks);
    int64_t priorities[4096];
    for (size_t i = 0; i < n; i++)
        priorities[i] = opam_tasks_task(tasks, i)->priority;
    struct opam_scorer *scorer = opam_scorer_new(tasks, 1, error);
    const struct opam_row *row = scorer ? opam_score(scorer, priorities, error) : NULL;
    double best = row ? row->fs : 0;
    for (size_t pair = 0, failures = 0; row && failures < n * n; pair = (pair + 1) % (n * n)) {
        int64_t *a = &priorities[pair / n], *b = &priorities[pair % n];
        const int64_t old_a = *a, old_b = *b;
        *a = old_b, *b = old_a;
        const struct opam_row *swapped = opam_score(scorer, priorities, NULL);
        if (swapped && swapped->fs > best)
            best = swapped->fs, failures = 0;
        else
            *a = old_a, *b = old_b, failures++;
    }
    for (size_t i = 0; row && i < n; i++)
        printf("%s,%s,%lld\n", opam_tasks_system(tasks)->subject, opam_tasks_name(tasks, i),
               (long long)priorities[i]);
    opam_scorer_free(scorer);
    return row != NULL;
}

int main(void)
{
    struct opam_error error;
    struct opam_table *table = opam_table_read(stdin, NULL, &error);
    int ok = table && puts("subject,task,priority") >= 0;
    for (size_t i = 0; ok && i < opam_table_count(table); i++) {
        struct opam_tasks *tasks = opam_table_tasks(table, i, &error);
        ok = tasks && climb(tasks, &error);
        opam_tasks_free(tasks);
    }
    opam_table_free(table);
    if (!ok)
        fprintf(stderr, "climb: %s\n", error.message);
    return ok ? 0 : 2;
}
