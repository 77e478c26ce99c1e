/* The loop of nvx-frame. */
#ifndef NVX_SERVICE_FRAMING_H
#define NVX_SERVICE_FRAMING_H

#include "message/script.h"

struct framing_options {
    double khz; /* where the input does not say */
    enum script script;
    bool fragments, unframed, status;
};

/* No paths means standard input. */
void framing_run(struct framing_options options, int count, char **paths);

#endif
