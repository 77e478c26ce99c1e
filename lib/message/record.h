/* Records: the JSON objects, one to a line, that the programs pass to each other. */
#ifndef NVX_MESSAGE_RECORD_H
#define NVX_MESSAGE_RECORD_H

#include "base/buffer.h"

#include <jansson.h>
#include <stdbool.h>

enum { RECORD_ERROR_SIZE = 200 };

/* A new reference, or NULL with the reason in error. */
json_t *record_parse(const char *line, size_t length, char error[RECORD_ERROR_SIZE]);

/* Appends the record as one line, with its line feed. */
void record_format(const json_t *record, struct buffer *line);

/* A record without a type is a message. */
bool record_is(const json_t *record, const char *type);

/* Whether the field is this word, in either case. */
bool record_text_is(const json_t *record, const char *field, const char *word);

/* Each gives the fallback when the field is missing or of another kind. */
const char *record_text(const json_t *record, const char *field, const char *fallback);
double record_number(const json_t *record, const char *field, double fallback);
double record_time(const json_t *record, const char *field, double fallback);
bool record_flag(const json_t *record, const char *field);

/* Rounds to this many decimals and writes 518, not 518.0. NaN removes the field. */
void record_set_number(json_t *record, const char *field, double value, int decimals);
void record_set_text(json_t *record, const char *field, const char *text);
void record_set_time(json_t *record, const char *field, double time);

#endif
