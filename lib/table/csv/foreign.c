#include "table/csv/foreign.h"

#include <string.h>

#include "base/text.h"

enum { RECOGNITION_WINDOW = 1 << 16 };

struct unread {
    const char *next, *end;
};

/* Passes `word`, which is in lower case, if the text goes on with it in any case. */
static bool pass_word(struct unread *text, const char *word)
{
    const char *next = text->next;
    for (; *word; word++, next++)
        if (next == text->end || lower_case(*next) != *word)
            return false;
    text->next = next;
    return true;
}

static bool pass_any(struct unread *text, const char *characters)
{
    const char *start = text->next;
    while (text->next < text->end && *text->next && strchr(characters, lower_case(*text->next)))
        text->next++;
    return text->next > start;
}

static void pass_comments(struct unread *text, const char *mark)
{
    for (pass_any(text, " \t\r\n"); pass_word(text, mark); pass_any(text, " \t\r\n"))
        while (text->next < text->end && *text->next != '\n' && *text->next != '\r')
            text->next++;
}

static bool mentions(struct unread text, const char *word)
{
    for (; text.next < text.end; text.next++)
        if (pass_word(&text, word))
            return true;
    return false;
}

/* Such as "Model ( Model_Name =>". */
static bool is_mast(struct unread text)
{
    static const char *const follows[] = {"(", "=>"};
    for (size_t i = 0; i < COUNT_OF(follows); i++) {
        pass_comments(&text, "--");
        if (!pass_any(&text, "abcdefghijklmnopqrstuvwxyz_"))
            return false;
        pass_comments(&text, "--");
        if (!pass_word(&text, follows[i]))
            return false;
    }
    return true;
}

static bool is_dbc(struct unread text)
{
    pass_comments(&text, "//");
    if (pass_word(&text, "version"))
        return pass_any(&text, " \t") && pass_word(&text, "\"");
    if (pass_word(&text, "bo_ "))
        return pass_any(&text, "0123456789");
    if (pass_word(&text, "cm_ "))
        return pass_word(&text, "\"");
    if (!pass_word(&text, "ns_") && !pass_word(&text, "bs_") && !pass_word(&text, "bu_"))
        return false;
    pass_any(&text, " \t");
    return pass_word(&text, ":");
}

struct signature opam_recognise_format(const char *bytes, size_t size)
{
    struct unread text = {bytes, bytes + min_size(size, RECOGNITION_WINDOW)};
    if (size >= 4 && memcmp(bytes, "PK\3\4", 4) == 0)
        return (struct signature){"xlsx", "a workbook"}; /* its reader also takes .ods */
    pass_word(&text, "\xef\xbb\xbf");
    pass_any(&text, " \t\r\n");
    const bool is_xml = text.next < text.end && *text.next == '<';
    if (is_xml &&
        (mentions(text, "app4mc.eclipse.org/amalthea") || mentions(text, "amalthea.itea2.org")))
        return (struct signature){"amalthea", "an Amalthea model"};
    if (is_xml && mentions(text, "<simulation"))
        return (struct signature){"simso", "a SimSo file"};
    if (is_mast(text))
        return (struct signature){"mast", "a MAST model"};
    return is_dbc(text) ? (struct signature){"dbc", "a CAN database"} : (struct signature){"csv"};
}

bool opam_refuse_foreign(const char *bytes, size_t size, struct error *error)
{
    const char *description = opam_recognise_format(bytes, size).description;
    if (description)
        return FAIL(error, "this is %s, not CSV; pipe it in from \"opam-convert FILE\"",
                    description);
    struct unread text = {bytes, bytes + size};
    pass_word(&text, "\xef\xbb\xbf");
    return !pass_word(&text, "<?xml ") ||
           FAIL(error, "this is XML, but neither an Amalthea model nor a SimSo file; save the "
                       "tasks as CSV, .xlsx or .ods");
}
