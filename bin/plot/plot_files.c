#include "bin/plot/plot_files.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "cli/screen.h"
#include "plot/chart.h"
#include "plot/render.h"
#include "table/csv/cell.h"

const char *const plot_format_names[] = {"svg", "png", "pdf", "text", NULL};

struct plot {
    struct cli *cli;
    const struct plot_request *request;
    struct chart_options options;
    struct chosen_columns columns;
    bool column_was_found[MOST_COLUMNS];
    bool matched[IN_TASK + 1];
    const struct chart *chart;
    void *state;
    size_t files_begun, entries;
    const char *file, *default_method;
    const char **base_names; /* by file */
    bool *has_namesake;
    struct arena arena;
};

static bool choose_format(const struct cli *cli, const struct plot_request *request,
                          enum medium *format, struct error *error)
{
    static const char *const endings[] = {".svg", ".png", ".pdf", ".txt", NULL};
    const char *path = cli->output_path ? cli->output_path : "";
    const char *ending = strrchr(path, '.');
    size_t found = ending ? opam_find_choice(ending, endings) : NOT_FOUND;
    const bool on_terminal = isatty(fileno(cli->output.writer.file));
    if (request->has_format)
        found = request->format;
    else if (found == NOT_FOUND && !cli->output.temporary)
        found = on_terminal ? FORMAT_TEXT : FORMAT_SVG;
    if (found == NOT_FOUND)
        return FAIL(error, "%s: the name must end in .svg, .png, .pdf or .txt, or give --format",
                    path);
    *format = (enum medium)found;
    return !on_terminal || *format == FORMAT_SVG || *format == FORMAT_TEXT ||
           FAIL(error, "a terminal cannot show %s; name a file with -o", plot_format_names[found]);
}

/* A direction, as opam-metrics takes it after a colon, means nothing here. */
static bool choose_columns(struct plot *plot, const char *list, struct error *error)
{
    struct chosen_columns *columns = &plot->columns;
    *columns = list ? (struct chosen_columns){.by_user = true} : usual_columns;
    char *rest = opam_arena_text(&plot->arena, list ? list : "");
    for (char *name; rest && (name = strtok_r(rest, ",; ", &rest));) {
        if (columns->count == MOST_COLUMNS)
            return FAIL(error, "--columns: past the limit of %d columns", MOST_COLUMNS);
        name[strcspn(name, ":")] = '\0';
        for (char *c = name; *c; c++)
            *c = lower_case(*c);
        columns->names[columns->count++] = name;
    }
    if (plot->arena.failed)
        return FAIL_MEMORY(error);
    return columns->count > 0 || FAIL(error, "--columns: names no column");
}

/* A summary, ranks or a comparison has a row for each column. Notes which chosen ones are there. */
static bool is_of_chosen_column(struct plot *plot, const struct entry *entry)
{
    const char *column = entry->text[entry->kind == TABLE_SUMMARY ? IN_COLUMN : IN_INDICATOR];
    bool chosen = false;
    for (size_t i = 0; i < plot->columns.count; i++) {
        const bool found = entry->kind == TABLE_MEASURES
                               ? !isnan(entry->measures[i])
                               : opam_same_title(column, plot->columns.names[i]);
        plot->column_was_found[i] |= found;
        chosen |= found;
    }
    return chosen || !plot->columns.by_user || entry->kind == TABLE_MEASURES || !column[0];
}

/* Labels keep experiments apart, so they join the subject's name, unless opam-gen put them there.
 */
static struct phrase labelled_subject(const struct entry *entry)
{
    struct phrase name = opam_phrase("%s", entry->text[IN_SUBJECT]);
    for (const struct entry_label *label = entry->labels;
         label < entry->labels + entry->label_count; label++)
        if (!strstr(entry->text[IN_SUBJECT], opam_phrase("-%s%s-", label->name, label->value).text))
            append_label(&name, *label);
    return name;
}

static bool is_listed(const char *name, const char *names)
{
    for (struct list list = list_of(names); opam_list_next(&list);)
        if (strlen(name) == list.size && memcmp(name, list.item, list.size) == 0)
            return true;
    return strcmp(name, names) == 0;
}

