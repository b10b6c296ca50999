/* Excel's number formats. */
#include <math.h>
#include <time.h>

#include "base/text.h"
#include "formats/workbook/workbook.h"

struct number_style {
    bool is_date;
    double factor; /* between the value and the number shown */
    char unit[32]; /* shown after it */
};

static void add_to_unit(struct number_style *style, const char *text, size_t size)
{
    const size_t used = strlen(style->unit);
    if (used + size < sizeof style->unit)
        memcpy(style->unit + used, text, size);
}

/* Reads one element of a format code, such as 0 or "ms" or [Red], and returns its length. */
static size_t read_format_element(struct number_style *style, const char *code, bool after_digit)
{
    size_t size = 1;
    if (*code == '"' || *code == '[') {
        size = strcspn(code + 1, *code == '"' ? "\"" : "]");
        add_to_unit(style, code + 1, *code == '"' ? size : 0);
        return 1 + size + (code[1 + size] != '\0');
    }
    if (strchr("\\_*", *code) && code[1]) {
        add_to_unit(style, code + 1, *code == '\\');
        return 2;
    }
    if (strncmp(code, "General", strlen("General")) == 0)
        return strlen("General");
    if (strchr("0#?", *code))
        memset(style->unit, 0, sizeof style->unit);
    else if (strchr("ymdhs", lower_case(*code)))
        style->is_date = true;
    else if (*code == ',' && after_digit && (!code[1] || !strchr("0#?", code[1])))
        style->factor /= 1000;
    else if (*code == '%' || (unsigned char)*code >= 0x80)
        add_to_unit(style, code, 1);
    style->factor *= *code == '%' ? 100 : 1;
    return size;
}

/* Only the first section of the code counts, which is that of positive numbers. */
static struct number_style style_of_code(const char *code)
{
    enum { LONGEST_FORMAT_CODE = 255 };
    struct number_style style = {.factor = 1};
    if (strnlen(code, LONGEST_FORMAT_CODE + 1) > LONGEST_FORMAT_CODE)
        return style;
    for (const char *c = code; *c && *c != ';';)
        c += read_format_element(&style, c, c > code && strchr("0#?,", c[-1]));
    size_t size = strlen(style.unit);
    const char *unit = opam_trim(style.unit, &size);
    memmove(style.unit, unit, size);
    style.unit[size] = '\0';
    return style;
}

/* As much of the codes that every workbook has (ECMA-376, 18.8.30) as matters here. */
static const char *built_in_code(size_t id)
{
    if (id == 9 || id == 10)
        return "0%";
    return (id >= 14 && id <= 22) || (id >= 45 && id <= 47) ? "d" : "0";
}

void styles_read(struct number_styles *styles, const struct node *sheet, struct import *import)
{
    size_t count = 0;
    FOR_EACH_CHILD(style, node_child(sheet, "cellXfs"), "xf")
        count++;
    styles->styles = ARENA_NEW(&import->arena, struct number_style, count + 1);
    if (!styles->styles)
        return;
    struct node_index formats = {0};
    FOR_EACH_CHILD(format, node_child(sheet, "numFmts"), "numFmt")
        index_add(&formats, "", node_text(format, "numFmtId"), format);
    FOR_EACH_CHILD(style, node_child(sheet, "cellXfs"), "xf") {
        const char *id = node_text(style, "numFmtId");
        const struct node *code = node_child(index_find(&formats, "", id), "formatCode");
        styles->styles[styles->count++] =
            style_of_code(code && code->text ? code->text : built_in_code(sheet_count(id, 0)));
    }
    index_free(&formats);
}

/* A date or a time of day is a count of days, which must not pass for a number. */
static void gather_date(struct workbook *workbook, double days, bool counts_from_1904)
{
    enum { DAYS_1900_TO_1970 = 25569, DAYS_1904_TO_1970 = 24107, LAST_DAY = 2958465 };
    const double since_1970 = days - (counts_from_1904 ? DAYS_1904_TO_1970 : DAYS_1900_TO_1970);
    const time_t seconds = days >= 0 && days <= LAST_DAY ? (time_t)llround(since_1970 * 86400) : 0;
    struct tm date;
    char text[32];
    const size_t size = strftime(text, sizeof text, "%Y-%m-%d %H:%M:%S", gmtime_r(&seconds, &date));
    const size_t day_size = strlen("1970-01-01");
    if (days < 1)
        gather(workbook->import, text + day_size + 1);
    else
        gather_bytes(workbook->import, text, days == floor(days) ? day_size : size);
}

void gather_styled_number(struct workbook *workbook, const struct number_styles *styles,
                          size_t style, double value)
{
    const struct number_style *shown = style < styles->count ? &styles->styles[style] : NULL;
    if (!shown)
        gather_number(workbook, value, "");
    else if (shown->is_date)
        gather_date(workbook, value, styles->counts_from_1904);
    else
        gather_number(workbook, value * shown->factor, shown->unit);
}
