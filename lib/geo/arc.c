#include "geo/arc.h"

#include "geo/curve.h"
#include "geo/distance_parse.h"
#include "geo/normalise.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* In characters before the bearings: to a word such as SECTOR, and to the word next to them. */
enum { BEARINGS_LEAD_IN = 40, NEXT_WORD = 10 };

/* Chosen values: positions and radii in warnings are rounded. */
static const double RADIUS_TOLERANCE = 0.05, RADIUS_TOLERANCE_NM = 0.1, HALF_CIRCLE_TOLERANCE = 10;

/* 1 for clockwise, -1 for anticlockwise, and 0 if the text does not say. */
static int direction_in(const char *from, const char *to)
{
    if (words_find(from, to, "ANTICLOCK|ANTI-CLOCK|ANTI CLOCK|COUNTERCLOCK|COUNTER-CLOCK|COUNTER "))
        return -1;
    return words_find(from, to, "CLOCKWISE") != NULL;
}

static const char *skip_words(const char *at, const char *words)
{
    for (const char *next = at; next; next = words_match(at, words))
        at = next + strspn(next, " \n()^:");
    return at;
}

/* Returns its end, or NULL. Clears *three_digits for one that is not written as usual. */
static const char *read_bearing(const char *at, double *degrees, bool *three_digits)
{
    size_t digits = strspn(at, "0123456789");
    const char *end = at + digits;
    *degrees = (double)strtol(at, NULL, 10);
    if (digits > 0 && (*end == '.' || *end == ',') && isdigit(end[1]) && !isdigit(end[2])) {
        *degrees += (end[1] - '0') / 10.0;
        end += 2;
    }
    *three_digits &= digits == 3;
    if (digits == 0 || digits > 3 || *degrees > 360 || *end == '*')
        return NULL;
    return skip_words(end, "DEGREES$|DEGREE$|DEGS$|DEG$|GRAD$|TRUE$|T$");
}

static const char *read_bearings(const char *at, double bearings[2], bool *three_digits)
{
    static const char LINKS[] = "-|/|A$|TO$|AND$|THRU$|THROUGH$|DO$|BEARING$|AZIMUTH$|CLOCKWISE$|"
                                "ANTICLOCKWISE$|COUNTERCLOCKWISE$|ANTI$|COUNTER$";
    const char *link = read_bearing(at, &bearings[0], three_digits);
    return link && words_match(link, LINKS)
               ? read_bearing(skip_words(link, LINKS), &bearings[1], three_digits)
               : NULL;
}

/* Other numbers come in pairs too. Each irregularity needs more evidence. */
static bool are_bearings(const char *lead_in, const char *at, const char *end, bool three_digits)
{
    const char *name = words_find(
        lead_in, at, "SECTOR$|SECTEUR$|SEKTOR|BEARING|AZIMUT|RADIAL|DIRECTION|ARC$|PELENG");
    const char *near = at - MIN(at - lead_in, NEXT_WORD);
    bool has_unit = words_find(at, end, "DEG|GRAD") || memchr(at, '^', (size_t)(end - at));
    if (distance_find_length(at, end + 1, &(struct distance_phrase){0}))
        return false;
    if (!three_digits)
        return (name && has_unit) || words_find(near, at, "BEARING|AZIMUT");
    return name || has_unit ||
           (words_find(near, at, "BETWEEN$") &&
            (!isalpha(*end) || words_match(end, "FROM$|RADIUS$")));
}

bool arc_find_bearings(const char *from, const char *to, struct bearings_phrase *phrase)
{
    for (const char *at = from; at < to; at++) {
        double read[2];
        bool three_digits = true;
        bool begins_number = at == from || isspace(at[-1]) || strchr("(:", at[-1]);
        const char *end = begins_number ? read_bearings(at, read, &three_digits) : NULL;
        const char *lead_in = at - MIN(at - from, BEARINGS_LEAD_IN);
        if (!end || end > to || fmod(read[1] - read[0], 360) == 0 ||
            !are_bearings(lead_in, at, end, three_digits))
            continue;
        int direction = direction_in(lead_in, end + MIN(to - end, BEARINGS_LEAD_IN));
        bool reversed = direction < 0;
        *phrase = (struct bearings_phrase){at,
                                           end,
                                           {read[reversed], read[!reversed]},
                                           !direction && fmod(read[1] - read[0] + 360, 360) > 180};
        return true;
    }
    return false;
}

struct arc {
    double radius_nm; /* NaN unless the text gives it */
    struct position centre;
    char ends[2]; /* labels, or 0 */
};

/* The B of POINT (B), or 0. Moves past it. */
static char read_label(const char **at)
{
    const char *label = skip_words(*at, "THE$|POINTS$|POINT$|PTS$|PT$|POSITIONS$|POSITION$|PSN$|"
                                        "AT$|ON$|IN$|AS$|AND$|TO$|WITH$|&|-");
    if (!isalnum(*label) || isalnum(label[1]))
        return 0;
    *at = label + 1;
    return *label;
}

