#include "host/thread.h"

#include "host/cli.h"

#include <signal.h>
#include <string.h>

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
