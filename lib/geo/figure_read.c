/*
 * Positions with only commas and labels between them make a list, and the words before a list say
 * what it is. Where they do not, its positions stay single points.
 */
#include "geo/figure.h"

#include "geo/fold.h"
#include "geo/mention.h"
#include "geo/radius.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

enum {
    LEAD_IN = 120,       /* characters before a list that may tell its shape */
    LONGEST_RUBBLE = 40, /* that a position may have turned into, with the commas round it */
    LONGEST_COAST = 70,
};

static const char BOUNDS[] =
    "BOUNDED|BOUND BY|BOUND WITHIN|DELIMIT|LIMITED BY|ENCLOSED|OGRANIH|"
    "BEGRENZT|BORDERED|AREA FORMED|AREA DEFINED|WITHIN THE LINE|WITHIN LINE";
static const char AREAS[] =
    "AREA|MACROAREA|ZONE|ZONA$|REGION|INSIDE$|POLYGON|CORNER|RECTANGLE|BOX$|"
    "WITHIN THE FOLLOWING|WITHIN FOLLOWING|GEBIE|SEEGEBIET|SPERRGEBIET|"
    "SCHIESSGEBIET|SAHA|RAJON";
static const char LINES[] =
    "LINE$|LINES$|TRACK|ALONG$|JOINING$|CONNECTING$|CABLE ROUTE|PIPELINE ROUTE|"
    "LINII$|LINIE$|LIGNE$|LINEA$";
static const char THINGS[] = "BUOY|LIGHTBUOY|LIGHT$|LIGHTS$|BEACON|PLATFORM|STATIONS$|WRECK|LOW$|"
                             "HIGH$|CENTRED$|CENTERED$|IN POS|IN PSN|AT POS|AT PSN|BUI$|BUJ$";
static const char PLACING[] = "AT$|IN$|NEAR$|ON$|OF$|RADIUS|CANCEL|EXP";
static const char COASTS[] = "COAST$|COASTLINE|COASTAL LINE|SHORE|BEREGOW";
static const char FILLERS[] = "AND$|TO$|THEN$|THENCE$|UND$|ET$|LATITUDE$|LAT$|POINT$|PSN$|POS$";

struct reader {
    const char *text, *end;
    bool whole;
    const struct mention *mentions;
    size_t count;
    struct figures *figures;
};

/* Gap i lies before mention i, and the last gap after them all. */
static const char *gap_start(const struct reader *reader, size_t gap)
{
    return gap > 0 ? reader->mentions[gap - 1].end : reader->text;
}

static const char *gap_end(const struct reader *reader, size_t gap)
{
    return gap < reader->count ? reader->mentions[gap].start : reader->end;
}

static const char *in_gap(const struct reader *reader, size_t gap, const char *words)
{
    const char *start = gap_start(reader, gap), *end = gap_end(reader, gap);
    return fold_find(end - start > LEAD_IN ? end - LEAD_IN : start, end, words);
}

/* How a stretch's last label, such as B. or (2), begins; ' ' if it has none, 0 if it has words. */
static char label_of(const char *at, const char *end)
{
    char label = ' ';
    while (at < end) {
        const char *filler = fold_match(at, FILLERS);
        const char *close = *at == '(' ? memchr(at, ')', MIN((size_t)(end - at), 32)) : NULL;
        size_t length = 0;
        while (at + length < end && isalnum(at[length]))
            length++;
        if (filler || (close && close - at > 3))
            length = (size_t)((filler ? filler : close) - at);
        else if (length > 3 || (length == 3 && isalpha(at[2])) || fold_match(at, PLACING))
            return 0;
        else if (length > 0)
            label = (char)(length == 1 ? *at : '+');
        at += MAX(length, 1);
    }
    return label;
}

static char gap_label(const struct reader *reader, size_t gap)
{
    return label_of(gap_start(reader, gap), gap_end(reader, gap));
}

enum link { LINK_NONE, LINK_PLAIN, LINK_COAST, LINK_RUBBLE };

static enum link link_of(const struct reader *reader, size_t gap, enum figure_shape shape)
{
    long length = gap_end(reader, gap) - gap_start(reader, gap);
    if (gap == reader->count || reader->mentions[gap].kind == MENTION_BOX)
        return LINK_NONE;
    if (gap_label(reader, gap))
        return LINK_PLAIN;
    if (shape == FIGURE_POINT || in_gap(reader, gap, AREAS) || in_gap(reader, gap, BOUNDS))
        return LINK_NONE;
    if (length <= LONGEST_COAST && in_gap(reader, gap, COASTS))
        return LINK_COAST;
    bool has_sense = *gap_start(reader, gap) == '.' || in_gap(reader, gap, LINES) ||
                     in_gap(reader, gap, THINGS) || in_gap(reader, gap, PLACING) ||
                     in_gap(reader, gap, "BETWEEN$");
    return length <= LONGEST_RUBBLE && !has_sense ? LINK_RUBBLE : LINK_NONE;
}

static bool is_later(const char *word, const char *than)
{
    return word && (!than || word > than);
}

