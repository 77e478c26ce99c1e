/* A radius or a berth in folded text, such as RADIUS OF 0,25 MILE or 6 NM BERTH. */
#ifndef NVX_GEO_REACH_H
#define NVX_GEO_REACH_H

#include <stdbool.h>

struct reach {
    const char *start, *end;
    double nm; /* NaN if it is damaged */
};

/* Each finds the first within a stretch. */
bool reach_find_radius(const char *from, const char *to, struct reach *reach);
bool reach_find_berth(const char *from, const char *to, struct reach *reach);

#endif
