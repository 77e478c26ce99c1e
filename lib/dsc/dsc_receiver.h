/*
 * The DSC receiver: soft bits in, calls out. Every bit is tried as the start of the phasing, either
 * way up. The dots are not needed, and neither is all of the phasing.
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

/* At the end of a run of bits: brings out what there is of a call that was cut short. */
void dsc_receiver_finish(struct dsc_receiver *receiver);

#endif
