/* The points, circles, tracks and areas in a text. See nvx-geo(1). */
#ifndef NVX_GEO_FIGURE_H
#define NVX_GEO_FIGURE_H

#include "geo/outline.h"

enum figure_shape { FIGURE_POINT, FIGURE_CIRCLE, FIGURE_TRACK, FIGURE_AREA };

struct figure {
    enum figure_shape shape;
    size_t first, count; /* its sound positions, among those of the text */
    double radius_nm;    /* of a circle, or to each side of a track; else 0 */
    bool broken;         /* some part is missing, so that its points are not to be joined */
    bool follows_coast;  /* a side that is drawn straight */
};

struct figures {
    struct buffer list, positions; /* of struct figure and struct position */
    bool incomplete;               /* there is more in the text than could be read */
    double berth_nm;               /* NaN unless one is asked for */
};

/* Whole is false for a text that was cut short. False if memory ran out; either way, free it. */
bool figures_read(struct figures *figures, const char *text, bool whole);
void figures_free(struct figures *figures);

size_t figures_count(const struct figures *figures);
const struct figure *figures_at(const struct figures *figures, size_t index);
const struct position *figures_points(const struct figures *figures, const struct figure *figure);

/* False for a figure that can be shown only by its points. */
bool figures_outline(const struct figures *figures, const struct figure *figure,
                     struct outline *outline);

/* The nearest point of any figure; from inside one, that place itself. NaN if there is none. */
struct position figures_nearest(const struct figures *figures, struct position from);

#endif
