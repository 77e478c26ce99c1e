/*
 * Classification of a bit stream by its autocorrelation. Mains hum and beating carriers can look
 * like a signal with a bit clock, and other services use the same FSK. Neither may keep the
 * demodulator from a broadcast.
 */
#ifndef NVX_SIGNAL_PATTERN_H
#define NVX_SIGNAL_PATTERN_H

#include "signal/soft_bit.h"

#include <stdbool.h>

enum pattern_kind {
    PATTERN_HUM,       /* the bits repeat at a lag that no broadcast has */
    PATTERN_RANDOM,    /* they do not repeat */
    PATTERN_BROADCAST, /* they repeat as in phasing, or as the copies in mode B or DSC do */
};

enum { PATTERN_LAGS = 72 };

/* Start with {0}. */
struct pattern {
    float past[PATTERN_LAGS];
    float agreement[PATTERN_LAGS], weight[PATTERN_LAGS]; /* by the lag in bits */
    enum pattern_kind kind;
};

/* Updates kind, from about the last four seconds. */
void pattern_add(struct pattern *pattern, const struct soft_bit *bits, int count);

/* Whether the bits mostly repeat after one pair of characters, as phasing does. */
bool pattern_is_phasing(const struct pattern *pattern);

/*
 * The share of the characters in these bits that are valid codes of SITOR-B or of DSC, at the best
 * alignment and polarity. Random bits give 0.27 for SITOR-B, and 0.125 for DSC.
 */
float pattern_valid_share(const struct soft_bit *bits, int count);

#endif
