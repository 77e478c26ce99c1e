/* Remembers the group calls that were written, to recognise their repeats and fill their gaps. */
#ifndef NVX_EGC_SEEN_CALLS_H
#define NVX_EGC_SEEN_CALLS_H

#include "db/state.h"
#include "safetynet/egc_call.h"

enum { SEEN_CALLS_MAX = 5000 }; /* the latest that were passed on */

enum seen_result {
    SEEN_NEW,     /* not known, or better than it was */
    SEEN_REFRESH, /* known and clean, but the archive has aged it out */
    SEEN_REPEAT,
};

/* Fills the gaps of the call from an earlier copy if it can. `now` is the reception time. */
enum seen_result seen_calls_check(struct state *cache, struct egc_call *call, double now);

/* The first makes an entry for a call that is being written. The second stores that entry. */
json_t *seen_calls_entry(const struct egc_call *call, double now);
bool seen_calls_add(struct state *cache, const json_t *entry);

#endif
