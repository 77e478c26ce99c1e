/* Finds the positions in a text, and the damaged remains of positions. */
#ifndef NVX_GEO_MENTION_H
#define NVX_GEO_MENTION_H

#include "base/buffer.h"
#include "geo/position.h"

struct mention {
    const char *start, *end;
    enum {
        MENTION_POSITION,
        MENTION_BOX, /* a range of latitude and one of longitude */
        MENTION_DAMAGED,
    } kind;
    struct position position, opposite; /* of a box, two corners */
};

/* Appends each struct mention of a folded text, in order. They point into the text. */
void mention_find_all(const char *text, struct buffer *mentions);

#endif
