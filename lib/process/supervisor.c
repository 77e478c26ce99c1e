#include "process/supervisor.h"

#include "base/hash.h"
#include "base/utf8.h"
#include "message/record.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static const double MIN_RESTART_DELAY_S = 0.1, MAX_RESTART_DELAY_S = 10, STABLE_AFTER_S = 60,
                    TERMINATE_TIMEOUT_S = 5, ERROR_LINE_S = 5;
static const char COMMAND_NAME[] = "the command";
enum { READS_TO_EMPTY = 17 }; /* enough to empty a pipe of 1 MB and see its end */

void supervisor_init(struct supervisor *supervisor, struct pipeline *pipeline, const char *name,
                     double timeout_s)
{
    *supervisor = (struct supervisor){.pipeline = pipeline, .timeout_s = timeout_s, .in = -1};
    snprintf(supervisor->name, sizeof supervisor->name, "%s", name);
    pipeline->process_groups = true;
    event_loop_watch_children();
}

bool supervisor_may_start(const struct supervisor *supervisor, struct event_loop *loop)
{
    if (!supervisor->running && loop->now < supervisor->retry_at)
        event_loop_add_timeout(loop, supervisor->retry_at - loop->now);
    return !supervisor->running && loop->now >= supervisor->retry_at;
}

/* Returns the stage's descriptor, which the caller closes. For a pipe, *ours is the other end. */
static int open_stream(int stream, bool stage_reads, int *ours)
{
    *ours = -1;
    if (stream != SUPERVISOR_PIPE)
        return stream == SUPERVISOR_NULL ? open("/dev/null", O_RDWR | O_CLOEXEC)
                                         : fcntl(stream, F_DUPFD_CLOEXEC, 3);
    int ends[2];
    pipeline_pipe(ends);
    *ours = ends[stage_reads];
    fcntl(*ours, F_SETFL, O_NONBLOCK);
    return ends[!stage_reads];
}

void supervisor_start(struct supervisor *supervisor, struct event_loop *loop, int in, int out)
{
    int records, stderr_lines;
    int streams[] = {open_stream(in, true, &supervisor->in), open_stream(out, false, &records),
                     open_stream(SUPERVISOR_PIPE, false, &stderr_lines)};
    pipeline_start(supervisor->pipeline, streams[0], streams[1], streams[2]);
    for (size_t i = 0; i < COUNT(streams); i++)
        close(streams[i]);
    supervisor->records = input_open_fd(records, supervisor->name);
    supervisor->stderr_lines = input_open_fd(stderr_lines, supervisor->name);
    supervisor->running = true;
    supervisor->failed = supervisor->finishing = supervisor->hung = supervisor->forced = false;
    supervisor->ended = supervisor->terminated = 0;
    supervisor->cause_stage = -1;
    supervisor->started = loop->now;
    supervisor->force_at = supervisor->kill_at = INFINITY;
    memset(supervisor->last_lines, 0, sizeof supervisor->last_lines);
    supervisor->error_line_at = -INFINITY;
    event_loop_add_timeout(loop, 0);
}

static const char *stage_name(const struct supervisor *supervisor, size_t stage)
{
    const char *name = basename(supervisor->pipeline->stages[stage].words[0]);
    return strncmp(name, "nvx-", 4) == 0 ? name : COMMAND_NAME;
}

/* A stage that fails at each start writes the same lines each time. Log them only once. */
static bool is_new_line(struct supervisor *supervisor, const char *text)
{
    unsigned long long hash = hash_text(text);
    for (size_t i = 0; i < MIN(supervisor->recent_count, SUPERVISOR_RECENT_LINES); i++)
        if (supervisor->recent_lines[i] == hash)
            return supervisor->failures == 0;
    supervisor->recent_lines[supervisor->recent_count++ % SUPERVISOR_RECENT_LINES] = hash;
    return true;
}

/* Indented lines are left out: they are usage texts and stack traces. */
static bool names_an_error(const char *text)
{
    static const char *const words[] = {
        "error",     "fail",      "invalid", "unrecognized", "unknown",  "cannot",
        "can't",     "could not", "unable",  "not found",    "no such",  "no supported",
        "no device", "denied",    "refused", "busy",         "timed out"};
    for (size_t i = 0; i < COUNT(words) && !strchr(" \t", *text); i++)
        if (strcasestr(text, words[i]))
            return true;
    return false;
}

/* A command's first error is the cause of its failure. Advice or a usage text often follows. */
static void take_command_line(struct supervisor *supervisor, const char *text, double now)
{
    if (now < supervisor->error_line_at + ERROR_LINE_S)
        return;
    supervisor->error_line_at = names_an_error(text) ? now : -INFINITY;
    utf8_copy_line(supervisor->last_lines[0], SUPERVISOR_LINE_SIZE, text);
}

