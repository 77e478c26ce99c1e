/* A group call, with the packets that have arrived so far. Start with {header}. */
#ifndef NVX_SAFETYNET_EGC_CALL_H
#define NVX_SAFETYNET_EGC_CALL_H

#include "safetynet/egc_packet.h"

enum { EGC_IDENTITY_SIZE = 32 };

struct egc_call {
    struct egc_header header;
    json_t *halves; /* two to a packet: each a text, or null while it is missing */
    bool ended;     /* the last packet is among them */
};

/* False if memory ran out. */
bool egc_call_from_packet(struct egc_call *call, const struct egc_packet *packet);
void egc_call_free(struct egc_call *call);

/* What the repeats of a call have in common. Returns text. */
char *egc_call_identity(const struct egc_header *header, char text[EGC_IDENTITY_SIZE]);

bool egc_call_is_complete(const struct egc_call *call);
bool egc_call_is_clean(const struct egc_call *call); /* complete, and with no bad character */

/* For two calls of one identity: whether nothing in one contradicts the other. */
bool egc_call_agrees(const struct egc_call *one, const struct egc_call *other);

/* Fills the gaps of a call from a copy that agrees with it. Returns whether it added anything. */
bool egc_call_merge(struct egc_call *call, const struct egc_call *from);

/* Lines joined by LF, with underscores for what is missing or bad. */
void egc_call_text(const struct egc_call *call, struct buffer *text);

/* A new message record, or NULL if memory ran out. */
json_t *egc_call_record(const struct egc_call *call, double now);

#endif
