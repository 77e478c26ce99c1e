#include "alert_hook.h"

#include "cli/clock.h"
#include "cli/error.h"
#include "cli/output.h"

#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { TIMEOUT_S = 10, MIN_RETRY_S = 2, MAX_RETRY_S = 300 };

static const char *event_name(const struct alert *alert)
{
    if (alert->state == ALERT_UNACKNOWLEDGED)
        return alert->raise_count > alert->hook_count ? "raised" : "repeated";
    return alert_state_name(alert->state);
}

/* A file instead of a pipe, so that a command which does not read it cannot block us. */
static int record_file(const struct alert *alert)
{
    struct buffer line = {0};
    json_t *record = alert_record(alert);
    record_format(record, &line);
    int fd = memfd_create("alert", MFD_CLOEXEC);
    if (fd < 0 || !write_all(fd, line.bytes, line.length) || lseek(fd, 0, SEEK_SET) != 0)
        cli_fail("the command's input: %s", strerror(errno));
    json_decref(record);
    buffer_free(&line);
    return fd;
}

static void start(struct alert_hook *hook, struct alerts *alerts, const struct alert *alert,
                  const char *event)
{
    static const char *const sounds[] = {"off", "warning", "fault", "sar"};
    struct pipeline *run = &hook->run;
    int input = record_file(alert);

    run->process_groups = true; /* so that the timeout also kills the shell's children */
    pipeline_add(run, "/usr/bin/env");
    pipeline_argument(run, "NVX_EVENT=%s", event);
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
    hook->cause = alert->cause;
    hook->cause.record = NULL;
    hook->raise_count = alert->raise_count;
}

static bool is_running(struct alert_hook *hook)
{
    if (pipeline_reap(&hook->run) == 0)
        return false;
    if (clock_monotonic() > hook->deadline)
        pipeline_signal(&hook->run, SIGKILL);
    return true;
}

/* Empty if the run succeeded. */
static void collect_failure(struct alert_hook *hook, char failure[sizeof hook->fault])
{
    int status = pipeline_wait(&hook->run, NULL);
    alert_hook_free(hook);
    *failure = '\0';
    if (status == 128 + SIGKILL && clock_monotonic() > hook->deadline)
        snprintf(failure, sizeof hook->fault, "was killed after %d s", TIMEOUT_S);
    else if (status != 0)
        snprintf(failure, sizeof hook->fault, "failed with status %d", status);
    if (*failure)
        cli_error("the command %s", failure);
}

static bool is_own_fault(const struct alert_cause *cause)
{
    return cause->kind == ALERT_GENERAL && strcmp(cause->label, ALERT_HOOK_NAME) == 0;
}

/*
 * Runs the command again for the alert that failed. If that alert has ended, the alert for the
 * command's own fault is used, so that we see when the command works again.
 */
static void plan_retry(struct alert_hook *hook, struct alerts *alerts, const struct alert *failed)
{
    for (struct alert *alert = NULL; alert_next(alerts, &alert);)
        if (failed ? alert == failed : is_own_fault(&alert->cause))
            alert->pending |= NOTIFY_COMMAND_AGAIN;
    if (clock_monotonic() >= hook->retry_at) {
        hook->retry_delay_s = CLAMP(2 * hook->retry_delay_s, MIN_RETRY_S, MAX_RETRY_S);
        hook->retry_at = clock_monotonic() + hook->retry_delay_s;
    }
}

static void finish(struct alert_hook *hook, struct alerts *alerts)
{
    char failure[sizeof hook->fault];
    struct alert *alert = alert_find(alerts, &hook->cause);
    collect_failure(hook, failure);
    /* The end of the command's own fault must not begin that fault again, in an endless loop. */
    if (*failure && is_own_fault(&hook->cause) && !(alert && alert_is_active(alert)))
        return;
    hook->has_run = true;
    if (*failure) {
        memcpy(hook->fault, failure, sizeof failure);
        plan_retry(hook, alerts, alert);
        return;
    }
    if (alert) {
        alert->hook_count = hook->raise_count;
        alert->pending &= ~(unsigned)NOTIFY_COMMAND_AGAIN;
    }
    hook->retry_at = 0; /* the other failed runs may succeed now too */
    if (!alert_has_pending(alerts, NOTIFY_COMMAND_AGAIN)) {
        *hook->fault = '\0';
        hook->retry_delay_s = 0;
    }
}

bool alert_hook_step(struct alert_hook *hook, struct alerts *alerts)
{
    if (is_running(hook))
        return true;
    if (hook->run.count > 0)
        finish(hook, alerts);
    struct alert *alert = alert_take_pending(alerts, NOTIFY_COMMAND);
    if (!alert && clock_monotonic() >= hook->retry_at)
        alert = alert_take_pending(alerts, NOTIFY_COMMAND_AGAIN);
    if (alert)
        start(hook, alerts, alert, event_name(alert));
    return alert;
}

void alert_hook_test(struct alert_hook *hook, struct alerts *alerts)
{
    struct alert test = {
        .cause = {ALERT_SELFTEST, .label = "test", .detail = "a test of the command"},
        .state = ALERT_NORMAL,
        .raised = clock_utc()};
    start(hook, alerts, &test, "test");
    while (is_running(hook))
        usleep(10000);
    collect_failure(hook, hook->fault);
}

const char *alert_hook_fault(const struct alert_hook *hook)
{
    return hook->has_run ? hook->fault : NULL;
}

void alert_hook_free(struct alert_hook *hook)
{
    pipeline_free(&hook->run);
    hook->run = (struct pipeline){0};
}
