/* How much of the machine a command uses. */
#ifndef OPAM_CLI_MACHINE_H
#define OPAM_CLI_MACHINE_H

#include "cli/options.h"
#include "sim/evaluator.h"

#define THREADS_OPTION(target)                                                                     \
    {                                                                                              \
        "threads", OPTION_INTEGER, (target), "N",                                                  \
            "threads to use (default: one for each usable CPU)", .letter = 'j', .least = 1,        \
                                                                 .most = 1024                      \
    }

/* With 0 threads, one for each CPU that the process may use. The variable OPAM_VECTORS caps the
 * vectors. Free the workers afterwards. */
struct machine machine_open(int64_t threads);
/* The least quota of CPUs that Linux gives a process's control group and the groups above it,
 * rounded up; SIZE_MAX if there is none. The paths are its `cgroup` and `mountinfo` in /proc. */
size_t cpu_quota(const char *groups_path, const char *mounts_path);

#endif
