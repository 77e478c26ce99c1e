/* Capture from a sound card through ALSA, for as long as the program runs. */
#ifndef NVX_AUDIO_SOUNDCARD_H
#define NVX_AUDIO_SOUNDCARD_H

#include "audio/pcm.h"

#include <stdbool.h>

struct soundcard;

struct soundcard_format {
    enum pcm_format pcm;
    unsigned rate, channels;
};

/* Changes the format to the nearest that the card has. Fails the program if it cannot be used. */
struct soundcard *soundcard_open(const char *name, struct soundcard_format *format);
void soundcard_close(struct soundcard *card);

/*
 * Returns the number of frames, or 0 if none came within about a tenth of a second. Recovers from
 * overruns, and opens the card again when it has failed. Sets *gap if samples were lost.
 */
size_t soundcard_read(struct soundcard *card, uint8_t *bytes, size_t most_frames, bool *gap);

/* Why the card is out of use, or NULL if it is open. */
const char *soundcard_fault(const struct soundcard *card);

/* Reopens a card that sends no samples but reports no error. */
void soundcard_restart(struct soundcard *card);

/* Writes the ALSA names that can capture, each with a tab and its description. */
void soundcard_list(void);

/* For other users of ALSA, which would print a message for every failed attempt. */
void soundcard_hide_alsa_errors(void);

#endif
