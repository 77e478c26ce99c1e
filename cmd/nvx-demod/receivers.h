/* Runs a demodulator for each band of the frequency plan, and writes their bits and status. */
#ifndef NVX_DEMOD_RECEIVERS_H
#define NVX_DEMOD_RECEIVERS_H

#include "audio/demod_options.h"
#include "message/bits.h"

/* The state of the input, which the caller keeps up to date. */
struct input_state {
    struct audio_info info;
    double start;                /* UTC of the first frame that these receivers were fed */
    double seconds;              /* fed to them so far */
    double position_s, length_s; /* in the whole input, for the status records */
};

struct receivers;

/* Both arguments must outlive it. Fails the program if the input holds no wanted channel. */
struct receivers *receivers_create(const struct demod_options *options,
                                   const struct input_state *input);

void receivers_feed(struct receivers *receivers, const float *frames, size_t count);

/* Call it after each second of input. It writes the status. */
void receivers_step(struct receivers *receivers);

/* Writes the buffered bits, which would otherwise wait until the samples return, and a fault. */
void receivers_stall(struct receivers *receivers, const char *why);

/* Writes the last bits and the last status, and frees the receivers. */
void receivers_finish(struct receivers *receivers, enum bits_end why);

#endif
