/*
 * Classification of a bit stream by its autocorrelation and its codes. Mains hum and beating
 * carriers can look like a signal with a bit clock, and other services use the same FSK. The side
 * lobes and harmonics of a broadcast even repeat as it does. None of them may keep the demodulator
 * from a broadcast.
 */
#ifndef NVX_SIGNAL_PATTERN_H
#define NVX_SIGNAL_PATTERN_H

#include "signal/soft_bit.h"

#include <stdbool.h>

enum pattern_kind {
    PATTERN_HUM,       /* the bits repeat at a lag that no broadcast has */
    PATTERN_RANDOM,    /* they do not repeat, or they are clearly no valid codes */
    PATTERN_BROADCAST, /* they repeat as in phasing, or as the copies in mode B or DSC do */
};

enum { PATTERN_LAGS = 72, PATTERN_CODES = 2, PATTERN_MAX_CODE_BITS = 10 };

/* Recent characters in which every bit was sure, for one code at one alignment. */
struct code_counts {
    float sure, valid[2]; /* by the polarity */
};

/* Start with {0}. */
struct pattern {
    float past[PATTERN_LAGS];
    float agreement[PATTERN_LAGS], weight[PATTERN_LAGS]; /* by the lag in bits */
    unsigned count, values, doubts; /* of the bits; the last ones as shift registers */
    struct code_counts codes[PATTERN_CODES][PATTERN_MAX_CODE_BITS];
    enum pattern_kind kind;
};

/* Updates kind, from about the last four seconds. */
void pattern_add(struct pattern *pattern, const struct soft_bit *bits, int count);

/* Whether the bits mostly repeat after one pair of characters, as phasing does. */
bool pattern_is_phasing(const struct pattern *pattern);

/* Whether it is no hum, and has enough sure characters to show that they are valid codes. */
bool pattern_is_readable(const struct pattern *pattern);

#endif
