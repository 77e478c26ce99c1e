/* Characters to message and fragment records. See nvx-frame(1) for the rules. */
#ifndef NVX_FRAME_FRAMER_H
#define NVX_FRAME_FRAMER_H

#include "frame/input_text.h"

struct framer;

/* The record is only lent, and is NULL if memory ran out. */
typedef void framer_output(json_t *record, void *context);

/* With unframed, text that had no header makes messages. NULL if memory ran out. */
struct framer *framer_create(bool unframed, framer_output *output, void *context);
void framer_destroy(struct framer *framer);

void framer_add(struct framer *framer, const struct input_text *input_text);

/* Whether a header has come, sure or doubtful, and its text has not ended. */
bool framer_is_in_message(const struct framer *framer);

/* The signal's time has come this far: a message whose signal was lost waits no longer. */
void framer_tick(struct framer *framer, double time);

#endif
