/* Text helpers, and the messages that are made with them. */
#include <string.h>

#include "base/error.h"
#include "base/text.h"
#include "support/suite.h"

START_TEST(utf8_is_checked_strictly)
{
    ck_assert_uint_eq(opam_utf8_length("a"), 1);
    ck_assert_uint_eq(opam_utf8_length("\u00b5"), 2);
    ck_assert_uint_eq(opam_utf8_length("\u20ac"), 3);
    ck_assert_uint_eq(opam_utf8_length("\U0010ffff"), 4);
    static const char *const invalid[] = {
        "\x80", "\xc2", "\xc0\x80", "\xe0\x80\x80", "\xed\xa0\x80", "\xf4\x90\x80\x80", "\xff"};
    for (size_t i = 0; i < COUNT_OF(invalid); i++)
        ck_assert_uint_eq(opam_utf8_length(invalid[i]), 0);
}
END_TEST

START_TEST(trimming_keeps_whole_characters)
{
    const char *text = "\u00a0\t a \u00e0\u200b ";
    size_t size = strlen(text);
    ck_assert_ptr_eq(opam_trim(text, &size), strchr(text, 'a'));
    ck_assert_uint_eq(size, strlen("a \u00e0"));
    size = 2;
    (void)opam_trim("  x", &size);
    ck_assert_uint_eq(size, 0);
}
END_TEST

START_TEST(choices_are_found_and_listed)
{
    static const char *const choices[] = {"none", "inherit", "ceiling", NULL};
    ck_assert_uint_eq(opam_find_choice("INHERIT", choices), 1);
    ck_assert_uint_eq(opam_find_choice("no", choices), NOT_FOUND);
    const struct phrase list = opam_list_choices(choices);
    ck_assert_str_eq(list.text, "none, inherit or ceiling");
}
END_TEST

START_TEST(a_swap_is_one_edit)
{
    ck_assert_uint_eq(opam_edit_distance("wcet", "wcte"), 1);
    ck_assert_uint_eq(opam_edit_distance("kitten", "sitting"), 3);
    ck_assert_uint_eq(opam_edit_distance("", "abc"), 3);
    ck_assert_uint_eq(opam_edit_distance("a", "a word of more than thirty-two letters"), SIZE_MAX);
}
END_TEST

static void keep(void *copy, const char *message)
{
    opam_error_set(copy, "%s", message);
}

START_TEST(a_message_is_one_clean_line)
{
    struct error error;
    ck_assert(!FAIL(&error, "%s", "a\nb\033c\xff"));
    opam_error_prefix(&error, "line %d: ", 7);
    opam_error_append(&error, "%.1s", "\u00b5");
    ck_assert_str_eq(error.message, "line 7: a b c??");

    opam_warn(NULL, "dropped");
    opam_warn(&(struct warnings){keep, &error}, "%1022s\u20ac", "");
    ck_assert_str_eq(error.message + 1021, " ?");
}
END_TEST

SUITE("text", utf8_is_checked_strictly, trimming_keeps_whole_characters,
      choices_are_found_and_listed, a_swap_is_one_edit, a_message_is_one_clean_line)
