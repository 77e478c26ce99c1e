/*
 * The user's command for a relay or a lamp. It runs for each change of an alert, one run at a time.
 * A run that fails is repeated with exponential backoff, until it succeeds or the alert changes.
 */
#ifndef NVX_ALERT_ALERT_HOOK_H
#define NVX_ALERT_ALERT_HOOK_H

#include "bridge/alert.h"
#include "process/pipeline.h"

#define ALERT_HOOK_NAME "command" /* in the status record of its fault */

/* Start with {.command = ...}. */
struct alert_hook {
    const char *command;
    struct pipeline run;
    double deadline;
    struct alert_cause cause; /* of the alert that it runs for, without the record */
    long long raise_count;    /* of that alert */
    double retry_at, retry_delay_s;
    bool has_run;
    char fault[64];
};

/* Never waits. True while a command runs. */
bool alert_hook_step(struct alert_hook *hook, struct alerts *alerts);

/* Runs the command once with NVX_EVENT=test, and waits for it. A failure is reported. */
void alert_hook_test(struct alert_hook *hook, struct alerts *alerts);

/* Why the command fails; "" if it works; NULL until it has run. */
const char *alert_hook_fault(const struct alert_hook *hook);

void alert_hook_free(struct alert_hook *hook);

#endif
