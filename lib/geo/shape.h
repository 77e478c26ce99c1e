/* The points, circles, sectors, tracks, corridors and areas in a text. See nvx-geo(1). */
#ifndef NVX_GEO_SHAPE_H
#define NVX_GEO_SHAPE_H

#include "geo/outline.h"

enum shape_kind {
    SHAPE_POINT,
    SHAPE_CIRCLE,
    SHAPE_TRACK,
    SHAPE_AREA,
    SHAPE_SECTOR,
    SHAPE_CORRIDOR
};

struct shape {
    enum shape_kind kind;
    size_t first, count; /* a range in shapes.positions */
    double radius_nm;    /* of a circle or sector, or to each side of a line; else 0 */
    double bearings[2];  /* of a sector: clockwise from the first to the second */
    bool broken;         /* a part is missing: do not join the points */
    bool follows_coast;  /* a side that is drawn straight */
};

struct shapes {
    struct buffer list, positions; /* of struct shape and struct position */
    bool incomplete;               /* a part of the text could not be plotted */
    double berth_nm;               /* NaN unless one is asked for */
};

/* `whole` is false for a text that was cut short. False if memory ran out. Always free it. */
bool shapes_read(struct shapes *shapes, const char *text, bool whole);
void shapes_free(struct shapes *shapes);

size_t shapes_count(const struct shapes *shapes);
const struct shape *shapes_at(const struct shapes *shapes, size_t index);
const struct position *shapes_points(const struct shapes *shapes, const struct shape *shape);

/* False for a shape that can be shown only as points. */
bool shapes_outline(const struct shapes *shapes, const struct shape *shape,
                    struct outline *outline);

/* The nearest point of any shape: `from` itself if it is inside one, NaN if there is none. */
struct position shapes_nearest(const struct shapes *shapes, struct position from);

#endif
