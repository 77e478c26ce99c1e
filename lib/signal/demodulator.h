/* A coherent CPFSK demodulator: samples in, soft bits out. share/doc/algorithm.md describes it. */
#ifndef NVX_SIGNAL_DEMODULATOR_H
#define NVX_SIGNAL_DEMODULATOR_H

#include "signal/interference_meter.h"
#include "signal/lock_control.h"

#include <stddef.h>

enum { AUDIO_LOW_HZ = 270, AUDIO_HIGH_HZ = 3030 };

enum demodulator_input {
    INPUT_AUDIO,
    INPUT_IQ,
    INPUT_STEREO, /* left, right, both or IQ: detected from the signal */
};

struct demodulator_config {
    double rate;
    enum demodulator_input input;
    int channels, first_channel; /* in a frame, and the first of those to use, from 0 */
    double offset_hz;            /* in IQ, what the other frequencies are counted from */
    double low_hz, high_hz;      /* the range of centre frequencies to search */
    bool all;                    /* every signal, not only one */
};

/* How many channels of a frame are used: 1 or 2. */
int demodulator_planes(const struct demodulator_config *config);

struct demodulator_status {
    bool signal, iq;
    double centre_hz, shift_hz, snr_db; /* with a signal */
    struct interference interference[MAX_INTERFERENCES];
    int interference_count;
};

enum { SPECTRUM_POINTS = 256 };

struct demodulator_spectrum {
    double from_hz, step_hz;
    int count;
    float db[SPECTRUM_POINTS];
};

struct demodulator;

/* NULL if memory is short. The sink's times are seconds from the first sample. */
struct demodulator *demodulator_create(const struct demodulator_config *config,
                                       struct lock_sink sink);
void demodulator_destroy(struct demodulator *demodulator);

/*
 * From now on, passes the band to a function after decimation, before any interference is removed.
 * Audio has only the first plane. The context is the sink's. Returns the sample rate of the band.
 */
typedef void demodulator_tap(void *context, const float *const planes[2], int count);
double demodulator_set_tap(struct demodulator *demodulator, demodulator_tap *tap);

/* The result does not depend on how the frames are divided among calls. */
void demodulator_feed(struct demodulator *demodulator, const float *frames, size_t count);

/* Outputs the buffered bits, at the end of the input or when it stalls. More frames may follow. */
void demodulator_flush(struct demodulator *demodulator);

struct demodulator_status demodulator_status(struct demodulator *demodulator);

void demodulator_spectrum(struct demodulator *demodulator, struct demodulator_spectrum *spectrum);

#endif
