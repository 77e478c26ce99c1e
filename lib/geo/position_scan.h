/* Finds the positions in a text, and the damaged remains of positions. */
#ifndef NVX_GEO_POSITION_SCAN_H
#define NVX_GEO_POSITION_SCAN_H

#include "base/buffer.h"
#include "geo/position.h"

struct position_match {
    const char *start, *end;
    enum {
        MATCH_POSITION,
        MATCH_BOX, /* a range of latitude and one of longitude */
        MATCH_DAMAGED,
    } kind;
    struct position position, opposite; /* of a box, two corners */
};

/* Appends each struct position_match of a normalised text, in order. They point into the text. */
void position_scan(const char *text, struct buffer *matches);

#endif
