/* Runs a pipeline once, on a given text, for a limited time. */
#ifndef NVX_SELFTEST_ONESHOT_H
#define NVX_SELFTEST_ONESHOT_H

#include "process/supervisor.h"

struct oneshot {
    struct pipeline pipeline;
    const char *input; /* or NULL */
    double seconds;
    bool shows; /* it writes to our standard output; otherwise its last record is kept */

    json_t *last;
    char failure[2 * SUPERVISOR_LINE_SIZE];
};

/* False if a stage failed, reported a fault or took too long; failure then says which. */
bool oneshot_run(struct oneshot *oneshot);

void oneshot_free(struct oneshot *oneshot);

#endif
