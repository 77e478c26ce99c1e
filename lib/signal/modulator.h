/* A CPFSK modulator, with additive white Gaussian noise at a known Eb/N0. */
#ifndef NVX_SIGNAL_MODULATOR_H
#define NVX_SIGNAL_MODULATOR_H

#include "base/random.h"

#include <stdbool.h>
#include <stddef.h>

enum modulator_key { MODULATOR_LOW, MODULATOR_HIGH, MODULATOR_OFF };

struct modulator_settings {
    double rate, baud;
    double centre_hz, shift_hz; /* a negative shift swaps the tones */
    double ebn0_db;             /* Eb is the energy of 10 ms of signal; INFINITY for no noise */
    uint64_t seed;
    bool iq; /* two samples to a frame, I then Q */
};

struct modulator {
    struct modulator_settings settings;
    float amplitude, noise_rms; /* chosen so that their sum stays within full scale */
    struct random random;
    uint64_t bits_sent;
    double cycles; /* the phase at the start of the next bit */
};

struct modulator modulator_start(const struct modulator_settings *settings);

/* The frames in the first so many bits. No one bit has more than modulator_frames(1) + 1. */
uint64_t modulator_frames(const struct modulator *modulator, uint64_t bits);

/* Writes the frames of the next bit, and returns their number. */
size_t modulator_bit(struct modulator *modulator, enum modulator_key key, float *frames);

#endif
