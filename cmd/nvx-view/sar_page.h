/* The search-and-rescue page, which fills the screen until its alerts are acknowledged. */
#ifndef NVX_VIEW_SAR_PAGE_H
#define NVX_VIEW_SAR_PAGE_H

#include "display.h"

/* Takes the monitor's items. True if one of them is new. */
bool sar_page_refresh(struct display *display);

bool sar_page_is_shown(const struct display *display);

#endif
