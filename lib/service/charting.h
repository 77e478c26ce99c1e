/* The loop of nvx-geo. */
#ifndef NVX_SERVICE_CHARTING_H
#define NVX_SERVICE_CHARTING_H

#include "archive/state.h"
#include "geo/position.h"
#include "host/input.h"

struct charting {
    enum { CHARTING_GEOJSON, CHARTING_LINES, CHARTING_GPX, CHARTING_RECORDS } form;
    struct position position; /* NaN to take the ship's from the state */
    double within_nm;         /* INFINITY to keep all */
};

void charting_run(struct input *input, struct state *state, const struct charting *options);

#endif
