/* The alerts and faults other than search and rescue: the line that tells of them, and its keys. */
#ifndef NVX_VIEW_BANNER_H
#define NVX_VIEW_BANNER_H

#include "display.h"

/* Those that stand, a stopped receiver and a failing database among them. */
size_t banner_count_faults(const struct display *display);

/* Draws the most pressing as one line, and is false if there is none. */
bool banner_draw(const struct display *display, struct box box);

/* Each in full, with nothing if there is none. */
void banner_draw_faults(const struct display *display, struct pen *pen);
void banner_draw_alerts(const struct display *display, struct pen *pen);

bool banner_take_key(struct display *display, int key);

#endif
