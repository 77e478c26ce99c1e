/* Capture from a sound card through ALSA, for as long as the program runs. */
#ifndef NVX_HOST_CARD_H
#define NVX_HOST_CARD_H

#include "signal/pcm.h"

#include <stdbool.h>

struct card;

struct card_format {
    enum pcm_format pcm;
    unsigned rate, channels;
};

/* Changes the format to the nearest that the card has. Fails the program if it cannot be used. */
struct card *card_open(const char *name, struct card_format *format);
void card_close(struct card *card);

/*
 * Returns the number of frames, or 0 if none came within about a tenth of a second. Recovers from
 * overruns, and opens the card again when it has failed. Sets *gap if samples were lost.
 */
size_t card_read(struct card *card, uint8_t *bytes, size_t most_frames, bool *gap);

/* Why the card is out of use, or NULL if it is open. */
const char *card_fault(const struct card *card);

/* Has a card that gives nothing, and does not say why, opened afresh. */
void card_restart(struct card *card);

void card_list(void);

#endif
