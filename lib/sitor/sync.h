/*
 * Character synchronisation for SITOR-B by the Viterbi algorithm.
 *
 * Each character is sent twice, 35 bits apart, in slots of seven bits. First transmissions (DX) and
 * repeats (RX) alternate:
 *
 *     DX  RQ     RQ     CR     LF     Z   C   Z  C
 *     RX  alpha  alpha  alpha  alpha  CR  LF  Z  C      (phasing is RQ, repeated as alpha)
 *
 * Every bit is tried as the end of a repeat, in both polarities, and the likeliest path through
 * such pairs is chosen. The path may jump, at a penalty. That covers a bit slip, a fade and a start
 * in mid-message. The penalty for a start is so high that noise does not reach it.
 */
#ifndef NVX_SITOR_SYNC_H
#define NVX_SITOR_SYNC_H

#include "signal/soft_bit.h"
#include "sitor/ccir476.h"

enum { SITOR_PAIR_BITS = 2 * CCIR_BITS, SITOR_REPEAT_BITS = 5 * CCIR_BITS };

/* The DX and RX slots of one character, combined. */
struct soft_symbol {
    float likelihood[CCIR_CODES]; /* in the order of ccir_codes */
    int64_t bit;                  /* the number of its first bit; before the first, negative */
    bool cut;                     /* whole characters may have been lost here */
    int flips;                    /* the bits that disagree with the likeliest code */
};

/* The index of its likeliest code. */
int soft_symbol_likeliest(const struct soft_symbol *symbol);

struct symbol_sink {
    void *context;
    void (*symbol)(void *context, const struct soft_symbol *symbol);
    void (*pause)(void *context); /* no symbol has come for a second */
    void (*lost)(void *context);  /* none for so long that another message may have begun */
};

enum { SITOR_SYNC_MEMORY = 2048 }; /* bits; no symbol is delayed longer */

struct sitor_sync;

/* NULL if memory is short. */
struct sitor_sync *sitor_sync_create(struct symbol_sink sink);
void sitor_sync_destroy(struct sitor_sync *sync);

void sitor_sync_bit(struct sitor_sync *sync, const struct soft_bit *bit);

/* Emits the last symbols, also those without a repeat, and numbers bits from 0 again. */
void sitor_sync_finish(struct sitor_sync *sync);

#endif
