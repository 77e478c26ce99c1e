/* The loop of nvx-view: it follows the state, takes keys and draws. */
#ifndef NVX_VIEW_LOOP_H
#define NVX_VIEW_LOOP_H

#include "display.h"

enum { VIEWING_AS_SAVED = -1 };

struct viewing_options {
    const char *folder; /* or NULL */
    int light, contrast;
    enum page_name page;
    struct own_position given;
};

void viewing_run(const struct viewing_options *options);

#endif
