/* The loop of nvx-dsc. */
#ifndef NVX_DSC_LOOP_H
#define NVX_DSC_LOOP_H

#include "cli/input.h"

struct dsc_options {
    bool text, pass;
    double khz; /* NaN to take the input's */
};

void dsc_run(struct input *input, struct dsc_options options);

#endif
