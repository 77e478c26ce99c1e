#include "host/crew.h"

#include "base/hash.h"
#include "base/utf8.h"
#include "host/cli.h"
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

void crew_init(struct crew *crew, struct pipeline *pipeline, const char *name, double patience_s)
{
    *crew = (struct crew){.pipeline = pipeline, .patience_s = patience_s, .in = -1};
    snprintf(crew->name, sizeof crew->name, "%s", name);
    pipeline->apart = true;
    /* The end of a stage then cuts the wait of a turn short. */
    sigaction(SIGCHLD, &(struct sigaction){.sa_handler = wake, .sa_flags = SA_RESTART}, NULL);
}

bool crew_is_due(const struct crew *crew, struct turn *turn)
{
    if (!crew->running && turn->now < crew->retry_at)
        turn_await_time(turn, crew->retry_at - turn->now);
    return !crew->running && turn->now >= crew->retry_at;
}

/* A descriptor for a stage, to be closed. Of a pipe, our own end goes in *ours. */
static int open_stream(int wish, bool stage_reads, int *ours)
{
    *ours = -1;
    if (wish != CREW_PIPE)
        return wish == CREW_NULL ? open("/dev/null", O_RDWR | O_CLOEXEC)
                                 : fcntl(wish, F_DUPFD_CLOEXEC, 3);
    int ends[2];
    pipeline_pipe(ends);
    *ours = ends[stage_reads];
    fcntl(*ours, F_SETFL, O_NONBLOCK);
    return ends[!stage_reads];
}

void crew_start(struct crew *crew, struct turn *turn, int in, int out)
{
    int records, complaints;
    int streams[] = {open_stream(in, true, &crew->in), open_stream(out, false, &records),
                     open_stream(CREW_PIPE, false, &complaints)};
    pipeline_start(crew->pipeline, streams[0], streams[1], streams[2]);
    for (size_t i = 0; i < COUNT(streams); i++)
        close(streams[i]);
    crew->records = input_open_fd(records, crew->name);
    crew->complaints = input_open_fd(complaints, crew->name);
    crew->running = true;
    crew->failed = crew->finishing = crew->hung = false;
    crew->ended = crew->told = 0;
    crew->culprit = -1;
    crew->started = turn->now;
    crew->force_at = crew->kill_at = INFINITY;
    memset(crew->words, 0, sizeof crew->words);
    turn_await_time(turn, 0);
}

static const char *stage_name(const struct crew *crew, size_t stage)
{
    const char *name = basename(crew->pipeline->stages[stage].words[0]);
    return strncmp(name, "nvx-", 4) == 0 ? name : "the command";
}

/* A stage that fails at each start says the same each time, and the log needs that once. */
static bool is_news(struct crew *crew, const char *text)
{
    unsigned long long hash = hash_text(text);
    for (size_t i = 0; i < MIN(crew->said_count, CREW_SAYINGS); i++)
        if (crew->said[i] == hash)
            return crew->failures == 0;
    crew->said[crew->said_count++ % CREW_SAYINGS] = hash;
    return true;
}

/* Our programs sign what they say. The rest is a user's command, which is always first. */
static void take_complaint(struct crew *crew, const char *text)
{
    if (!crew->silent && is_news(crew, text))
        turn_note("%s: %s", crew->name, text);
    if (strncmp(text, "Try '", 5) == 0)
        return;
    char *words = crew->words[0];
    for (size_t i = 0; i < crew->pipeline->count; i++) {
        size_t length = strlen(stage_name(crew, i));
        if (strncmp(text, stage_name(crew, i), length) == 0 && text[length] == ':') {
            words = crew->words[i];
            text += length + 1 + (text[length + 1] == ' ');
            break;
        }
    }
    size_t length = 0;
    for (uint32_t letter; length + UTF8_MAX < CREW_WORDS_SIZE && (letter = utf8_next(&text));)
        length += utf8_encode(utf8_is_control(letter) ? ' ' : letter, words + length);
    words[length] = '\0';
}

static void hear(struct crew *crew)
{
    struct line line;
    char error[RECORD_ERROR_SIZE];
    for (input_fill(crew->complaints); input_take(crew->complaints, &line);)
        if (line.length > 0)
            take_complaint(crew, line.text);
    for (input_fill(crew->records); input_take(crew->records, &line);) {
        json_t *record = record_parse(line.text, line.length, error);
        if (record)
            crew->take(crew->context, record);
        json_decref(record);
    }
}

static void close_in(struct crew *crew)
{
    if (crew->in >= 0)
        close(crew->in);
    crew->in = -1;
}

static void tell_to_end(struct crew *crew, const struct turn *turn, size_t stage)
{
    if (crew->told >> stage & 1)
        return;
    crew->told |= 1u << stage;
    crew->force_at = turn->now + OBEY_WITHIN_S;
    pipeline_signal_stage(crew->pipeline, stage, SIGTERM);
}