/* A slice counts if its job is under way at any time in the window. */
static bool is_in_window(const struct entry *entry, struct range window)
{
    const double *number = entry->number;
    const double first = fmin(number[IN_ARRIVAL], number[IN_START]);
    const double last = fmax(first, number[IN_END]);
    return !(first > window.high || last < window.low);
}

/* A comparison has two methods. Naming one keeps its pairs, and naming more the pairs among them.
 */
static bool is_selected(const struct entry *entry, size_t field, const char *names)
{
    if (field != IN_METHOD || entry->kind != TABLE_COMPARISON)
        return is_listed(entry->text[field], names);
    const char *a = entry->text[IN_A];
    const char *b = entry->text[IN_B];
    return strcmp(a, names) == 0 || strcmp(b, names) == 0 ||
           (is_listed(a, names) && is_listed(b, names)) || is_listed(entry->text[field], names);
}

static bool is_wanted(struct plot *plot, const struct entry *entry)
{
    bool wanted = is_of_chosen_column(plot, entry) && is_in_window(entry, plot->options.window);
    for (size_t field = 0; field < COUNT_OF(plot->matched); field++) {
        const bool listed = !plot->request->wanted[field] ||
                            is_selected(entry, field, plot->request->wanted[field]);
        plot->matched[field] |= listed;
        wanted &= listed;
    }
    return wanted;
}

static bool begin_chart(struct plot *plot, enum table_kind kind, struct error *error)
{
    const struct range window = plot->options.window;
    if (kind != TABLE_SLICES && kind != TABLE_JOBS && !(isinf(window.low) && isinf(window.high)))
        return FAIL(error, "--from and --to cut slices and jobs, but %s holds %s", plot->file,
                    table_kind_name(kind));
    plot->options.kind = kind;
    plot->chart = chart_for(kind);
    plot->state = opam_arena_alloc(&plot->arena, 1, plot->chart->size);
    return plot->state || FAIL_MEMORY(error);
}

static bool take_entry(void *context, struct entry *entry, struct error *error)
{
    struct plot *plot = context;
    if (!plot->state && !begin_chart(plot, entry->kind, error))
        return false;
    if (entry->kind != plot->options.kind)
        return FAIL(error, "%s: %s and %s do not go in one picture", plot->file,
                    table_kind_name(entry->kind), table_kind_name(plot->options.kind));
    if (!entry->text[IN_METHOD][0])
        entry->text[IN_METHOD] = plot->default_method;
    if (!is_wanted(plot, entry))
        return true;
    plot->entries++;
    struct phrase subject;
    if (entry->label_count > 0) {
        subject = labelled_subject(entry);
        entry->text[IN_SUBJECT] = subject.text;
    }
    return plot->chart->add(plot->state, entry) || FAIL_MEMORY(error);
}

/* Among several files, each stands for a method: before.csv and after.csv. It is named by its base
 * name, or by its whole path if another file shares that, or else by its number. */
static const char *name_file(struct plot *plot, size_t index)
{
    const struct cli *cli = plot->cli;
    const char *path = cli->files[index];
    bool has_name = strcmp(path, "-") != 0 && strncmp(path, "/dev/", 5) != 0;
    if (has_name && !plot->has_namesake[index])
        return plot->base_names[index];
    for (size_t other = 0; other < index; other++)
        has_name &= strcmp(cli->files[other], path) != 0;
    return has_name ? path
                    : opam_arena_text(&plot->arena, opam_phrase("table %zu", index + 1).text);
}

static bool find_namesakes(struct plot *plot, struct error *error)
{
    const struct cli *cli = plot->cli;
    plot->base_names = ARENA_NEW(&plot->arena, const char *, cli->file_count);
    plot->has_namesake = ARENA_NEW(&plot->arena, bool, cli->file_count);
    for (size_t i = 0; i < cli->file_count && !plot->arena.failed; i++) {
        plot->base_names[i] = opam_default_subject(cli->files[i], &plot->arena);
        for (size_t other = 0; other < i && plot->base_names[i]; other++)
            if (strcmp(plot->base_names[i], plot->base_names[other]) == 0)
                plot->has_namesake[i] = plot->has_namesake[other] = true;
    }
    return !plot->arena.failed || FAIL_MEMORY(error);
}

