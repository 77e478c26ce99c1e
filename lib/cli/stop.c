#include "cli/stop.h"

#include "base/util.h"
#include "cli/error.h"

#include <signal.h>
#include <string.h>
#include <unistd.h>

static volatile sig_atomic_t requested, kill_timeout_s;

static void request_stop(int signal_number)
{
    (void)signal_number;
    if (!requested)
        alarm((unsigned)kill_timeout_s);
    requested = true;
}

void stop_catch_signals(int seconds)
{
    static const int numbers[] = {SIGTERM, SIGINT, SIGHUP};
    kill_timeout_s = seconds;
    for (size_t i = 0; i < COUNT(numbers); i++) {
        struct sigaction before;
        if (sigaction(numbers[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(numbers[i], &(struct sigaction){.sa_handler = request_stop}, NULL);
    }
}

bool stop_is_asked(void)
{
    return requested;
}

pthread_t thread_start(void *(*run)(void *), void *context)
{
    sigset_t all, before;
    pthread_t thread;
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    int error = pthread_create(&thread, NULL, run, context);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    if (error)
        cli_fail("cannot start a thread: %s", strerror(error));
    return thread;
}
