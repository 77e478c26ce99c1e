/* Multi-signal tracking: the state of each of the signals that are followed at the same time. */
#ifndef NVX_SIGNAL_TRACK_H
#define NVX_SIGNAL_TRACK_H

#include "signal/replica.h"
#include "signal/tracker.h"

enum { LOCK_MAX_SIGNALS = 6 };

/* Times are in seconds from the first sample. */
struct track {
    const struct tracks *all;
    bool locked;
    struct channel *channel;
    struct tracker tracker;
    double read_until;  /* a broadcast was read up to here, so none is played back from earlier */
    double faded_until; /* when the signal last came back from a fade */
    double bit_edge;    /* the start of the last block in which the signal was present throughout */

    /* These are used only if there is more than one track. */
    struct replica *replica; /* it outlives the lock, for the search in the seconds before */
    float usual_power;       /* of the replica, over the last seconds */
    bool covered;            /* a stronger station may have started, which is not yet examined */
    double examined_until;   /* a rise in power before this time has been examined */
};

struct tracks {
    int count;
    struct track each[LOCK_MAX_SIGNALS];
};

#endif
