/*
 * JSON objects from a stream in which they follow each other anyhow: on lines, indented, or with
 * nothing between them. After a broken one it finds the next. Start with {0}.
 */
#ifndef NVX_SAFETYNET_OBJECTS_H
#define NVX_SAFETYNET_OBJECTS_H

#include "base/encoding.h"

#include <jansson.h>

enum { OBJECTS_LONGEST = 1 << 17 }; /* in bytes */

struct objects {
    struct encoding encoding;
    struct buffer held;
    size_t taken;      /* of what is held */
    size_t tried;      /* so much after that is known to be unfinished */
    size_t line_feeds; /* in what was taken */
    bool ended;
};

struct object {
    json_t *json; /* a new reference; or NULL, with what is wrong */
    const char *wrong;
    size_t line;
};

void objects_feed(struct objects *objects, const char *bytes, size_t length);

/* No more will come, so an unfinished object is a broken one. */
void objects_end(struct objects *objects);

/* False when more is needed. */
bool objects_next(struct objects *objects, struct object *object);

/* Leaves it as new. */
void objects_free(struct objects *objects);

#endif
