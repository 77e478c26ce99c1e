#include "geo/outline.h"

#include <math.h>
#include <stdlib.h>

static const double DATE_LINE = 180, TINY = 1e-14;

static struct position point(const struct outline *outline, size_t index)
{
    return outline->points[index % outline->count];
}

static size_t side_count(const struct outline *outline)
{
    return outline->count - !outline->closed;
}

static bool is_same(struct position one, struct position other)
{
    return one.latitude == other.latitude && position_wrap(one.longitude - other.longitude) == 0;
}

/* Leaves out repeats, and brings the westernmost point within -180 up to 180. */
static bool take_points(struct outline *outline, const struct position *points, size_t count,
                        bool closed)
{
    outline->count = 0;
    outline->closed = closed;
    if (count == 0 || count > OUTLINE_MAX_POINTS)
        return false;
    double west = INFINITY, east = -INFINITY, last = points[0].longitude;
    for (size_t i = 0; i < count; i++) {
        if (i > 0 && (is_same(points[i], points[i - 1]) ||
                      (closed && i == count - 1 && is_same(points[i], points[0]))))
            continue;
        last = points[i].longitude + 360 * round((last - points[i].longitude) / 360);
        outline->points[outline->count++] = (struct position){points[i].latitude, last};
        west = fmin(west, last);
        east = fmax(east, last);
    }
    for (size_t i = 0; i < outline->count; i++)
        outline->points[i].longitude -= 360 * floor((west + DATE_LINE) / 360);
    bool round_pole = closed && fabs(last - points[0].longitude) > 180;
    return outline->count >= (closed ? 3 : 2) && east - west < 360 && !round_pole;
}

/* Positive if the way from a by b to c bends to the left. */
static int turn(struct position a, struct position b, struct position c)
{
    double cross = (b.longitude - a.longitude) * (c.latitude - a.latitude) -
                   (b.latitude - a.latitude) * (c.longitude - a.longitude);
    return (cross > TINY) - (cross < -TINY);
}

static bool lies_on(struct position a, struct position b, struct position c)
{
    return turn(a, b, c) == 0 && (c.longitude - a.longitude) * (c.longitude - b.longitude) <= 0 &&
           (c.latitude - a.latitude) * (c.latitude - b.latitude) <= 0;
}

static bool touches_itself(const struct outline *ring)
{
    for (size_t i = 0; i < ring->count; i++)
        for (size_t j = i + 2; j < i + ring->count; j++) {
            struct position a = point(ring, i), b = point(ring, i + 1);
            struct position c = point(ring, j), d = point(ring, j + 1);
            if (lies_on(a, b, c) ||
                (turn(a, b, c) * turn(a, b, d) < 0 && turn(c, d, a) * turn(c, d, b) < 0))
                return true;
        }
    return false;
}

static int compare_directions(const void *one, const void *other, void *centre)
{
    const struct position *a = one, *b = other, *from = centre;
    double first = atan2(a->latitude - from->latitude, a->longitude - from->longitude);
    double second = atan2(b->latitude - from->latitude, b->longitude - from->longitude);
    return (first > second) - (first < second);
}

static bool put_in_order(struct outline *ring)
{
    struct position centre = {0, 0};
    for (size_t i = 0; i < ring->count; i++) {
        centre.latitude += ring->points[i].latitude / (double)ring->count;
        centre.longitude += ring->points[i].longitude / (double)ring->count;
    }
    qsort_r(ring->points, ring->count, sizeof centre, compare_directions, &centre);
    for (size_t i = 0; i < ring->count; i++)
        if (turn(point(ring, i), point(ring, i + 1), point(ring, i + 2)) <= 0)
            return false;
    return true;
}

static void make_anticlockwise(struct outline *ring)
{
    double clockwise = 0;
    for (size_t i = 0; i < ring->count; i++)
        clockwise += (point(ring, i + 1).longitude - point(ring, i).longitude) *
                     (point(ring, i + 1).latitude + point(ring, i).latitude);
    for (size_t i = 1, j = ring->count - 1; clockwise > 0 && i < j; i++, j--) {
        struct position held = ring->points[i];
        ring->points[i] = ring->points[j];
        ring->points[j] = held;
    }
}

bool outline_line(struct outline *outline, const struct position *points, size_t count)
{
    return take_points(outline, points, count, false);
}

bool outline_ring(struct outline *outline, const struct position *points, size_t count)
{
    if (!take_points(outline, points, count, true) ||
        (touches_itself(outline) && !put_in_order(outline)))
        return false;
    make_anticlockwise(outline);
    return true;
}

bool outline_simple_ring(struct outline *outline, const struct position *points, size_t count)
{
    if (!take_points(outline, points, count, true) || touches_itself(outline))
        return false;
    make_anticlockwise(outline);
    return true;
}

static struct position between(struct position a, struct position b, double share)
{
    return (struct position){a.latitude + share * (b.latitude - a.latitude),
                             a.longitude + share * (b.longitude - a.longitude)};
}

static bool crosses(struct position a, struct position b, double longitude)
{
    return (a.longitude > longitude) != (b.longitude > longitude);
}

