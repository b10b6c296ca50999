/* A C header with a macro for each task's priority, and for all else that a proposal may set. */
#include <inttypes.h>
#include <string.h>

#include "base/phrase.h"
#include "base/text.h"
#include "check/check.h"
#include "formats/format.h"
#include "model/kernel.h"
#include "priority/frames.h"
#include "table/tasks/task_columns.h"

enum { WIDEST_ALIGNED_NAME = 40 };

uint32_t code_point(const char *text, size_t size)
{
    uint32_t point = (unsigned char)*text & (size == 1 ? 0x7fU : 0xffU >> (size + 1));
    for (size_t i = 1; i < size; i++)
        point = point << 6 | ((unsigned char)text[i] & 0x3f);
    return point;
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
    for (size_t size = 0; *text; text += size) {
        size = max_size(opam_utf8_length(text), 1);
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
    struct export_names names;
    size_t name_width;
    struct phrase heading; /* goes before the next macro, and is then emptied */
};

/* `name` is as the table has it. */
static void print_definition(struct macro_list *list, const char *kind, const char *macro,
                             const char *value, const char *name)
{
    if (list->heading.text[0])
        (void)fprintf(list->file, "\n/* %s */\n", list->heading.text);
    list->heading.text[0] = '\0';
    (void)fprintf(list->file, "#define %s%s_%-*s %-4s /* ", list->prefix, kind,
                  (int)list->name_width, macro, value);
    print_in_comment(list->file, name);
    (void)fputs(" */\n", list->file);
}

static void print_macro(struct macro_list *list, const char *kind, size_t id, const char *value)
{
    print_definition(list, kind, list->names.of_task[id], value, list->system->tasks[id].name);
}

static struct phrase c_number(int64_t value)
{
    return opam_phrase(value < 0 ? "(%" PRId64 ")" : "%" PRId64, value);
}

/* The macro of a thread goes before those of its rows. */
static void print_priority(struct macro_list *list, const char *kind, size_t id, const char *value)
{
    const char *thread = list->names.of_thread[id];
    bool is_row = !thread;
    for (size_t row = id; !is_row && row < list->system->task_count; row++)
        is_row = list->names.of_task[row] == thread;
    if (!is_row)
        print_definition(list, kind, thread, value, list->system->tasks[id].thread_name);
    print_macro(list, kind, id, value);
}

static void print_priorities(struct macro_list *list, bool isr)
{
    const struct system *system = list->system;
    const char *group = isr                         ? "Interrupt handlers"
                        : kernel_of(system)->is_bus ? "Frames"
                                                    : "Threads";
    const bool lower_wins = (isr ? system->isr_highest : system->highest) == HIGHEST_MIN;
    list->heading = opam_phrase("%s: the %s number wins.", group, lower_wins ? "lower" : "higher");
    for (size_t rank = 0; rank < system->task_count; rank++) {
        const size_t id = system->given.order[rank];
        if (system->tasks[id].isr == isr)
            print_priority(list, "PRIORITY", id, c_number(system->tasks[id].priority).text);
    }
}

static void print_details(struct macro_list *list)
{
    const struct system *system = list->system;
    const struct task *tasks = system->tasks;
    const task_id *end = system->given.order + system->task_count;
    list->heading = opam_phrase("Use these with CMSIS-RTOS: its versions number them differently.");
    for (const task_id *id = system->given.order; id < end && system->has_cmsis_names; id++)
        if (!tasks[*id].isr && opam_cmsis_name(tasks[*id].priority).text[0])
            print_priority(list, "PRIORITY_NAME", *id, opam_cmsis_name(tasks[*id].priority).text);
    list->heading =
        opam_phrase("The identifiers for those priorities. Extended ones have eight digits.");
    for (const task_id *id = system->given.order; id < end && kernel_of(system)->is_bus; id++)
        if (tasks[*id].priority >= 0)
            print_macro(list, "CAN_ID", *id,
                        opam_phrase("0x%0*" PRIX64,
                                    tasks[*id].frame_format == FRAME_EXTENDED ? 8 : 3,
                                    (uint64_t)opam_frame_identifier(system, tasks[*id].priority))
                            .text);
    list->heading =
        opam_phrase("Once under way, a thread is preempted only from above its threshold.");
    for (const task_id *id = system->given.order; id < end; id++)
        if (tasks[*id].has_threshold)
            print_macro(list, "THRESHOLD", *id, c_number(tasks[*id].threshold).text);
    list->heading = opam_phrase("The last nanoseconds of a job, which must not be preempted.");
    for (const task_id *id = system->given.order; id < end; id++)
        if (tasks[*id].final_region > 0)
            print_macro(
                list, "FINAL_REGION_NS", *id,
                c_number(export_time(system, tasks[*id].final_region, NANOSECONDS, true)).text);
}

/* A kernel with too few priorities may merge the highest in silence. `sign` picks the numbers from
 * 0 up, or the negative ones. */
static void print_guard(const struct macro_list *list, struct kernel_macro macro, int sign)
{
    const struct system *system = list->system;
    wide most = sign > 0 ? -1 : 0;
    for (const struct task *task = system->tasks; task < system->tasks + system->task_count;
         task++) {
        const int64_t threshold = task->has_threshold ? task->threshold : task->priority;
        const wide farthest =
            sign * (wide)(sign > 0 ? max_i64 : min_i64)(task->priority, threshold);
        most = !task->isr && farthest > most ? farthest : most;
    }
    /* The first version of CMSIS-RTOS fits its names into far fewer numbers. */
    if (!macro.name || system->has_cmsis_names || most < (sign < 0))
        return;
    struct number_text least;
    opam_format_decimal(least.text, most + macro.spare, 0);
    (void)fprintf(list->file,
                  "\n#ifdef %s\n#if (%s) < %s\n#error \"These priorities need %s to be at least "
                  "%s\"\n#endif\n#endif\n",
                  macro.name, macro.name, least.text, macro.name, least.text);
}

static void print_header(struct macro_list *list)
{
    const struct system *system = list->system;
    (void)fputs("/* The priorities of ", list->file);
    print_in_comment(list->file, system->name);
    if (system->kernel != KERNEL_NONE)
        (void)fprintf(list->file, " under %s", opam_kernel_names[system->kernel]);
    (void)fputs(", written by opam-convert. */\n", list->file);
    struct phrase reason;
    if (opam_withholds_proof(system, &reason)) {
        (void)fputs("/* Not proved: ", list->file);
        print_in_comment(list->file, reason.text);
        (void)fputs(" */\n", list->file);
    }
    char name[SAFE_NAME_SIZE];
    spell_macro_name(name, system->name);
    (void)fprintf(list->file, "#ifndef %sPRIORITIES_%s_H\n#define %sPRIORITIES_%s_H\n",
                  list->prefix, name, list->prefix, name);
    print_priorities(list, true);
    print_priorities(list, false);
    print_details(list);
    print_guard(list, kernel_of(system)->most_macro, 1);
    print_guard(list, kernel_of(system)->negative_macro, -1);
    (void)fputs("\n#endif\n", list->file);
}

bool export_c_header(const struct export *export, const struct system *system)
{
    struct macro_list list = {export->file, system, export->prefix};
    const struct names *names = &list.names.all;
    const bool ok = export_distinct_names(export, system, spell_macro_name, &list.names);
    for (size_t i = 0; i < names->count; i++)
        if (strlen(names->text[i]) <= WIDEST_ALIGNED_NAME)
            list.name_width = max_size(list.name_width, strlen(names->text[i]));
    if (ok && export->template)
        print_template(export, system, &list.names);
    else if (ok)
        print_header(&list);
    opam_names_free(&list.names.all);
    return ok;
}