static size_t plain_list_end(const struct reader *reader, size_t first)
{
    size_t end = first + 1;
    while (link_of(reader, end, FIGURE_POINT) == LINK_PLAIN)
        end++;
    return end;
}

static bool closes_ring(const struct reader *reader, size_t first, size_t last)
{
    struct position one = reader->mentions[first].position, other = reader->mentions[last].position;
    return last >= first + 3 && one.latitude == other.latitude && one.longitude == other.longitude;
}

static enum figure_shape shape_of(const struct reader *reader, size_t first)
{
    const char *area = in_gap(reader, first, AREAS), *line = in_gap(reader, first, LINES);
    const char *thing = in_gap(reader, first, THINGS), *bounds = in_gap(reader, first, BOUNDS);
    size_t count = plain_list_end(reader, first) - first;
    const char *after = gap_start(reader, first + count);
    const char *soon = MIN(after + 8, gap_end(reader, first + count));
    if (fold_find(after, soon, FOLD_WERE_CORNERS "|" FOLD_WERE_TRACK))
        return count > 2 && fold_find(after, soon, FOLD_WERE_CORNERS) ? FIGURE_AREA : FIGURE_TRACK;
    if (count == 2 && is_later(in_gap(reader, first, "BETWEEN$"), thing))
        return FIGURE_TRACK;
    if (bounds)
        return FIGURE_AREA;
    if (is_later(line, area) && is_later(line, thing))
        return FIGURE_TRACK;
    return is_later(area, thing) || closes_ring(reader, first, first + count - 1) ? FIGURE_AREA
                                                                                  : FIGURE_POINT;
}

static void add_figure(struct reader *reader, struct figure figure, const struct position *points)
{
    struct figures *figures = reader->figures;
    figures->incomplete |= figure.broken;
    if (points) {
        figure.first = figures->positions.length / sizeof *points;
        buffer_add(&figures->positions, points, figure.count * sizeof *points);
    }
    if (figure.count == 0 || figures->positions.failed)
        return;
    struct outline outline;
    figures->incomplete |=
        figure.shape != FIGURE_POINT && !figures_outline(figures, &figure, &outline);
    buffer_add(&figures->list, &figure, sizeof figure);
}

static void add_box(struct reader *reader, const struct mention *box)
{
    struct position one = box->position, other = box->opposite;
    struct position corners[] = {
        one, {one.latitude, other.longitude}, other, {other.latitude, one.longitude}};
    add_figure(reader, (struct figure){.shape = FIGURE_AREA, .count = COUNT(corners)}, corners);
}

static bool has_full_stop(const char *at, const char *end)
{
    for (; at + 1 < end; at++)
        if (*at == '.' && isspace(at[1]) && !fold_match(at - 3, "POS|PSN") && isalnum(at[-2]))
            return true;
    return false;
}

/* Whether a radius in this gap is of the position after it, rather than of the one before. */
static bool looks_ahead(const struct reader *reader, size_t gap, const struct radius *radius)
{
    const char *start = gap_start(reader, gap), *end = gap_end(reader, gap);
    if (gap == reader->count || end - radius->end > LEAD_IN || has_full_stop(radius->end, end))
        return false;
    return gap == 0 || has_full_stop(start, radius->start) ||
           fold_find(radius->end, end, "OF$|FROM$|AROUND$|CENT|AT$|ON$|OT$");
}

/* 0 if there is none, and NaN if it is damaged. */
static double radius_before(const struct reader *reader, size_t gap)
{
    struct radius radius = {.end = gap_start(reader, gap)};
    double nm = 0;
    while (radius_find(radius.end, gap_end(reader, gap), &radius))
        nm = looks_ahead(reader, gap, &radius) ? radius.nm : 0;
    return nm;
}

static double radius_after(const struct reader *reader, size_t gap)
{
    const char *start = gap_start(reader, gap);
    struct radius radius;
    bool found = radius_find(start, gap_end(reader, gap), &radius) &&
                 radius.start - start <= LONGEST_RUBBLE && !looks_ahead(reader, gap, &radius);
    return found ? radius.nm : 0;
}

/* Whether a label stands directly before a mention, whatever comes before that. */
static bool has_own_label(const struct reader *reader, size_t index)
{
    const char *start = gap_start(reader, index), *at = gap_end(reader, index);
    while (at > start && !isalnum(at[-1]))
        at--;
    return at - start >= 2 && !isalnum(at[-2]) && strchr(".):", *at);
}

/* A radius holds for a whole list, but one that is given within an item holds for that alone. */
static void add_points(struct reader *reader, size_t first, size_t end)
{
    double before = radius_before(reader, first), after = radius_after(reader, end);
    size_t last_item = end - 1;
    while (last_item > first && gap_label(reader, last_item) == ' ')
        last_item--;
    for (size_t i = first; i < end; i++) {
        if (i > first && gap_label(reader, i) > ' ' && !has_own_label(reader, first))
            before = 0;
        double radius = after != 0 && i >= last_item && (before == 0 || i > first) ? after : before;
        struct figure figure = {.shape = radius == 0 ? FIGURE_POINT : FIGURE_CIRCLE,
                                .count = 1,
                                .radius_nm = radius,
                                .broken = isnan(radius)};
        if (reader->mentions[i].kind == MENTION_POSITION)
            add_figure(reader, figure, &reader->mentions[i].position);
    }
}

