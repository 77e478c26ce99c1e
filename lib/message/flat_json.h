/*
 * A fast path for flat JSON objects, which nearly all records are. Jansson's parser and writer
 * would take half the time of nvx-fec and nvx-frame.
 *
 * A flat object has no white space. Its values are booleans, short decimal numbers, and strings of
 * printable ASCII and line feeds. The results are exactly Jansson's. All other text, wrong text
 * too, is left to Jansson.
 */
#ifndef NVX_MESSAGE_FLAT_JSON_H
#define NVX_MESSAGE_FLAT_JSON_H

#include "base/buffer.h"

#include <jansson.h>

/* A new reference, or NULL if the text is not a flat object. */
json_t *flat_json_parse(const char *text, size_t length);

/* Appends the object. False, with nothing appended, if it is not flat. */
bool flat_json_format(const json_t *object, struct buffer *text);

#endif
