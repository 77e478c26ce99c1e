/* One JSON object from SatDump or stdcdec, in a form common to both. See nvx-egc(1). */
#ifndef NVX_SAFETYNET_EGC_PACKET_H
#define NVX_SAFETYNET_EGC_PACKET_H

#include "base/buffer.h"
#include "safetynet/egc_address.h"

#include <jansson.h>

enum egc_priority { EGC_ROUTINE, EGC_SAFETY, EGC_URGENCY, EGC_DISTRESS_PRIORITY };

enum {
    EGC_MAX_PACKETS = 255,
    EGC_BAD = 0x1A, /* in a text, a bad character that another copy may replace */
};

/* What all the packets of a message have in common. */
struct egc_header {
    struct egc_address address;
    enum egc_priority priority;
    int number, presentation;
    double time;    /* the decoder's, or NaN */
    bool cr_as_lf;  /* the decoder writes CR as LF */
    bool prejoined; /* the decoder joined the packets, and marks no gaps */
};

struct egc_packet {
    enum {
        EGC_OTHER,    /* of the carrier's other traffic */
        EGC_BULLETIN, /* opens each frame */
        EGC_FIRST,    /* the halves of a packet with a double header */
        EGC_SECOND,
        EGC_SINGLE,
    } kind;
    struct egc_header header; /* for EGC_OTHER and EGC_BULLETIN, only the time */
    int place;                /* in the message, from 1 */
    bool more_follow;
    bool keeps_time;    /* its time comes from the decoder's frame clock */
    bool wrong_carrier; /* a bulletin says that this one carries no group calls */
    struct buffer text; /* printable ASCII, CR, LF and EGC_BAD */
};

/* Returns NULL, or what is wrong. Either way, free the packet's text. */
const char *egc_packet_read(struct egc_packet *packet, const json_t *object);

#endif
