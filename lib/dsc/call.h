/* A DSC call as a record; see nvx-dsc(1). */
#ifndef NVX_DSC_CALL_H
#define NVX_DSC_CALL_H

#include "dsc/symbols.h"
#include "message/bits.h"

/* A new reference. */
json_t *call_record(const struct dsc_call *call, const struct reception *reception);

/* Appends what such a record says, in words, on one line without its end. */
void call_describe(const json_t *record, struct buffer *text);

/*
 * Whether two records may be copies of one call: they agree in every field that is not in doubt in
 * either (M.493-14, Annex 4, 2.14). Their times and channels do not count.
 */
bool call_records_agree(const json_t *one, const json_t *other);

/* Whether the record lists this field as doubtful. */
bool call_is_doubtful(const json_t *record, const char *field);

/* Reads a call to be sent: a record, or the numbers of its symbols. False with the reason. */
bool call_parse(const char *line, struct dsc_call *call, char error[RECORD_ERROR_SIZE]);

#endif
