/* The loop of nvx-view: it follows the state, takes keys and draws. */
#ifndef NVX_VIEW_LOOP_H
#define NVX_VIEW_LOOP_H

#include "config/state_options.h"
#include "display.h"

enum { LOOP_AS_SAVED = -1 };

struct loop_options {
    struct state_options state;
    int light, contrast;
    enum page_name page;
};

void loop_run(const struct loop_options *options);

#endif
