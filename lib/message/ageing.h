/* How much time has really passed, on a machine whose date may be unset and may step. */
#ifndef NVX_MESSAGE_AGEING_H
#define NVX_MESSAGE_AGEING_H

#include <stdbool.h>

/* The start of 2001. A machine without a clock of its own boots in 1970, 1980 or 2000. */
#define AGEING_FIRST_SET_DATE 978307200

struct ageing_moment {
    double utc, uptime;
};

/* Never negative. In doubt it is too short, which keeps a message longer. */
double ageing_elapsed(struct ageing_moment from, struct ageing_moment to, bool rebooted);

bool ageing_date_is_set(double utc);

#endif
