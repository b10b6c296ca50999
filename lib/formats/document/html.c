/* Tables as one HTML page, which needs no other file and has no script. */
#include <string.h>

#include "formats/document/document.h"

static const char page_style[] =
    "<style>\n"
    ":root { color-scheme: light dark; font: 15px/1.4 system-ui, sans-serif }\n"
    "body { margin: 1.5em }\n"
    "h1 { font-size: 1.4em }\n"
    "table { border-collapse: collapse; margin-bottom: 2em }\n"
    "th, td { padding: .25em .7em; text-align: left; border-bottom: 1px solid #8884 }\n"
    "th { position: sticky; top: 0; background: Canvas; border-bottom-color: #888 }\n"
    ".number { text-align: right; font-variant-numeric: tabular-nums }\n"
    "</style>\n";

static void print_element(FILE *file, const char *tag, bool is_numeric, const char *text)
{
    static const char marks[] = "&<>\"";
    static const char *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;"};
    (void)fprintf(file, "<%s%s>", tag, is_numeric ? " class=\"number\"" : "");
    for (; *text; text++) {
        const char *mark = strchr(marks, *text);
        (void)(mark ? fputs(entities[mark - marks], file) : fputc(*text, file));
    }
    (void)fprintf(file, "</%s>", tag);
}

void print_html_table(FILE *file, const struct grid *table)
{
    for (size_t row = 0; row < table->height; row++) {
        (void)fputs(row == 0 ? "<table>\n<thead><tr>" : "<tr>", file);
        for (size_t i = 0; i < table->width; i++)
            print_element(file, row == 0 ? "th" : "td", table->cells[i].kind != CELL_TEXT,
                          grid_text(table, row, i));
        (void)fputs(row == 0 ? "</tr></thead>\n<tbody>\n" : "</tr>\n", file);
    }
    (void)fputs("</tbody>\n</table>\n", file);
}

void export_html(FILE *file, const struct document *document)
{
    (void)fputs("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>\n"
                "<meta name=\"viewport\" content=\"width=device-width\"/>\n",
                file);
    print_element(file, "title", false, document_title(document));
    (void)fprintf(file, "\n%s</head>\n<body>\n", page_style);
    print_element(file, "h1", false, document_title(document));
    (void)fputc('\n', file);
    for (size_t i = 0; i < document->count; i++)
        print_html_table(file, &document->tables[i]);
    (void)fputs("</body>\n</html>\n", file);
}
