/* What the demodulator knows of one bit. */
#ifndef NVX_SIGNAL_SOFT_BIT_H
#define NVX_SIGNAL_SOFT_BIT_H

/*
 * Natural logarithms of the odds that the higher tone was sent. Errors come in pairs, since 01 and
 * 10 end in the same phase; so the odds are also given for each value of the bit before, and a
 * decoder that follows them counts such a doubt once, not twice.
 */
struct soft_bit {
    float llr;
    float llr_after[2];
};

#endif
