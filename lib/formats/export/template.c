/* Names as identifiers, and a line of the user's own for each thread. */
#include <inttypes.h>
#include <string.h>

#include "base/text.h"
#include "formats/export/export.h"

#define LETTERS "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
#define WORD_CHARACTERS LETTERS "0123456789_"

/* Other scripts are spelt by their code points, so that a name depends on no other task. */
static void spell_identifier(char *safe, const char *name)
{
    size_t used = 0;
    bool separates = false;
    for (size_t size = 0; *name && used + sizeof "_U10FFFF" <= SAFE_NAME_SIZE; name += size) {
        size = max_size(opam_utf8_length(name), 1);
        const bool is_plain = *name != '_' && strchr(WORD_CHARACTERS, *name);
        if (used > 0 && (size > 1 || (is_plain && separates)))
            safe[used++] = '_';
        if (size > 1)
            used += (size_t)snprintf(safe + used, SAFE_NAME_SIZE - used, "U%04" PRIX32,
                                     code_point(name, size));
        else if (is_plain)
            safe[used++] = *name;
        separates = !is_plain;
    }
    (void)snprintf(safe + used, SAFE_NAME_SIZE - used, "%s", used > 0 ? "" : "UNNAMED");
}

void spell_macro_name(char *safe, const char *name)
{
    spell_identifier(safe, name);
    for (char *c = safe; *c; c++)
        *c = (char)(*c >= 'a' && *c <= 'z' ? *c - 'a' + 'A' : *c);
}

enum placeholder { OWN_CASE, CAPITALS, PRIORITY, NO_PLACEHOLDER };
static const char *const placeholders[] = {"{name}", "{NAME}", "{priority}"};

static enum placeholder placeholder_at(const char *text)
{
    enum placeholder kind = OWN_CASE;
    while (kind < NO_PLACEHOLDER &&
           strncmp(text, placeholders[kind], strlen(placeholders[kind])) != 0)
        kind++;
    return kind;
}

/* Any other word in braces is likely a slip, unless it is a variable such as ${HOME}. */
bool check_template(const char *template, struct error *error)
{
    for (const char *c = strchr(template, '{'); c; c = strchr(c + 1, '{')) {
        const size_t size = strspn(c + 1, LETTERS "_");
        if (size > 0 && c[size + 1] == '}' && placeholder_at(c) == NO_PLACEHOLDER &&
            (c == template || c[-1] != '$'))
            return FAIL(error, "%.*s is not {name}, {NAME} or {priority}",
                        (int)min_size(size + 2, 60), c);
    }
    return true;
}

static void print_line(const struct export *export, const char *name, const char *macro,
                       int64_t priority)
{
    char own[SAFE_NAME_SIZE];
    spell_identifier(own, name);
    for (const char *c = export->template; *c;) {
        const enum placeholder kind = placeholder_at(c);
        const bool starts_word = c == export->template || !strchr(WORD_CHARACTERS, c[-1]);
        if (kind == NO_PLACEHOLDER)
            (void)fputc(*c, export->file);
        else if (kind == PRIORITY)
            (void)fprintf(export->file, "%" PRId64, priority);
        else /* past the name, the macro has the number that makes it distinct */
            (void)fprintf(export->file, "%s%s%s", starts_word && is_digit(*macro) ? "_" : "",
                          kind == OWN_CASE ? own : "",
                          macro + (kind == OWN_CASE ? strlen(own) : 0));
        c += kind == NO_PLACEHOLDER ? 1 : strlen(placeholders[kind]);
    }
    (void)fputc('\n', export->file);
}

/* In the order of the rows, so that a new priority changes one line. */
void print_template(const struct export *export, const struct system *system,
                    const struct export_names *names)
{
    for (size_t id = 0; id < system->task_count; id++) {
        const struct task *task = &system->tasks[id];
        if (names->of_thread[id])
            print_line(export, task->thread_name, names->of_thread[id], task->priority);
        else if (task->thread == id)
            print_line(export, task->name, names->of_task[id], task->priority);
    }
}