static struct arc read_arc(const struct corners *corners, const char *clause, const char *end,
                           struct position centre)
{
    struct distance_phrase radius;
    struct arc arc = {distance_find_length(clause, end, &radius) ? radius.nm : NAN, centre, {0}};
    const char *at = words_find(clause, end, "JOINING$|CONNECTING$");
    at = at ? at : words_find(clause, end, "BETWEEN$|FROM$");
    for (size_t i = 0; at && i < COUNT(arc.ends); i++) {
        at += i == 0 ? strcspn(at, " \n(") : 0;
        arc.ends[i] = read_label(&at);
    }
    at = words_find(clause, end, "CENT");
    if (at && !position_is_valid(centre)) {
        at += strcspn(at, " \n(");
        char label = read_label(&at);
        for (size_t i = 0; label && i < corners->count; i++)
            if (corners->list[i].label == label)
                arc.centre = corners->list[i].position;
    }
    return arc;
}

static const struct corner *corner_at(const struct corners *corners, size_t index)
{
    return &corners->list[index % corners->count];
}

static bool centre_fits(struct position centre, const struct position ends[2], double radius_nm)
{
    double first = position_distance_nm(centre, ends[0]);
    double wanted = isnan(radius_nm) ? first : radius_nm;
    double tolerance = RADIUS_TOLERANCE * wanted + RADIUS_TOLERANCE_NM;
    return first > 0 && fabs(first - wanted) <= tolerance &&
           fabs(position_distance_nm(centre, ends[1]) - wanted) <= tolerance;
}

/* The given centre if it fits; without one, a corner at the radius from both ends. Else NaN. */
static struct position centre_of(const struct corners *corners, const struct arc *arc,
                                 const struct position ends[2])
{
    struct position none = {NAN, NAN};
    if (position_is_valid(arc->centre))
        return centre_fits(arc->centre, ends, arc->radius_nm) ? arc->centre : none;
    for (size_t i = 0; !isnan(arc->radius_nm) && i < corners->count; i++)
        if (centre_fits(corners->list[i].position, ends, arc->radius_nm))
            return corners->list[i].position;
    return none;
}

/* Of the two possible centres, the one whose arc bulges away from the other corners. */
static struct position guess_centre(const struct corners *corners, size_t side,
                                    const struct position ends[2], double radius_nm)
{
    double half_chord = position_distance_nm(ends[0], ends[1]) / 2;
    double angle = acos(half_chord / radius_nm) * 180 / M_PI;
    double chord = position_bearing(ends[0], ends[1]);
    double inward = position_bearing(ends[0], corner_at(corners, side + 2)->position) - chord;
    return position_destination(ends[0], chord + copysign(angle, position_wrap(inward)), radius_nm);
}

/* The side that the text names, or else the only side that fits. corners->count if none. */
static size_t side_of(const struct corners *corners, const struct arc *arc)
{
    size_t found = corners->count, count = 0;
    for (size_t side = 0; side < corners->count; side++) {
        const struct corner *one = corner_at(corners, side), *other = corner_at(corners, side + 1);
        struct position ends[] = {one->position, other->position};
        if (arc->ends[1] ? (one->label == arc->ends[0] && other->label == arc->ends[1]) ||
                               (one->label == arc->ends[1] && other->label == arc->ends[0])
                         : one->arc_follows)
            return side;
        if (!arc->ends[1] && position_is_valid(centre_of(corners, arc, ends))) {
            found = side;
            count++;
        }
    }
    return count == 1 ? found : corners->count;
}

bool arc_insert(struct corners *corners, const char *clause, const char *end,
                struct position centre)
{
    struct arc arc = read_arc(corners, clause, end, centre);
    size_t side = side_of(corners, &arc);
    if (side == corners->count || corners->count + OUTLINE_CIRCLE_POINTS > OUTLINE_MAX_POINTS)
        return false;
    struct position ends[] = {corner_at(corners, side)->position,
                              corner_at(corners, side + 1)->position};
    centre = centre_of(corners, &arc, ends);
    bool certain = position_is_valid(centre);
    if (!certain && !position_is_valid(arc.centre))
        centre = guess_centre(corners, side, ends, arc.radius_nm);
    if (!position_is_valid(centre))
        return false;

    bool reversed = arc.ends[1] && arc.ends[1] == corner_at(corners, side)->label;
    int direction = direction_in(clause, end) * (reversed ? -1 : 1);
    double sweep =
        position_wrap(position_bearing(centre, ends[1]) - position_bearing(centre, ends[0]));
    sweep += sweep * direction < 0 ? 360 * direction : 0;
    struct position points[OUTLINE_CIRCLE_POINTS];
    size_t count = curve_arc(points, centre, ends, sweep);
    struct corner *next = &corners->list[side + 1];
    memmove(next + count, next, (corners->count - side - 1) * sizeof *next);
    for (size_t i = 0; i < count; i++)
        next[i] = (struct corner){.position = points[i]};
    corners->count += count;
    return certain && (direction || fabs(sweep) < 180 - HALF_CIRCLE_TOLERANCE);
}
