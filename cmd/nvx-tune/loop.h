/* The loops of nvx-tune. */
#ifndef NVX_TUNE_LOOP_H
#define NVX_TUNE_LOOP_H

#include "cli/input.h"
#include "db/state.h"
#include "radio.h"
#include "schedule_file.h"

struct tune_options {
    const char *name;
    double home_khz; /* or NaN */
    double wait_s;
    bool stay; /* go on when the input has ended */
    struct radio radio;
    struct schedule_file schedule_file;
};

/* Both pass the input on. The first tunes the radio. The second relays calls to the first. */
void tune_run(struct tune_options *options, struct state *state, struct input *input);
void tune_relay(struct state *state, struct input *input);

/* Stores a manual frequency, or cancels it with 0. Tunes the radio if no other process does. */
void tune_manually(struct tune_options *options, struct state *state, double khz);

/* Writes the radio's frequency, or reports its fault. */
void tune_check(struct radio *radio);

#endif
