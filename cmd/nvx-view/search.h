/* The search of the messages page: its prompts and its summary line. */
#ifndef NVX_VIEW_SEARCH_H
#define NVX_VIEW_SEARCH_H

#include "display.h"

/* False if the key has nothing to do with searching. */
bool search_take_key(struct display *display, int key);

void search_describe(const struct inbox *inbox, struct pen *pen);

#endif
