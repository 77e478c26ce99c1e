/* One record on the screen: a message, or the DSC call that raised an alert. */
#ifndef NVX_VIEW_CARD_H
#define NVX_VIEW_CARD_H

#include "display.h"

enum { CARD_HEADING_ROWS = 4 }; /* as a rule */

/*
 * A heading, the text, and a rule at its end. Where the heading would leave fewer than 16 of so
 * many rows for the text, its later lines follow the text. A NULL record is one that is unreadable.
 */
void card_draw(struct pen *pen, struct senders *senders, json_t *record, int rows);

/* Two lines of a list. */
void card_entry(struct pen *pen, struct senders *senders, json_t *record, bool chosen);

#endif
