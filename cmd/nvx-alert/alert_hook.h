/* The user's command for a relay or a lamp: run for each change of an alert, one at a time. */
#ifndef NVX_ALERT_ALERT_HOOK_H
#define NVX_ALERT_ALERT_HOOK_H

#include "bridge/alert.h"
#include "process/pipeline.h"

/* Start with {.command = ...}. */
struct alert_hook {
    const char *command;
    struct pipeline run;
    double deadline;
};

/* Never waits. True while a command runs. */
bool alert_hook_step(struct alert_hook *hook, struct alerts *alerts);

void alert_hook_free(struct alert_hook *hook);

#endif