static bool read_file(void *context, FILE *file, const char *path, struct error *error)
{
    struct plot *plot = context;
    plot->file = path ? path : "stdin";
    plot->default_method = plot->cli->file_count == 1 ? "" : name_file(plot, plot->files_begun++);
    return plot->default_method
               ? entries_read(file, plot->file, &plot->columns, take_entry, plot, error)
               : FAIL_MEMORY(error);
}

static bool check_selection(const struct plot *plot, struct error *error)
{
    for (enum field field = 0; field < COUNT_OF(plot->matched); field++)
        if (plot->request->wanted[field] && !plot->matched[field])
            return FAIL(error, "--%s: no row has the %s \"%.60s\"", field_name(field),
                        field_name(field), plot->request->wanted[field]);
    for (size_t i = 0; plot->columns.by_user && plot->entries > 0 && i < plot->columns.count; i++)
        if (!plot->column_was_found[i])
            opam_warn(&plot->cli->warnings, "--columns: no row has a number for \"%.60s\"",
                      plot->columns.names[i]);
    return plot->entries > 0 || FAIL(error, "no row is left in the window and selection asked for");
}

static double choose_width(const struct plot_request *request, enum medium format, FILE *file)
{
    if (format != FORMAT_TEXT)
        return request->width > 0 ? (double)request->width : 960;
    const double width = request->width > 0
                             ? (double)request->width
                             : (double)screen_width(file, USUAL_SCREEN_WIDTH) * CHARACTER;
    return floor(fmin(fmax(width, LEAST_WIDTH), MOST_WIDTH) / CHARACTER) * CHARACTER;
}

static bool fit_height(struct canvas *canvas, double height, struct error *error)
{
    if (canvas->is_text)
        return FAIL(error, "--height: text takes the lines that it needs; draw SVG, PNG or PDF");
    const double least = canvas_least_height(canvas);
    if (height < least)
        return FAIL(error, "--height: at this width, the picture needs at least %.0f", least);
    canvas_stretch(canvas, height);
    return true;
}

static bool draw(const struct plot *plot, enum medium format, struct error *error)
{
    FILE *file = plot->cli->output.writer.file;
    struct canvas canvas = {format == FORMAT_TEXT, choose_width(plot->request, format, file)};
    const bool ok =
        plot->chart->draw(plot->state, &plot->options, &canvas, error) &&
        (plot->request->height == 0 || fit_height(&canvas, (double)plot->request->height, error)) &&
        (!canvas.arena.failed || FAIL_MEMORY(error)) &&
        (canvas.is_text ? terminal_render(&canvas, file, error)
                        : gnuplot_render(&canvas, format, file, &plot->cli->warnings, error));
    canvas_free(&canvas);
    return ok;
}

void plot_files(struct cli *cli, const struct plot_request *request)
{
    const struct range window = {request->has_from ? opam_decimal_to_double(request->from)
                                                   : -INFINITY,
                                 request->has_to ? opam_decimal_to_double(request->to) : INFINITY};
    struct plot plot = {cli, request, {.title = request->title, .window = window}};
    struct error *error = &cli->error;
    enum medium format = FORMAT_SVG;
    if (cli_report(cli, choose_format(cli, request, &format, error) &&
                            (window.high > fmax(window.low, 0) ||
                             FAIL(error, "--to must be after --from")) &&
                            choose_columns(&plot, request->columns, error) &&
                            find_namesakes(&plot, error)) &&
        cli_read_files(cli, read_file, &plot))
        cli_report(cli, check_selection(&plot, error) && draw(&plot, format, error));
    if (plot.state)
        plot.chart->free(plot.state);
    opam_arena_free(&plot.arena);
}
