/*
 * One reception as soft symbols, with phasing found by a two-state hidden Markov model.
 *
 * Stations insert phasing at other places in each broadcast. So a symbol has 33 possible values:
 * one of the 32 codes of traffic, or nothing that belongs to the message.
 */
#ifndef NVX_COMBINE_SOFT_COPY_H
#define NVX_COMBINE_SOFT_COPY_H

#include "sitor/segmenter.h"

enum { NOTHING = CCIR_ALPHA_INDEX, VALUES }; /* the values before these index ccir_codes */

/* Both are chosen values. */
#define PRIOR_NOTHING 0.02f /* the share of the symbols that are phasing */
#define PRIOR_LOSS 0.002f   /* the probability that a receiver loses or adds a symbol */

struct soft_value {
    uint8_t costs[VALUES]; /* as in struct segment */
    uint8_t likeliest;     /* of the codes */
};

/* Where and when a copy was received. */
struct copy_origin {
    double khz, time, seconds;
    unsigned long long source; /* the caller's number for its recording */
};

struct soft_copy {
    struct soft_copy *next;
    struct copy_origin origin;
    double snr_db;
    bool superseded; /* a later duplicate holds all of it */
    size_t length;
    struct soft_value values[];
};

/* Symbols that are surely phasing are left out. The caller frees it. NULL if memory ran out. */
struct soft_copy *soft_copy_create(const struct segment *segment, double khz,
                                   unsigned long long source);

/* Whether no code of traffic is in doubt. */
bool soft_copy_is_clean(const struct soft_copy *copy);

size_t soft_copy_bytes(const struct soft_copy *copy);

#endif
