/* The options of nvx-demod, which the programs that run it also accept. */
#ifndef NVX_AUDIO_DEMOD_OPTIONS_H
#define NVX_AUDIO_DEMOD_OPTIONS_H

#include "audio/audio.h"
#include "cli/options.h"
#include "signal/dial.h"

enum { DEMOD_LIVE_SAVE_LIMIT_MB = 1000, DEMOD_MAX_SAVE_LIMIT_MB = 1000000000 };

/* Numbers that were not given are NaN, except channel, which is 0. */
struct demod_options {
    struct audio_request audio;
    bool iq, all, hard, parts, spectrum, distinct;
    int channel;
    double centre_hz, dial_khz, start;
    double khz[DIAL_MAX_CHANNELS];
    size_t khz_count;
    const char *save;     /* a folder, or NULL */
    double save_limit_mb; /* 0 if not given */
};

enum {
    DEMOD_IQ = 128,
    DEMOD_CHANNEL,
    DEMOD_CENTRE,
    DEMOD_KHZ,
    DEMOD_DIAL,
    DEMOD_START,
    DEMOD_ALL,
    DEMOD_HARD,
    DEMOD_RAW,
    DEMOD_RATE,
    DEMOD_DEVICE,
    DEMOD_LIVE,
    DEMOD_PARTS,
    DEMOD_SAVE,
    DEMOD_SAVE_LIMIT,
};

/* Entries for a table of struct cli_option. */
/* clang-format off */
#define DEMOD_OPTIONS \
    {DEMOD_IQ, "iq", NULL, "the two channels are I and Q"}, \
    {DEMOD_CHANNEL, "channel", "N", "use only this channel: left, right or a number"}, \
    {DEMOD_CENTRE, "centre", "HZ", "receive only the signal near this tone"}, \
    {DEMOD_KHZ, "khz", "KHZ...", "the channel (518), or several channels of wide IQ"}, \
    {DEMOD_DIAL, "dial", "KHZ", "the frequency that the radio is set to"}, \
    {DEMOD_START, "start", "TIME", "when the first sample was taken, in UTC"}, \
    {DEMOD_ALL, "all", NULL, "every signal, also one beneath or beside another"}, \
    {DEMOD_HARD, "hard", NULL, "write hard bits, 0 and 1"}, \
    {DEMOD_RAW, "raw", "FORMAT", "samples with no header: u8, s8, s16, s32 or f32"}, \
    {DEMOD_RATE, "rate", "HZ", "the sample rate, for raw samples or --device"}, \
    {DEMOD_SAVE, "save", "DIR", "keep each transmission as a FLAC file in this folder"}, \
    {DEMOD_SAVE_LIMIT, "save-limit", "MB", "delete the oldest of them above this size (live: 1000)"}, \
    {DEMOD_PARTS, "parts", NULL, "the files are consecutive parts of one recording"}, \
    {DEMOD_DEVICE, "device", "NAME", "capture from this ALSA device"}, \
    {DEMOD_LIVE, "live", NULL, "the pipe comes from a radio: use the clock, report stalls"}
/* clang-format on */

struct demod_options demod_options_default(void);

/* Takes the option that cli_next has just returned. False if it is not one of these. */
bool demod_options_take(struct demod_options *options, int key);

/*
 * After the last option: ends the program as wrong usage if the options conflict. takes_rate says
 * that an input may need --rate without --raw.
 */
void demod_options_check(struct demod_options *options, bool takes_rate);

#endif
