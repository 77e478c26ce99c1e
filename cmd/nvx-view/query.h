/* The search of the messages page: its questions, and how it reads. */
#ifndef NVX_VIEW_QUERY_H
#define NVX_VIEW_QUERY_H

#include "display.h"

/* False if the key has nothing to do with searching. */
bool query_take_key(struct display *display, int key);

void query_describe(const struct inbox *inbox, struct pen *pen);

#endif
