/* The loop of nvx-view: it follows the state, takes keys and draws. */
#ifndef NVX_VIEW_LOOP_H
#define NVX_VIEW_LOOP_H

#include "display.h"

enum { LOOP_AS_SAVED = -1 };

struct loop_options {
    const char *folder; /* or NULL */
    int light, contrast;
    enum page_name page;
    struct own_position given;
};

void loop_run(const struct loop_options *options);

#endif
