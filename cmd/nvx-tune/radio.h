/* A controlled radio: its frequency, its fault, and the protection of 518 kHz. */
#ifndef NVX_TUNE_RADIO_H
#define NVX_TUNE_RADIO_H

#include "hf/frequency_history.h"
#include "rigctl.h"

struct radio {
    struct rig rig;
    double centre_hz; /* the channel lies this far above the dial */
    const char *mode; /* or NULL, to leave it */

    struct frequency_history frequency_history;
    const char *fault; /* in words; NULL after a call that succeeded */
};

/*
 * Reads the frequency, and adds it to the history. A radio on 518 kHz is a fault. A radio that
 * cannot report its frequency is assumed to stay where it was last tuned.
 */
bool radio_poll(struct radio *radio);

/* Reads the frequency first, so that a radio is never taken off 518 kHz. */
bool radio_tune(struct radio *radio, double khz);

#endif
