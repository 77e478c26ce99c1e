#include "geo/shape_reader.h"

#include "geo/arc.h"
#include "geo/distance_parse.h"
#include "geo/normalise.h"

#include <ctype.h>
#include <string.h>

enum {
    MAX_COMMENT = 32,       /* characters in brackets, between two positions of a list */
    MAX_POSITION_NAME = 20, /* characters, for FROM THE POSITION */
};

const char *gap_start(const struct shape_reader *reader, size_t gap)
{
    return gap > 0 ? reader->matches[gap - 1].end : reader->text;
}

const char *gap_end(const struct shape_reader *reader, size_t gap)
{
    return gap < reader->count ? reader->matches[gap].start : reader->end;
}

static const char *lead_in(const struct shape_reader *reader, size_t gap)
{
    const char *end = gap_end(reader, gap);
    return end - MIN(end - gap_start(reader, gap), LEAD_IN);
}

const char *gap_find(const struct shape_reader *reader, size_t gap, const char *words)
{
    return words_find(lead_in(reader, gap), gap_end(reader, gap), words);
}

char gap_label(const struct shape_reader *reader, size_t gap)
{
    static const char FILLERS[] = "AND$|TO$|THEN$|THENCE$|UND$|ET$|LATITUDE$|LAT$|POINT$|PSN$|POS$";
    const char *at = gap_start(reader, gap), *end = gap_end(reader, gap);
    char label = ' ';
    while (at < end) {
        const char *filler = words_match(at, FILLERS);
        const char *close = *at == '(' ? memchr(at, ')', (size_t)MIN(end - at, MAX_COMMENT)) : NULL;
        size_t length = 0;
        while (at + length < end && isalnum(at[length]))
            length++;
        if (close && distance_find_radius(at, close, &(struct distance_phrase){0}))
            return 0;
        if (filler || (close && close - at > 3))
            length = (size_t)((filler ? filler : close) - at);
        else if (length > 3 || (length == 3 && isalpha(at[2])) ||
                 words_match(at, "AT$|IN$|ON$|OF$|R="))
            return 0;
        else if (length > 0)
            label = (char)(length == 1 ? *at : '+');
        at += MAX(length, 1);
    }
    return label;
}

char gap_last_label(const struct shape_reader *reader, size_t gap)
{
    const char *start = gap_start(reader, gap), *at = gap_end(reader, gap);
    while (at > start && !isalnum(at[-1]))
        at--;
    bool is_alone = at > start && (at - start == 1 || !isalnum(at[-2]));
    return (char)(is_alone && (isalpha(at[-1]) || !isspace(*at)) ? at[-1] : 0);
}

const char *sentence_end(const char *from, const char *to)
{
    for (const char *at = from; at + 1 < to; at++) {
        const char *word = at;
        while (word > from && isalnum(word[-1]))
            word--;
        bool abbreviation = at - word == 1 || words_match(word, "POS.|PSN.|DEG.");
        if (*at == '.' && isspace(at[1]) && (at == from || at > word) && !abbreviation)
            return at;
    }
    return to;
}

void reader_erase(struct shape_reader *reader, const char *from, const char *to)
{
    memset(reader->text + (from - reader->text), '#', (size_t)(to - from));
}

void reader_erase_words_between(struct shape_reader *reader, const char *from, const char *to,
                                const char *words)
{
    for (const char *at = to; (at = words_find(from, at, words));)
        reader_erase(reader, at, words_match(at, words));
}

void reader_erase_words(struct shape_reader *reader, size_t first, size_t end, const char *words)
{
    const char *after = gap_start(reader, end);
    reader_erase_words_between(reader, lead_in(reader, first), gap_end(reader, first), words);
    reader_erase_words_between(reader, after, sentence_end(after, gap_end(reader, end)), words);
}

void reader_add(struct shape_reader *reader, struct shape shape, const struct position *points)
{
    struct shapes *shapes = reader->shapes;
    shapes->incomplete |= shape.broken || shape.follows_coast;
    if (points) {
        shape.first = shapes->positions.length / sizeof *points;
        buffer_add(&shapes->positions, points, shape.count * sizeof *points);
    }
    if (shape.count == 0 || shapes->positions.failed)
        return;
    struct outline outline;
    shapes->incomplete |= shape.kind != SHAPE_POINT && !shapes_outline(shapes, &shape, &outline);
    buffer_add(&shapes->list, &shape, sizeof shape);
}

