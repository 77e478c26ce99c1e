/*
 * Finds the likeliest call in a row of slots, and how sure it is.
 *
 * Each symbol's copies are multiplied together, and with what may stand at its place. The ECC then
 * counts as evidence like any other: it mends a symbol only where no other mending comes near.
 */
#ifndef NVX_DSC_DSC_DECODER_H
#define NVX_DSC_DSC_DECODER_H

#include "dsc/symbols.h"

enum { DSC_FORMATS = 6, DSC_MAX_SLOTS = DSC_FIRST_SLOT + 2 * (DSC_MAX_SYMBOLS + 4) };

extern const uint8_t dsc_formats[DSC_FORMATS];

/* The likelihood of each symbol in each slot, against random bits: 1 where nothing was heard. */
struct dsc_likelihoods {
    float likelihood[DSC_MAX_SLOTS][DSC_SYMBOLS];
};

/* Whether the call has all but surely ended within so many slots. */
bool dsc_has_ended(const struct dsc_likelihoods *heard, int slots);

/* Returns the log of the likelihood that a call follows the phasing, against random bits. */
double dsc_decode(const struct dsc_likelihoods *heard, struct dsc_call *call);

#endif
