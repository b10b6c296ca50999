/* However a table was saved or typed, it gives the clean file's result or names its fault. */
#include <iconv.h>
#include <stdlib.h>
#include <string.h>

#include "support/table_case.h"

#define HEADER "task,wcet,period,deadline\n"
#define ROWS "\u00e9,1.5,30,\nb,2,1200,40\n"
#define CLEAN "subject,task,wcet,period,deadline,priority\nt,\u00e9,1.5,30,,2\nt,b,2,1200,40,1\n"

static void expect_clean(const char *table, size_t size)
{
    struct retelling retelling = {0};
    EXPECT(retell(&retelling, table, size), "%.300s\n%s", table, retelling.error.message);
    EXPECT(strcmp(retelling.table, CLEAN) == 0 && !retelling.warnings.message[0], "%.300s\n%s%s",
           table, retelling.table, retelling.warnings.message);
    retelling_free(&retelling);
}

static void expect_clean_in(const char *encoding, char *text)
{
    size_t size = strlen(text);
    const size_t capacity = 2 * size + 2;
    size_t room = capacity;
    char *bytes = calloc(capacity, 1);
    char *end = bytes;
    iconv_t encoder = iconv_open(encoding, "UTF-8");
    ck_assert_uint_eq(iconv(encoder, &text, &size, &end, &room), 0);
    iconv_close(encoder);
    expect_clean(bytes, capacity - room);
    free(bytes);
}

static const char *const variants[] = {
    HEADER ROWS,
    "task,wcet,period,deadline\r\n\u00e9,1.5,30,\r\nb,2,1200,40\r\n",
    "task,wcet,period,deadline\r\u00e9,1.5,30,\rb,2,1200,40",
    "\ufeff\"task\",\"wcet\",\"period\",\"deadline\"\n\"\u00e9\",\"1.5\",\"30\",\"\"\nb,2,1200,"
    "40\n",
    "task;wcet;period;deadline\n\u00e9;1,5;30;\nb;2;1200;40\n",
    "task\twcet\tperiod\tdeadline\n\u00e9\t1,500\t30\t\nb\t2,0\t1200\t40\n",
    HEADER "\u00e9,\"1,5\",30,\nb,2,1200,40\n",
    "sep=;\ntask;wcet;period;deadline\n\u00e9;1.5;30\nb;2;1200;40\n",
    "\ufeff\"sep=,\"\n" HEADER ROWS,
    " TASK , WCET ,\u00a0Period\u00a0, \"Dead line\" \n \u00e9 ,\t1.5 MS, 30\u200b ,  "
    "\nb,2,1200,40\n",
    "Pump \"A\", rev. 3\nRevision,3\n\n\"never closed\n" HEADER ROWS,
    "Task,WCET,,\n" HEADER ROWS,
    "Task timing;;;\n;;;\n" HEADER ROWS,
    "# task,wcet\n# a,1,2,3\n" HEADER "# it's \"odd, really\n#\n" ROWS "  # end, at, long, last\n",
    HEADER "# name, execution time, period\n# changed in May, 2026\n\"# quoted, 1, 2\",,,\n" ROWS,
    "# task,wcet,period,deadline\n" ROWS,
    "\n\ntask,wcet,period,deadline,,\n,,,,,\n\u00e9,1.5,30,,,\n \nb,2,1200,40,,\n\n",
    HEADER "\u00e9,1.5,30,,\nb,2,1200,40,\n",
    HEADER "\u00e9,15e-1,30.0,-\nb,+2,1.2E+03,040\n",
    HEADER "\u00e9,1.5,30,N/A\nb,2,1200,40\n",
    HEADER "\u00e9,1.5,30,-1.0\nb,2,1200,40\n",
    HEADER "\u00e9,1.5,30,\u2013\n\ufeffTASK,WCET,PERIOD,DEADLINE\nb,2,1200,40\n",
    "task,wcet,period\n\u00e9,1.5,30\nsep=,\ndeadline_s,name,C_us,T_s\n0.04,b,2000,1.2\n",
    "```\n| task | wcet | period | deadline |\n|:--|--:|---|---|\n| \u00e9 | 1.5 | 30 | |\n| b | 2 "
    "| 1200 | 40 |\n```\n",
};

