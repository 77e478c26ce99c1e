/*
 * Takes out crashes of static while they are still short, before a narrow filter smears them.
 * Each moment is weighted by the inverse of its power, where that stands well above the level
 * round it. A level that rises and stays, as when a station comes on, is left alone.
 */
#ifndef NVX_SIGNAL_BLANKER_H
#define NVX_SIGNAL_BLANKER_H

#include "signal/decimator.h"

enum {
    BLANKER_RUNS = 15, /* the level is a median over so many runs of the decimator */
    BLANKER_DELAY = BLANKER_RUNS / 2 * DECIMATOR_OUTPUT, /* in samples */
    BLANKER_CELL = 8,
    BLANKER_CELLS = DECIMATOR_OUTPUT / BLANKER_CELL,
};

/* Start with {.planes = N}. */
struct blanker {
    int planes;
    unsigned newest;
    float samples[BLANKER_RUNS][2][DECIMATOR_OUTPUT];
    float cell_power[BLANKER_RUNS][BLANKER_CELLS];
    float run_power[BLANKER_RUNS];
};

/* Replaces the samples by those of BLANKER_DELAY ago. */
void blanker_run(struct blanker *blanker, float samples[2][DECIMATOR_OUTPUT]);

#endif
