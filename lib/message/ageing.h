/* Elapsed time on a machine whose date may be unset, or may jump. */
#ifndef NVX_MESSAGE_AGEING_H
#define NVX_MESSAGE_AGEING_H

#include <stdbool.h>

/* The start of 2001. A machine without a real-time clock boots in 1970, 1980 or 2000. */
#define AGEING_FIRST_SET_DATE 978307200

struct ageing_moment {
    double utc, uptime;
};

/* Never negative. If it is uncertain it is underestimated, which keeps a message longer. */
double ageing_elapsed(struct ageing_moment from, struct ageing_moment to, bool rebooted);

bool ageing_date_is_set(double utc);

#endif
