/* Curved outlines: circles, sectors, arcs and corridors. A side spans up to 5 degrees. */
#ifndef NVX_GEO_CURVE_H
#define NVX_GEO_CURVE_H

#include "geo/outline.h"

/* Each is false if it cannot make a valid ring. Bearings are degrees true, from the centre. */
bool curve_circle(struct outline *outline, struct position centre, double radius_nm);

/* Clockwise from the first bearing to the second. */
bool curve_sector(struct outline *outline, struct position centre, double radius_nm,
                  const double bearings[2]);

/* The water within a distance of a line. False also if the line turns too sharply for its width. */
bool curve_corridor(struct outline *outline, const struct position *line, size_t count,
                    double half_width_nm);

/*
 * Writes the points between the ends of an arc, and returns their number. The sweep is in degrees,
 * and positive clockwise. If the ends are not equally far from the centre, the radius changes
 * evenly from one to the other.
 */
size_t curve_arc(struct position points[OUTLINE_CIRCLE_POINTS], struct position centre,
                 const struct position ends[2], double sweep);

#endif
