/* The group calls that were passed on, by which their repeats are known and mended. */
#ifndef NVX_EGC_SEEN_CALLS_H
#define NVX_EGC_SEEN_CALLS_H

#include "db/state.h"
#include "safetynet/egc_call.h"

enum { SEEN_CALLS_MAX = 5000 }; /* the latest that were passed on */

enum seen_result {
    SEEN_NEW,     /* not known, or better than it was */
    SEEN_REFRESH, /* known and clean, but by now the archive has let it go */
    SEEN_REPEAT,
};

/* Mends the call from an earlier copy if it can. Now is when it was received. */
enum seen_result seen_calls_check(struct state *ledger, struct egc_call *call, double now);

/* A new entry for a call that is being passed on; and that entry into a ledger. */
json_t *seen_calls_entry(const struct egc_call *call, double now);
bool seen_calls_add(struct state *ledger, const json_t *entry);

#endif
