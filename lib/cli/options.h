/* Command lines, from one table that also gives --help. */
#ifndef OPAM_CLI_OPTIONS_H
#define OPAM_CLI_OPTIONS_H

#include <stdio.h>

#include "base/decimal.h"
#include "base/error.h"

/* Each kind says what `target` points to. */
enum option_kind {
    OPTION_FLAG,    /* bool */
    OPTION_TEXT,    /* const char * */
    OPTION_INTEGER, /* int64_t, from `least` to `most` */
    OPTION_REAL,    /* double, from `least` to `most`; 1/8 is accepted too */
    OPTION_TIME,    /* struct decimal, in ms; above 0 if `least` is */
    OPTION_CHOICE,  /* size_t, an index into `choices` */
    OPTION_CUSTOM   /* whatever `parse` fills */
};

/* A table of options ends with a null name. */
struct option {
    const char *name; /* without its dashes */
    enum option_kind kind;
    void *target;
    const char *value; /* its name in --help */
    const char *help;  /* null leaves it out of --help */
    char letter;
    double least, most;
    const char *const *choices;
    bool (*parse)(const char *text, void *target, struct error *error);
    bool *given;         /* set when the option appears; may be null */
    struct phrase *echo; /* gains a space and the option, as words for a shell; may be null */
};

/* Sets the targets, and moves the other words to the front of `words`, counting them in
 * `*operands`. `tables` ends with a null pointer. */
bool options_parse(const struct option *const *tables, char **words, size_t *operands,
                   struct error *error);
void options_print_help(FILE *file, const struct option *table);
/* For a `parse` function that falls back on an ordinary kind. */
bool option_set(const struct option *option, const char *text, struct error *error);
/* In quotes, if a shell would need them. */
void append_shell_word(struct phrase *line, const char *word);

#endif
