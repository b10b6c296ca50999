/* What the number formats of an .xlsx workbook say about a value. */
#ifndef OPAM_FORMATS_XLSX_STYLES_H
#define OPAM_FORMATS_XLSX_STYLES_H

#include "formats/workbook/workbook.h"

struct number_style {
    bool is_date;
    double factor; /* between the value and the number shown */
    char unit[32]; /* shown after it */
};

struct number_styles {
    size_t count;
    struct number_style *styles; /* by the `s` of a cell */
    bool counts_from_1904;
};

/* `sheet` is the root of styles.xml. */
void styles_read(struct number_styles *styles, const struct node *sheet, struct import *import);
void gather_styled_number(struct workbook *workbook, const struct number_styles *styles,
                          size_t style, double value);

#endif
