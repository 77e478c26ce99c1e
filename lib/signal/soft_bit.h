/* A soft bit: the log-likelihood ratio (LLR) of one received bit. */
#ifndef NVX_SIGNAL_SOFT_BIT_H
#define NVX_SIGNAL_SOFT_BIT_H

/*
 * llr is ln(P(higher tone) / P(lower tone)). Errors come in pairs, because 01 and 10 end in the
 * same phase. llr_after is therefore the LLR for each value of the previous bit, so that a decoder
 * can count such a pair as one event.
 */
struct soft_bit {
    float llr;
    float llr_after[2];
};

#endif
