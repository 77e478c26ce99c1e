/* nvx-alert at work: joins the alerts to the records, the port, the state and the sounder. */
#ifndef NVX_SERVICE_WATCH_H
#define NVX_SERVICE_WATCH_H

#include "service/exchange.h"

struct watch_options {
    struct exchange_options exchange;
    const char *sounder, *command; /* or NULL */
    bool local_reset;
    bool has_choice; /* switched_off is given, in place of the saved choice */
    unsigned switched_off;
};

void watch_run(const struct watch_options *options);

#endif
