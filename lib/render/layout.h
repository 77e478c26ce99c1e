/* A message as it is printed: a heading, the text, how it ended, and line feeds. */
#ifndef NVX_RENDER_LAYOUT_H
#define NVX_RENDER_LAYOUT_H

#include "message/sender.h"

enum { LAYOUT_WIDTH = 32, LAYOUT_WIDTH_SAFETYNET = 40, LAYOUT_DEFAULT_WIDTH = -1 };

struct layout {
    int width;      /* 0 never wraps; LAYOUT_DEFAULT_WIDTH is that of the message's service */
    bool bare;      /* only what was broadcast, from ZCZC to NNNN; usually not wrapped */
    bool calls;     /* DSC calls are wanted too */
    bool fragments; /* they are wanted too */
    const struct sender *sender; /* of the message in hand, or NULL */
};

/* Whether to print it: a message that is not an update, or on request a fragment or a call. */
bool layout_wants(const json_t *record, const struct layout *layout);

/* A fragment, a call, or a message that message_read has passed before. */
void layout_record(json_t *record, const struct layout *layout, struct buffer *page);

/* What follows a message that the printer left unfinished. */
void layout_break(const struct layout *layout, struct buffer *page);

/* What a display calls the message, such as "Ice report" or "DISTRESS". */
const char *layout_title(const struct message *message);

/* For a listed message that is no longer in force, why not: one line without its end. */
void layout_cancellation(const json_t *record, struct buffer *text);

/* What cut a text short, in words; NULL if nothing did. */
const char *layout_end_reason(const json_t *record);

#endif