static size_t least_points(enum figure_shape shape)
{
    return shape == FIGURE_AREA ? 3 : 2;
}

static void add_joined(struct reader *reader, enum figure_shape shape, size_t first, size_t end)
{
    struct buffer *positions = &reader->figures->positions;
    struct figure figure = {.shape = shape, .first = positions->length / sizeof(struct position)};
    for (size_t i = first; i < end; i++) {
        const struct mention *mention = &reader->mentions[i];
        enum link link = i > first ? link_of(reader, i, shape) : LINK_PLAIN;
        figure.broken |= mention->kind == MENTION_DAMAGED || link == LINK_RUBBLE;
        figure.follows_coast |= link == LINK_COAST;
        if (mention->kind == MENTION_POSITION) {
            buffer_add(positions, &mention->position, sizeof mention->position);
            figure.count++;
        }
    }
    const char *after = gap_start(reader, end);
    figure.follows_coast |= fold_find(after, MIN(after + 24, gap_end(reader, end)), COASTS) != NULL;
    figure.radius_nm = shape == FIGURE_TRACK ? radius_before(reader, first) : 0;
    reader->figures->incomplete |= isnan(figure.radius_nm);
    figure.broken |= !reader->whole && end == reader->count && reader->end - after < LONGEST_RUBBLE;
    add_figure(reader, figure, NULL);
}

/* Labels may number the figures of a list, or its points: then they come too thickly for that. */
static bool labels_part_figures(const struct reader *reader, size_t first, size_t end, size_t least)
{
    size_t last = first;
    for (size_t i = first + 1; i <= end; i++)
        if (i == end || gap_label(reader, i) > ' ') {
            if (i - last < least)
                return false;
            last = i;
        }
    return true;
}

static void add_list(struct reader *reader, enum figure_shape shape, size_t first, size_t end)
{
    size_t least = least_points(shape);
    bool labelled = labels_part_figures(reader, first, end, least);
    for (size_t i = first + least; i + least <= end; i++) {
        char label = gap_label(reader, i);
        if (i - first >= least && ((labelled && label > ' ') || label == 'A' || label == '1' ||
                                   (shape == FIGURE_AREA && closes_ring(reader, first, i - 1)))) {
            add_joined(reader, shape, first, i);
            first = i;
        }
    }
    add_joined(reader, shape, first, end);
}

/* WITHIN 2 MILES OF TRACKLINE JOINING */
static bool is_corridor(const struct reader *reader, size_t gap)
{
    const char *line = in_gap(reader, gap, LINES);
    struct radius radius;
    return line && !radius_find(line, gap_end(reader, gap), &radius) &&
           is_later(line, in_gap(reader, gap, THINGS));
}

/* Returns the mention after those that it took. */
static size_t read_list(struct reader *reader, size_t first)
{
    if (reader->mentions[first].kind == MENTION_BOX) {
        add_box(reader, &reader->mentions[first]);
        return first + 1;
    }
    enum figure_shape shape = shape_of(reader, first);
    size_t plain_end = plain_list_end(reader, first), end = plain_end;
    bool announced = plain_end > first + 1 || in_gap(reader, first, BOUNDS) ||
                     link_of(reader, end, shape) == LINK_COAST;
    while (announced && link_of(reader, end, shape) != LINK_NONE)
        end++;
    bool bounded = in_gap(reader, first, BOUNDS), has_radius = radius_before(reader, first) != 0;
    bool circles = has_radius && !bounded && !is_corridor(reader, first);
    if (shape != FIGURE_POINT && !circles && end - first >= least_points(shape)) {
        add_list(reader, shape, first, end);
        return end;
    }
    /* Its other sides are told in words. */
    reader->figures->incomplete |= bounded && !has_radius && radius_after(reader, plain_end) == 0;
    add_points(reader, first, plain_end);
    return plain_end;
}

bool figures_read(struct figures *figures, const char *text, bool whole)
{
    struct buffer folded = {0}, mentions = {0};
    fold_text(text, &folded);
    mention_find_all(buffer_text(&folded), &mentions);
    struct reader reader = {buffer_text(&folded),
                            buffer_text(&folded) + folded.length,
                            whole,
                            (const struct mention *)mentions.bytes,
                            mentions.length / sizeof(struct mention),
                            figures};
    struct radius berth;
    *figures = (struct figures){
        .incomplete = !whole && reader.count > 0,
        .berth_nm = radius_find_berth(reader.text, reader.end, &berth) ? berth.nm : NAN};
    for (size_t i = 0; i < reader.count; i++)
        figures->incomplete |= reader.mentions[i].kind == MENTION_DAMAGED;
    for (size_t i = 0; i < reader.count;)
        i = read_list(&reader, i);
    bool failed =
        folded.failed || mentions.failed || figures->list.failed || figures->positions.failed;
    buffer_free(&folded);
    buffer_free(&mentions);
    return !failed;
}
