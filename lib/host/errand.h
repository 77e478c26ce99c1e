/* Runs a pipeline once, on a given text, for a limited time. */
#ifndef NVX_HOST_ERRAND_H
#define NVX_HOST_ERRAND_H

#include "host/crew.h"

struct errand {
    struct pipeline pipeline;
    const char *input; /* or NULL */
    double seconds;
    bool shows; /* its output is ours; otherwise it is records, and the last is kept */

    json_t *last;
    char failure[2 * CREW_WORDS_SIZE];
};

/* False if a stage failed, reported a fault or took too long; failure then says which. */
bool errand_run(struct errand *errand);

void errand_free(struct errand *errand);

#endif
