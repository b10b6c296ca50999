/* The tables that opam-plot draws, through to the text of a picture and the script for gnuplot. */
#include <stdlib.h>

#include "fuzz/fuzzing.h"
#include "plot/chart.h"
#include "plot/render.h"

struct drawing {
    struct chart_options options;
    const struct chart *chart;
    void *state;
};

static bool take_entry(void *context, struct entry *entry, struct error *error)
{
    struct drawing *drawing = context;
    if (!drawing->state) {
        drawing->options.kind = entry->kind;
        drawing->chart = chart_for(entry->kind);
        drawing->state = calloc(1, drawing->chart->size);
    }
    return (drawing->state && drawing->chart->add(drawing->state, entry)) || FAIL_MEMORY(error);
}

static bool draw(const struct drawing *drawing, bool as_text, struct error *error)
{
    char *text = NULL;
    size_t size = 0;
    FILE *file = open_memstream(&text, &size);
    struct canvas canvas = {as_text, 80 * CHARACTER};
    const bool ok = drawing->chart->draw(drawing->state, &drawing->options, &canvas, error) &&
                    (!as_text || terminal_render(&canvas, file, error));
    if (ok && !as_text)
        gnuplot_write_script(&canvas, FORMAT_SVG, file);
    require(fclose(file) == 0 && (!ok || size > 0), "a picture is not empty", "");
    canvas_free(&canvas);
    free(text);
    return ok;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct drawing drawing = {.options = {.window = {-INFINITY, INFINITY}}};
    struct error error = {{0}};
    FILE *file = open_text((const char *)data, size);
    if (!entries_read(file, "p.csv", &usual_columns, take_entry, &drawing, &error) ||
        !drawing.state || !draw(&drawing, size % 2, &error))
        require_clean_message(&error);
    if (drawing.state)
        drawing.chart->free(drawing.state);
    free(drawing.state);
    (void)fclose(file);
    return 0;
}
