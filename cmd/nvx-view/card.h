/* One record on the screen: a message, or the DSC call that raised an alert. */
#ifndef NVX_VIEW_CARD_H
#define NVX_VIEW_CARD_H

#include "display.h"

enum { CARD_HEADING_ROWS = 4 }; /* for a typical message */

/*
 * Draws a heading, the text and a closing line. If the heading would leave fewer than 16 rows for
 * the text, the sender is drawn after the text. A NULL record is shown as unreadable.
 */
void card_draw(struct pen *pen, struct state *state, json_t *record, int rows);

/* Draws the message as a two-line entry in a list. */
void card_entry(struct pen *pen, struct state *state, json_t *record, bool chosen);

#endif
