/* The loop of nvx-dsc. */
#ifndef NVX_SERVICE_CALLS_H
#define NVX_SERVICE_CALLS_H

#include "host/input.h"

struct calls_options {
    bool text, pass;
    double khz; /* NaN to take the input's */
};

void calls_run(struct input *input, struct calls_options options);

#endif
