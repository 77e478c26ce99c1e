/*
 * Splits a stream into JSON objects. They may be on lines, be indented, or follow each other
 * directly. After a broken object, it finds the next one. Start with {0}.
 */
#ifndef NVX_SAFETYNET_JSON_STREAM_H
#define NVX_SAFETYNET_JSON_STREAM_H

#include "base/encoding.h"

#include <jansson.h>

enum { JSON_STREAM_LONGEST = 1 << 17 }; /* in bytes */

struct json_stream {
    struct encoding encoding;
    struct buffer held;
    size_t taken;         /* of what is held */
    size_t tried;         /* bytes after `taken` known to hold no whole object */
    size_t broken_length; /* bytes after `taken` read as part of a broken object */
    unsigned retries;     /* broken objects that began within it */
    size_t line_feeds;    /* in what was taken */
    bool ended;
};

struct json_stream_item {
    json_t *json; /* a new reference; or NULL, with what is wrong */
    const char *wrong;
    size_t line;
};

void json_stream_feed(struct json_stream *stream, const char *bytes, size_t length);

/* No more will come, so an unfinished object is a broken one. */
void json_stream_end(struct json_stream *stream);

/* False when more is needed. */
bool json_stream_next(struct json_stream *stream, struct json_stream_item *object);

/* Leaves it as new. */
void json_stream_free(struct json_stream *stream);

#endif
