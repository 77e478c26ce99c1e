/*
 * Polylines and polygon rings. Each side is straight in latitude and longitude, and takes the
 * shorter way round the earth. A ring does not repeat its first point.
 */
#ifndef NVX_GEO_OUTLINE_H
#define NVX_GEO_OUTLINE_H

#include "base/buffer.h"
#include "geo/position.h"

enum { OUTLINE_MAX_POINTS = 500, OUTLINE_CIRCLE_POINTS = 72 };

struct outline {
    struct position points[OUTLINE_MAX_POINTS]; /* longitudes run on past 180 */
    size_t count;
    bool closed;
};

/* Each is false if there are too few or too many points, or if the outline encloses a pole. */
bool outline_line(struct outline *outline, const struct position *points, size_t count);

/*
 * The ring runs anticlockwise. If its sides cross, the corners are sorted by angle. That is
 * accepted only if the result is convex, because only then is it the one possible reading.
 */
bool outline_ring(struct outline *outline, const struct position *points, size_t count);

/* The same, but false if the sides cross. */
bool outline_simple_ring(struct outline *outline, const struct position *points, size_t count);

/* The nearest point of the outline, or `from` itself if it is inside a ring. */
struct position outline_nearest(const struct outline *outline, struct position from);

/* Appends its pieces on either side of the date line, as struct positions with a NaN after each. */
void outline_split(const struct outline *outline, struct buffer *pieces);

#endif
