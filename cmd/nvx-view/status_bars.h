/* Draws the whole screen: the page, and the bars above and below it. */
#ifndef NVX_VIEW_STATUS_BARS_H
#define NVX_VIEW_STATUS_BARS_H

#include "display.h"

/* The page that is in view: the user's choice, unless search and rescue overrides it. */
const struct page *status_bars_page(const struct display *display);

void status_bars_draw(struct display *display);

#endif