static double latitude_at(struct position a, struct position b, double longitude)
{
    return between(a, b, (longitude - a.longitude) / (b.longitude - a.longitude)).latitude;
}

static bool encloses(const struct outline *ring, double latitude, double longitude)
{
    bool inside = false;
    for (size_t i = 0; i < ring->count; i++)
        if (crosses(point(ring, i), point(ring, i + 1), longitude))
            inside ^= latitude_at(point(ring, i), point(ring, i + 1), longitude) > latitude;
    return inside;
}

static struct position nearest_on_side(struct position a, struct position b, struct position from)
{
    double low = 0, high = 1;
    for (int step = 0; step < 40; step++) {
        double third = (high - low) / 3;
        if (position_distance_nm(from, between(a, b, low + third)) <
            position_distance_nm(from, between(a, b, high - third)))
            high -= third;
        else
            low += third;
    }
    return between(a, b, low);
}

struct position outline_nearest(const struct outline *outline, struct position from)
{
    if (outline->closed && (encloses(outline, from.latitude, from.longitude) ||
                            encloses(outline, from.latitude, from.longitude + 360)))
        return from;
    struct position nearest = outline->points[0];
    for (size_t i = 0; i < side_count(outline); i++) {
        struct position near = nearest_on_side(point(outline, i), point(outline, i + 1), from);
        if (position_distance_nm(from, near) < position_distance_nm(from, nearest))
            nearest = near;
    }
    return nearest;
}

/* One piece of an outline that is being split at the date line. */
struct piece {
    struct buffer *pieces;
    size_t count;
    bool beyond; /* the date line */
    struct position first, last;
};

static void add(struct piece *piece, struct position at)
{
    at.longitude -= piece->beyond ? 360 : 0;
    if (piece->count > 0 && (is_same(at, piece->last) || is_same(at, piece->first)))
        return;
    buffer_add(piece->pieces, &at, sizeof at);
    piece->first = piece->count++ == 0 ? at : piece->first;
    piece->last = at;
}

/* Where an outline only touches the date line, too little is left on one side. */
static void finish(struct piece *piece, size_t least)
{
    struct position end = {NAN, NAN};
    if (piece->count >= least)
        buffer_add(piece->pieces, &end, sizeof end);
    else if (!piece->pieces->failed)
        buffer_truncate(piece->pieces, piece->pieces->length - piece->count * sizeof end);
}

static bool side_crosses(const struct outline *outline, size_t side)
{
    return crosses(point(outline, side), point(outline, side + 1), DATE_LINE);
}

static struct position crossing(const struct outline *outline, size_t side)
{
    return (struct position){latitude_at(point(outline, side), point(outline, side + 1), DATE_LINE),
                             DATE_LINE};
}

static bool ends_beyond(const struct outline *outline, size_t side)
{
    return point(outline, side + 1).longitude > DATE_LINE;
}

/* An anticlockwise ring goes north along the date line on its near side, and south beyond it. */
static size_t side_that_returns(const struct outline *ring, size_t leaving, bool beyond)
{
    size_t found = leaving;
    double least = INFINITY, from = crossing(ring, leaving).latitude;
    for (size_t side = 0; side < ring->count; side++) {
        if (!side_crosses(ring, side) || ends_beyond(ring, side) != beyond)
            continue;
        double way = (crossing(ring, side).latitude - from) * (beyond ? -1 : 1);
        if (way >= 0 && way < least) {
            least = way;
            found = side;
        }
    }
    return found;
}

static void split_ring(const struct outline *ring, struct buffer *pieces)
{
    bool entered[OUTLINE_MAX_POINTS] = {false};
    for (size_t first = 0; first < ring->count; first++) {
        struct piece piece = {.pieces = pieces, .beyond = ends_beyond(ring, first)};
        for (size_t side = first; side_crosses(ring, side) && !entered[side] &&
                                  ends_beyond(ring, side) == piece.beyond;) {
            entered[side] = true;
            add(&piece, crossing(ring, side));
            do
                add(&piece, point(ring, ++side));
            while (!side_crosses(ring, side));
            add(&piece, crossing(ring, side));
            side = side_that_returns(ring, side % ring->count, piece.beyond);
        }
        finish(&piece, 3);
    }
}

void outline_split(const struct outline *outline, struct buffer *pieces)
{
    bool any_beyond = false;
    for (size_t i = 0; i < outline->count; i++)
        any_beyond |= outline->points[i].longitude > DATE_LINE;
    if (outline->closed && any_beyond) {
        split_ring(outline, pieces);
        return;
    }
    struct piece piece = {.pieces = pieces, .beyond = outline->points[0].longitude > DATE_LINE};
    for (size_t i = 0; i < outline->count; i++) {
        add(&piece, outline->points[i]);
        piece.first = piece.last; /* a line may well come back to its start */
        if (i + 1 < outline->count && side_crosses(outline, i)) {
            add(&piece, crossing(outline, i));
            finish(&piece, 2);
            piece = (struct piece){.pieces = pieces, .beyond = !piece.beyond};
            add(&piece, crossing(outline, i));
        }
    }
    finish(&piece, 2);
}
