#include "cli/options.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "cli/screen.h"

static bool set_integer(const struct option *option, const char *text, struct error *error)
{
    int64_t value = 0;
    if (!opam_integer_parse(text, '.', &value) || (double)value < option->least ||
        (double)value > option->most)
        return FAIL(error, "\"%.60s\" is not a whole number within the limits of %.0f to %.0f",
                    text, option->least, option->most);
    *(int64_t *)option->target = value;
    return true;
}

static bool set_real(const struct option *option, const char *text, struct error *error)
{
    char *end = NULL;
    double value = strtod(text, &end);
    if (end != text && *end == '/')
        value /= strtod(end + 1, &end);
    if (end == text || *end || !isfinite(value) ||
        !(value >= option->least && value <= option->most))
        return FAIL(error, "\"%.60s\" is not a number from %g to %g", text, option->least,
                    option->most);
    *(double *)option->target = value;
    return true;
}

static bool set_time(const struct option *option, const char *text, struct error *error)
{
    struct decimal *time = option->target;
    int unit = NO_UNIT;
    if (!opam_time_parse(text, '.', time, &unit) || time->digits < 0)
        return FAIL(error, "\"%.60s\" is not a time (try 3, 0.25 or 250us)", text);
    return time->digits > 0 || option->least == 0 || FAIL(error, "must be above 0");
}

static bool set_choice(const struct option *option, const char *text, struct error *error)
{
    *(size_t *)option->target = opam_find_choice(text, option->choices);
    return *(size_t *)option->target != NOT_FOUND ||
           FAIL(error, "\"%.60s\" is not %s", text, opam_list_choices(option->choices).text);
}

bool option_set(const struct option *option, const char *text, struct error *error)
{
    if (option->given)
        *option->given = true;
    switch (option->kind) {
    case OPTION_FLAG:
        *(bool *)option->target = true;
        return true;
    case OPTION_TEXT:
        *(const char **)option->target = text;
        return text[0] || FAIL(error, "is empty");
    case OPTION_INTEGER:
        return set_integer(option, text, error);
    case OPTION_REAL:
        return set_real(option, text, error);
    case OPTION_TIME:
        return set_time(option, text, error);
    case OPTION_CHOICE:
        return set_choice(option, text, error);
    default:
        return option->parse(text, option->target, error);
    }
}

static bool resembles(const char *typed, const char *name)
{
    const size_t length = strlen(typed);
    return length > 2 && (strncmp(typed, name, length) == 0 ||
                          opam_edit_distance(typed, name) <= (length > 5 ? 2U : 1U));
}

/* Names are never abbreviated, so that a new option cannot break an old script. */
static const struct option *find_option(const struct option *const *tables, const char *word,
                                        struct error *error)
{
    char name[64];
    (void)snprintf(name, sizeof name, "%.*s", (int)min_size(strcspn(word, "="), sizeof name), word);
    const struct option *nearest = NULL;
    for (; *tables; tables++) {
        for (const struct option *option = *tables; option->name; option++) {
            if (word[1] == '-' ? strcmp(name + 2, option->name) == 0 : word[1] == option->letter)
                return option;
            if (!nearest && resembles(name + strspn(name, "-"), option->name))
                nearest = option;
        }
    }
    opam_error_set(error, "unknown option %s; try --%s", name, nearest ? nearest->name : "help");
    return NULL;
}

void append_shell_word(struct phrase *line, const char *word)
{
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+.,:/@%";
    const char *quote = word[0] && word[strspn(word, plain)] == '\0' ? "" : "'";
    opam_phrase_append(line, "%s", quote);
    for (size_t size = 0; *word; word += size + (word[size] == '\'')) {
        size = strcspn(word, "'");
        opam_phrase_append(line, "%.*s%s", (int)min_size(size, sizeof line->text), word,
                           word[size] ? "'\\''" : "");
    }
    opam_phrase_append(line, "%s", quote);
}

/* Moves `*next` past a value that is a word of its own. */
static bool parse_option(const struct option *const *tables, char ***next, struct error *error)
{
    const char *word = **next;
    const struct option *option = find_option(tables, word, error);
    if (!option)
        return false;
    const char *equals = strchr(word, '=');
    const char *value = word[1] == '-' ? (equals ? equals + 1 : NULL) : (word[2] ? word + 2 : NULL);
    if (option->kind == OPTION_FLAG && value)
        return FAIL(error, "--%s takes no value", option->name);
    if (option->kind != OPTION_FLAG && !value) {
        value = *++*next;
        if (!value)
            return FAIL(error, "--%s needs a value: %s", option->name, option->value);
    }
    if (option->echo)
        opam_phrase_append(option->echo, " --%s%s", option->name, value ? " " : "");
    if (option->echo && value)
        append_shell_word(option->echo, value);
    if (option_set(option, value ? value : "", error))
        return true;
    opam_error_prefix(error, "--%s: ", option->name);
    return false;
}

bool options_parse(const struct option *const *tables, char **words, size_t *operands,
                   struct error *error)
{
    bool only_operands = false;
    *operands = 0;
    for (char **next = words; *next; next++) {
        if (only_operands || (*next)[0] != '-' || (*next)[1] == '\0')
            words[(*operands)++] = *next;
        else if (strcmp(*next, "--") == 0)
            only_operands = true;
        else if (!parse_option(tables, &next, error))
            return false;
    }
    return true;
}

void options_print_help(FILE *file, const struct option *table)
{
    for (const struct option *option = table; option->name; option++) {
        if (!option->help)
            continue;
        char left[64];
        (void)snprintf(left, sizeof left, "%s --%s %s",
                       option->letter ? (char[]){'-', option->letter, ',', '\0'} : "   ",
                       option->name, option->value ? option->value : "");
        const size_t start = (size_t)max_i64(fprintf(file, "  %-25s ", left), 0);
        screen_print(file, (struct paragraph){screen_width(file, USUAL_SCREEN_WIDTH), start, start},
                     option->help);
    }
}
