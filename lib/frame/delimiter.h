/*
 * The delimiters of a message, as they look after a bad radio path:
 *
 *     ZCZC space B1 B2 B3 B4 CR LF  text  NNNN CR LF LF
 *
 * Any of it may be '*', and a lost shift turns ZCZC into +:+: and NNNN into ,,,,.
 */
#ifndef NVX_FRAME_DELIMITER_H
#define NVX_FRAME_DELIMITER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { HEADER_MAX_LENGTH = 13 }; /* the characters that delimiter_header may look at */

/* A received character. */
struct frame_char {
    uint32_t character;
    int sure;
    float seconds, snr_db;
    double time;
};

struct header {
    enum { HEADER_NONE, HEADER_IN_DOUBT, HEADER_GOOD } kind;
    char id[5];    /* if good */
    size_t length; /* likewise: up to B4 */
};

/* The header that begins at a place. The end of the characters counts as a line end. */
struct header delimiter_header(const struct frame_char *chars, size_t count, size_t at,
                               bool in_message);

/* Whether the characters, which end with a line end, have ZCZC just before it. */
bool delimiter_await_identity(const struct frame_char *chars, size_t count);

/* Whether the characters end with what can only be NNNN. If so, *length is that of the text. */
bool delimiter_end(const struct frame_char *chars, size_t count, size_t *length);

/*
 * The same when no more text will come, so that a damaged NNNN is enough. Less of it need be left
 * if the station is known to have finished.
 */
bool delimiter_end_of_input(const struct frame_char *chars, size_t count, bool finished,
                            size_t *length);

#endif
