/* Gathers packets into calls, several at a time. Start with only the first two set. */
#ifndef NVX_SAFETYNET_EGC_JOINER_H
#define NVX_SAFETYNET_EGC_JOINER_H

#include "safetynet/egc_call.h"

enum { EGC_MAX_OPEN = 64 }; /* beyond this, the oldest is delivered incomplete */

struct egc_joiner {
    /* Receives each call when it is complete or has timed out, and may change it. */
    void (*deliver)(void *context, struct egc_call *call);
    void *context;
    struct egc_open {
        struct egc_call call;
        double heard, heard_by_decoder;
    } open[EGC_MAX_OPEN]; /* in the order in which they were last heard */
    size_t count;
    double decoder_time;                  /* 0 until a packet has given it */
    uint8_t seen_as_packets[0x10000 / 8]; /* a bit for each message number */
};

/* `now` is a monotonic clock. False if memory ran out. */
bool egc_joiner_add(struct egc_joiner *joiner, const struct egc_packet *packet, double now);

/* Delivers the calls that have timed out. INFINITY delivers all. */
void egc_joiner_expire(struct egc_joiner *joiner, double now);

#endif
