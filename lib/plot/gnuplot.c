/* Runs gnuplot. Its three streams are nameless files, so no pipe can fill up or break. */
#include "plot/render.h"

#include <errno.h>
#include <signal.h>
#include <spawn.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

#include "base/text.h"

extern char **environ;

enum { SCRIPT, PICTURE, ERRORS, STREAM_COUNT };

/* Returns an errno value. */
static int run(char *const *arguments, FILE *const *streams, int *status)
{
    /* If SIGCHLD was inherited as ignored, waitpid() would learn nothing. */
    (void)signal(SIGCHLD, SIG_DFL);

    posix_spawn_file_actions_t actions;
    int cause = posix_spawn_file_actions_init(&actions);
    if (cause != 0)
        return cause;
    for (int i = 0; i < STREAM_COUNT && cause == 0; i++)
        cause = posix_spawn_file_actions_adddup2(&actions, fileno(streams[i]), i);
    pid_t child = 0;
    if (cause == 0)
        cause = posix_spawnp(&child, arguments[0], &actions, NULL, arguments, environ);
    posix_spawn_file_actions_destroy(&actions);
    return cause == 0 && waitpid(child, status, 0) < 0 ? errno : cause;
}

/* Beyond the Latin letters, which every font has. */
static bool is_rare(const char *text)
{
    return opam_next_character(&text) >= 0x180;
}

/* Asks fontconfig for a font that has all of the text's rare characters. */
static bool lacks_font(const char *text, FILE *const *streams)
{
    char pattern[4096] = ":charset=";
    size_t size = strlen(pattern);
    const size_t empty = size;
    for (; *text && size + 8 < sizeof pattern; text += opam_utf8_length(text))
        if (is_rare(text))
            size += (size_t)snprintf(pattern + size, 8, "%x ",
                                     opam_next_character(&(const char *){text}));
    int status = 0;
    return size > empty &&
           run((char *[]){(char[]){"fc-list"}, (char[]){"--quiet"}, pattern, NULL}, streams,
               &status) == 0 &&
           status != 0;
}

/* gnuplot draws the box for a missing glyph all over a PNG or PDF, so such characters are replaced
 * by U+FFFD. Returns whether any did. */
static bool replace_missing_glyphs(struct canvas *canvas, FILE *const *streams)
{
    bool replaced = false;
    for (struct layer *layer = canvas->layers; layer < canvas->layers + canvas->count; layer++) {
        for (size_t i = 0; pen_writes(layer->pen) && i < layer->count; i++) {
            const char **text = &layer->strokes[i].text;
            if (!lacks_font(*text, streams))
                continue;
            const char *shown = "";
            for (const char *c = *text; *c; c += opam_utf8_length(c))
                shown = is_rare(c)
                            ? canvas_format(canvas, "%s\ufffd", shown)
                            : canvas_format(canvas, "%s%.*s", shown, (int)opam_utf8_length(c), c);
            *text = shown;
            replaced = true;
        }
    }
    return replaced;
}

/* gnuplot quotes the command first, and gives the cause last. */
static bool explain(int status, FILE *errors, struct error *error)
{
    if (WIFSIGNALED(status))
        return FAIL(error, "gnuplot was ended by signal %d", WTERMSIG(status));
    opam_error_set(error, "gnuplot failed with status %d", WEXITSTATUS(status));
    char line[512];
    rewind(errors);
    while (fgets(line, sizeof line, errors)) {
        const char *text = line + strspn(line, " \t\r\n");
        if (*text)
            opam_error_set(error, "gnuplot failed: %.*s", (int)strcspn(text, "\r\n"), text);
    }
    return false;
}

static bool run_gnuplot(FILE *const *streams, struct error *error)
{
    /* gnuplot runs this variable's value as part of a command. */
    unsetenv("GNUTERM");
    int status = 0;
    const int cause = run((char *[]){(char[]){"gnuplot"}, (char[]){"--default-settings"}, NULL},
                          streams, &status);
    if (cause == ENOENT)
        return FAIL(error, "gnuplot is missing: install gnuplot (gnuplot-nox on Debian and "
                           "Ubuntu), or use --format text");
    if (cause != 0)
        return FAIL(error, "cannot run gnuplot: %s", strerror(cause));
    return status == 0 || explain(status, streams[ERRORS], error);
}

/* gnuplot reports success even when it could not write, so look for the format's end marker. */
static bool is_complete(FILE *picture, enum medium format)
{
    static const char *const endings[] = {
        [FORMAT_SVG] = "</svg>", [FORMAT_PNG] = "IEND", [FORMAT_PDF] = "%%EOF"};
    char tail[16];
    if (fseek(picture, -(long)sizeof tail, SEEK_END) != 0 ||
        fread(tail, sizeof tail, 1, picture) != 1)
        return false;
    const size_t size = strlen(endings[format]);
    for (size_t i = 0; i + size <= sizeof tail; i++)
        if (memcmp(tail + i, endings[format], size) == 0)
            return true;
    return false;
}

static bool scratch_failed(struct error *error)
{
    return FAIL(error, "cannot use a temporary file for gnuplot: %s", strerror(errno));
}

static bool render(const struct canvas *canvas, enum medium format, FILE *const *streams,
                   FILE *file, struct error *error)
{
    gnuplot_write_script(canvas, format, streams[SCRIPT]);
    if (fflush(streams[SCRIPT]) != 0 || ferror(streams[SCRIPT]))
        return scratch_failed(error);
    rewind(streams[SCRIPT]);
    if (!run_gnuplot(streams, error))
        return false;
    if (!is_complete(streams[PICTURE], format))
        return FAIL(error, "gnuplot failed: it left the picture unfinished");
    rewind(streams[PICTURE]);
    char block[BUFSIZ];
    for (size_t size; (size = fread(block, 1, sizeof block, streams[PICTURE])) > 0;)
        (void)fwrite(block, 1, size, file);
    return !ferror(streams[PICTURE]) || scratch_failed(error);
}

bool gnuplot_render(struct canvas *canvas, enum medium format, FILE *file,
                    const struct warnings *warnings, struct error *error)
{
    FILE *streams[STREAM_COUNT] = {NULL};
    size_t opened = 0;
    while (opened < STREAM_COUNT && (streams[opened] = tmpfile()))
        opened++;
    if (opened == STREAM_COUNT && format != FORMAT_SVG && replace_missing_glyphs(canvas, streams))
        opam_warn(warnings, "no font has the characters of some names; install one, or draw SVG");
    const bool ok = opened == STREAM_COUNT ? render(canvas, format, streams, file, error)
                                           : scratch_failed(error);
    while (opened > 0)
        (void)fclose(streams[--opened]);
    return ok;
}
