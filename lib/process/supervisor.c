#include "process/supervisor.h"

#include "base/hash.h"
#include "base/utf8.h"
#include "cli/error.h"
#include "message/record.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

static const double FIRST_REST_S = 0.1, LONGEST_REST_S = 10, SETTLED_S = 60, OBEY_WITHIN_S = 5;
enum { READS_TO_EMPTY = 17 }; /* the largest usual pipe, of 1 MB, and find its end */

static void wake(int signal_number)
{
    (void)signal_number;
}

void supervisor_init(struct supervisor *supervisor, struct pipeline *pipeline, const char *name,
                     double patience_s)
{
    *supervisor = (struct supervisor){.pipeline = pipeline, .patience_s = patience_s, .in = -1};
    snprintf(supervisor->name, sizeof supervisor->name, "%s", name);
    pipeline->apart = true;
    /* The end of a stage then cuts the wait of a turn short. */
    sigaction(SIGCHLD, &(struct sigaction){.sa_handler = wake, .sa_flags = SA_RESTART}, NULL);
}

bool supervisor_is_due(const struct supervisor *supervisor, struct turn *turn)
{
    if (!supervisor->running && turn->now < supervisor->retry_at)
        turn_await_time(turn, supervisor->retry_at - turn->now);
    return !supervisor->running && turn->now >= supervisor->retry_at;
}

/* A descriptor for a stage, to be closed. Of a pipe, our own end goes in *ours. */
static int open_stream(int wish, bool stage_reads, int *ours)
{
    *ours = -1;
    if (wish != SUPERVISOR_PIPE)
        return wish == SUPERVISOR_NULL ? open("/dev/null", O_RDWR | O_CLOEXEC)
                                       : fcntl(wish, F_DUPFD_CLOEXEC, 3);
    int ends[2];
    pipeline_pipe(ends);
    *ours = ends[stage_reads];
    fcntl(*ours, F_SETFL, O_NONBLOCK);
    return ends[!stage_reads];
}

void supervisor_start(struct supervisor *supervisor, struct turn *turn, int in, int out)
{
    int records, complaints;
    int streams[] = {open_stream(in, true, &supervisor->in), open_stream(out, false, &records),
                     open_stream(SUPERVISOR_PIPE, false, &complaints)};
    pipeline_start(supervisor->pipeline, streams[0], streams[1], streams[2]);
    for (size_t i = 0; i < COUNT(streams); i++)
        close(streams[i]);
    supervisor->records = input_open_fd(records, supervisor->name);
    supervisor->complaints = input_open_fd(complaints, supervisor->name);
    supervisor->running = true;
    supervisor->failed = supervisor->finishing = supervisor->hung = supervisor->forced = false;
    supervisor->ended = supervisor->told = 0;
    supervisor->culprit = -1;
    supervisor->started = turn->now;
    supervisor->force_at = supervisor->kill_at = INFINITY;
    memset(supervisor->words, 0, sizeof supervisor->words);
    turn_await_time(turn, 0);
}

static const char *stage_name(const struct supervisor *supervisor, size_t stage)
{
    const char *name = basename(supervisor->pipeline->stages[stage].words[0]);
    return strncmp(name, "nvx-", 4) == 0 ? name : "the command";
}

/* A stage that fails at each start says the same each time, and the log needs that once. */
static bool is_news(struct supervisor *supervisor, const char *text)
{
    unsigned long long hash = hash_text(text);
    for (size_t i = 0; i < MIN(supervisor->said_count, SUPERVISOR_COMPLAINTS_KNOWN); i++)
        if (supervisor->said[i] == hash)
            return supervisor->failures == 0;
    supervisor->said[supervisor->said_count++ % SUPERVISOR_COMPLAINTS_KNOWN] = hash;
    return true;
}

/* Our programs sign what they say. The rest is a user's command, which is always first. */
static void take_complaint(struct supervisor *supervisor, const char *text)
{
    if (!supervisor->silent && is_news(supervisor, text))
        turn_note("%s: %s", supervisor->name, text);
    if (strncmp(text, "Try '", 5) == 0)
        return;
    char *words = supervisor->words[0];
    for (size_t i = 0; i < supervisor->pipeline->count; i++) {
        size_t length = strlen(stage_name(supervisor, i));
        if (strncmp(text, stage_name(supervisor, i), length) == 0 && text[length] == ':') {
            words = supervisor->words[i];
            text += length + 1 + (text[length + 1] == ' ');
            break;
        }
    }
    utf8_copy_line(words, SUPERVISOR_WORDS_SIZE, text);
}

