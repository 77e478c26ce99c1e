/*
 * A DSC call as a record; see nvx-dsc(1). After the format specifier, the fields are:
 *
 *     distress alert:  from(5) nature position(5) time(2) telecommand
 *     others:          [area or to(5)] category from(5) telecommand, and then
 *       of distress:   casualty(5) nature position(5) time(2) telecommand
 *       otherwise:     telecommand frequency(3 or 4) frequency(3 or 4)
 */
#ifndef NVX_DSC_CALL_H
#define NVX_DSC_CALL_H

#include "dsc/symbols.h"
#include "message/bits.h"

/* A new reference. */
json_t *call_record(const struct dsc_call *call, const struct reception *reception);

/* Appends what such a record says, in words, on one line without its end. */
void call_describe(const json_t *record, struct buffer *text);

/* Reads a call to be sent: a record, or the numbers of its symbols. False with the reason. */
bool call_parse(const char *line, struct dsc_call *call, char error[RECORD_ERROR_SIZE]);

#endif
