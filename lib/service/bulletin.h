/* Which status records are worth writing down: each second's would wear a flash disk out. */
#ifndef NVX_SERVICE_BULLETIN_H
#define NVX_SERVICE_BULLETIN_H

#include "base/buffer.h"

#include <jansson.h>
#include <stdbool.h>

/* Starts as {0}. */
struct bulletin {
    json_t *parts; /* the last record that was passed for each, and when */
};

enum bulletin_news {
    BULLETIN_NOTHING,
    BULLETIN_ROUTINE,
    BULLETIN_FAULT, /* one has begun, changed or ended; it is told on standard error too */
};

/* While somebody watches, each second's record is routine. */
enum bulletin_news bulletin_judge(struct bulletin *bulletin, json_t *status, double now,
                                  bool watched);

/* Appends whose status it is, as in "490 kHz aft". */
void bulletin_label(const json_t *status, struct buffer *label);

void bulletin_free(struct bulletin *bulletin);

#endif
