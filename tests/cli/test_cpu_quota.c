/* Quotas, read from a mock of /proc and /sys/fs/cgroup in a scratch folder. */
#include <ftw.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/machine.h"
#include "support/suite.h"

#define VERSION_2 "30 22 0:26 / unified rw,nosuid shared:9 - cgroup2 cgroup2 rw\n"
#define VERSION_1                                                                                  \
    "22 1 8:1 / / rw - ext4 /dev/sda1 rw\n"                                                        \
    "31 22 0:27 / set rw - cgroup cgroup rw,cpuset\n"                                              \
    "32 22 0:28 / cpu rw - cgroup cgroup rw,cpu,cpuacct\n"

/* `files` are pairs of a path and its text. */
static const struct quota_case {
    size_t expected;
    const char *groups, *mounts;
    const char *files[12];
} cases[] = {
    {SIZE_MAX, "0::/\n", VERSION_2, {"unified/cpu.max", "max 100000\n"}},
    {SIZE_MAX, "", "", {NULL}},
    {SIZE_MAX, "nonsense\n:\n", "nonsense - \n - cgroup2\n", {NULL}},
    {2, "0::/\n", VERSION_2, {"unified/cpu.max", "150000 100000\n"}},
    {1, "0::/a/b:c\n", VERSION_2, {"unified/a/b:c/cpu.max", "1000 100000\n"}},
    /* A group above limits those below it, and a neighbour does not. */
    {3,
     "0::/a/b/c\n",
     VERSION_2,
     {"unified/a/cpu.max", "300000 100000\n", "unified/a/b/cpu.max", "800000 100000\n",
      "unified/a/b/c/cpu.max", "max 100000\n", "unified/a/d/cpu.max", "1000 100000\n"}},
    {4,
     "3:cpuset:/other\n2:cpu,cpuacct:/a/b\n0::/\n",
     VERSION_1 VERSION_2,
     {"cpu/a/cpu.cfs_quota_us", "200000\n", "cpu/a/cpu.cfs_period_us", "50000\n",
      "cpu/a/b/cpu.cfs_quota_us", "-1\n", "cpu/a/b/cpu.cfs_period_us", "100000\n"}},
    /* A container sees its own group at the top of the mount. */
    {5,
     "2:cpu:/pod\\x2d1/job\n",
     "32 22 0:28 /pod\\134x2d1 the\\040cpu ro - cgroup cgroup rw,cpu\n",
     {"the cpu/job/cpu.cfs_quota_us", "500000\n", "the cpu/job/cpu.cfs_period_us", "100000\n"}},
    {SIZE_MAX,
     "0::/pod10\n",
     "30 22 0:26 /pod1 unified rw - cgroup2 cgroup2 rw\n",
     {"unified0/cpu.max", "1 1\n", "unified/cpu.max", "1 1\n"}},
};

static void write_file(const char *path, const char *text)
{
    for (const char *slash = strchr(path, '/'); slash; slash = strchr(slash + 1, '/')) {
        char folder[64];
        (void)snprintf(folder, sizeof folder, "%.*s", (int)(slash - path), path);
        mkdir(folder, 0700);
    }
    FILE *file = fopen(path, "w");
    ck_assert(file && fputs(text, file) >= 0 && fclose(file) == 0);
}

static int remove_entry(const char *path, const struct stat *status, int type, struct FTW *place)
{
    (void)status, (void)type, (void)place;
    return remove(path);
}

START_TEST(the_least_quota_above_the_process_counts)
{
    for (const struct quota_case *c = cases; c < cases + COUNT_OF(cases); c++) {
        char folder[] = "/tmp/opam-quota-XXXXXX";
        ck_assert(mkdtemp(folder) && chdir(folder) == 0);
        write_file("cgroup", c->groups);
        write_file("mountinfo", c->mounts);
        for (const char *const *file = c->files; *file; file += 2)
            write_file(file[0], file[1]);
        const size_t quota = cpu_quota("cgroup", "mountinfo");
        ck_assert_int_eq(nftw(folder, remove_entry, 8, FTW_DEPTH | FTW_PHYS), 0);
        EXPECT(quota == c->expected, "case %td: %zu", c - cases, quota);
    }
    ck_assert_uint_eq(cpu_quota("absent", "absent"), SIZE_MAX);
}
END_TEST

SUITE("cpu_quota", the_least_quota_above_the_process_counts)