START_TEST(saved_and_typed_variants)
{
    for (size_t i = 0; i < COUNT_OF(variants); i++)
        expect_clean(variants[i], strlen(variants[i]));
}
END_TEST

START_TEST(encodings)
{
    static char text[] = "\ufeff" HEADER ROWS;
    char *unmarked = text + strlen("\ufeff");
    expect_clean_in("UTF-16LE", text);
    expect_clean_in("UTF-16BE", text);
    expect_clean_in("UTF-16LE", unmarked);
    expect_clean_in("UTF-16BE", unmarked);
    expect_clean_in("WINDOWS-1252", unmarked);
    EXPECT_TABLES(MODEL_HOLDS, {"task,wcet (\xb5s),period (\xb5s)\nGr\xf6\xdf\x65,1,10\n",
                                "Gr\u00f6\u00dfe periodic C=1 D=10"});
    EXPECT_TABLES(WARNED_WITH, {HEADER "\xed\xe0\xf1\xee\xf1,1,10,\n",
                                "t.csv:2: this text is read as Windows-1252; if names look wrong, "
                                "save the file as UTF-8"});
}
END_TEST

/* The padding moves a line end, and a character of two UTF-16 units, across the input's windows. */
START_TEST(long_input)
{
    enum { LINES = 30000 };
    for (int padding = 0; padding < 10; padding++) {
        char *text = NULL;
        size_t size = 0;
        FILE *file = open_memstream(&text, &size);
        (void)fprintf(file, HEADER "#%*s\n", padding, "");
        for (size_t line = 0; line < LINES; line++)
            (void)fputs("# \U0001f600 \r\n", file);
        (void)fputs(ROWS, file);
        ck_assert_int_eq(fflush(file), 0);
        if (padding < 3)
            expect_clean_in("UTF-16LE", text);
        (void)fputs("c,x\n", file);
        ck_assert_int_eq(fclose(file), 0);
        expect_table(REFUSED_WITH, text,
                     "t.csv:30005: wcet: \"x\" is not a time (try 3, 0.25 or 250us)");
        free(text);
    }
}
END_TEST

START_TEST(words_for_yes_and_no)
{
#define FLAGGED(word) "task,wcet,period,preemptive\na,1,10," word "\n"
    EXPECT_TABLES(MODEL_HOLDS, {FLAGGED("Yes"), "core=0\n"}, {FLAGGED("TRUE"), "core=0\n"},
                  {FLAGGED("1"), "core=0\n"}, {FLAGGED("no"), "nonpreemptive"},
                  {FLAGGED("False"), "nonpreemptive"}, {FLAGGED("0.0"), "nonpreemptive"});
}
END_TEST

START_TEST(a_full_row_that_starts_with_a_hash_is_data)
{
    EXPECT_TABLES(MODEL_HOLDS, {HEADER "#1,1,10,\n", "\n#1 periodic"},
                  {HEADER "# 1,1,10,5\n", "\n# 1 periodic"},
                  {"#,task,wcet,period\n1,a,1,10\n", "\na periodic"});
    EXPECT_TABLES(REFUSED_WITH, {HEADER "#1,1,10\n",
                                 "t.csv:2: this row starts with # but holds figures; as data it "
                                 "needs all 4 cells, and as a comment it should go in quotes"});
}
END_TEST

