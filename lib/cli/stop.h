/* SIGTERM and SIGINT: a clean stop, and threads that leave these signals to the main thread. */
#ifndef NVX_CLI_STOP_H
#define NVX_CLI_STOP_H

#include <pthread.h>
#include <stdbool.h>

/*
 * From now on SIGTERM, SIGINT and SIGHUP, unless they are ignored, only interrupt a wait and ask
 * for a stop. A program that is still there so many seconds later, stuck on its output, is ended.
 */
void stop_catch_signals(int seconds);
bool stop_is_asked(void);

/* Signals are left to the main thread. Fails the program if there can be no thread. */
pthread_t thread_start(void *(*run)(void *), void *context);

#endif