static void read_outputs(struct supervisor *supervisor)
{
    struct line line;
    char error[RECORD_ERROR_SIZE];
    for (input_fill(supervisor->complaints); input_take(supervisor->complaints, &line);)
        if (line.length > 0)
            take_complaint(supervisor, line.text);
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

static void tell_to_end(struct supervisor *supervisor, const struct turn *turn, size_t stage)
{
    if (supervisor->told >> stage & 1)
        return;
    supervisor->told |= 1u << stage;
    supervisor->force_at = turn->now + OBEY_WITHIN_S;
    pipeline_signal_stage(supervisor->pipeline, stage, SIGTERM);
}

/*
 * Whether it ended badly, other than by our doing. A dying stage closes its pipes before it can be
 * waited for, so it may have been told to end and yet have died of something else.
 */
static bool has_failed(const struct supervisor *supervisor, size_t stage)
{
    int status = supervisor->pipeline->stages[stage].status;
    int by = WIFSIGNALED(status) && supervisor->told >> stage & 1 ? WTERMSIG(status) : 0;
    bool ours =
        by == SIGTERM || by == SIGPIPE || by == SIGALRM || (by == SIGKILL && supervisor->forced);
    return status != 0 && !ours;
}

/* Those after it come to the end of their input, and write out what they hold. */
static void wind_up(struct supervisor *supervisor, const struct turn *turn, size_t stage)
{
    size_t last = supervisor->pipeline->count - 1;
    close_in(supervisor);
    for (size_t i = 0; i <= stage; i++)
        tell_to_end(supervisor, turn, i);
    if (supervisor->stays)
        tell_to_end(supervisor, turn, last);
    if (!supervisor->finishing || supervisor->failed)
        supervisor->kill_at = fmin(supervisor->kill_at, turn->now + supervisor->patience_s);
}

static void notice_ends(struct supervisor *supervisor, const struct turn *turn)
{
    unsigned before = supervisor->ended;
    for (size_t i = 0; i < supervisor->pipeline->count; i++) {
        if (before >> i & 1 || !pipeline_peek(&supervisor->pipeline->stages[i]))
            continue;
        supervisor->ended |= 1u << i;
        if (supervisor->culprit < 0 || (!supervisor->failed && has_failed(supervisor, i)))
            supervisor->culprit = (int)i;
        supervisor->failed |= has_failed(supervisor, i);
    }
    for (size_t i = 0; i < supervisor->pipeline->count; i++)
        if ((supervisor->ended & ~before) >> i & 1)
            wind_up(supervisor, turn, i);
}

static void explain(struct supervisor *supervisor)
{
    size_t stage = (size_t)supervisor->culprit, size = sizeof supervisor->cause;
    const char *name = stage_name(supervisor, stage), *words = supervisor->words[stage];
    int status = supervisor->pipeline->stages[stage].status;
    if (supervisor->hung)
        snprintf(supervisor->cause, size, "stuck for %.0f s", supervisor->patience_s);
    else if (WIFSIGNALED(status))
        snprintf(supervisor->cause, size, "%s died: %s", name, strsignal(WTERMSIG(status)));
    else if (status != 0 && *words)
        snprintf(supervisor->cause, size, "%s failed: %.*s", name, SUPERVISOR_WORDS_SIZE, words);
    else if (status != 0)
        snprintf(supervisor->cause, size, "%s failed with status %d", name, WEXITSTATUS(status));
    else
        snprintf(supervisor->cause, size, "%s ended", name);
}

static void end_run(struct supervisor *supervisor, struct turn *turn)
{
    pipeline_signal(supervisor->pipeline, SIGKILL); /* whatever they have left behind */
    for (int reads = 0; reads < READS_TO_EMPTY; reads++)
        read_outputs(supervisor);
    input_close(supervisor->records);
    input_close(supervisor->complaints);
    pipeline_wait(supervisor->pipeline, NULL);
    explain(supervisor);
    supervisor->running = false;
    supervisor->failed |= supervisor->hung;
    supervisor->retry_at =
        turn->now + fmin(FIRST_REST_S * exp2(supervisor->failures), LONGEST_REST_S);
    supervisor->failures = MIN(supervisor->failures + 1, 100);
    turn_await_time(turn, 0);
}

static void kill_the_overdue(struct supervisor *supervisor, const struct turn *turn)
{
    for (size_t i = 0; i < supervisor->pipeline->count; i++) {
        double due =
            fmin(supervisor->told >> i & 1 ? supervisor->force_at : INFINITY, supervisor->kill_at);
        if (turn->now > due) {
            pipeline_signal_stage(supervisor->pipeline, i, SIGKILL);
            supervisor->forced = true;
        }
    }
}

bool supervisor_tend(struct supervisor *supervisor, struct turn *turn)
{
    if (!supervisor->running)
        return false;
    notice_ends(supervisor, turn);
    if (supervisor->ended + 1 == 1u << supervisor->pipeline->count) {
        end_run(supervisor, turn);
        return true;
    }
    read_outputs(supervisor);
    kill_the_overdue(supervisor, turn);
    if (turn->now > supervisor->started + SETTLED_S && !supervisor->ended)
        supervisor->failures = 0;
    if (supervisor->told)
        turn_await_time(turn, 0.02);
    turn_await(turn, input_fd(supervisor->records), POLLIN);
    turn_await(turn, input_fd(supervisor->complaints), POLLIN);
    return false;
}

size_t supervisor_write(struct supervisor *supervisor, struct turn *turn, const char *bytes,
                        size_t length)
{
    ssize_t count = supervisor->in >= 0 && length > 0 ? write(supervisor->in, bytes, length) : 0;
    if (count < 0 && errno != EAGAIN && errno != EINTR)
        close_in(supervisor);
    if (count < (ssize_t)length)
        turn_await(turn, supervisor->in, POLLOUT);
    return (size_t)MAX(count, 0);
}

void supervisor_finish(struct supervisor *supervisor, const struct turn *turn)
{
    if (!supervisor->running || supervisor->finishing || supervisor->ended)
        return;
    supervisor->finishing = true;
    if (supervisor->in >= 0)
        close_in(supervisor);
    else
        tell_to_end(supervisor, turn, 0);
}

void supervisor_kill(struct supervisor *supervisor)
{
    if (!supervisor->running)
        return;
    supervisor->hung = true;
    close_in(supervisor);
    pipeline_signal(supervisor->pipeline, SIGKILL);
}

void supervisor_abandon(struct supervisor *supervisor)
{
    if (!supervisor->running)
        return;
    supervisor_kill(supervisor);
    pipeline_wait(supervisor->pipeline, NULL);
    input_close(supervisor->records);
    input_close(supervisor->complaints);
    supervisor->running = false;
}
