/* A C header with a macro for each task's priority, threshold and final region. */
#include <inttypes.h>
#include <string.h>

#include "base/phrase.h"
#include "base/text.h"
#include "formats/format.h"
#include "model/kernel.h"

enum { WIDEST_ALIGNED_NAME = 40 };

static uint32_t code_point(const char *text, size_t size)
{
    uint32_t point = (unsigned char)*text & (size == 1 ? 0x7fU : 0xffU >> (size + 1));
    for (size_t i = 1; i < size; i++)
        point = point << 6 | ((unsigned char)text[i] & 0x3f);
    return point;
}

static size_t character_size(const char *text)
{
    return max_size(opam_utf8_length(text), 1);
}

/* Capitals and digits, with one underscore for whatever stands between them. Other scripts are
 * spelt by their code points, so that a macro's name depends on no other task. */
static void spell_identifier(char *safe, const char *name)
{
    size_t used = 0;
    bool separates = false;
    for (; *name && used + sizeof "_U10FFFF" <= SAFE_NAME_SIZE; name += character_size(name)) {
        const char c = lower_case(*name);
        const bool is_foreign = character_size(name) > 1;
        const bool is_plain = is_digit(c) || (c >= 'a' && c <= 'z');
        if (used > 0 && (is_foreign || (is_plain && separates)))
            safe[used++] = '_';
        if (is_foreign)
            used += (size_t)snprintf(safe + used, SAFE_NAME_SIZE - used, "U%04" PRIX32,
                                     code_point(name, character_size(name)));
        else if (is_plain)
            safe[used++] = (char)(is_digit(c) ? c : c - 'a' + 'A');
        separates = !is_plain;
    }
    (void)snprintf(safe + used, SAFE_NAME_SIZE - used, "%s", used > 0 ? "" : "UNNAMED");
}

/* Line breaks, and the marks that turn the direction of text. */
static bool disturbs_line(uint32_t point)
{
    return point < ' ' || (point >= 0x7f && point < 0xa0) || point == 0x200e || point == 0x200f ||
           (point >= 0x2028 && point <= 0x202e) || (point >= 0x2066 && point <= 0x2069);
}

/* A space goes between any two characters that would open or close a comment, or make a trigraph.
 */
static void print_in_comment(FILE *file, const char *text)
{
    for (; *text; text += character_size(text)) {
        const size_t size = character_size(text);
        if (disturbs_line(code_point(text, size)))
            (void)fputc(' ', file);
        else
            (void)fwrite(text, 1, size, file);
        if (strncmp(text, "*/", 2) == 0 || strncmp(text, "/*", 2) == 0 ||
            strncmp(text, "??", 2) == 0)
            (void)fputc(' ', file);
    }
}

struct macro_list {
    FILE *file;
    const struct system *system;
    const char *prefix;
    struct names names;
    size_t name_of[MAX_TASKS];
    size_t name_width;
};

/* The heading goes before the first macro of its group, and is then set to null. */
static void print_macro(const struct macro_list *list, const char **heading, size_t id,
                        const char *kind, int64_t value)
{
    if (*heading)
        (void)fprintf(list->file, "\n/* %s */\n", *heading);
    *heading = NULL;
    const struct phrase number = opam_phrase(value < 0 ? "(%" PRId64 ")" : "%" PRId64, value);
    (void)fprintf(list->file, "#define %s%s_%-*s %-4s /* ", list->prefix, kind,
                  (int)list->name_width, list->names.text[list->name_of[id]], number.text);
    print_in_comment(list->file, list->system->tasks[id].name);
    (void)fputs(" */\n", list->file);
}

static void print_priorities(const struct macro_list *list, bool isr)
{
    const struct system *system = list->system;
    const char *group = isr                         ? "Interrupt handlers"
                        : kernel_of(system)->is_bus ? "Frames"
                                                    : "Threads";
    const bool lower_wins = (isr ? system->isr_highest : system->highest) == HIGHEST_MIN;
    const struct phrase comment =
        opam_phrase("%s: the %s number wins.", group, lower_wins ? "lower" : "higher");
    const char *heading = comment.text;
    for (size_t rank = 0; rank < system->task_count; rank++) {
        const size_t id = system->given.order[rank];
        if (system->tasks[id].isr == isr)
            print_macro(list, &heading, id, "PRIORITY", system->tasks[id].priority);
    }
}

static void print_preemption(const struct macro_list *list)
{
    const struct system *system = list->system;
    const char *thresholds = "Once under way, a thread is preempted only from above its threshold.";
    const char *regions = "The last nanoseconds of a job, which must not be preempted.";
    const task_id *end = system->given.order + system->task_count;
    for (const task_id *id = system->given.order; id < end; id++)
        if (system->tasks[*id].has_threshold)
            print_macro(list, &thresholds, *id, "THRESHOLD", system->tasks[*id].threshold);
    for (const task_id *id = system->given.order; id < end; id++)
        if (system->tasks[*id].final_region > 0)
            print_macro(list, &regions, *id, "FINAL_REGION_NS",
                        export_time(system, system->tasks[*id].final_region, NANOSECONDS, true));
}

bool export_c_header(const struct export *export, const struct system *system)
{
    const char *prefix = export->prefix;
    struct macro_list list = {export->file, system, prefix};
    const bool ok =
        export_distinct_names(export, system, spell_identifier, &list.names, list.name_of);
    for (size_t i = 0; ok && i < list.names.count; i++)
        if (strlen(list.names.text[i]) <= WIDEST_ALIGNED_NAME)
            list.name_width = max_size(list.name_width, strlen(list.names.text[i]));
    if (ok) {
        char guard[SAFE_NAME_SIZE];
        spell_identifier(guard, system->name);
        (void)fputs("/* The priorities of ", list.file);
        print_in_comment(list.file, system->name);
        if (system->kernel != KERNEL_NONE)
            (void)fprintf(list.file, " under %s", opam_kernel_names[system->kernel]);
        (void)fputs(", written by opam-convert. */\n", list.file);
        (void)fprintf(list.file, "#ifndef %sPRIORITIES_%s_H\n#define %sPRIORITIES_%s_H\n", prefix,
                      guard, prefix, guard);
        print_priorities(&list, true);
        print_priorities(&list, false);
        print_preemption(&list);
        (void)fputs("\n#endif\n", list.file);
    }
    opam_names_free(&list.names);
    return ok;
}