START_TEST(ambiguous_numbers)
{
#define POINT_ADVICE                                                                               \
    " is ambiguous: the point may mark thousands or decimals; drop it, or drop the last zeros"
    EXPECT_TABLES(
        REFUSED_WITH,
        {HEADER "a,1,\"1,200\"\n", "t.csv:2: period: \"1,200\" is ambiguous: the comma may mark "
                                   "thousands or decimals; drop it, or write a point"},
        {"task;wcet;period\na;0,5;1.234\n", "t.csv:2: period: \"1.234\"" POINT_ADVICE},
        {"task\twcet\tperiod\na\t130\t20.000\n", "t.csv:2: period: \"20.000\"" POINT_ADVICE},
        {HEADER "a,1,\"1,200.5\"\n",
         "t.csv:2: period: \"1,200.5\" is not a time; leave out thousands separators"},
        {HEADER "a,1,1 200\n",
         "t.csv:2: period: \"1 200\" is not a time; leave out thousands separators"},
        {HEADER "a,1,1,200,5\n", "t.csv:2: cell 5 (\"5\") has no title above it; name its column, "
                                 "or quote the cell before it that holds a ','"});
    EXPECT_TABLES(
        WARNED_WITH,
        {HEADER "a,1,1,200,\nb,1,10,\n",
         "t.csv:2: this row is longer than the header; check that no ',' has split a cell"});
    EXPECT_TABLES(MODEL_HOLDS, {"task;wcet;period\na;0.130;20.000\n", "C=13 D=2000 "},
                  {"task;wcet;period\na;1,125;20\nb;0,5;30\n", "C=1125 D=20000 "});
}
END_TEST

START_TEST(broken_tables)
{
    EXPECT_TABLES(
        REFUSED_WITH,
        {"a,1,10,\n" HEADER "z,1,10,\n",
         "t.csv:1: this row looks like data, but the header is below it, on line 2; move the "
         "header up, or start this line with #"},
        {HEADER "name,C,T,by\na,1,10,5\n", "t.csv:2: this header differs from the one on line 1; "
                                           "keep one, or name each table's file"},
        {"||task||wcet||period||\n|a|1|2|3|4|5|6|\n",
         "t.csv:2: the header has no column \"task\", nor \"wcet\""},
        {"subject," HEADER "s,a,1,10,5\ns,b,1,1", "t.csv:3: the input stops after 4 of this row's "
                                                  "5 cells; if it was not cut off, end the line"},
        {HEADER "\"a,1,10\nb,1,10\n", "t.csv:2: cell 1 opens a quote that is never closed"},
        {HEADER "a,\"1\"x,10\n", "t.csv:2: cell 2 has a quote out of place; put the whole cell in "
                                 "quotes, and double those within it"},
        {HEADER "\"a\nb\",1,10\nc,0,10\n", "t.csv:4: wcet: must be above 0"},
        {HEADER "\x81,1,10\n",
         "t.csv:2: the text is neither UTF-8 nor Windows-1252; save the file as UTF-8"},
        {"\xff\xfe\x41", "t.csv: broken UTF-16 text; save the file again as CSV"},
        {"PK\3\4 sheet",
         "t.csv: this is a workbook, not CSV; pipe it in from \"opam-convert FILE\""},
        {"\xd0\xcf\x11\xe0", "t.csv: this is an .xls workbook, or one with a password; save the "
                             "sheet as CSV or as a plain .xlsx"},
        {"\x1f\x8b\x08", "t.csv: this file is compressed; unpack it first, with gzip -dc"});
    EXPECT_TABLES(WARNED_WITH,
                  {HEADER "a,1,10,5\nb,1,1",
                   "t.csv:3: the input stops within this row; check that it is not cut off"},
                  {HEADER "a,1,10\nb,1,10", ""});

    static const char binary[] = HEADER "a,1,10\nb\0,1,10\n";
    struct retelling retelling = {0};
    ck_assert(!retell(&retelling, binary, sizeof binary - 1));
    ck_assert_str_eq(retelling.error.message, "t.csv:3: a zero byte, so this is not CSV text");
}
END_TEST

SUITE("dialects", saved_and_typed_variants, encodings, long_input, words_for_yes_and_no,
      a_full_row_that_starts_with_a_hash_is_data, ambiguous_numbers, broken_tables)
