/* The loops of nvx-tune. */
#ifndef NVX_TUNE_LOOP_H
#define NVX_TUNE_LOOP_H

#include "cli/input.h"
#include "db/state.h"
#include "radio.h"
#include "schedule_file.h"

struct tuning_options {
    const char *name;
    double home_khz; /* or NaN */
    double wait_s;
    bool stay; /* go on when the input has ended */
    struct radio radio;
    struct timetable timetable;
};

/* Both pass the input on. The first steers the radio; the second leaves calls for one that does. */
void tuning_steer(struct tuning_options *options, struct state *state, struct input *input);
void tuning_relay(struct state *state, struct input *input);

/* Leaves an order by hand, or with 0 withdraws it. If no other steers the radio, carries it out. */
void tuning_set(struct tuning_options *options, struct state *state, double khz);

/* Writes the radio's frequency, or reports its fault. */
void tuning_check(struct radio *radio);

#endif
