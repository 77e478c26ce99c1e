/* The time, position and frequency that the bridge sent, for programs that are not on its port. */
#ifndef NVX_DB_SHIP_H
#define NVX_DB_SHIP_H

#include "db/state.h"

/* UTC now, by the bridge's last time and the monotonic clock. NaN if it gave none since boot. */
double ship_utc(struct state *state);
bool ship_set_utc(struct state *state, double utc);

/* The same, or else the machine's time. */
double ship_best_utc(struct state *state);

struct ship_position {
    double latitude, longitude; /* degrees, positive to north and east */
    double age_s;               /* INFINITY if the clocks cannot tell */
};

/* False if there is none. */
bool ship_position(struct state *state, struct ship_position *position);
bool ship_set_position(struct state *state, double latitude, double longitude);

/* The frequency that is requested for the second receiver, or 0. */
double ship_second_khz(struct state *state);
bool ship_set_second_khz(struct state *state, double khz);

/* All of these that are known, as a new record. */
json_t *ship_record(struct state *state);

#endif
