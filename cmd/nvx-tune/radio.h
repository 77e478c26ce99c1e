/* A steered radio: what it is tuned to, what is wrong with it, and the guard on 518 kHz. */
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

/* Asks where it is, and notes that in the logbook. One that is on 518 kHz is at fault. */
bool radio_poll(struct radio *radio);

/* Looks first, and so never moves a radio off 518 kHz. */
bool radio_tune(struct radio *radio, double khz);

#endif
