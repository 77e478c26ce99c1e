/* The loop of nvx-alert: joins the alerts to the records, the port, the state and the sounder. */
#ifndef NVX_ALERT_LOOP_H
#define NVX_ALERT_LOOP_H

#include "port/bridge_loop.h"

struct alert_options {
    struct bridge_options bridge;
    const char *sounder, *command; /* or NULL */
    bool local_reset;
    enum alert_sound min_sound;
    bool has_choice; /* switched_off is given, in place of the saved choice */
    unsigned switched_off;
};

void alert_loop_run(const struct alert_options *options);

#endif
