/*
 * One stream of samples, dealt out to several receivers. Each gets whole frames, and the header
 * again when it starts again, so that one can die or fall behind and the others go on.
 */
#ifndef NVX_LIVE_SAMPLE_FANOUT_H
#define NVX_LIVE_SAMPLE_FANOUT_H

#include "live/plan.h"
#include "process/supervisor.h"

struct feed {
    const struct plan_feed *plan;
    struct supervisor supervisor;
    int source; /* or -1 */
    struct buffer header, pending;
    double heard;
    bool over; /* for good */
    struct feed_share {
        struct supervisor *supervisor;
        struct buffer samples;
        size_t sent;
        double moved;
        bool behind;
    } shares[SETUP_MAX_RECEIVERS];
    size_t count;
};

void feed_init(struct feed *feed, struct plan_feed *plan, const char *name, double patience_s);
void feed_free(struct feed *feed);

/* The feed starts and finishes this pipeline; the caller tends it. */
void feed_add(struct feed *feed, struct supervisor *receiver);

/* True when the source has ended. */
bool feed_tend(struct feed *feed, struct turn *turn, bool stopping);

#endif
