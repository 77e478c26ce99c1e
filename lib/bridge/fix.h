/* The time and the ship's position, from ZDA, RMC, GGA, GLL and GNS. */
#ifndef NVX_BRIDGE_FIX_H
#define NVX_BRIDGE_FIX_H

#include "bridge/sentence.h"

/* Each is NaN where the sentence does not give it. Degrees are positive to north and east. */
struct fix {
    double time, latitude, longitude;
};

/* False for any other sentence, and for a fix that is flagged as not valid. */
bool fix_read(const struct sentence *sentence, struct fix *fix);

#endif
