/* The banner that shows faults and alerts other than search and rescue, and its keys. */
#ifndef NVX_VIEW_BANNER_H
#define NVX_VIEW_BANNER_H

#include "display.h"

/* Counts the active faults, including a stopped receiver and a failing database. */
size_t banner_count_faults(const struct display *display);

/* Draws the most urgent alert or fault as one line. False if there is none. */
bool banner_draw(const struct display *display, struct box box);

/* These list every fault or alert in full. */
void banner_draw_faults(const struct display *display, struct pen *pen);
void banner_draw_alerts(const struct display *display, struct pen *pen);

bool banner_take_key(struct display *display, int key);

#endif
