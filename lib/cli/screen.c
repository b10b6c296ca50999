#include "cli/screen.h"

#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "base/decimal.h"
#include "base/text.h"

size_t screen_width(FILE *file, size_t otherwise)
{
    if (!isatty(fileno(file)))
        return otherwise;
    const char *variable = getenv("COLUMNS");
    int64_t columns = 0;
    struct winsize size = {0};
    if (!variable || !opam_integer_parse(variable, '.', &columns) || columns <= 0)
        columns = ioctl(fileno(file), TIOCGWINSZ, &size) == 0 ? size.ws_col : 0;
    return columns > 0 ? max_size((size_t)columns, LEAST_SCREEN_WIDTH) : otherwise;
}

/* The bytes that go on a line of `room` columns. A word that is longer than that is split. */
static size_t line_size(const char *text, size_t room)
{
    const size_t fitting = opam_bytes_that_fit(text, max_size(room, 2));
    for (size_t size = fitting; size > 0; size--)
        if (text[size] == '\0' || text[size] == ' ' || text[size - 1] == ';')
            return size;
    return fitting;
}

bool screen_print(FILE *file, struct paragraph shape, const char *text)
{
    for (size_t line = 1, column = shape.start;; line++, column = shape.indent) {
        const size_t room = shape.width - min_size(column, shape.width);
        size_t size = line_size(text, room);
        const bool cut = text[size] && line == shape.most_lines;
        if (cut)
            size = line_size(text, room - min_size(strlen("..."), room));
        (void)fprintf(file, "%*s%.*s%s\n", (int)(line > 1 ? column : 0), "", (int)size, text,
                      cut ? "..." : "");
        text += size + strspn(text + size, " ");
        if (cut || !*text)
            return !cut;
    }
}
