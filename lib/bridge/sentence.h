/*
 * IEC 61162-1 sentences: '$', talker, formatter, fields, '*', checksum, CR LF.
 * Sentences that belong together, one after another in a string, are called a group.
 */
#ifndef NVX_BRIDGE_SENTENCE_H
#define NVX_BRIDGE_SENTENCE_H

#include "base/buffer.h"

#define SENTENCE_TALKER "CR"

enum {
    SENTENCE_MAX_LENGTH = 82, /* with the '$' and CR LF */
    SENTENCE_BODY = 76,       /* between '$' and '*' */
    SENTENCE_MAX_TAG_LENGTH = 80,
    SENTENCE_MAX_TAGS_LENGTH = 8 * SENTENCE_MAX_TAG_LENGTH, /* of all TAG blocks in a line */
    SENTENCE_TIME_SIZE = 16,
};

struct sentence {
    char talker[3], formatter[4]; /* of a query, the formatter that is asked for */
    bool query;                   /* only a query addressed to our talker is one */
    char
        destinations[SENTENCE_MAX_TAGS_LENGTH]; /* the d: fields of TAG blocks, each with a comma */
    int count;                                  /* of fields */
    char body[SENTENCE_BODY + 1];
    unsigned char starts[SENTENCE_BODY + 1];
};

/* Reads a line, without its end and with any TAG blocks. Returns NULL, or what is wrong. */
const char *sentence_parse(struct sentence *sentence, const char *line);

/* Whether it has that formatter and is no query; and whether it is a query for it. */
bool sentence_is(const struct sentence *sentence, const char *formatter);
bool sentence_is_query(const struct sentence *sentence, const char *formatter);

/* Whether it names no destination, or this one among others. */
bool sentence_is_for(const struct sentence *sentence, const char *destination);

/* Fields count from 1. One that is null or missing is "". */
const char *sentence_field(const struct sentence *sentence, int number);
bool sentence_field_is(const struct sentence *sentence, int number, const char *text);

/* A whole number that is not negative, or else -1. */
long sentence_number(const struct sentence *sentence, int number);

/* Joins a field that holds hhmmss.ss to a date. */
bool sentence_time(const struct sentence *sentence, int number, long year, long month, long day,
                   double *time);

unsigned sentence_checksum(const char *bytes, size_t length);

/* Adds a sentence of our own. The format begins with the formatter, as in "HBT,%d,A,0". */
void sentence_add(struct buffer *group, const char *format, ...) PRINTF_LIKE(2, 3);

/* The same with a last field of UTF-8 text: escaped, cut to fit, and '?' beyond ISO 8859-1. */
void sentence_add_with_text(struct buffer *group, const char *text, const char *format, ...)
    PRINTF_LIKE(3, 4);

/* Adds a character of ISO 8859-1, as ^hh if it is not allowed in a field. */
void sentence_escape(struct buffer *field, unsigned char character);

/* hhmmss.00. Returns text. */
char *sentence_format_time(double time, char text[SENTENCE_TIME_SIZE]);

enum nak_reason {
    NAK_UNAVAILABLE = 3,
    NAK_NO_SUCH_QUERY = 4,
    NAK_CANNOT = 10,
    NAK_BAD_FIELD = 11,
};

/* Adds a NAK. */
void sentence_add_nak(struct buffer *group, const struct sentence *refused, enum nak_reason reason,
                      const char *text);

/* Finds lines in a stream of bytes, in fixed memory. Start with {0}. */
struct sentence_scanner {
    char line[SENTENCE_MAX_TAGS_LENGTH + SENTENCE_MAX_LENGTH + 2];
    size_t length;
};

/* The line that this byte ends, or NULL. Noise before a '$' is dropped. */
const char *sentence_scan(struct sentence_scanner *scanner, char byte);

#endif
