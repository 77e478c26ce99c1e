/* Search and rescue: what holds the screen until it is acknowledged. */
#ifndef NVX_VIEW_RESCUE_H
#define NVX_VIEW_RESCUE_H

#include "display.h"

/* After a change of the alerts or the archive. True if something new is held. */
bool rescue_refresh(struct display *display);

bool rescue_holds(const struct display *display);

#endif
