#include "bridge/datagram.h"

#include "bridge/sentence.h"

#include <stdio.h>
#include <string.h>

static const char header[] = "UdPbC"; /* the NUL is sent too */

bool datagram_source_is_valid(const char *name)
{
    return strspn(name, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") == 2 && strspn(name + 2, "0123456789") == 4 &&
           !name[6];
}

void datagram_wrap(struct datagram_source *source, struct datagram_place *place,
                   const char *sentence, size_t length, struct buffer *payload)
{
    char tag[SENTENCE_MAX_TAG_LENGTH];
    int used = 0;
    if (place->total > 1) {
        if (place->line++ == 0)
            place->group = source->groups = source->groups % 99 + 1;
        used = snprintf(tag, sizeof tag, "g:%d-%d-%d,", place->line, place->total, place->group);
    }
    source->lines = source->lines % 999 + 1;
    snprintf(tag + used, sizeof tag - (size_t)used, "s:%s,n:%d", source->name, source->lines);
    buffer_add(payload, header, sizeof header);
    buffer_printf(payload, "\\%s*%02X\\", tag, sentence_checksum(tag, strlen(tag)));
    buffer_add(payload, sentence, length);
}

size_t datagram_header_length(const char *payload, size_t length)
{
    return length >= sizeof header && memcmp(payload, header, sizeof header) == 0 ? sizeof header
                                                                                  : 0;
}
