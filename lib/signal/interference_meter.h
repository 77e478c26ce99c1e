/*
 * Interference measurement, for the status record: the rate of buzz by autocorrelation of what the
 * blanker took, carriers by peak picking in the periodogram, and the level of each.
 */
#ifndef NVX_SIGNAL_INTERFERENCE_METER_H
#define NVX_SIGNAL_INTERFERENCE_METER_H

#include "signal/blanker.h"
#include "signal/search.h"

enum { METER_CARRIERS = 2, MAX_INTERFERENCES = METER_CARRIERS + 1 };

enum interference_kind { INTERFERENCE_BUZZ, INTERFERENCE_STATIC, INTERFERENCE_CARRIER };

struct interference {
    enum interference_kind kind;
    double hz; /* the rate of buzz, or the frequency of a carrier */
    /* How far buzz or static raises the mean noise; a carrier against the noise in 100 Hz. */
    double level_db;
};

/* Start with {0}. */
struct interference_meter {
    struct interference carriers[METER_CARRIERS];
    int sightings[METER_CARRIERS]; /* rises when the carrier is seen, and falls when it is not */
    unsigned calls;
};

/* Each returns the number that it has written to found. */
int interference_meter_impulses(const struct blanker *blanker, const struct history *history,
                                struct interference found[1]);

/* To be called about once a second. */
int interference_meter_carriers(struct interference_meter *meter, struct periodogram *periodogram,
                                struct search_range range,
                                struct interference found[METER_CARRIERS]);

#endif
