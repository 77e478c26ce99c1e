#include "live/sample_fanout.h"

#include "audio/wav.h"
#include "cli/error.h"

#include <fcntl.h>
#include <math.h>
#include <unistd.h>

enum { BLOCK = 1 << 16, MAX_BACKLOG = 16 << 20 };

void fanout_init(struct fanout *fanout, struct plan_fanout *plan, const char *name,
                 double timeout_s)
{
    *fanout = (struct fanout){.plan = plan, .source = -1};
    supervisor_init(&fanout->supervisor, &plan->pipeline, name, timeout_s);
}

static void close_source(struct fanout *fanout)
{
    if (fanout->source >= 0)
        close(fanout->source);
    fanout->source = -1;
    buffer_free(&fanout->header);
    buffer_free(&fanout->pending);
}

void fanout_free(struct fanout *fanout)
{
    supervisor_destroy(&fanout->supervisor);
    close_source(fanout);
    for (size_t i = 0; i < fanout->count; i++)
        buffer_free(&fanout->branches[i].samples);
}

void fanout_add(struct fanout *fanout, struct supervisor *receiver)
{
    fanout->branches[fanout->count++].supervisor = receiver;
}

static void start_source(struct fanout *fanout, struct event_loop *loop)
{
    int ends[2];
    pipeline_pipe(ends);
    fcntl(ends[0], F_SETFL, O_NONBLOCK);
    supervisor_start(&fanout->supervisor, loop,
                     fanout->plan->from_stdin ? STDIN_FILENO : SUPERVISOR_NULL, ends[1]);
    close(ends[1]);
    fanout->source = ends[0];
    fanout->last_read = loop->now;
    /* Cancel restart delays, so that no receiver misses the first samples. */
    for (size_t i = 0; i < fanout->count; i++)
        if (isfinite(fanout->branches[i].supervisor->retry_at))
            fanout->branches[i].supervisor->retry_at = 0;
}

static size_t unsent(const struct fanout_branch *branch)
{
    return branch->supervisor->in >= 0 ? branch->samples.length - branch->sent : 0;
}

/* Live input is read as fast as the fastest receiver takes it, and a recording as the slowest. */
static bool wants_more(const struct fanout *fanout)
{
    size_t running = 0, ready = 0;
    for (size_t i = 0; i < fanout->count; i++) {
        running += fanout->branches[i].supervisor->in >= 0;
        ready += fanout->branches[i].supervisor->in >= 0 && unsent(&fanout->branches[i]) < BLOCK;
    }
    return ready == running || (ready > 0 && !fanout->plan->finite);
}

static void append_samples(struct fanout *fanout, struct fanout_branch *branch,
                           struct event_loop *loop, size_t length)
{
    if (supervisor_may_start(branch->supervisor, loop)) {
        supervisor_start(branch->supervisor, loop, SUPERVISOR_PIPE, SUPERVISOR_PIPE);
        buffer_truncate(&branch->samples, 0);
        buffer_add(&branch->samples, buffer_text(&fanout->header), fanout->header.length);
        branch->sent = 0;
        branch->last_write = loop->now;
    }
    if (branch->supervisor->in < 0)
        return;
    if (unsent(branch) < MAX_BACKLOG) {
        buffer_add(&branch->samples, fanout->pending.bytes, length);
    } else if (!branch->behind) {
        branch->behind = true;
        event_loop_note("%s: the receiver is too slow; samples are being lost",
                        branch->supervisor->name);
    }
    if (branch->samples.failed)
        cli_fail("out of memory");
}

static void distribute(struct fanout *fanout, struct event_loop *loop)
{
    struct buffer *pending = &fanout->pending;
    size_t frame = fanout->plan->frame_size;
    if (!frame && fanout->header.length == 0) {
        if (pending->length < WAV_STREAM_HEADER_SIZE)
            return;
        buffer_add(&fanout->header, pending->bytes, WAV_STREAM_HEADER_SIZE);
        buffer_drop_front(pending, WAV_STREAM_HEADER_SIZE);
    }
    if (pending->failed || fanout->header.failed)
        cli_fail("out of memory");
    frame = frame ? frame : MAX(wav_stream_frame_size(fanout->header.bytes), 1);
    size_t length = pending->length - pending->length % frame;
    for (size_t i = 0; i < fanout->count; i++)
        append_samples(fanout, &fanout->branches[i], loop, length);
    buffer_drop_front(pending, length);
}

/* True at the end of the samples, which is when the source has ended and its pipe is empty. */
static bool read_source(struct fanout *fanout, struct event_loop *loop)
{
    char bytes[BLOCK];
    if (!wants_more(fanout)) {
        fanout->last_read = loop->now;
        return false;
    }
    ssize_t count = read(fanout->source, bytes, sizeof bytes);
    if (count > 0) {
        fanout->last_read = loop->now;
        buffer_add(&fanout->pending, bytes, (size_t)count);
        distribute(fanout, loop);
    } else if (!fanout->supervisor.running) {
        return true;
    } else if (loop->now > fanout->last_read + fanout->supervisor.timeout_s &&
               !fanout->plan->finite) {
        supervisor_kill(&fanout->supervisor);
    }
    if (count != 0)
        event_loop_add_fd(loop, fanout->source, POLLIN);
    return false;
}

static void write_branch(struct fanout *fanout, struct fanout_branch *branch,
                         struct event_loop *loop)
{
    size_t length = unsent(branch);
    size_t count = supervisor_write(branch->supervisor, loop,
                                    buffer_text(&branch->samples) + branch->sent, length);
    branch->sent += count;
    if (count > 0 || (length == 0 && branch->supervisor->in >= 0))
        branch->last_write = loop->now;
    else if (loop->now > branch->last_write + branch->supervisor->timeout_s)
        supervisor_kill(branch->supervisor);
    if (branch->sent >= branch->samples.length / 2) {
        buffer_drop_front(&branch->samples, branch->sent);
        branch->sent = 0;
    }
    branch->behind &= length > 0;
    if (fanout->source < 0 && unsent(branch) == 0)
        supervisor_finish(branch->supervisor, loop);
}

static bool is_idle(const struct fanout *fanout)
{
    for (size_t i = 0; i < fanout->count; i++)
        if (fanout->branches[i].supervisor->running)
            return false;
    return fanout->source < 0;
}

bool fanout_step(struct fanout *fanout, struct event_loop *loop, bool stopping)
{
    if (stopping)
        supervisor_finish(&fanout->supervisor, loop);
    else if (!fanout->finished && is_idle(fanout) &&
             supervisor_may_start(&fanout->supervisor, loop))
        start_source(fanout, loop);
    supervisor_step(&fanout->supervisor, loop);
    bool ended = fanout->source >= 0 && read_source(fanout, loop);
    if (ended)
        close_source(fanout);
    fanout->finished |= fanout->source < 0 && (stopping || fanout->plan->finite);
    bool waited = !wants_more(fanout);
    for (size_t i = 0; i < fanout->count; i++)
        write_branch(fanout, &fanout->branches[i], loop);
    if (waited && wants_more(fanout))
        event_loop_add_timeout(loop, 0);
    return ended;
}
