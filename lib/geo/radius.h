/* A radius or a berth in folded text, such as RADIUS OF 0,25 MILE or 6 NM BERTH. */
#ifndef NVX_GEO_RADIUS_H
#define NVX_GEO_RADIUS_H

#include <stdbool.h>

struct radius {
    const char *start, *end;
    double nm; /* NaN if it is damaged */
};

/* Each finds the first within a stretch. */
bool radius_find(const char *from, const char *to, struct radius *radius);
bool radius_find_berth(const char *from, const char *to, struct radius *radius);

#endif
