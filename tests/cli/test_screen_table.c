/* Tables as a terminal shows them. */
#include <stdlib.h>
#include <string.h>

#include "base/random.h"
#include "base/text.h"
#include "cli/screen_table.h"
#include "support/suite.h"

struct screen_page {
    char *text;
    size_t size;
    struct screen_table table;
    struct writer writer;
};

static struct writer *open_screen(struct screen_page *page, size_t width)
{
    page->table = (struct screen_table){open_memstream(&page->text, &page->size), width};
    page->writer = (struct writer){page->table.file, screen_table_display(&page->table)};
    return &page->writer;
}

static void close_screen(struct screen_page *page)
{
    EXPECT(opam_writer_finish(&page->writer) == 0 && fclose(page->table.file) == 0, "a failure");
    screen_table_free(&page->table);
}

/* A cell that starts with ~ is a real, and one that reads as a number is exact. */
static void write_cell(struct writer *writer, const char *cell)
{
    struct decimal number;
    const char *end = opam_decimal_scan(cell, '.', &number);
    if (cell[0] == '~')
        opam_write_real(writer, strtod(cell + 1, NULL));
    else if (end && !*end)
        opam_write_decimal(writer, number.digits, number.exponent);
    else
        opam_write_text(writer, cell);
}

/* Each row ends with a slash, and a row that is only "!" is a flush. */
static void expect_screen(size_t width, const char *rows, const char *expected)
{
    struct screen_page page;
    struct writer *writer = open_screen(&page, width);
    for (size_t size; *rows; rows += size + 1) {
        char cell[256];
        size = strcspn(rows, ",/");
        (void)snprintf(cell, sizeof cell, "%.*s", (int)size, rows);
        if (strcmp(cell, "!") == 0) {
            opam_writer_flush(writer);
            continue;
        }
        write_cell(writer, cell);
        if (rows[size] == '/')
            opam_end_row(writer);
    }
    close_screen(&page);
    ck_assert_str_eq(page.text, expected);
    free(page.text);
}

START_TEST(a_table_that_fits_keeps_every_column)
{
    expect_screen(80,
                  "subject,task,wcet,start,note/s,\u00e9\033\xc2\x9bx,0.125,soon,/s,=\u4e2d,12,,/",
                  "subject  task    wcet  start  note\n"
                  "                 (ms)\n"
                  "s        \u00e9  x   0.125  soon\n"
                  "s        =\u4e2d   12\n");
    expect_screen(80, "task,wcet/!/", "task  wcet\n");
}
END_TEST

START_TEST(only_reals_are_rounded_and_never_so_as_to_mislead)
{
    expect_screen(80,
                  "fs,load,p,margin/"
                  "~-152.436909412,~1.0000412345,~7.02913e-20,0.123456789/"
                  "~-152.436779264,~0.9999912345,~123456.789,-1/"
                  "~-152.436779264,~12.345,~0.24205133729730513,0/",
                  "       fs      load               p        margin\n"
                  "                                             (ms)\n"
                  "-152.4369   1.00004       7.029e-20   0.123456789\n"
                  "-152.4368   0.99999  123457          -1\n"
                  "-152.4368  12.345         0.2421      0\n");
}
END_TEST

START_TEST(columns_give_way_as_the_width_shrinks)
{
    const char *rows = "subject,task,misses,mean_margin,max_response,tick/"
                       "s,a,0,1,2,0.5/s,b,0,3,4,0.5/";
    expect_screen(50, rows,
                  "task  misses  mean_margin  max_response  tick\n"
                  "                     (ms)          (ms)  (ms)\n"
                  "a          0            1             2   0.5\n"
                  "b          0            3             4   0.5\n"
                  "Not shown: subject (s). --csv shows all.\n");
    expect_screen(30, rows,
                  "                mean       max\n"
                  "task  misses  margin  response\n"
                  "                (ms)      (ms)\n"
                  "a          0       1         2\n"
                  "b          0       3         4\n"
                  "Not shown: subject (s), tick\n"
                  "(0.5 ms). --csv shows all.\n");
    expect_screen(24, rows,
                  "                   max\n"
                  "task  misses  response\n"
                  "                  (ms)\n"
                  "a          0         2\n"
                  "b          0         4\n"
                  "Not shown: subject (s),\n"
                  "mean_margin, tick (0.5\n"
                  "ms). --csv shows all.\n");
}
END_TEST

