/* The frequency plan: which channels the input holds, and where to search for each. */
#ifndef NVX_SIGNAL_DIAL_H
#define NVX_SIGNAL_DIAL_H

#include "signal/demodulator.h"

enum { DIAL_MAX_CHANNELS = 20, DIAL_MAX_BANDS = 2 * DIAL_MAX_CHANNELS, DIAL_TEXT_SIZE = 200 };

/* Channels above this are on HF, where they are only 500 Hz apart. NAVTEX on MF lies below it. */
enum { DIAL_HF_KHZ = 1600 };

enum { DIAL_MAX_KHZ = 2000000 }; /* the highest frequency of a dial or a channel */

/* The usual tone of the signal: an SSB radio on USB is set this far below the channel. */
enum { DIAL_TONE_HZ = 1700 };

/* Frequencies that are not known are NaN. */
struct dial {
    double rate;
    int channels;
    int channel; /* the one to use, from 1; or 0 */
    bool iq;
    const double *khz; /* the radio channels that the user chose */
    size_t khz_count;
    double dial_khz, centre_hz;
    bool dial_from_file; /* it may then be the channel, and not the radio's dial at all */
    bool all;            /* with no chosen channel: every channel that the input holds */
    bool mirrors;        /* also search where the channels lie if I and Q are swapped */
};

/* The part of the input that one demodulator searches. */
struct dial_band {
    struct demodulator_config config;
    double khz;
    enum {
        BAND_CHANNEL,
        BAND_CENTRE, /* the middle of wide IQ, where no known channel lies */
        BAND_MIRROR, /* the mirror image of a channel */
    } kind;
};

struct dial_plan {
    struct dial_band bands[DIAL_MAX_BANDS];
    size_t count;
    char problem[DIAL_TEXT_SIZE]; /* why there is no band, or which channel is missing; or "" */
};

void dial_plan(const struct dial *dial, struct dial_plan *plan);

/* The chosen or standard channel at this offset from the dial, or NaN. */
double dial_channel_at(const struct dial *dial, double hz);

/* True also if no channel was chosen. */
bool dial_is_chosen(const struct dial *dial, double khz);

bool dial_is_dsc(double khz);

#endif