/* nvx programs prefix a line with their name. Other lines are from the user's command, stage 0. */
static void take_stderr_line(struct supervisor *supervisor, const char *text, double now)
{
    if (!supervisor->quiet && is_new_line(supervisor, text))
        event_loop_note("%s: %s", supervisor->name, text);
    for (size_t i = 0; i < supervisor->pipeline->count; i++) {
        size_t length = strlen(stage_name(supervisor, i));
        if (strncmp(text, stage_name(supervisor, i), length) == 0 && text[length] == ':') {
            text += length + 1 + (text[length + 1] == ' ');
            utf8_copy_line(supervisor->last_lines[i], SUPERVISOR_LINE_SIZE, text);
            return;
        }
    }
    if (strncmp(text, "Try '", 5) != 0)
        take_command_line(supervisor, text, now);
}

static void read_outputs(struct supervisor *supervisor, double now)
{
    struct line line;
    char error[RECORD_ERROR_SIZE];
    for (input_fill(supervisor->stderr_lines); input_take(supervisor->stderr_lines, &line);)
        if (line.length > 0)
            take_stderr_line(supervisor, line.text, now);
    for (input_fill(supervisor->records); input_take(supervisor->records, &line);) {
        json_t *record = record_parse(line.text, line.length, error);
        if (record)
            supervisor->take(supervisor->context, record);
        json_decref(record);
    }
}

static void close_in(struct supervisor *supervisor)
{
    if (supervisor->in >= 0)
        close(supervisor->in);
    supervisor->in = -1;
}

static void terminate_stage(struct supervisor *supervisor, const struct event_loop *loop,
                            size_t stage)
{
    if (supervisor->terminated >> stage & 1)
        return;
    supervisor->terminated |= 1u << stage;
    supervisor->force_at = loop->now + TERMINATE_TIMEOUT_S;
    pipeline_signal_stage(supervisor->pipeline, stage, SIGTERM);
}

/*
 * Whether a stage failed, other than by a signal that we sent. A dying stage closes its pipes
 * before it can be reaped, so it may have been sent SIGTERM and yet have died of another cause.
 */
static bool has_failed(const struct supervisor *supervisor, size_t stage)
{
    int status = supervisor->pipeline->stages[stage].status;
    int by = WIFSIGNALED(status) && supervisor->terminated >> stage & 1 ? WTERMSIG(status) : 0;
    bool ours =
        by == SIGTERM || by == SIGPIPE || by == SIGALRM || (by == SIGKILL && supervisor->forced);
    return status != 0 && !ours;
}

/* Terminates the stages up to this one. The later stages see the end of their input, and flush. */
static void shut_down_after(struct supervisor *supervisor, const struct event_loop *loop,
                            size_t stage)
{
    size_t last = supervisor->pipeline->count - 1;
    close_in(supervisor);
    for (size_t i = 0; i <= stage; i++)
        terminate_stage(supervisor, loop, i);
    if (supervisor->outlives_input)
        terminate_stage(supervisor, loop, last);
    if (!supervisor->finishing || supervisor->failed)
        supervisor->kill_at = fmin(supervisor->kill_at, loop->now + supervisor->timeout_s);
}

static void check_stages(struct supervisor *supervisor, const struct event_loop *loop)
{
    unsigned before = supervisor->ended;
    for (size_t i = 0; i < supervisor->pipeline->count; i++) {
        if (before >> i & 1 || !pipeline_peek(&supervisor->pipeline->stages[i]))
            continue;
        if (!supervisor->ended)
            supervisor->first_ended = i;
        supervisor->ended |= 1u << i;
        if (supervisor->cause_stage < 0 || (!supervisor->failed && has_failed(supervisor, i)))
            supervisor->cause_stage = (int)i;
        supervisor->failed |= has_failed(supervisor, i);
    }
    for (size_t i = 0; i < supervisor->pipeline->count; i++)
        if ((supervisor->ended & ~before) >> i & 1)
            shut_down_after(supervisor, loop, i);
}

