#include "loop.h"

#include "cli/error.h"
#include "cli/stop.h"
#include "db/folder.h"
#include "db/locks.h"
#include "dispatch.h"
#include "live/inputs.h"

#include <errno.h>
#include <math.h>
#include <unistd.h>

/* After a signal: how long the receivers have to end, and then everything. */
static const double RECEIVERS_END_S = 8, ALL_END_S = 20, DEFAULT_PATIENCE_S = 30;

enum { LAST_RESORT_S = 25 };

static void take_record(void *dispatch, const struct plan_input *input, json_t *record)
{
    (void)input;
    dispatch_add(dispatch, record);
}

/* A folder that cannot be used is no reason not to listen. */
static int claim(const char *folder)
{
    int made = folder_lock(folder, 0);
    if (made >= 0)
        close(made);
    int lock = presence_announce(folder, PRESENCE_RECEIVER);
    if (lock < 0 && errno == EAGAIN)
        cli_fail("%s is in use by another nvx-receive; give this one its own --state", folder);
    return lock;
}

static void run(struct listeners *receivers, struct dispatch *dispatch)
{
    struct turn turn = {0};
    double stopped = INFINITY;
    for (bool busy = true; busy && turn.now < stopped + ALL_END_S;) {
        turn_next(&turn);
        if (isinf(stopped) && (stop_is_asked() || dispatch_is_unread(dispatch)))
            stopped = turn.now;
        bool receiving = turn.now < stopped + RECEIVERS_END_S &&
                         reception_tend(receivers, &turn, isfinite(stopped));
        busy = dispatch_tend(dispatch, &turn, !receiving);
    }
}

bool receiving_run(struct plan *plan, bool trial)
{
    int lock = claim(plan->state);
    stop_catch_signals(LAST_RESORT_S);
    double patience_s =
        setup_number(&plan->setup->sections[SETUP_STATION], "patience", DEFAULT_PATIENCE_S);
    struct dispatch *dispatch = dispatch_open(plan, patience_s);
    struct listeners *receivers = reception_open(
        plan, &(struct reception_request){patience_s, trial, false, take_record, dispatch});
    run(receivers, dispatch);
    bool good = reception_close(receivers);
    dispatch_close(dispatch);
    if (lock >= 0)
        close(lock);
    return good;
}
