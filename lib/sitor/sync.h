/*
 * Finds the characters in mode B bits. Each is sent twice, 35 bits apart, in slots of seven bits
 * that alternate between first copies (DX) and repeats (RX):
 *
 *     DX  RQ     RQ     CR     LF     Z   C   Z  C
 *     RX  alpha  alpha  alpha  alpha  CR  LF  Z  C      (phasing is RQ, repeated as alpha)
 *
 * Every bit is tried as the end of a repeat, either way up, and the Viterbi algorithm picks the
 * likeliest chain of such pairs. A chain may break and go on at a price, which covers a slip, a
 * fade and joining in mid-message alike; noise never earns the price of a start.
 */
#ifndef NVX_SITOR_SYNC_H
#define NVX_SITOR_SYNC_H

#include "signal/soft_bit.h"
#include "sitor/ccir476.h"

enum { SITOR_PAIR_BITS = 2 * CCIR_BITS, SITOR_REPEAT_BITS = 5 * CCIR_BITS };

/* One character's two copies, combined. */
struct soft_symbol {
    float likelihood[CCIR_CODES]; /* in the order of ccir_codes */
    int64_t bit;                  /* the number of its first bit; before the first, negative */
    int flips;                    /* the bits that speak against the likeliest code */
};

struct symbol_sink {
    void *context;
    void (*cell)(void *context, const struct soft_symbol *cell);
    void (*pause)(void *context); /* no cell has come for a second */
    void (*lost)(void *context);  /* nor for so long that the text may not be the same */
};

enum { SITOR_SYNC_MEMORY = 2048 }; /* bits; no cell is older than this */

struct sitor_sync;

/* NULL if memory is short. */
struct sitor_sync *sitor_sync_create(struct symbol_sink sink);
void sitor_sync_destroy(struct sitor_sync *sync);

void sitor_sync_bit(struct sitor_sync *sync, const struct soft_bit *bit);

/* Brings out the last cells, also those whose repeats never came, and counts bits from 0 again. */
void sitor_sync_finish(struct sitor_sync *sync);

#endif
