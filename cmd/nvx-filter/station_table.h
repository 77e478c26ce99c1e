/* The table of nvx-filter --list: stations, and when each is next on the air. */
#ifndef NVX_FILTER_STATION_TABLE_H
#define NVX_FILTER_STATION_TABLE_H

#include "db/state.h"

enum { STATION_TABLE_DEFAULT_NM = 400 };

/* Sorted by distance. Without a position: those of the NAVAREA, by next slot. khz may be 0. */
void station_table_write(struct state *state, double khz, double range_nm, double now);

#endif
