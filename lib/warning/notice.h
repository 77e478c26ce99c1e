/* Reads a warning's own number, the time at which it expires, and the warnings that it cancels. */
#ifndef NVX_WARNING_NOTICE_H
#define NVX_WARNING_NOTICE_H

#include "warning/citation.h"

enum { NOTICE_MAX_CANCELLED = 64 };

struct notice {
    struct citation own; /* its number is 0 if it gives none */
    double expires;      /* or NaN */
    struct citation cancelled[NOTICE_MAX_CANCELLED];
    size_t count;
};

/* A text with an error, or one cut short, gives only its own number. See nvx-store(1). */
void notice_read(const struct message *message, struct notice *notice);

#endif
