/*
 * One stream of samples, dealt out to several receivers. Each gets whole frames, and the header
 * again when it starts again, so that one can die or fall behind and the others go on.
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
    bool finished; /* for good */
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

/* The feed starts and finishes this pipeline; the caller tends it. */
void fanout_add(struct fanout *fanout, struct supervisor *receiver);

/* True when the source has ended. */
bool fanout_step(struct fanout *fanout, struct event_loop *loop, bool stopping);

#endif
