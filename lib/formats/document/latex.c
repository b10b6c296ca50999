/* Tables for LaTeX, with the rules of booktabs. */
#include <string.h>

#include "base/text.h"
#include "formats/document/document.h"

/* The default font encoding lacks some of these marks, and joins others into ligatures. */
static void print_latex_text(FILE *file, const char *text)
{
    static const char *const spelt[128] = {['\\'] = "\\textbackslash{}",
                                           ['~'] = "\\textasciitilde{}",
                                           ['^'] = "\\textasciicircum{}",
                                           ['<'] = "\\textless{}",
                                           ['>'] = "\\textgreater{}",
                                           ['|'] = "\\textbar{}",
                                           ['"'] = "\\texttt{\"}",
                                           ['`'] = "\\textasciigrave{}",
                                           ['\''] = "\\textquotesingle{}",
                                           ['['] = "{[}",
                                           ['*'] = "{*}"};
    for (; *text; text++) {
        const unsigned char c = (unsigned char)*text;
        if (c < COUNT_OF(spelt) && spelt[c])
            (void)fputs(spelt[c], file);
        else
            (void)fprintf(file, "%s%c%s", strchr("#$%&_{}", c) ? "\\" : "", c,
                          c == '-' && text[1] == '-' ? "{}" : "");
    }
}

/* With a true minus, and a power of ten in place of an "e". */
static void print_latex_number(FILE *file, const char *text)
{
    const size_t size = strcspn(text, "e");
    int64_t exponent = 0;
    if (text[size] && opam_integer_parse(text + size + 1, '.', &exponent))
        (void)fprintf(file, "$%.*s \\times 10^{%s}$", (int)size, text, integer_text(exponent).text);
    else
        (void)fprintf(file, "%s%s", *text == '-' ? "$-$" : "", text + (*text == '-'));
}

static void print_latex_table(FILE *file, const struct grid *table)
{
    (void)fputs("\\begin{tabular}{", file);
    for (size_t i = 0; i < table->width; i++)
        (void)fputc(table->cells[i].kind == CELL_TEXT ? 'l' : 'r', file);
    (void)fputs("}\n\\toprule\n", file);
    for (size_t row = 0; row < table->height; row++) {
        for (size_t i = 0; i < table->width; i++) {
            const struct grid_cell *cell = grid_at(table, row, i);
            /* A rule would take an opening bracket for the start of its own argument. */
            (void)fputs(i > 0 ? " & " : cell->text[0] == '(' ? "{}" : "", file);
            (row == 0 || cell->kind == CELL_TEXT ? print_latex_text
                                                 : print_latex_number)(file, cell->text);
        }
        (void)fputs(row == 0 ? " \\\\\n\\midrule\n" : " \\\\\n", file);
    }
    (void)fputs("\\bottomrule\n\\end{tabular}\n", file);
}

void export_latex(FILE *file, const struct document *document)
{
    (void)fputs("% Needs \\usepackage{booktabs}.\n", file);
    for (size_t i = 0; i < document->count; i++) {
        (void)fputs(i > 0 ? "\n\\bigskip\n" : "", file);
        print_latex_table(file, &document->tables[i]);
    }
}
