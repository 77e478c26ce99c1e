/* The user's command for a relay or a lamp: run for each change of an alert, one at a time. */
#ifndef NVX_ALERT_ALERT_HOOK_H
#define NVX_ALERT_ALERT_HOOK_H

#include "bridge/alert.h"
#include "process/pipeline.h"

/* Start with {.command = ...}. */
struct relay {
    const char *command;
    struct pipeline run;
    double deadline;
};

/* Never waits. True while a command runs. */
bool relay_serve(struct relay *relay, struct alerts *alerts);

void relay_free(struct relay *relay);

#endif
