/* opam-assign: task table -> the same table with classical priorities, or those of a front. */
#include <string.h>

#include "bin/assign/parts.h"
#include "cli/machine.h"
#include "cli/subjects.h"

static bool has_method(const struct method_list *list, enum assign_method method)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->items[i] == method)
            return true;
    return false;
}

static bool parse_methods(const char *text, void *target, struct error *error)
{
    struct method_list *list = target;
    size_t method = 0;
    const struct option one = {"method", OPTION_CHOICE, &method, .choices = opam_assign_names};
    list->count = 0;
    do {
        const size_t length = strcspn(text, ",");
        if (!option_set(&one, opam_phrase("%.*s", (int)length, text).text, error))
            return false;
        if (has_method(list, (enum assign_method)method))
            return FAIL(error, "%s is named twice", opam_assign_names[method]);
        list->items[list->count++] = (enum assign_method)method;
        text += length;
    } while (*text++);
    return true;
}

static bool check_usage(const struct cli *cli, const struct assign_request *request,
                        bool tunes_method, struct error *error)
{
    const struct front_choice *front = &request->front;
    for (size_t i = 0; i < cli->labels.count; i++)
        if (request->methods.count > 1 && strcmp(cli->labels.items[i].title, "label_method") == 0)
            return FAIL(error, "--label method would merge the methods; give one method with it");
    if (request->editing->is_wanted && request->methods.count > 1)
        return FAIL(error, "--edit takes one method");
    if (!front->path)
        return !(front->run || front->solution) ||
               FAIL(error, "--%s needs --from", front->solution ? "solution" : "run");
    if (tunes_method || request->partitions)
        return FAIL(error, "give --%s or --from, not both",
                    request->partitions ? "partition" : "method");
    for (size_t i = 0; i < cli->file_count; i++)
        if (strcmp(front->path, "-") == 0 && strcmp(cli->files[i], "-") == 0)
            return FAIL(error, "--from: the front is on standard input, so name the task file");
    return true;
}

static uint64_t added_fields(const struct assign_request *request)
{
    return (has_method(&request->methods, ASSIGN_OPTA) ? bit_of(FIELD_THRESHOLD) : 0) |
           (has_method(&request->methods, ASSIGN_FNR_PA) ? bit_of(FIELD_FINAL_REGION) : 0) |
           (request->partitions ? bit_of(FIELD_CORE) : 0) |
           (request->keeps_arrivals && opam_catalog_has(&request->source.tasks, FIELD_ARRIVALS)
                ? bit_of(FIELD_ARRIVALS)
                : 0);
}

static void run(struct cli *cli, struct assign_request *request, int64_t threads)
{
    struct subject_source *source = &request->source;
    cli->flags.hints.allows_free_cores = request->partitions;
    if (editing_start(cli, request->editing) && subjects_read(cli, NULL, source) &&
        (!request->front.path ||
         subjects_read_fronts(cli, request->front.path, source, &request->fronts)) &&
        cli_report(cli, opam_task_layout_with(&request->layout, source, TASKS_WITH_NEW_PRIORITIES,
                                              added_fields(request)) ||
                            FAIL_MEMORY(&cli->error))) {
        struct conclusions conclusions = conclusions_open(cli, source->tasks.count);
        cli->conclusions = &conclusions;
        if (request->methods.count > 1)
            opam_set_label(cli->table, "label_method", "");
        /* The lists of changes go straight to the terminal, so they must come one after another. */
        struct workers *workers = machine_open(conclusions.one_by_one ? 1 : threads).workers;
        subjects_in_parallel(cli, source, propose, request, workers);
        opam_workers_free(workers);
        conclusions_close(&conclusions);
        cli->conclusions = NULL;
    }
    editing_finish(cli, request->editing, source);
    opam_task_layout_free(&request->layout);
    opam_catalog_free(&request->fronts);
    subjects_free(source);
}

int main(int argc, char **argv)
{
    struct cli cli;
    struct editing editing = {0};
    struct assign_request request = {{1, {ASSIGN_OPA}}, .effort = 1, .editing = &editing};
    bool tunes_method = false;
    int64_t threads = 0;
    const struct option options[] = {
        {"method", OPTION_CUSTOM, &request.methods, "NAMES",
         "rm, dm, dkc, opa (default), opa-mld, rpa, repair (the fewest changes), epaf, prpa, "
         "fnr-pa or opta; or several, as rm,dm",
         .letter = 'm', .parse = parse_methods, .given = &tunes_method},
        {"partition", OPTION_CHOICE, &request.partition_rule, "RULE",
         "bind tasks to the --cores: first-fit, best-fit, worst-fit or search",
         .choices = opam_partition_names, .given = &request.partitions},
        {"effort", OPTION_REAL, &request.effort, "X", "multiply the steps that a search may take",
         .least = 0.001, .most = 10000},
        SPARE_OPTION(&cli),
        EDIT_OPTION(editing),
        {"from", OPTION_TEXT, &request.front.path, "FRONT",
         "take the order from a front table instead"},
        {"solution", OPTION_TEXT, &request.front.solution, "N",
         "that row of the front (default: the picked one)"},
        {"run", OPTION_TEXT, &request.front.run, "K", "that run of the front (default: the first)"},
        {"keep-arrivals", OPTION_FLAG, &request.keeps_arrivals,
         .help = "pass an arrival table's sequences on"},
        {"check", OPTION_FLAG, &request.check, .help = "exit 1 unless the order is proved safe"},
        THREADS_OPTION(&threads),
        {0},
    };
    const struct command command = {
        "opam-assign",
        "Writes the task table with the priorities of a classical method, or of a front's\n"
        "row, and warns unless they are proved safe.",
        "opam-assign --method repair tasks.csv | opam-rta", options, .takes_settings = true};

    cli_start(&cli, &command, argc, argv);
    if (cli_report(&cli, check_usage(&cli, &request, tunes_method, &cli.error)))
        run(&cli, &request, threads);
    return cli_finish(&cli);
}
