/* The loop of nvx-view: it follows the state, takes keys and draws. */
#ifndef NVX_VIEW_CONSOLE_H
#define NVX_VIEW_CONSOLE_H

#include "view/display.h"

enum { CONSOLE_AS_SAVED = -1 };

struct console_options {
    const char *folder; /* or NULL */
    int light, contrast;
    enum page_name page;
    struct whereabouts given;
};

void console_run(const struct console_options *options);

#endif
