/* A progress line on standard error, shown only on a terminal. */
#ifndef NVX_DECODE_PROGRESS_H
#define NVX_DECODE_PROGRESS_H

#include "base/util.h"

#include <stdbool.h>

struct progress {
    bool enabled, shown;
    double not_before; /* on the monotonic clock */
};

struct progress progress_start(void);

/* Does nothing if the line was changed or cleared a moment ago. */
void progress_show(struct progress *progress, const char *format, ...) PRINTF_LIKE(2, 3);

/* Call it before anything else is written to the terminal. */
void progress_clear(struct progress *progress);

#endif