static void set_cause(struct supervisor *supervisor, double now)
{
    /* In "radio | converter" the shell exits with 0, and only the next stage seems to fail. */
    bool command_failed = now < supervisor->error_line_at + ERROR_LINE_S &&
                          supervisor->first_ended == 0 && stage_name(supervisor, 0) == COMMAND_NAME;
    if (command_failed)
        supervisor->cause_stage = 0;
    size_t stage = (size_t)supervisor->cause_stage, size = sizeof supervisor->cause;
    const char *name = stage_name(supervisor, stage), *line = supervisor->last_lines[stage];
    int status = supervisor->pipeline->stages[stage].status;
    if (supervisor->hung && isfinite(supervisor->error_line_at))
        snprintf(supervisor->cause, size, "stuck for %.0f s: %.*s", supervisor->timeout_s,
                 SUPERVISOR_LINE_SIZE, supervisor->last_lines[0]);
    else if (supervisor->hung)
        snprintf(supervisor->cause, size, "stuck for %.0f s", supervisor->timeout_s);
    else if (WIFSIGNALED(status))
        snprintf(supervisor->cause, size, "%s died: %s", name, strsignal(WTERMSIG(status)));
    else if ((status != 0 || command_failed) && *line)
        snprintf(supervisor->cause, size, "%s failed: %.*s", name, SUPERVISOR_LINE_SIZE, line);
    else if (status != 0)
        snprintf(supervisor->cause, size, "%s failed with status %d", name, WEXITSTATUS(status));
    else
        snprintf(supervisor->cause, size, "%s ended", name);
}

static void end_run(struct supervisor *supervisor, struct event_loop *loop)
{
    pipeline_signal(supervisor->pipeline, SIGKILL); /* any children that the stages left behind */
    for (int reads = 0; reads < READS_TO_EMPTY; reads++)
        read_outputs(supervisor, loop->now);
    input_close(supervisor->records);
    input_close(supervisor->stderr_lines);
    pipeline_wait(supervisor->pipeline, NULL);
    set_cause(supervisor, loop->now);
    supervisor->running = false;
    supervisor->failed |= supervisor->hung;
    supervisor->retry_at =
        loop->now + fmin(MIN_RESTART_DELAY_S * exp2(supervisor->failures), MAX_RESTART_DELAY_S);
    supervisor->failures = MIN(supervisor->failures + 1, 100);
    event_loop_add_timeout(loop, 0);
}

static void kill_overdue_stages(struct supervisor *supervisor, const struct event_loop *loop)
{
    for (size_t i = 0; i < supervisor->pipeline->count; i++) {
        double due = fmin(supervisor->terminated >> i & 1 ? supervisor->force_at : INFINITY,
                          supervisor->kill_at);
        if (loop->now > due) {
            pipeline_signal_stage(supervisor->pipeline, i, SIGKILL);
            supervisor->forced = true;
        }
    }
}

bool supervisor_step(struct supervisor *supervisor, struct event_loop *loop)
{
    if (!supervisor->running)
        return false;
    if (loop->child_exited)
        check_stages(supervisor, loop);
    if (supervisor->ended + 1 == 1u << supervisor->pipeline->count) {
        end_run(supervisor, loop);
        return true;
    }
    if (!event_loop_is_quiet(loop, input_fd(supervisor->records)) ||
        !event_loop_is_quiet(loop, input_fd(supervisor->stderr_lines)))
        read_outputs(supervisor, loop->now);
    kill_overdue_stages(supervisor, loop);
    if (loop->now > supervisor->started + STABLE_AFTER_S && !supervisor->ended)
        supervisor->failures = 0;
    event_loop_add_fd(loop, input_fd(supervisor->records), POLLIN);
    event_loop_add_fd(loop, input_fd(supervisor->stderr_lines), POLLIN);
    return false;
}

size_t supervisor_write(struct supervisor *supervisor, struct event_loop *loop, const char *bytes,
                        size_t length)
{
    ssize_t count = supervisor->in >= 0 && length > 0 ? write(supervisor->in, bytes, length) : 0;
    if (count < 0 && errno != EAGAIN && errno != EINTR)
        close_in(supervisor);
    if (count < (ssize_t)length)
        event_loop_add_fd(loop, supervisor->in, POLLOUT);
    return (size_t)MAX(count, 0);
}

void supervisor_finish(struct supervisor *supervisor, const struct event_loop *loop)
{
    if (!supervisor->running || supervisor->finishing || supervisor->ended)
        return;
    supervisor->finishing = true;
    if (supervisor->in >= 0)
        close_in(supervisor);
    else
        terminate_stage(supervisor, loop, 0);
}

void supervisor_kill(struct supervisor *supervisor)
{
    if (!supervisor->running)
        return;
    supervisor->hung = true;
    close_in(supervisor);
    pipeline_signal(supervisor->pipeline, SIGKILL);
}

void supervisor_destroy(struct supervisor *supervisor)
{
    if (!supervisor->running)
        return;
    supervisor_kill(supervisor);
    pipeline_wait(supervisor->pipeline, NULL);
    input_close(supervisor->records);
    input_close(supervisor->stderr_lines);
    supervisor->running = false;
}
