/*
 * Copies one stream of samples to several receivers. Each gets whole frames, and the WAV header
 * again after a restart. One receiver can crash or fall behind without harm to the others.
 */
#ifndef NVX_LIVE_SAMPLE_FANOUT_H
#define NVX_LIVE_SAMPLE_FANOUT_H

#include "live/plan.h"
#include "process/supervisor.h"

struct fanout {
    const struct plan_fanout *plan;
    struct supervisor supervisor;
    int source; /* or -1 */
    struct buffer header, pending;
    double last_read;
    bool finished; /* it will not be restarted */
    struct fanout_branch {
        struct supervisor *supervisor;
        struct buffer samples;
        size_t sent;
        double last_write;
        bool behind;
    } branches[CONFIG_MAX_RECEIVERS];
    size_t count;
};

void fanout_init(struct fanout *fanout, struct plan_fanout *plan, const char *name,
                 double timeout_s);
void fanout_free(struct fanout *fanout);

/* The fan-out starts and stops this pipeline. The caller calls supervisor_step for it. */
void fanout_add(struct fanout *fanout, struct supervisor *receiver);

/* True when the source has ended. */
bool fanout_step(struct fanout *fanout, struct event_loop *loop, bool stopping);

#endif
