/* Draws the whole screen: the page, and the bars above and below it. */
#ifndef NVX_VIEW_STATUS_BARS_H
#define NVX_VIEW_STATUS_BARS_H

#include "display.h"

/* The page that is in view, which is not the user's while search and rescue holds the screen. */
const struct page *surround_page(const struct display *display);

void surround_draw(struct display *display);

#endif
