#include "output_queue.h"

#include "cli/error.h"
#include "cli/pipe_ack_writer.h"
#include "message/record.h"

#include <sys/ioctl.h>
#include <unistd.h>

enum { MAX_TRIES = 3 };
/* At shutdown there must still be time to restart a stuck pipeline. */
static const double CLOSING_TIMEOUT_S = 8;

void output_queue_init(struct output_queue *queue, struct pipeline *pipeline, const char *name,
                       double timeout_s, int out)
{
    *queue = (struct output_queue){.out = out,
                                   .spool = SPOOL_NONE,
                                   .waiting = cli_allocated(json_array()),
                                   .in_memory = cli_allocated(json_array())};
    supervisor_init(&queue->supervisor, pipeline, name, timeout_s);
    pipeline->keeps_last_pipe = true;
    pipeline->last_pipe = -1;
}

static void close_last_pipe(struct pipeline *pipeline)
{
    if (pipeline->last_pipe >= 0)
        close(pipeline->last_pipe);
    pipeline->last_pipe = -1;
}

/* Status records and fragments are not worth keeping. */
static bool is_message(const json_t *record)
{
    return record_is(record, "message") || record_is(record, "dsc");
}

static bool has_messages(const struct output_queue *queue)
{
    for (size_t i = 0; i < output_queue_length(queue); i++)
        if (is_message(json_array_get(queue->waiting, i)))
            return true;
    return json_array_size(queue->in_memory) > 0;
}

void output_queue_clear(struct output_queue *queue)
{
    json_array_clear(queue->waiting);
    json_array_clear(queue->in_memory);
    spool_clear(&queue->spool);
}

size_t output_queue_free(struct output_queue *queue)
{
    size_t lost = queue->lost + json_array_size(queue->in_memory);
    for (size_t i = 0; i < output_queue_length(queue); i++)
        lost += is_message(json_array_get(queue->waiting, i));
    spool_close(&queue->spool);
    json_decref(queue->waiting);
    json_decref(queue->in_memory);
    buffer_free(&queue->line);
    return lost;
}

size_t output_queue_length(const struct output_queue *queue)
{
    return json_array_size(queue->waiting);
}

/* Drops the oldest record that is not a message, or else the oldest message. */
static void make_room(struct output_queue *queue, json_t *records, size_t from)
{
    size_t count = json_array_size(records), at = from;
    if (count < OUTPUT_QUEUE_MAX)
        return;
    while (at < count && is_message(json_array_get(records, at)))
        at++;
    if (at == count && queue->lost++ == 0)
        event_loop_note("%s: the queue is full (%d messages); dropping the oldest",
                        queue->supervisor.name, OUTPUT_QUEUE_MAX);
    json_array_remove(records, at < count ? at : from);
}

void output_queue_add(struct output_queue *queue, json_t *record)
{
    if (queue->closed)
        return;
    make_room(queue, queue->waiting, 1);
    json_array_append(queue->waiting, record);
    if (is_message(record))
        spool_append(&queue->spool, record);
}

void output_queue_load(struct output_queue *queue, const char *folder)
{
    spool_open(&queue->spool, folder, queue->supervisor.name, queue->waiting);
    while (output_queue_length(queue) > OUTPUT_QUEUE_MAX)
        json_array_remove(queue->waiting, 0);
}

void output_queue_confirm(struct output_queue *queue)
{
    if (queue->line.length > 0)
        json_array_remove(queue->waiting, 0);
    buffer_free(&queue->line);
}

json_t *output_queue_pop(struct output_queue *queue)
{
    json_t *record = json_incref(json_array_get(queue->waiting, 0));
    json_array_remove(queue->waiting, 0);
    return record;
}

static bool is_empty(int pipe)
{
    int bytes;
    return ioctl(pipe, FIONREAD, &bytes) == 0 && bytes == 0;
}

static void check_ack(struct output_queue *queue)
{
    int last_pipe = queue->supervisor.pipeline->last_pipe;
    json_t *record = json_array_get(queue->waiting, 0);
    bool taken = queue->line.length > 0 && queue->written == queue->line.length &&
                 is_empty(queue->supervisor.in) &&
                 (queue->answers ? !is_message(record) : is_empty(last_pipe));
    if (taken && is_message(record)) {
        make_room(queue, queue->in_memory, 0);
        json_array_append(queue->in_memory, record);
    }
    if (taken)
        output_queue_confirm(queue);
    if (json_array_size(queue->in_memory) > 0 && !ack_writer_is_volatile(last_pipe))
        json_array_clear(queue->in_memory);
}

static void deliver(struct output_queue *queue, struct event_loop *loop, bool closing)
{
    struct buffer *line = &queue->line;
    check_ack(queue);
    if (line->length == 0 && output_queue_length(queue) > 0) {
        record_format(json_array_get(queue->waiting, 0), line);
        if (line->failed)
            cli_fail("out of memory");
        queue->written = 0;
        queue->since = loop->now;
    }
    if (line->length == 0)
        return;
    queue->written += supervisor_write(&queue->supervisor, loop, line->bytes + queue->written,
                                       line->length - queue->written);
    double waited = loop->now - queue->since;
    double timeout_s =
        closing ? MIN(queue->supervisor.timeout_s, CLOSING_TIMEOUT_S) : queue->supervisor.timeout_s;
    if (waited > timeout_s && !queue->may_block)
        supervisor_kill(&queue->supervisor);
    /* poll(2) cannot wait for a pipe to become empty. */
    event_loop_add_timeout(loop, MAX(waited / 2, 0.002));
}

static void requeue(struct output_queue *queue)
{
    /* A record that crashes the pipeline goes to the back, so that it cannot block the others. */
    if (queue->line.length > 0 && queue->supervisor.failures >= MAX_TRIES)
        json_array_append_new(queue->waiting, output_queue_pop(queue));
    buffer_free(&queue->line);
    if (ack_writer_is_volatile(queue->supervisor.pipeline->last_pipe))
        json_array_extend(queue->waiting, queue->in_memory);
    json_array_clear(queue->in_memory);
    close_last_pipe(queue->supervisor.pipeline);
}

bool output_queue_step(struct output_queue *queue, struct event_loop *loop, bool closing)
{
    struct supervisor *supervisor = &queue->supervisor;
    bool ended = supervisor_step(supervisor, loop);
    if (ended)
        requeue(queue);
    if (closing && !supervisor->running &&
        (output_queue_length(queue) == 0 || queue->last_tries >= MAX_TRIES))
        queue->closed = true;
    if (closing && !queue->closed && !supervisor->running) {
        queue->last_tries++;
        supervisor->retry_at = loop->now;
    }
    bool asked = supervisor->finishing;
    if (!queue->closed && supervisor_may_start(supervisor, loop))
        supervisor_start(supervisor, loop, SUPERVISOR_PIPE, queue->out);
    if (supervisor->in >= 0)
        deliver(queue, loop, closing);
    if (!has_messages(queue))
        spool_clear(&queue->spool);
    if (closing && output_queue_length(queue) == 0)
        supervisor_finish(supervisor, loop);
    return ended && !asked;
}
