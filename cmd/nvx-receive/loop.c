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

/* After a signal: the time allowed for the inputs to exit, and for everything to exit. */
static const double INPUTS_STOP_S = 8, ALL_STOP_S = 20, DEFAULT_TIMEOUT_S = 30;

enum { FORCED_EXIT_S = 25 };

static void take_record(void *dispatch, const struct plan_input *input, json_t *record)
{
    (void)input;
    dispatch_add(dispatch, record);
}

/* Reception must start even if the folder is unusable. */
static int lock_folder(const char *folder)
{
    int made = folder_lock(folder, 0);
    if (made >= 0)
        close(made);
    int lock = lock_file_take(folder, LOCK_FILE_RECEIVE);
    if (lock < 0 && errno == EAGAIN)
        cli_fail("%s is in use by another nvx-receive; give this one its own --state", folder);
    return lock;
}

static void run(struct inputs *receivers, struct dispatch *dispatch)
{
    struct event_loop loop = {0};
    double stopped = INFINITY;
    for (bool busy = true; busy && loop.now < stopped + ALL_STOP_S;) {
        event_loop_wait(&loop);
        if (isinf(stopped) && (stop_is_asked() || dispatch_stdout_closed(dispatch)))
            stopped = loop.now;
        bool receiving =
            loop.now < stopped + INPUTS_STOP_S && inputs_step(receivers, &loop, isfinite(stopped));
        busy = dispatch_step(dispatch, &loop, !receiving);
    }
}

bool receive_run(struct plan *plan, bool interactive)
{
    int lock = lock_folder(plan->state);
    stop_catch_signals(FORCED_EXIT_S);
    double timeout_s =
        config_number(&plan->config->sections[CONFIG_STATION], "patience", DEFAULT_TIMEOUT_S);
    struct dispatch *dispatch = dispatch_open(plan, timeout_s);
    struct inputs *receivers = inputs_open(
        plan, &(struct inputs_options){timeout_s, interactive, false, take_record, dispatch});
    run(receivers, dispatch);
    bool good = inputs_close(receivers);
    dispatch_close(dispatch);
    if (lock >= 0)
        close(lock);
    return good;
}
