/* For a program that has something to finish when it is told to end. */
#ifndef NVX_HOST_STOP_H
#define NVX_HOST_STOP_H

#include <stdbool.h>

/*
 * From now on SIGTERM, SIGINT and SIGHUP, unless they are ignored, only interrupt a wait and ask
 * for a stop. A program that is still there so many seconds later, stuck on its output, is ended.
 */
void stop_catch_signals(int seconds);
bool stop_is_asked(void);

#endif
