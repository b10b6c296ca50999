#define _GNU_SOURCE /* NOLINT(bugprone-reserved-identifier): for sched_getaffinity() */
#include "cli/machine.h"

#include <limits.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"

/* The files of control groups are described in cgroups(7) and proc(5). */

/* A group's place in a tree of groups. Version 2 has one tree; version 1 has one for the CPUs. */
struct control_group {
    bool version_1;
    const char *path;
};

/* Reads the first `count` numbers of a file. What is absent or no number, such as "max", is 0. */
static void read_numbers(const char *folder, const char *name, int64_t *numbers, size_t count)
{
    char path[PATH_MAX];
    char line[64] = "";
    const int size = snprintf(path, sizeof path, "%s/%s", folder, name);
    FILE *file = size < PATH_MAX ? fopen(path, "r") : NULL;
    if (file && !fgets(line, sizeof line, file))
        line[0] = '\0';
    if (file)
        (void)fclose(file);
    char *rest = line;
    for (size_t i = 0; i < count; i++)
        numbers[i] = strtoll(rest, &rest, 10);
}

static size_t own_quota(const char *folder, bool version_1)
{
    enum { QUOTA, PERIOD };
    int64_t times[2];
    if (version_1) {
        read_numbers(folder, "cpu.cfs_quota_us", &times[QUOTA], 1);
        read_numbers(folder, "cpu.cfs_period_us", &times[PERIOD], 1);
    } else {
        read_numbers(folder, "cpu.max", times, 2);
    }
    return times[QUOTA] > 0 && times[PERIOD] > 0 ? (size_t)ceil_div(times[QUOTA], times[PERIOD])
                                                 : SIZE_MAX;
}

/* The mount shows the tree from the group `root` down, as in a container. */
static size_t quota_under_mount(struct control_group group, const char *root, const char *mount)
{
    const size_t hidden = strcmp(root, "/") == 0 ? 0 : strlen(root);
    char folder[PATH_MAX];
    if (strncmp(group.path, root, hidden) != 0 ||
        (group.path[hidden] != '/' && group.path[hidden] != '\0') ||
        snprintf(folder, sizeof folder, "%s%s", mount, group.path + hidden) >= PATH_MAX)
        return SIZE_MAX;
    size_t least = own_quota(folder, group.version_1);
    for (char *slash; (slash = strrchr(folder + strlen(mount), '/'));) {
        *slash = '\0';
        least = min_size(least, own_quota(folder, group.version_1));
    }
    return least;
}

/* Cuts the text at the next `separator`, and returns what came before it. */
static char *next_field(char **rest, char separator)
{
    char *field = *rest;
    char *end = field + strcspn(field, (const char[]){separator, '\n', '\0'});
    *rest = *end ? end + 1 : end;
    *end = '\0';
    return field;
}

static bool lists_cpu(char *controllers)
{
    while (*controllers)
        if (strcmp(next_field(&controllers, ','), "cpu") == 0)
            return true;
    return false;
}

/* The list of mounts writes a space as \040, and a backslash as \134. */
static char *unescape(char *path)
{
    char *end = path;
    for (const char *c = path; *c; c++) {
        const bool escaped = c[0] == '\\' && is_digit(c[1]) && is_digit(c[2]) && is_digit(c[3]);
        *end++ = (char)(escaped ? (c[1] - '0') * 64 + (c[2] - '0') * 8 + (c[3] - '0') : *c);
        c += escaped ? 3 : 0;
    }
    *end = '\0';
    return path;
}

/* The line is "id parent device root mount options... - type source controllers". */
static size_t quota_of_mount_line(struct control_group group, char *line)
{
    char *after_dash = strstr(line, " - ");
    if (!after_dash)
        return SIZE_MAX;
    after_dash += strlen(" - ");
    const char *type = next_field(&after_dash, ' ');
    next_field(&after_dash, ' ');
    if (strcmp(type, group.version_1 ? "cgroup" : "cgroup2") != 0 ||
        (group.version_1 && !lists_cpu(after_dash)))
        return SIZE_MAX;
    for (int i = 0; i < 3; i++)
        next_field(&line, ' ');
    const char *root = unescape(next_field(&line, ' '));
    return quota_under_mount(group, root, unescape(next_field(&line, ' ')));
}

static size_t quota_of_group(struct control_group group, const char *mounts_path)
{
    size_t least = SIZE_MAX;
    FILE *mounts = fopen(mounts_path, "r");
    for (char line[2 * PATH_MAX]; mounts && fgets(line, sizeof line, mounts);)
        least = min_size(least, quota_of_mount_line(group, line));
    if (mounts)
        (void)fclose(mounts);
    return least;
}

/* Each line is "id:controllers:path", with no controllers in version 2. */
size_t cpu_quota(const char *groups_path, const char *mounts_path)
{
    size_t least = SIZE_MAX;
    FILE *groups = fopen(groups_path, "r");
    for (char line[PATH_MAX]; groups && fgets(line, sizeof line, groups);) {
        char *rest = line;
        next_field(&rest, ':');
        char *controllers = next_field(&rest, ':');
        const struct control_group group = {controllers[0] != '\0', next_field(&rest, '\n')};
        if (!group.version_1 || lists_cpu(controllers))
            least = min_size(least, quota_of_group(group, mounts_path));
    }
    if (groups)
        (void)fclose(groups);
    return least;
}

static size_t usable_cpus(void)
{
    long count = sysconf(_SC_NPROCESSORS_ONLN);
#if defined(__linux__)
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        count = CPU_COUNT(&allowed);
#endif
    return min_size((size_t)max_i64(count, 1),
                    cpu_quota("/proc/self/cgroup", "/proc/self/mountinfo"));
}

struct machine machine_open(int64_t threads)
{
    const char *cap = getenv("OPAM_VECTORS");
    const size_t vectors = cap ? opam_find_choice(cap, opam_vector_names) : NOT_FOUND;
    return (struct machine){opam_workers_new(threads > 0 ? (size_t)threads : usable_cpus()),
                            vectors == NOT_FOUND ? VECTORS_AVX512 : (enum vectors)vectors};
}
