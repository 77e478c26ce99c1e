/* Rate limit for status records: to save one every second would wear out a flash disk. */
#ifndef NVX_RECEIVE_THROTTLE_H
#define NVX_RECEIVE_THROTTLE_H

#include <jansson.h>
#include <stdbool.h>

/* Starts as {0}. */
struct throttle {
    json_t *parts; /* by label: the last record that passed, and its time */
};

enum throttle_result {
    THROTTLE_DROP,
    THROTTLE_ROUTINE,
    THROTTLE_FAULT, /* a fault has begun, changed or ended; it is also logged */
};

/* While a viewer is running, the record of every second passes. */
enum throttle_result throttle_check(struct throttle *throttle, json_t *status, double now,
                                    bool has_viewer);

void throttle_free(struct throttle *throttle);

#endif
