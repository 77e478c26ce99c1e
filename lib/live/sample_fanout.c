#include "live/sample_fanout.h"

#include "audio/capture.h"
#include "cli/error.h"

#include <fcntl.h>
#include <math.h>
#include <unistd.h>

enum { BLOCK = 1 << 16, MAX_BEHIND = 16 << 20 };

void feed_init(struct feed *feed, struct plan_feed *plan, const char *name, double patience_s)
{
    *feed = (struct feed){.plan = plan, .source = -1};
    supervisor_init(&feed->supervisor, &plan->pipeline, name, patience_s);
}

static void close_source(struct feed *feed)
{
    if (feed->source >= 0)
        close(feed->source);
    feed->source = -1;
    buffer_free(&feed->header);
    buffer_free(&feed->pending);
}

void feed_free(struct feed *feed)
{
    supervisor_abandon(&feed->supervisor);
    close_source(feed);
    for (size_t i = 0; i < feed->count; i++)
        buffer_free(&feed->shares[i].samples);
}

void feed_add(struct feed *feed, struct supervisor *receiver)
{
    feed->shares[feed->count++].supervisor = receiver;
}

static void start_source(struct feed *feed, struct turn *turn)
{
    int ends[2];
    pipeline_pipe(ends);
    fcntl(ends[0], F_SETFL, O_NONBLOCK);
    supervisor_start(&feed->supervisor, turn,
                     feed->plan->from_stdin ? STDIN_FILENO : SUPERVISOR_NULL, ends[1]);
    close(ends[1]);
    feed->source = ends[0];
    feed->heard = turn->now;
    /* No receiver that is still wanted may rest through the first samples. */
    for (size_t i = 0; i < feed->count; i++)
        if (isfinite(feed->shares[i].supervisor->retry_at))
            feed->shares[i].supervisor->retry_at = 0;
}

static size_t unsent(const struct feed_share *share)
{
    return share->supervisor->in >= 0 ? share->samples.length - share->sent : 0;
}

/* A radio does not wait, so the quickest receiver sets the pace. A recording waits for all. */
static bool wants_more(const struct feed *feed)
{
    size_t listening = 0, hungry = 0;
    for (size_t i = 0; i < feed->count; i++) {
        listening += feed->shares[i].supervisor->in >= 0;
        hungry += feed->shares[i].supervisor->in >= 0 && unsent(&feed->shares[i]) < BLOCK;
    }
    return hungry == listening || (hungry > 0 && !feed->plan->finite);
}

static void give(struct feed *feed, struct feed_share *share, struct turn *turn, size_t length)
{
    if (supervisor_is_due(share->supervisor, turn)) {
        supervisor_start(share->supervisor, turn, SUPERVISOR_PIPE, SUPERVISOR_PIPE);
        buffer_truncate(&share->samples, 0);
        buffer_add(&share->samples, buffer_text(&feed->header), feed->header.length);
        share->sent = 0;
        share->moved = turn->now;
    }
    if (share->supervisor->in < 0)
        return;
    if (unsent(share) < MAX_BEHIND) {
        buffer_add(&share->samples, feed->pending.bytes, length);
    } else if (!share->behind) {
        share->behind = true;
        turn_note("%s: too slow for its input: samples are lost", share->supervisor->name);
    }
    if (share->samples.failed)
        cli_fail("out of memory");
}

static void share_out(struct feed *feed, struct turn *turn)
{
    struct buffer *pending = &feed->pending;
    size_t frame = feed->plan->frame_size;
    if (!frame && feed->header.length == 0) {
        if (pending->length < CAPTURE_HEADER_SIZE)
            return;
        buffer_add(&feed->header, pending->bytes, CAPTURE_HEADER_SIZE);
        buffer_drop_front(pending, CAPTURE_HEADER_SIZE);
    }
    if (pending->failed || feed->header.failed)
        cli_fail("out of memory");
    frame = frame ? frame : MAX(capture_frame_size(feed->header.bytes), 1);
    size_t length = pending->length - pending->length % frame;
    for (size_t i = 0; i < feed->count; i++)
        give(feed, &feed->shares[i], turn, length);
    buffer_drop_front(pending, length);
}

/* True at the end of the samples, which is when the source has ended and its pipe is empty. */
static bool read_source(struct feed *feed, struct turn *turn)
{
    char bytes[BLOCK];
    if (!wants_more(feed)) {
        feed->heard = turn->now;
        return false;
    }
    ssize_t count = read(feed->source, bytes, sizeof bytes);
    if (count > 0) {
        feed->heard = turn->now;
        buffer_add(&feed->pending, bytes, (size_t)count);
        share_out(feed, turn);
    } else if (!feed->supervisor.running) {
        return true;
    } else if (turn->now > feed->heard + feed->supervisor.patience_s && !feed->plan->finite) {
        supervisor_kill(&feed->supervisor);
    }
    if (count != 0)
        turn_await(turn, feed->source, POLLIN);
    return false;
}

static void send_share(struct feed *feed, struct feed_share *share, struct turn *turn)
{
    size_t length = unsent(share);
    size_t count = supervisor_write(share->supervisor, turn,
                                    buffer_text(&share->samples) + share->sent, length);
    share->sent += count;
    if (count > 0 || (length == 0 && share->supervisor->in >= 0))
        share->moved = turn->now;
    else if (turn->now > share->moved + share->supervisor->patience_s)
        supervisor_kill(share->supervisor);
    if (share->sent >= share->samples.length / 2) {
        buffer_drop_front(&share->samples, share->sent);
        share->sent = 0;
    }
    share->behind &= length > 0;
    if (feed->source < 0 && unsent(share) == 0)
        supervisor_finish(share->supervisor, turn);
}

static bool is_idle(const struct feed *feed)
{
    for (size_t i = 0; i < feed->count; i++)
        if (feed->shares[i].supervisor->running)
            return false;
    return feed->source < 0;
}

bool feed_tend(struct feed *feed, struct turn *turn, bool stopping)
{
    if (stopping)
        supervisor_finish(&feed->supervisor, turn);
    else if (!feed->over && is_idle(feed) && supervisor_is_due(&feed->supervisor, turn))
        start_source(feed, turn);
    supervisor_tend(&feed->supervisor, turn);
    bool ended = feed->source >= 0 && read_source(feed, turn);
    if (ended)
        close_source(feed);
    feed->over |= feed->source < 0 && (stopping || feed->plan->finite);
    bool waited = !wants_more(feed);
    for (size_t i = 0; i < feed->count; i++)
        send_share(feed, &feed->shares[i], turn);
    if (waited && wants_more(feed))
        turn_await_time(turn, 0);
    return ended;
}