/* Whether it ended badly, other than by our own signal. */
static bool has_failed(const struct crew *crew, size_t stage)
{
    int status = crew->pipeline->stages[stage].status;
    return status != 0 && !(crew->told >> stage & 1 && WIFSIGNALED(status));
}

/* Those after it come to the end of their input, and write out what they hold. */
static void wind_up(struct crew *crew, const struct turn *turn, size_t stage)
{
    size_t last = crew->pipeline->count - 1;
    close_in(crew);
    for (size_t i = 0; i <= stage; i++)
        tell_to_end(crew, turn, i);
    if (crew->stays)
        tell_to_end(crew, turn, last);
    if (!crew->finishing || crew->failed)
        crew->kill_at = fmin(crew->kill_at, turn->now + crew->patience_s);
}

static void notice_ends(struct crew *crew, const struct turn *turn)
{
    unsigned before = crew->ended;
    for (size_t i = 0; i < crew->pipeline->count; i++) {
        if (before >> i & 1 || !pipeline_peek(&crew->pipeline->stages[i]))
            continue;
        crew->ended |= 1u << i;
        if (crew->culprit < 0 || (!crew->failed && has_failed(crew, i)))
            crew->culprit = (int)i;
        crew->failed |= has_failed(crew, i);
    }
    for (size_t i = 0; i < crew->pipeline->count; i++)
        if ((crew->ended & ~before) >> i & 1)
            wind_up(crew, turn, i);
}

static void explain(struct crew *crew)
{
    size_t stage = (size_t)crew->culprit, size = sizeof crew->cause;
    const char *name = stage_name(crew, stage), *words = crew->words[stage];
    int status = crew->pipeline->stages[stage].status;
    if (crew->hung)
        snprintf(crew->cause, size, "stuck for %.0f s", crew->patience_s);
    else if (WIFSIGNALED(status))
        snprintf(crew->cause, size, "%s died: %s", name, strsignal(WTERMSIG(status)));
    else if (status != 0 && *words)
        snprintf(crew->cause, size, "%s failed: %.*s", name, CREW_WORDS_SIZE, words);
    else if (status != 0)
        snprintf(crew->cause, size, "%s failed with status %d", name, WEXITSTATUS(status));
    else
        snprintf(crew->cause, size, "%s ended", name);
}

static void bury(struct crew *crew, struct turn *turn)
{
    pipeline_signal(crew->pipeline, SIGKILL); /* whatever they have left behind */
    for (int reads = 0; reads < READS_TO_EMPTY; reads++)
        hear(crew);
    input_close(crew->records);
    input_close(crew->complaints);
    pipeline_wait(crew->pipeline, NULL);
    explain(crew);
    crew->running = false;
    crew->failed |= crew->hung;
    crew->retry_at = turn->now + fmin(FIRST_REST_S * exp2(crew->failures), LONGEST_REST_S);
    crew->failures = MIN(crew->failures + 1, 100);
    turn_await_time(turn, 0);
}

bool crew_tend(struct crew *crew, struct turn *turn)
{
    if (!crew->running)
        return false;
    notice_ends(crew, turn);
    if (crew->ended + 1 == 1u << crew->pipeline->count) {
        bury(crew, turn);
        return true;
    }
    hear(crew);
    for (size_t i = 0; i < crew->pipeline->count; i++)
        if (turn->now > (crew->told >> i & 1 ? fmin(crew->force_at, crew->kill_at) : crew->kill_at))
            pipeline_signal_stage(crew->pipeline, i, SIGKILL);
    if (turn->now > crew->started + SETTLED_S && !crew->ended)
        crew->failures = 0;
    if (crew->told)
        turn_await_time(turn, 0.02);
    turn_await(turn, input_fd(crew->records), POLLIN);
    turn_await(turn, input_fd(crew->complaints), POLLIN);
    return false;
}

size_t crew_write(struct crew *crew, struct turn *turn, const char *bytes, size_t length)
{
    ssize_t count = crew->in >= 0 && length > 0 ? write(crew->in, bytes, length) : 0;
    if (count < 0 && errno != EAGAIN && errno != EINTR)
        close_in(crew);
    if (count < (ssize_t)length)
        turn_await(turn, crew->in, POLLOUT);
    return (size_t)MAX(count, 0);
}

void crew_finish(struct crew *crew, const struct turn *turn)
{
    if (!crew->running || crew->finishing || crew->ended)
        return;
    crew->finishing = true;
    if (crew->in >= 0)
        close_in(crew);
    else
        tell_to_end(crew, turn, 0);
}

void crew_kill(struct crew *crew)
{
    if (!crew->running)
        return;
    crew->hung = true;
    close_in(crew);
    pipeline_signal(crew->pipeline, SIGKILL);
}

void crew_abandon(struct crew *crew)
{
    if (!crew->running)
        return;
    crew_kill(crew);
    pipeline_wait(crew->pipeline, NULL);
    input_close(crew->records);
    input_close(crew->complaints);
    crew->running = false;
}
