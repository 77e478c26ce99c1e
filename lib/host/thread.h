/* Threads, for work that must neither wait for the main loop nor hold it up. */
#ifndef NVX_HOST_THREAD_H
#define NVX_HOST_THREAD_H

#include <pthread.h>

/* Signals are left to the main thread. Fails the program if there can be no thread. */
pthread_t thread_start(void *(*run)(void *), void *context);

#endif
