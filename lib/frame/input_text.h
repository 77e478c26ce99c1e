/* The input of the framer: lines of the character stream, and plain text from anywhere. */
#ifndef NVX_FRAME_INPUT_TEXT_H
#define NVX_FRAME_INPUT_TEXT_H

#include "message/record.h"

/* Some characters, and what is known about them. */
struct input_text {
    const char *text; /* UTF-8, as it will appear in the record */
    const char *sure; /* a digit for each character, or NULL */
    double time;      /* when the first began; the present time if not timed */
    bool timed;       /* the time follows the signal */
    double seconds;   /* how long they all took, or NaN */
    double khz;
    double snr_db;   /* or NaN */
    const char *end; /* what ended the run of text after them, or NULL */
};

/* Characters of which nothing is known but the channel. */
struct input_text input_text_plain(const char *text, double khz, double now);

/* A view of a "chars" record; khz and now replace what it lacks. NULL, or what is wrong. */
const char *input_text_read(struct input_text *input_text, const json_t *record, double khz,
                            double now);

/*
 * Turns another decoder's text into ours: upper case, '*' for its error marks and for bytes that
 * are not UTF-8, and no colours or controls but the line feed. Takes the bytes out of raw; unless
 * last, it leaves those of a character or colour that is not yet whole.
 */
void input_text_clean(struct buffer *raw, bool last, struct buffer *text);

#endif
