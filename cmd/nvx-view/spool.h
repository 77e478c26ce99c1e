/* Puts messages on the print queue a few at a time, so that the display stays alive meanwhile. */
#ifndef NVX_VIEW_SPOOL_H
#define NVX_VIEW_SPOOL_H

#include "display.h"

void spool_record(struct display *display, const json_t *record);

/* Asks which: those on the screen, those found, or all that are stored. */
void spool_ask(struct display *display);

/* Queues the next few, if any are left. */
void spool_step(struct display *display);
void spool_stop(struct display *display);

#endif
