/* Thins out the status records for the state: each second's would wear out a flash disk. */
#ifndef NVX_RECEIVE_THROTTLE_H
#define NVX_RECEIVE_THROTTLE_H

#include <jansson.h>
#include <stdbool.h>

/* Starts as {0}. */
struct throttle {
    json_t *parts; /* the last record that was passed for each, and when */
};

enum throttle_result {
    THROTTLE_DROP,
    THROTTLE_ROUTINE,
    THROTTLE_FAULT, /* one has begun, changed or ended; it is told on standard error too */
};

/* While somebody watches, each second's record is routine. */
enum throttle_result throttle_check(struct throttle *throttle, json_t *status, double now,
                                    bool has_viewer);

void throttle_free(struct throttle *throttle);

#endif
