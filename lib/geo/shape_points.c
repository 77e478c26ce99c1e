/* The shapes round single positions: points, circles and sectors. */
#include "geo/shape_reader.h"

#include "geo/arc.h"
#include "geo/distance_parse.h"
#include "geo/normalise.h"

#include <ctype.h>
#include <math.h>

static const char CIRCLES[] = "CIRCLE|CIRCULAR|CERCLE|KREIS|CIRCULO|CERCHIO|KRUG$|OKRUVNOST";
static const char SEVERAL[] = "EACH$|BOTH$|CIRCLES$|ZONES$|AREAS$|POSITIONS$|POINTS$|FOLLOWING$";

/* Whether a radius in this gap belongs to the position after it, rather than the one before. */
static bool looks_ahead(const struct shape_reader *reader, size_t gap,
                        const struct distance_phrase *radius)
{
    const char *start = gap_start(reader, gap), *end = gap_end(reader, gap);
    if (gap == reader->count || end - radius->end > LEAD_IN || sentence_end(radius->end, end) < end)
        return false;
    if (gap == 0 || sentence_end(start, radius->start + 1) < radius->start)
        return true;
    /* RADIUS 5 NM FROM 0800 TO 1600 */
    const char *link = words_find(radius->end, end, "OF$|FROM$|AROUND$|CENT|AT$|ON$|OT$");
    return link && !words_find(link, end, "UTC$|TO$");
}

double radius_before(struct shape_reader *reader, size_t first, bool erase)
{
    struct distance_phrase radius = {.end = gap_start(reader, first)}, last = {0};
    while (distance_find_radius(radius.end, gap_end(reader, first), &radius))
        last = radius;
    /* If it is directly before the position, the previous position has not used it. */
    if (!last.start ||
        !(looks_ahead(reader, first, &last) || gap_end(reader, first) - last.end <= 2))
        return 0;
    if (erase)
        reader_erase(reader, last.start, last.end);
    return last.nm;
}

/* A radius farther on counts only if it can belong to nothing else. */
double radius_after(struct shape_reader *reader, size_t end)
{
    const char *start = gap_start(reader, end);
    struct distance_phrase radius;
    if (!distance_find_radius(start, gap_end(reader, end), &radius) ||
        looks_ahead(reader, end, &radius) ||
        (radius.start - start > MAX_GARBLED && reader->count > 1 &&
         !words_find(start, gap_end(reader, end), "EACH$")))
        return 0;
    reader_erase(reader, radius.start, radius.end);
    return radius.nm;
}

/* The sentence of the position, and the following ones if it is the last position. */
static const char *clause_end(const struct shape_reader *reader, size_t index)
{
    const char *end = gap_end(reader, index + 1);
    return index + 1 == reader->count ? end : sentence_end(gap_start(reader, index + 1), end);
}

static bool add_sector(struct shape_reader *reader, size_t index)
{
    const char *from = gap_start(reader, index), *to = clause_end(reader, index);
    const char *after = gap_start(reader, index + 1);
    struct bearings_phrase phrase;
    struct distance_phrase radius;
    if (reader->matches[index].kind != MATCH_POSITION || reader->is_of_light ||
        !(arc_find_bearings(from, gap_end(reader, index), &phrase) ||
          arc_find_bearings(after, to, &phrase)) ||
        !(distance_find_radius(from, to, &radius) || distance_find_range(from, to, &radius)) ||
        isnan(radius.nm) || (radius.start > after && looks_ahead(reader, index + 1, &radius)))
        return false;
    reader->shapes->incomplete |= phrase.ambiguous || words_find(from, to, "MAGNETIC");
    reader_erase(reader, phrase.start, phrase.end);
    /* The inner limit in BETWEEN 5 AND 10 NM is not drawn. */
    const char *link = radius.start - MIN(radius.start - from, 5);
    link = words_find(link, radius.start, "AND$|TO$");
    reader->shapes->incomplete |= link && link - from >= 2 && isdigit(link[-2]);
    reader_erase(reader, radius.start, radius.end);
    reader_erase_words(reader, index, index + 1,
                       "SECTOR$|SECTEUR$|SEKTOR|BEARING|AZIMUT|RADIAL|PELENG|ARC$|CIRCLE|CIRCULAR|"
                       "EXTENDING|BOUNDED|DELIMITED");
    struct shape sector = {.kind = SHAPE_SECTOR,
                           .count = 1,
                           .radius_nm = radius.nm,
                           .bearings = {phrase.bearings[0], phrase.bearings[1]}};
    reader_add(reader, sector, &reader->matches[index].position);
    return true;
}

