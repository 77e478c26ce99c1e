/* The group calls that were passed on, by which their repeats are known and mended. */
#ifndef NVX_EGC_SEEN_CALLS_H
#define NVX_EGC_SEEN_CALLS_H

#include "db/state.h"
#include "safetynet/egc_call.h"

enum { EGC_LEDGER_MOST = 5000 }; /* the latest that were passed on */

enum egc_news {
    EGC_NEWS,     /* not known, or better than it was */
    EGC_REMINDER, /* known and clean, but by now the archive has let it go */
    EGC_NO_NEWS,
};

/* Mends the call from an earlier copy if it can. Now is when it was received. */
enum egc_news egc_ledger_judge(struct state *ledger, struct egc_call *call, double now);

/* A new entry for a call that is being passed on; and that entry into a ledger. */
json_t *egc_ledger_entry(const struct egc_call *call, double now);
bool egc_ledger_enter(struct state *ledger, const json_t *entry);

#endif
