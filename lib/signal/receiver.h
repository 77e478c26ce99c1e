/* The whole demodulator: samples in, soft bits out. share/doc/algorithm.md tells how it works. */
#ifndef NVX_SIGNAL_RECEIVER_H
#define NVX_SIGNAL_RECEIVER_H

#include "signal/lock_control.h"

#include <stddef.h>

enum { AUDIO_LOW_HZ = 270, AUDIO_HIGH_HZ = 3030 };

enum receiver_input {
    INPUT_AUDIO,
    INPUT_IQ,
    INPUT_STEREO, /* left, right, both or IQ: the receiver finds out */
};

struct receiver_config {
    double rate;
    enum receiver_input input;
    int channels, first_channel; /* in a frame, and the first of those to use, from 0 */
    double offset_hz;            /* in IQ, what the other frequencies are counted from */
    double low_hz, high_hz;      /* where the midpoint of the tones may lie */
};

struct receiver_status {
    double level_db;
    bool dead, clipping;
    bool signal;
    double centre_hz, shift_hz, snr_db; /* with a signal */
};

enum { SPECTRUM_POINTS = 256 };

struct receiver_spectrum {
    double from_hz, step_hz;
    int count;
    float db[SPECTRUM_POINTS];
};

struct receiver;

/* NULL if memory is short. The sink's times are seconds from the first sample. */
struct receiver *receiver_create(const struct receiver_config *config, struct lock_sink sink);
void receiver_destroy(struct receiver *receiver);

/* The result does not depend on how the frames are divided among calls. */
void receiver_feed(struct receiver *receiver, const float *frames, size_t count);

/* Brings out the last bits, at the end or when the samples have stopped. More may follow. */
void receiver_flush(struct receiver *receiver);

/* Level, life and clipping are those of the samples since the last call that had any. */
struct receiver_status receiver_status(struct receiver *receiver);

void receiver_spectrum(struct receiver *receiver, struct receiver_spectrum *spectrum);

#endif
