/*
 * Frame synchronisation for DSC, by correlation with the phasing sequence. Every bit is tested as
 * the start of a call, in both polarities. The dot pattern is not needed, and part of the phasing
 * may be missing.
 */
#ifndef NVX_DSC_DSC_RECEIVER_H
#define NVX_DSC_DSC_RECEIVER_H

#include "dsc/symbols.h"
#include "signal/soft_bit.h"

enum { DSC_HISTORY_BITS = 1024 }; /* bits; a call is reported before its start is older than this */

struct dsc_sink {
    void *context;
    /* Bits count from the last dsc_receiver_finish; a call may reach beyond them at either end. */
    void (*call)(void *context, const struct dsc_call *call, int64_t first_bit);
};

struct dsc_receiver;

/* NULL if memory is short. */
struct dsc_receiver *dsc_receiver_create(struct dsc_sink sink);
void dsc_receiver_destroy(struct dsc_receiver *receiver);

void dsc_receiver_bit(struct dsc_receiver *receiver, const struct soft_bit *bit);

/* Call at the end of a signal. It reports a call that was cut short. */
void dsc_receiver_finish(struct dsc_receiver *receiver);

#endif
