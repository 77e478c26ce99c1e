/*
 * Maximum a posteriori (MAP) decoding of a DSC call, with time diversity and a syndrome trellis.
 * The likelihoods of a symbol's two copies are multiplied with its prior at that position. The ECC
 * then corrects a symbol only where no other correction is nearly as probable.
 */
#ifndef NVX_DSC_DSC_DECODER_H
#define NVX_DSC_DSC_DECODER_H

#include "dsc/symbols.h"

enum { DSC_FORMATS = 6, DSC_MAX_SLOTS = DSC_FIRST_SLOT + 2 * (DSC_MAX_SYMBOLS + 4) };

extern const uint8_t dsc_formats[DSC_FORMATS];

/* The likelihood ratio of each symbol in each slot against random bits: 1 for an unheard slot. */
struct dsc_likelihoods {
    float likelihood[DSC_MAX_SLOTS][DSC_SYMBOLS];
};

/* Whether the call has all but surely ended within so many slots. */
bool dsc_has_ended(const struct dsc_likelihoods *heard, int slots);

/* Returns the log of the likelihood that a call follows the phasing, against random bits. */
double dsc_decode(const struct dsc_likelihoods *heard, struct dsc_call *call);

#endif
