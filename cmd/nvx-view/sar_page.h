/* The search-and-rescue page, which fills the screen until its alerts are acknowledged. */
#ifndef NVX_VIEW_SAR_PAGE_H
#define NVX_VIEW_SAR_PAGE_H

#include "display.h"

/* After a change of the alerts or the archive. True if something new is held. */
bool sar_page_refresh(struct display *display);

bool sar_page_is_shown(const struct display *display);

#endif
