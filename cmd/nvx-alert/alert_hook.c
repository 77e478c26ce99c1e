#include "alert_hook.h"

#include "cli/clock.h"
#include "cli/error.h"
#include "cli/output.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { TIMEOUT_S = 10 };

static const char *event_name(struct alert *alert)
{
    bool fresh = alert->raise_count > alert->hook_count;
    alert->hook_count = alert->raise_count;
    if (alert->state == ALERT_UNACKNOWLEDGED)
        return fresh ? "raised" : "repeated";
    return alert_state_name(alert->state);
}

/* A file instead of a pipe, so that a command which does not read it cannot block us. */
static int record_file(const struct alert *alert)
{
    struct buffer line = {0};
    json_t *record = alert_record(alert);
    record_format(record, &line);
    int fd = memfd_create("alert", MFD_CLOEXEC);
    if (fd >= 0 && (!write_all(fd, line.bytes, line.length) || lseek(fd, 0, SEEK_SET) != 0))
        cli_error("the command's input: %s", strerror(errno));
    json_decref(record);
    buffer_free(&line);
    return fd;
}

static void start(struct alert_hook *hook, struct alerts *alerts, struct alert *alert)
{
    static const char *const sounds[] = {"off", "warning", "fault", "sar"};
    struct pipeline *run = &hook->run;
    int input = record_file(alert);
    if (input < 0) {
        cli_error("the command's input: %s", strerror(errno));
        return;
    }
    pipeline_add(run, "/usr/bin/env");
    pipeline_argument(run, "NVX_EVENT=%s", event_name(alert));
    pipeline_argument(run, "NVX_KIND=%s", alert_class(alert->cause.kind)->name);
    pipeline_argument(run, "NVX_LABEL=%s", alert->cause.label);
    pipeline_argument(run, "NVX_DETAIL=%s", alert->cause.detail);
    pipeline_argument(run, "NVX_SOUND=%s", sounds[alert_sound(alerts)]);
    pipeline_argument(run, "NVX_LAMP=%s",
                      alert_next(alerts, &(struct alert *){NULL}) ? "on" : "off");
    pipeline_argument(run, "/bin/sh");
    pipeline_argument(run, "-c");
    pipeline_argument(run, "%s", hook->command);
    pipeline_start(run, input, STDERR_FILENO, STDERR_FILENO);
    close(input);
    hook->deadline = clock_monotonic() + TIMEOUT_S;
}

static void finish(struct alert_hook *hook)
{
    int status = pipeline_wait(&hook->run, NULL);
    if (status == 128 + SIGKILL && clock_monotonic() > hook->deadline)
        cli_error("the command was killed after %d s", TIMEOUT_S);
    else if (status != 0)
        cli_error("the command failed with status %d", status);
    alert_hook_free(hook);
}

bool alert_hook_step(struct alert_hook *hook, struct alerts *alerts)
{
    if (hook->run.count > 0 && pipeline_reap(&hook->run) > 0) {
        if (clock_monotonic() > hook->deadline)
            pipeline_signal(&hook->run, SIGKILL);
        return true;
    }
    if (hook->run.count > 0)
        finish(hook);
    struct alert *alert = alert_take_pending(alerts, NOTIFY_COMMAND);
    if (alert)
        start(hook, alerts, alert);
    return alert;
}

void alert_hook_free(struct alert_hook *hook)
{
    pipeline_free(&hook->run);
    hook->run = (struct pipeline){0};
}
