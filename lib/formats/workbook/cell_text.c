/* What a workbook's cell shows: number formats, and runs of text. */
#include <math.h>
#include <stdlib.h>
#include <time.h>

#include "base/text.h"
#include "formats/workbook/workbook.h"

bool meets_condition(const char *condition, double value)
{
    const size_t size = strspn(condition, "<>=!");
    const double limit = strtod(condition + size, NULL);
    const char relation = (char)(value < limit ? '<' : value > limit ? '>' : '=');
    return (memchr(condition, relation, size) != NULL) != (*condition == '!');
}

void take_unit(struct number_format *format, const char *text, size_t size, bool follows)
{
    char unit[sizeof format->unit] = "";
    int exponent = 0;
    text = opam_trim(text, &size);
    if (size < sizeof unit)
        memcpy(unit, text, size);
    if (follows ? unit[0] && !strchr(".,)", unit[0])
                : opam_unit_parse(unit, &exponent) || strstr(unit, "Hz"))
        memcpy(format->unit, unit, sizeof unit);
}

/* One section of a format code, while it is read. */
struct code_section {
    struct number_format format;
    struct phrase literal; /* since the last digit */
    bool has_digits, applies;
};

/* Such as [Red], [<1000], [$us-409] or [ss]. */
static void read_bracket(struct code_section *section, const char *text, size_t size, double value)
{
    if (*text == '$')
        opam_phrase_append(&section->literal, "%.*s", (int)strcspn(text + 1, "-]"), text + 1);
    else if (*text && strchr("<>=", *text))
        section->applies = meets_condition(text, value);
    else if (strspn(text, "hmsHMS") == size)
        section->format.flaw = FLAW_ELAPSED_TIME;
}

static void read_digit(struct code_section *section)
{
    const char *literal = section->literal.text;
    if (!section->has_digits)
        take_unit(&section->format, literal, strlen(literal), false);
    else if (literal[strspn(literal, " '")])
        section->format.flaw = FLAW_SPLIT_DIGITS;
    section->has_digits = true;
    section->literal.text[0] = '\0';
}

/* Reads one element of a format code, such as 0 or "ms" or [Red], and returns its length. */
static size_t read_element(struct code_section *section, const char *code, double value)
{
    if (*code == '"' || *code == '[') {
        const size_t size = strcspn(code + 1, *code == '"' ? "\"" : "]");
        if (*code == '"')
            opam_phrase_append(&section->literal, "%.*s", (int)size, code + 1);
        else
            read_bracket(section, code + 1, size, value);
        return 1 + size + (code[1 + size] != '\0');
    }
    const bool is_escaped = strchr("\\_*", *code) && code[1];
    const size_t size = max_size(opam_utf8_length(code + is_escaped), 1);
    const bool is_general = strncmp(code, "General", strlen("General")) == 0;
    if (*code == '\\' || *code == '%' || (unsigned char)*code >= 0x80)
        opam_phrase_append(&section->literal, "%.*s", (int)size, code + is_escaped);
    else if (is_general || strchr("0#?", *code))
        read_digit(section);
    else if (strchr("ymdhs", lower_case(*code)))
        section->format.is_date = true;
    else if (*code == ',' && section->has_digits && (!code[1] || !strchr("0#?", code[1])))
        section->format.factor /= 1000;
    section->format.factor *= *code == '%' ? 100 : 1;
    return is_general ? strlen("General") : is_escaped + size;
}

/* The first section counts that has no condition, or one that the value meets. */
struct number_format format_of_code(const char *code, double value)
{
    struct code_section section;
    do {
        section = (struct code_section){{.factor = 1}, .applies = true};
        while (*code && *code != ';')
            code += read_element(&section, code, value);
        code += *code == ';';
    } while (!section.applies);
    take_unit(&section.format, section.literal.text, strlen(section.literal.text), true);
    return section.format;
}

void gather_number(struct import *import, double value, const struct number_format *format)
{
    char digits[DECIMAL_TEXT_SIZE];
    (void)snprintf(digits, sizeof digits, "%.15g", value * format->factor);
    gather(import, digits);
    gather(import, format->unit[0] && format->unit[0] != '%' ? " " : "");
    gather(import, format->unit);
}

/* A date or a time of day is a count of days, which must not pass for a number. */
void gather_date(struct import *import, double days, bool counts_from_1904)
{
    enum { DAYS_1900_TO_1970 = 25569, DAYS_1904_TO_1970 = 24107, LAST_DAY = 2958465 };
    const double since_1970 = days - (counts_from_1904 ? DAYS_1904_TO_1970 : DAYS_1900_TO_1970);
    const time_t seconds = days >= 0 && days <= LAST_DAY ? (time_t)llround(since_1970 * 86400) : 0;
    struct tm date;
    char text[32];
    const size_t size = strftime(text, sizeof text, "%Y-%m-%d %H:%M:%S", gmtime_r(&seconds, &date));
    const size_t day_size = strlen("1970-01-01");
    if (days < 1)
        gather(import, text + day_size + 1);
    else
        gather_bytes(import, text, days == floor(days) ? day_size : size);
}

enum flaw flaw_of_run(const struct import *import, bool is_struck, bool is_shifted)
{
    const size_t size = import->gathered_size;
    const bool follows_digit = size > 0 && is_digit(import->gathered[size - 1]);
    return is_struck                     ? FLAW_STRUCK_PART
           : is_shifted && follows_digit ? FLAW_RAISED_PART
                                         : FLAW_NONE;
}
