#include "cli/signals.h"

#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

#include "cli/progress.h"

enum { DUPLICATE_MILLISECONDS = 1000 };

static _Atomic(const char *) unfinished_files[8];
static atomic_bool deferring;
static atomic_int caught;
static atomic_llong caught_at;

static bool is_deferred(int number)
{
    if (!deferring || (number != SIGINT && number != SIGTERM))
        return false;
    if (caught == 0) {
        caught_at = (long long)(1000 * clock_seconds());
        caught = number;
    }
    /* A signal sent to both a process and its group comes twice; only a later one ends the
     * command at once. */
    return number == caught && 1000 * clock_seconds() - (double)caught_at < DUPLICATE_MILLISECONDS;
}

static bool is_ignored(int number)
{
    struct sigaction current;
    return sigaction(number, NULL, &current) == 0 && current.sa_handler == SIG_IGN;
}

_Noreturn void signals_die(int number)
{
    for (size_t i = 0; i < COUNT_OF(unfinished_files); i++) {
        const char *path = unfinished_files[i];
        if (path)
            unlink(path);
    }
    /* A shell leaves its loop on Ctrl-C only if the command died of the signal. */
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, number);
    if (!is_ignored(number))
        (void)signal(number, SIG_DFL);
    pthread_sigmask(SIG_UNBLOCK, &only, NULL);
    (void)raise(number);
    _exit(128 + number); /* it is ignored, or this is the first process of a container */
}

static void on_signal(int number)
{
    if (!is_deferred(number))
        signals_die(number);
}

void signals_install(void)
{
    static const int ending[] = {SIGINT,  SIGTERM, SIGHUP,  SIGPIPE, SIGQUIT,
                                 SIGXCPU, SIGALRM, SIGUSR1, SIGUSR2};
    struct sigaction action = {.sa_handler = on_signal, .sa_flags = SA_RESTART};
    sigfillset(&action.sa_mask);
    for (size_t i = 0; i < COUNT_OF(ending); i++)
        if (!is_ignored(ending[i])) /* as under nohup, or in a script's background job */
            sigaction(ending[i], &action, NULL);
    /* A file past its size limit is then a failed write like any other. */
    (void)signal(SIGXFSZ, SIG_IGN);
}

void signals_defer(void)
{
    deferring = true;
}

int signals_caught(void)
{
    return caught;
}

static void replace_file(const char *old, const char *new)
{
    for (size_t i = 0; i < COUNT_OF(unfinished_files); i++) {
        if (unfinished_files[i] == old) {
            unfinished_files[i] = new;
            return;
        }
    }
}

int signals_make_file(char *pattern)
{
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    const int descriptor = mkstemp(pattern);
    if (descriptor >= 0)
        replace_file(NULL, pattern);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return descriptor;
}

void signals_release_file(const char *path)
{
    replace_file(path, NULL);
}