START_TEST(long_text_moves_below_its_row_or_is_cut)
{
    expect_screen(36,
                  "task,note,arrivals/"
                  "a,the bound is only sufficient: several cores share one queue,/"
                  "the_longest_name_that_anyone_ever_gave_1,,10;20;30;40;50;60;70;80/",
                  "task\n"
                  "a\n"
                  "  note: the bound is only\n"
                  "    sufficient: several cores share\n"
                  "    one queue\n"
                  "the_longest_name_...yone_ever_gave_1\n"
                  "  arrivals (ms): 10;20;30;40;50;...\n"
                  "Long cells are cut. --csv shows all.\n");
}
END_TEST

START_TEST(rows_after_a_flush_get_titles_again)
{
    expect_screen(80, "task,jobs/!/a,1/!/!/longer,!/2/",
                  "task  jobs\na        1\n\ntask    jobs\nlonger     2\n");
}
END_TEST

static void write_random_cell(struct writer *writer, struct random *random, uint64_t kind)
{
    static const char *const pieces[] = {"a",      "word ",  "x_y", ";",
                                         "\u00e9", "\u4e2d", "\n",  "\xff"};
    char text[512] = "";
    size_t size = 0;
    for (uint64_t count = random_below(random, 1 + kind * kind * 4); count > 0; count--)
        size += (size_t)snprintf(text + size, sizeof text - size, "%s",
                                 pieces[random_below(random, COUNT_OF(pieces))]);
    if (kind == 0 || (kind == 3 && size == 0))
        opam_write_decimal(writer, random_between(random, -99999, 99999),
                           (int)random_between(random, -9, 3));
    else if (kind == 1)
        opam_write_real(writer, 1 / (random_unit(random) - 0.5));
    else
        opam_write_text(writer, text);
}

static void write_random_table(struct writer *writer, struct random *random)
{
    static const char *const titles[] = {"subject", "task", "fs",     "min_margin", "note",
                                         "order",   "tick", "delays", "deadline"};
    uint64_t kinds[30];
    const uint64_t columns = 1 + random_below(random, COUNT_OF(kinds));
    for (size_t i = 0; i < columns; i++) {
        kinds[i] = random_below(random, 5);
        if (random_below(random, 3) == 0)
            write_random_cell(writer, random, 4);
        else
            opam_write_text(writer, titles[random_below(random, COUNT_OF(titles))]);
    }
    opam_end_row(writer);
    for (uint64_t rows = random_below(random, 5); rows > 0; rows--) {
        for (size_t i = 0; i < columns; i++)
            write_random_cell(writer, random, kinds[i]);
        opam_end_row(writer);
    }
}

START_TEST(no_line_is_wider_than_the_terminal_or_holds_a_control)
{
    struct random random = random_seeded(1, STREAM_TASKS, 0);
    for (int i = 0; i < 1000; i++) {
        struct screen_page page;
        const size_t width = 20 + random_below(&random, 140);
        write_random_table(open_screen(&page, width), &random);
        close_screen(&page);
        for (const char *line = page.text; *line; line += strcspn(line, "\n") + 1)
            EXPECT(opam_text_columns(line, strcspn(line, "\n")) <= width, "%zu: %.300s", width,
                   line);
        for (const char *c = page.text; *c; c += opam_utf8_length(c))
            EXPECT(opam_utf8_length(c) > 0 && (*c == '\n' || !is_control(*c)), "table %d", i);
        free(page.text);
    }
}
END_TEST

SUITE("screen_table", a_table_that_fits_keeps_every_column,
      only_reals_are_rounded_and_never_so_as_to_mislead, columns_give_way_as_the_width_shrinks,
      long_text_moves_below_its_row_or_is_cut, rows_after_a_flush_get_titles_again,
      no_line_is_wider_than_the_terminal_or_holds_a_control)
