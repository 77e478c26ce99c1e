/* The saved choices of stations by range, for each port and frequency, as archive/masks.h has them.
 */
#ifndef NVX_ARCHIVE_RANGES_H
#define NVX_ARCHIVE_RANGES_H

#include "archive/masks.h"

/* In nautical miles. 0 if there is none, or it cannot be read. */
double ranges_get(struct state *state, enum mask_port port, double khz);

/* 0 for none. */
bool ranges_set(struct state *state, enum mask_port port, double khz, double range_nm);

bool ranges_reset(struct state *state, enum mask_port port, double khz);

#endif
