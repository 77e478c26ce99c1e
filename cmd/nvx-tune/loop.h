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

/* Both pass the input on. The first steers the radio; the second leaves calls for one that does. */
void tune_run(struct tune_options *options, struct state *state, struct input *input);
void tune_relay(struct state *state, struct input *input);

/* Leaves an order by hand, or with 0 withdraws it. If no other steers the radio, carries it out. */
void tune_manually(struct tune_options *options, struct state *state, double khz);

/* Writes the radio's frequency, or reports its fault. */
void tune_check(struct radio *radio);

#endif
