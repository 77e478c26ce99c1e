/* nvx-alert --check: tries the port, the sounder and the command, and raises no alert. */
#ifndef NVX_ALERT_CHECK_H
#define NVX_ALERT_CHECK_H

#include "loop.h"

/* Each failure is reported with cli_error. */
void alert_check_outputs(const struct alert_options *options);

#endif
