#include "message/ageing.h"

#include "base/utc.h"
#include "base/util.h"

bool ageing_date_is_set(double utc)
{
    return utc >= AGEING_FIRST_SET_DATE;
}

/* A gap of years is more likely a broken clock than a ship laid up. */
static double credible(double seconds)
{
    return seconds > 0 && seconds < 5 * 365.0 * DAY ? seconds : 0;
}

double ageing_elapsed(struct ageing_moment from, struct ageing_moment to, bool rebooted)
{
    if (!rebooted)
        return credible(to.uptime - from.uptime);
    /* Only the date can tell how long the power was off. */
    double by_date = ageing_date_is_set(from.utc) ? credible(to.utc - from.utc) : 0;
    return MAX(by_date, credible(to.uptime));
}
