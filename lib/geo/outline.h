/*
 * Lines and rings as a chart draws them: straight in latitude and longitude, and from each point to
 * the next by the shorter way round. A ring does not repeat its first point.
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

/* Each is false if they make none: too few or too many, or round a pole. */
bool outline_line(struct outline *outline, const struct position *points, size_t count);
bool outline_circle(struct outline *outline, struct position centre, double radius_nm);

/*
 * The ring runs anticlockwise. Corners whose sides cross are put in order if they make a convex
 * figure; otherwise there is no telling what was meant.
 */
bool outline_ring(struct outline *outline, const struct position *points, size_t count);

/* The point of it that is nearest; from inside a ring, that place itself. */
struct position outline_nearest(const struct outline *outline, struct position from);

/* Appends its pieces on either side of the date line, as struct positions with a NaN after each. */
void outline_split(const struct outline *outline, struct buffer *pieces);

#endif
