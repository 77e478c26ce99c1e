/* The table of nvx-filter --list: stations, and when each is next on the air. */
#ifndef NVX_SERVICE_NEARBY_H
#define NVX_SERVICE_NEARBY_H

#include "service/senders.h"

enum { NEARBY_USUAL_NM = 400 };

/* The nearest first; without a position, those of the NAVAREA, the soonest first. khz may be 0. */
void nearby_list(struct senders *senders, double khz, double range_nm, double now);

#endif
