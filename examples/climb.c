/* A hill climber on libopam. For each subject on standard input, it swaps two tasks for as long as
 * that raises fs, and writes the order that it ends with. A study can run it as a method.
 *
 *     cc climb.c $(pkg-config --cflags --libs libopam) -o climb && opam-gen --count 3 | ./climb */
#include <opam.h>

static void swap(int64_t *priorities, size_t a, size_t b)
{
    const int64_t old = priorities[a];
    priorities[a] = priorities[b];
    priorities[b] = old;
}

static int climb(const struct opam_tasks *tasks, struct opam_error *error)
{
    const size_t n = opam_tasks_count(tasks);
    const int least_wins = opam_tasks_system(tasks)->least_wins;
    int64_t priorities[4096]; /* a table has no more tasks */
    for (size_t i = 0; i < n; i++)
        priorities[i] = (int64_t)i;
    struct opam_scorer *scorer = opam_scorer_new(tasks, 1, error);
    const struct opam_row *row = scorer ? opam_score(scorer, priorities, error) : NULL;
    double best = row ? row->fs : 0;
    for (size_t step = 0, last_gain = 0; row && step < last_gain + n * n; step++) {
        swap(priorities, step / n % n, step % n);
        row = opam_score(scorer, priorities, error);
        if (row && row->fs > best)
            best = row->fs, last_gain = step;
        else
            swap(priorities, step / n % n, step % n);
    }
    for (size_t rank = 0; row && rank < n; rank++)
        for (size_t i = 0; i < n; i++)
            if (priorities[i] == (int64_t)(least_wins ? rank : n - 1 - rank))
                printf("%s%s%s%s", rank ? "" : opam_tasks_system(tasks)->subject, rank ? ";" : ",",
                       opam_tasks_name(tasks, i), rank == n - 1 ? "\n" : "");
    opam_scorer_free(scorer);
    return row != NULL;
}

int main(void)
{
    struct opam_error error;
    struct opam_table *table = opam_table_read(stdin, NULL, &error);
    int ok = table && puts("subject,order") >= 0;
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
