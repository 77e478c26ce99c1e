/* For a program that has something to finish when it is told to end. */
#ifndef NVX_HOST_STOP_H
#define NVX_HOST_STOP_H

#include <stdbool.h>

/*
 * From now on SIGTERM, SIGINT and SIGHUP, unless they are ignored, only interrupt a wait and ask
 * for a stop. A program that is still there 5 s later, stuck on its output, is ended.
 */
void stop_catch_signals(void);
bool stop_is_asked(void);

#endif
