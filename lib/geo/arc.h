/* Parses the sectors and the arcs in normalised text, and puts an arc into a list of corners. */
#ifndef NVX_GEO_ARC_H
#define NVX_GEO_ARC_H

#include "geo/outline.h"

struct bearings_phrase {
    const char *start, *end;
    double bearings[2]; /* clockwise from the first to the second */
    bool ambiguous;     /* over 180 degrees, and the text gives no direction */
};

/* The first such phrase as SECTOR 330-040 or BETWEEN BEARINGS 090 AND 180. */
bool arc_find_bearings(const char *from, const char *to, struct bearings_phrase *phrase);

struct corner {
    struct position position;
    char label;       /* the B of (B), or 0 */
    bool arc_follows; /* the text puts the arc directly after this corner */
};

struct corners {
    struct corner list[OUTLINE_MAX_POINTS];
    size_t count;
};

/*
 * Replaces one side by the arc that a clause describes, such as ARC OF 41 NM RADIUS JOINING POINT B
 * AND C. The centre is NaN unless the clause gives its position. False unless the arc is certain:
 * the corners are then unchanged, or have the most likely arc.
 */
bool arc_insert(struct corners *corners, const char *clause, const char *end,
                struct position centre);

#endif
