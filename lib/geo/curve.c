#include "geo/curve.h"

#include <math.h>

static const double STEP = 360.0 / OUTLINE_CIRCLE_POINTS, RADIAN = 180 / M_PI;

static int steps_of(double sweep)
{
    return MAX((int)ceil(fabs(sweep) / STEP), 1);
}

/* The count goes on when the outline is full, so that outline_simple_ring refuses it. */
static void add_point(struct outline *path, struct position point)
{
    if (path->count < OUTLINE_MAX_POINTS)
        path->points[path->count] = point;
    path->count++;
}

static void add_arc(struct outline *path, struct position centre, double radius_nm, double bearing,
                    double sweep)
{
    for (int i = 0, steps = steps_of(sweep); i <= steps; i++)
        add_point(path, position_destination(centre, bearing + sweep * i / steps, radius_nm));
}

bool curve_circle(struct outline *outline, struct position centre, double radius_nm)
{
    struct outline path = {.count = 0};
    add_arc(&path, centre, radius_nm, 0, STEP - 360);
    return outline_simple_ring(outline, path.points, path.count);
}

bool curve_sector(struct outline *outline, struct position centre, double radius_nm,
                  const double bearings[2])
{
    struct outline path = {{centre}, 1, true};
    add_arc(&path, centre, radius_nm, bearings[0], fmod(bearings[1] - bearings[0] + 360, 360));
    return outline_simple_ring(outline, path.points, path.count);
}

size_t curve_arc(struct position points[OUTLINE_CIRCLE_POINTS], struct position centre,
                 const struct position ends[2], double sweep)
{
    double bearing = position_bearing(centre, ends[0]);
    double first_nm = position_distance_nm(centre, ends[0]);
    double change_nm = position_distance_nm(centre, ends[1]) - first_nm;
    int steps = MIN(steps_of(sweep), OUTLINE_CIRCLE_POINTS);
    for (int i = 1; i < steps; i++)
        points[i - 1] = position_destination(centre, bearing + sweep * i / steps,
                                             first_nm + change_nm * i / steps);
    return (size_t)steps - 1;
}

/* The direction at `from` of the side to `to`, which is straight in latitude and longitude. */
static double course(struct position from, struct position to)
{
    return atan2((to.longitude - from.longitude) * cos(from.latitude / RADIAN),
                 to.latitude - from.latitude) *
           RADIAN;
}

/* The left edge at a corner: round on the outside of a turn, and mitred on the inside. */
static bool add_corner(struct outline *path, struct position before, struct position corner,
                       struct position after, double half_width_nm)
{
    double heading = course(corner, before) + 180;
    double turn = position_wrap(course(corner, after) - heading);
    if (turn > STEP) {
        add_arc(path, corner, half_width_nm, heading - 90, turn);
        return true;
    }
    double half_turn = turn / 2 / RADIAN;
    add_point(path, position_destination(corner, heading - 90 + turn / 2,
                                         half_width_nm / cos(half_turn)));
    return 2 * half_width_nm * tan(-half_turn) <
           fmin(position_distance_nm(corner, before), position_distance_nm(corner, after));
}

/* Round the start of the line, and along its left edge. */
static bool add_edge(struct outline *path, const struct position *start, size_t count,
                     ptrdiff_t step, double half_width_nm)
{
    add_arc(path, *start, half_width_nm, course(*start, start[step]) + 90, 180);
    bool fits = true;
    for (const struct position *at = start + step; count > 2; count--, at += step)
        fits &= add_corner(path, at[-step], *at, at[step], half_width_nm);
    return fits;
}

bool curve_corridor(struct outline *outline, const struct position *line, size_t count,
                    double half_width_nm)
{
    struct outline axis, path = {.count = 0};
    return outline_line(&axis, line, count) &&
           add_edge(&path, axis.points, axis.count, 1, half_width_nm) &&
           add_edge(&path, &axis.points[axis.count - 1], axis.count, -1, half_width_nm) &&
           outline_simple_ring(outline, path.points, path.count);
}
