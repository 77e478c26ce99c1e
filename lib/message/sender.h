/* Identifies the sender of a message among the stations with its letter. See nvx-stations(5). */
#ifndef NVX_MESSAGE_SENDER_H
#define NVX_MESSAGE_SENDER_H

#include "geo/station.h"
#include "message/message.h"

#include <math.h>

/* Where the receiver is. */
struct own_position {
    struct position position; /* NaN if unknown */
    double doubt_nm;          /* how far it may have moved since the fix */
    int navarea;              /* 0 if unknown */
};

#define OWN_POSITION_UNKNOWN ((struct own_position){.position = {NAN, NAN}})

enum { SENDER_MAX_CANDIDATES = 32 };

/* It points into the station list. */
struct sender {
    enum {
        SENDER_NONE, /* not NAVTEX, or there is no list */
        SENDER_UNLISTED,
        SENDER_UNCERTAIN,
        SENDER_LIKELY,
        SENDER_SURE
    } certainty;
    const struct station *candidates[SENDER_MAX_CANDIDATES]; /* just one, if likely or sure */
    size_t count;
    double distance_nm, bearing; /* of that one, or NaN */
};

struct sender sender_identify(const struct station_list *list, const struct own_position *here,
                              const struct message *message);

/*
 * The set of letters that cannot belong to a station within the range. Every station with such a
 * letter is certainly farther away, and at least one of them is near enough to be received.
 */
uint32_t sender_letters_beyond(const struct station_list *list, const struct own_position *here,
                               double khz, double range_nm);

/* One line without its end, such as "From Niton, 84 NM, bearing 312". Nothing for SENDER_NONE. */
void sender_format(const struct sender *sender, struct buffer *text);

/* "Niton", "Niton?" if only likely, or "?". Nothing for SENDER_NONE. */
void sender_short_name(const struct sender *sender, struct buffer *text);

/* The "sender" of nvx-records(5), as a new reference. NULL for SENDER_NONE. */
json_t *sender_record(const struct sender *sender);

#endif
