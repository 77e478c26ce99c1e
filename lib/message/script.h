/* A record's text in its own script, with what was received kept beside it. See nvx-frame(1). */
#ifndef NVX_MESSAGE_SCRIPT_H
#define NVX_MESSAGE_SCRIPT_H

#include "message/record.h"

/* SCRIPT_AUTO is Chinese on 486 kHz, and Cyrillic where the text has Russian letters already. */
enum script { SCRIPT_LATIN, SCRIPT_CYRILLIC, SCRIPT_CHINESE, SCRIPT_AUTO };

extern const char *const script_names[SCRIPT_AUTO + 1]; /* ends with NULL */

/*
 * Converts a message or a fragment, unless it is converted already or is plainly not in that
 * script. False if that failed; the record is then as it was.
 */
bool script_apply(json_t *record, enum script script);

/* Goes back to one character for each that was sent. Returns the script to apply again. */
enum script script_undo(json_t *record);

#endif
