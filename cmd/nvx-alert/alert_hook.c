#include "alert_hook.h"

#include "cli/clock.h"
#include "cli/error.h"
#include "cli/output.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { LONGEST_RUN_S = 10 };

static const char *event_name(struct alert *alert)
{
    bool fresh = alert->raisings > alert->raisings_commanded;
    alert->raisings_commanded = alert->raisings;
    if (alert->state == ALERT_UNACKNOWLEDGED)
        return fresh ? "raised" : "repeated";
    return alert_state_name(alert->state);
}

/* A file and not a pipe, so that a command which does not read it holds nothing up. */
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

static void start(struct relay *relay, struct alerts *alerts, struct alert *alert)
{
    static const char *const sounds[] = {"off", "warning", "fault", "sar"};
    struct pipeline *run = &relay->run;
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
    pipeline_argument(run, "%s", relay->command);
    pipeline_start(run, input, STDERR_FILENO, STDERR_FILENO);
    close(input);
    relay->deadline = clock_monotonic() + LONGEST_RUN_S;
}

static void finish(struct relay *relay)
{
    int status = pipeline_wait(&relay->run, NULL);
    if (status == 128 + SIGKILL && clock_monotonic() > relay->deadline)
        cli_error("the command was stopped after %d s", LONGEST_RUN_S);
    else if (status != 0)
        cli_error("the command failed with status %d", status);
    relay_free(relay);
}

bool relay_serve(struct relay *relay, struct alerts *alerts)
{
    if (relay->run.count > 0 && pipeline_reap(&relay->run) > 0) {
        if (clock_monotonic() > relay->deadline)
            pipeline_signal(&relay->run, SIGKILL);
        return true;
    }
    if (relay->run.count > 0)
        finish(relay);
    struct alert *alert = alert_take_owed(alerts, OWED_COMMAND);
    if (alert)
        start(relay, alerts, alert);
    return alert;
}

void relay_free(struct relay *relay)
{
    pipeline_free(&relay->run);
    relay->run = (struct pipeline){0};
}