/* UK SECTOR is only the name of a sea area. */
static bool has_sector_words(const struct shape_reader *reader)
{
    static const char NAMES[] = "SECTOR|SEKTOR|SECTEUR|SETTORE|BEARING|AZIMUT|RADIAL|PELENG";
    static const char SEA_AREAS[] = "UK SECTOR|DUTCH SECTOR|NETHERLANDS SECTOR|NORWEGIAN SECTOR|"
                                    "DANISH SECTOR|GERMAN SECTOR|BELGIAN SECTOR|IRISH SECTOR";
    if (reader->is_of_light)
        return false;
    for (const char *at = reader->end; (at = words_find(reader->text, at, NAMES));)
        if (!words_find(at - MIN(at - reader->text, 14), at, SEA_AREAS))
            return true;
    return arc_find_bearings(reader->text, reader->end, &(struct bearings_phrase){0});
}

/* NORTH OF LINE JOINING, 5 NM EAST OF a position, or SOUTH OF 55-30N. A forecast has many. */
static bool has_compass_limit(const struct shape_reader *reader)
{
    static const char LIMITS[] =
        "NORTH OF |SOUTH OF |EAST OF |WEST OF |NORTHEAST OF |NORTHWEST OF |SOUTHEAST OF |"
        "SOUTHWEST OF |N OF |S OF |E OF |W OF |NE OF |NW OF |SE OF |SW OF |WARD OF |WARDS OF ";
    if (words_find(reader->text, reader->end, "FORECAST|HPA$"))
        return false;
    for (const char *at = reader->end; (at = words_find(reader->text, at, LIMITS));) {
        const char *next = words_match(at, LIMITS);
        if (isdigit(*next) ||
            words_match(next, "LINE|A LINE|THE LINE|POS|PSN|LAT$|LATIT|LONG$|LONGIT"))
            return true;
    }
    return false;
}

/* DANGER AREA 5 NM FROM a position */
static bool has_distance_from_position(const struct shape_reader *reader)
{
    struct distance_phrase range;
    for (size_t gap = 0; gap < reader->count; gap++)
        for (range.end = lead_in(reader, gap);
             distance_find_range(range.end, gap_end(reader, gap), &range);)
            if (words_find(range.start, gap_end(reader, gap), "FROM$|OF$") &&
                gap_end(reader, gap) - range.end <= MAX_POSITION_NAME)
                return true;
    return false;
}

bool reader_has_unread_shape(const struct shape_reader *reader)
{
    static const char WORDS[] =
        "ARC$|ARCS$|CURVE|RESPECTIVELY|X #|SEMICIRC|SEMI-CIRC|SEMI CIRC|HALF "
        "CIRC|HALF-CIRC|QUADRANT|CIRCLE|CIRCULAR AREA|"
        "CIRCULAR SEA|CIRCULAR ZONE|RADII$|CORRIDOR|STRIP$|SWATH|ELLIP|OVAL$|SQUARE$|RECTANG|"
        "TRIANGLE|POLYGON|BOX$|EITHER SIDE|EACH SIDE|BOTH SIDES|PARALLELS$|MERIDIANS$|SEAWARD|"
        "SHOREWARD|LANDWARD|INSHORE OF|OFFSHORE OF|EXTENDING|BUFFER|BOUNDED|DELIMITED|"
        "CERCLE|COULOIR|KREIS|KORRIDOR|KORIDOR|CIRCULO|CORREDOR|ARCO$|CERCHIO|CORRIDOIO|"
        "POLOS|DUGA$|DUGOJ$|DUGE$|KRUG$|OKRUVNOST";
    struct distance_phrase phrase;
    for (phrase.end = reader->text; distance_find_half_width(phrase.end, reader->end, &phrase);)
        if (!(phrase.nm < MIN_AREA_WIDTH_NM))
            return true;
    return words_find(reader->text, reader->end, WORDS) || has_sector_words(reader) ||
           has_compass_limit(reader) || has_distance_from_position(reader) ||
           distance_find_radius(reader->text, reader->end, &phrase);
}
