/* Parses the distances in normalised text, such as RADIUS OF 0,25 MILE or 6 NM BERTH. */
#ifndef NVX_GEO_DISTANCE_PARSE_H
#define NVX_GEO_DISTANCE_PARSE_H

#include <stdbool.h>

struct distance_phrase {
    const char *start, *end;
    double nm; /* NaN if it is damaged */
};

/* Each finds the first such phrase between two pointers. */
bool distance_find_radius(const char *from, const char *to, struct distance_phrase *phrase);
bool distance_find_berth(const char *from, const char *to, struct distance_phrase *phrase);

/* 2 NM EITHER SIDE, or half of 4 NM WIDE. */
bool distance_find_half_width(const char *from, const char *to, struct distance_phrase *phrase);

/* How far a sector extends: UP TO 12 NM, or RANGE 12 NM. */
bool distance_find_range(const char *from, const char *to, struct distance_phrase *phrase);

/* Any number with a unit of length. */
bool distance_find_length(const char *from, const char *to, struct distance_phrase *phrase);

#endif
