/*
 * What the parts of the shape parser share. The positions divide a text into gaps: gap i lies
 * before position i, and the last gap after them all. A phrase that has been drawn is erased from
 * the text, so any word of shape that remains at the end was not understood.
 */
#ifndef NVX_GEO_SHAPE_READER_H
#define NVX_GEO_SHAPE_READER_H

#include "geo/position_scan.h"
#include "geo/shape.h"

/* In characters. All are chosen values. */
enum {
    LEAD_IN = 120,    /* before a list, that may give its shape */
    MAX_GARBLED = 40, /* that a position may have turned into, with the commas round it */
};

#define MIN_AREA_WIDTH_NM 0.02 /* a smaller half-width is that of an object */

struct shape_reader {
    char *text; /* normalised */
    const char *end;
    bool whole;
    bool is_of_light; /* the text is about a light, whose sectors are not areas */
    const struct position_match *matches;
    size_t count;
    struct shapes *shapes;
    double last_radius_nm; /* in the lead-in to the previous list, or 0 */
    bool radius_is_shared; /* the text gives that radius for several positions */
};

const char *gap_start(const struct shape_reader *reader, size_t gap);
const char *gap_end(const struct shape_reader *reader, size_t gap);

/* The last of these keywords in the lead-in to position `gap`, or NULL. */
const char *gap_find(const struct shape_reader *reader, size_t gap, const char *words);

/* The first character of a gap's last label, such as B. or (2); ' ' if none; 0 if it has words. */
char gap_label(const struct shape_reader *reader, size_t gap);

/* The label that directly precedes a position, whatever comes before that; or 0. */
char gap_last_label(const struct shape_reader *reader, size_t gap);

/* The first full stop between two pointers, or else `to`. */
const char *sentence_end(const char *from, const char *to);

void reader_erase(struct shape_reader *reader, const char *from, const char *to);
void reader_erase_words_between(struct shape_reader *reader, const char *from, const char *to,
                                const char *words);

/* Erases these keywords in the lead-in to a list, and in the rest of the sentence after it. */
void reader_erase_words(struct shape_reader *reader, size_t first, size_t end, const char *words);

/* `points` is NULL if the shape's positions have been added already. */
void reader_add(struct shape_reader *reader, struct shape shape, const struct position *points);

/* The radius in the lead-in to a list: 0 if it has none, NaN if it is damaged. */
double radius_before(struct shape_reader *reader, size_t first, bool erase);

/* The same for a radius that follows the list that ends at position `end`. */
double radius_after(struct shape_reader *reader, size_t end);

/* Adds each position of a list as a point, a circle or a sector. */
void reader_add_points(struct shape_reader *reader, size_t first, size_t end);

/* Whether a word of shape remains in the text. */
bool reader_has_unread_shape(const struct shape_reader *reader);

#endif
