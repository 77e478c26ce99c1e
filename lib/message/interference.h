/* The "interference" field of a receiver's status record, in words. See nvx-streams(5). */
#ifndef NVX_MESSAGE_INTERFERENCE_H
#define NVX_MESSAGE_INTERFERENCE_H

#include "message/record.h"

/*
 * Appends sentences that name each interference, its level and its usual cause, with a space first
 * unless words is empty. The list may be NULL. Returns whether there was any.
 */
bool interference_describe(const json_t *list, struct buffer *words);

#endif
