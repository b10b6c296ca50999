/* opam-plot: a table of results in, a picture out. */
#include "bin/plot/plot_files.h"

/* Unlike other texts, it may be empty. */
static bool parse_title(const char *text, void *title, struct error *error)
{
    (void)error;
    *(const char **)title = text;
    return true;
}

int main(int argc, char **argv)
{
    struct plot_request request = {0};
    const struct option options[] = {
        {"format", OPTION_CHOICE, &request.format, "NAME",
         "svg, png, pdf or text (default: by -o's ending)", .choices = plot_format_names,
         .given = &request.has_format},
        {"title", OPTION_CUSTOM, (void *)&request.title, "TEXT",
         "the picture's title; '' for no heading", .parse = parse_title},
        {"width", OPTION_INTEGER, &request.width, "N", "pixels (default 960); a character takes 8",
         .least = LEAST_WIDTH, .most = MOST_WIDTH},
        {"height", OPTION_INTEGER, &request.height, "N", "pixels (default: as the chart needs)",
         .least = 1, .most = MOST_WIDTH},
        {"from", OPTION_TIME, &request.from, "TIME", "the start of the time window",
         .given = &request.has_from},
        {"to", OPTION_TIME, &request.to, "TIME", "its end", .given = &request.has_to},
        {"subject", OPTION_TEXT, &request.wanted[IN_SUBJECT], "NAMES",
         "draw only these subjects, separated by ';'"},
        {"method", OPTION_TEXT, &request.wanted[IN_METHOD], "NAMES", "only these methods"},
        {"run", OPTION_TEXT, &request.wanted[IN_RUN], "NAMES", "only these runs"},
        {"solution", OPTION_TEXT, &request.wanted[IN_SOLUTION], "NAMES", "only these solutions"},
        {"sequence", OPTION_TEXT, &request.wanted[IN_SEQUENCE], "NAMES", "only these sequences"},
        {"task", OPTION_TEXT, &request.wanted[IN_TASK], "NAMES", "only these tasks"},
        {"columns", OPTION_TEXT, &request.columns, "LIST",
         "the columns to draw, such as hv,spread"},
        {0},
    };
    const struct command command = {
        .name = "opam-plot",
        .summary = "Draws a table of results: slices as a Gantt chart, fronts as a scatter plot,\n"
                   "jobs, task figures and bounds as margins, causes and headroom as bars,\n"
                   "indicators as box plots, summaries as lines, and ranks as a diagram.\n"
                   "Without -o it writes SVG, or text on a terminal.",
        .example = "opam-sim --by slice tasks.csv | opam-plot -o gantt.svg",
        .options = options,
        .writes_no_table = true,
    };
    struct cli cli;
    cli_start(&cli, &command, argc, argv);
    plot_files(&cli, &request);
    return cli_finish(&cli);
}
