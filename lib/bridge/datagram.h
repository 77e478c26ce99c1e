/* IEC 61162-450: a sentence to a datagram, after "UdPbC", a NUL and a TAG block. */
#ifndef NVX_BRIDGE_DATAGRAM_H
#define NVX_BRIDGE_DATAGRAM_H

#include "base/buffer.h"

enum { DATAGRAM_SOURCE_SIZE = 7 };

struct datagram_source {
    char name[DATAGRAM_SOURCE_SIZE]; /* such as CR0001 */
    int lines, groups;               /* the last numbers given out; start with 0 */
};

/* The position of a sentence in its group. Set only the total; the rest starts as 0. */
struct datagram_place {
    int total, line, group;
};

/* Two capital letters and four digits. */
bool datagram_source_is_valid(const char *name);

/* Adds the payload for the next sentence of a group. */
void datagram_wrap(struct datagram_source *source, struct datagram_place *place,
                   const char *sentence, size_t length, struct buffer *payload);

/* How many bytes to skip: 0 if the payload has no header. */
size_t datagram_header_length(const char *payload, size_t length);

#endif
