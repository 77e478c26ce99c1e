/* The text between two delimiters, and the record that is made of it. */
#ifndef NVX_FRAME_SECTION_H
#define NVX_FRAME_SECTION_H

#include "frame/delimiter.h"
#include "message/record.h"

struct section {
    enum { SECTION_NO_HEADER, SECTION_IN_DOUBT, SECTION_OVERFLOW, SECTION_MESSAGE } kind;
    char id[5];  /* of a message */
    double time; /* of a message's header */
    double khz;
    bool rated; /* the characters say how sure they are */
};

/* Where the text lies among the characters, without the blank lines at either end. */
size_t section_text_start(const struct section *section, const struct frame_char *chars,
                          size_t count);
size_t section_text_end(const struct frame_char *chars, size_t start, size_t count);

/* These two take the characters of the text alone. */
bool section_has_content(const struct section *section, const struct frame_char *chars,
                         size_t count);

/* A new reference, or NULL if memory ran out. */
json_t *section_record(const struct section *section, const struct frame_char *chars, size_t count,
                       const char *end, bool unframed);

#endif