/* For a radius that follows several named points, as in ALPHA ..., BRAVO ..., RADIUS 1 NM EACH. */
static void widen_earlier_points(struct shapes *shapes, double radius_nm)
{
    struct shape *list = (struct shape *)shapes->list.bytes;
    for (size_t i = shapes_count(shapes); i > 0 && list[i - 1].kind == SHAPE_POINT; i--) {
        list[i - 1].kind = SHAPE_CIRCLE;
        list[i - 1].radius_nm = radius_nm;
    }
}

/* AREA BR-117 CENTERED ... names an area, but does not give its size. */
static bool is_centre_of_area(const struct shape_reader *reader, size_t first)
{
    return gap_find(reader, first, "CENTRE|CENTER|CENTR") &&
           gap_find(reader, first, "AREA$|AREAS$|ZONE|REGION|RAJON") &&
           !gap_find(reader, first, "HPA$");
}

static bool follows_closely(const struct shape_reader *reader, size_t index)
{
    return index > 0 && gap_end(reader, index) - gap_start(reader, index) <= MAX_GARBLED;
}

/* For named points, as in RADIUS 1 NM OF RIG ALPHA ... AND RIG BRAVO ... */
static double inherited_radius(struct shape_reader *reader, size_t first)
{
    const char *start = gap_start(reader, first), *end = gap_end(reader, first);
    if (reader->last_radius_nm == 0 || !follows_closely(reader, first))
        return 0;
    if (reader->radius_is_shared ||
        (gap_find(reader, first, "AND$") && !gap_find(reader, first, "AT$|IN$")))
        return reader->last_radius_nm;
    reader->shapes->incomplete |= sentence_end(start, end) == end;
    return 0;
}

void reader_add_points(struct shape_reader *reader, size_t first, size_t end)
{
    if (end == first + 1 && add_sector(reader, first)) {
        reader->last_radius_nm = 0;
        return;
    }
    bool each_after =
        words_find(gap_start(reader, end), clause_end(reader, end - 1), "EACH$|BOTH$");
    double before = radius_before(reader, first, true);
    /* A second radius for the same position stays in the text, as not understood. */
    double after = before == 0 || end > first + 1 ? radius_after(reader, end) : 0;
    if (before == 0 && after == 0)
        before = inherited_radius(reader, first);
    else
        reader->radius_is_shared = gap_find(reader, first, SEVERAL);
    reader->last_radius_nm = before;
    if (each_after && after > 0 && follows_closely(reader, first))
        widen_earlier_points(reader->shapes, after);

    /* A radius holds for a whole list, but one that is given within an item holds for that item. */
    size_t last_item = end - 1;
    while (last_item > first && (each_after || gap_label(reader, last_item) == ' '))
        last_item--;
    bool any_circle = false, any_point = false;
    for (size_t i = first; i < end; i++) {
        if (i > first && gap_label(reader, i) > ' ' && !gap_last_label(reader, first) &&
            !reader->radius_is_shared)
            before = 0;
        double radius = after != 0 && i >= last_item && (before == 0 || i > first) ? after : before;
        struct shape shape = {.kind = radius == 0 ? SHAPE_POINT : SHAPE_CIRCLE,
                              .count = 1,
                              .radius_nm = radius,
                              .broken = isnan(radius)};
        *(radius == 0 ? &any_point : &any_circle) = true;
        if (reader->matches[i].kind == MATCH_POSITION)
            reader_add(reader, shape, &reader->matches[i].position);
    }
    /* The radius of one point in a list may have been meant for all. */
    reader->shapes->incomplete |= any_point && (any_circle || is_centre_of_area(reader, first));
    if (any_circle && !words_find(gap_start(reader, first), gap_end(reader, end), "SEMI|HALF$")) {
        reader_erase_words(reader, first, end, CIRCLES);
        reader_erase_words(reader, first, end, "BOUNDED|DELIMITED");
    }
}
