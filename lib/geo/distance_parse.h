/* Parses a radius or a berth in normalised text, such as RADIUS OF 0,25 MILE or 6 NM BERTH. */
#ifndef NVX_GEO_DISTANCE_PARSE_H
#define NVX_GEO_DISTANCE_PARSE_H

#include <stdbool.h>

struct distance_phrase {
    const char *start, *end;
    double nm; /* NaN if it is damaged */
};

/* Each finds the first such phrase between two pointers. */
bool distance_find_radius(const char *from, const char *to, struct distance_phrase *radius);
bool distance_find_berth(const char *from, const char *to, struct distance_phrase *radius);

#endif
