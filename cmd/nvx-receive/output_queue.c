#include "output_queue.h"

#include "cli/error.h"
#include "cli/pipe_ack_writer.h"
#include "message/record.h"

#include <sys/ioctl.h>
#include <unistd.h>

enum { TRIES = 3 };
/* At the end there must still be time to start a stuck pipeline again. */
static const double LAST_PATIENCE_S = 8;

void delivery_init(struct delivery *delivery, struct pipeline *pipeline, const char *name,
                   double patience_s, int out)
{
    *delivery = (struct delivery){
        .out = out, .waiting = cli_allocated(json_array()), .unsafe = cli_allocated(json_array())};
    supervisor_init(&delivery->supervisor, pipeline, name, patience_s);
    pipeline->tapped = true;
    pipeline->tap = -1;
}

static void close_tap(struct pipeline *pipeline)
{
    if (pipeline->tap >= 0)
        close(pipeline->tap);
    pipeline->tap = -1;
}

size_t delivery_free(struct delivery *delivery)
{
    size_t lost = delivery->lost + json_array_size(delivery->unsafe);
    for (size_t i = 0; i < delivery_waiting(delivery); i++)
        lost += record_is(json_array_get(delivery->waiting, i), "message");
    json_decref(delivery->waiting);
    json_decref(delivery->unsafe);
    buffer_free(&delivery->line);
    return lost;
}

size_t delivery_waiting(const struct delivery *delivery)
{
    return json_array_size(delivery->waiting);
}

/* Anything else goes before a message does. */
static void make_room(struct delivery *delivery, json_t *records, size_t from)
{
    size_t count = json_array_size(records), at = from;
    if (count < DELIVERY_MOST)
        return;
    while (at < count && record_is(json_array_get(records, at), "message"))
        at++;
    if (at == count && delivery->lost++ == 0)
        turn_note("%s: %d messages wait, and the oldest are given up", delivery->supervisor.name,
                  DELIVERY_MOST);
    json_array_remove(records, at < count ? at : from);
}

void delivery_add(struct delivery *delivery, json_t *record)
{
    if (delivery->closed)
        return;
    make_room(delivery, delivery->waiting, 1);
    json_array_append(delivery->waiting, record);
}

void delivery_answered(struct delivery *delivery)
{
    if (delivery->line.length > 0)
        json_array_remove(delivery->waiting, 0);
    buffer_free(&delivery->line);
}

json_t *delivery_take_back(struct delivery *delivery)
{
    json_t *record = json_incref(json_array_get(delivery->waiting, 0));
    json_array_remove(delivery->waiting, 0);
    return record;
}

static bool is_empty(int pipe)
{
    int bytes;
    return ioctl(pipe, FIONREAD, &bytes) == 0 && bytes == 0;
}

static void take_receipt(struct delivery *delivery)
{
    int tap = delivery->supervisor.pipeline->tap;
    bool taken = !delivery->answers && delivery->line.length > 0 &&
                 delivery->written == delivery->line.length && is_empty(delivery->supervisor.in) &&
                 is_empty(tap);
    json_t *record = json_array_get(delivery->waiting, 0);
    if (taken && record_is(record, "message")) {
        make_room(delivery, delivery->unsafe, 0);
        json_array_append(delivery->unsafe, record);
    }
    if (taken)
        delivery_answered(delivery);
    if (json_array_size(delivery->unsafe) > 0 && !ack_writer_is_volatile(tap))
        json_array_clear(delivery->unsafe);
}

static void deliver(struct delivery *delivery, struct turn *turn, bool closing)
{
    struct buffer *line = &delivery->line;
    take_receipt(delivery);
    if (line->length == 0 && delivery_waiting(delivery) > 0) {
        record_format(json_array_get(delivery->waiting, 0), line);
        if (line->failed)
            cli_fail("out of memory");
        delivery->written = 0;
        delivery->since = turn->now;
    }
    if (line->length == 0)
        return;
    delivery->written +=
        supervisor_write(&delivery->supervisor, turn, line->bytes + delivery->written,
                         line->length - delivery->written);
    double waited = turn->now - delivery->since;
    double patience_s = closing ? MIN(delivery->supervisor.patience_s, LAST_PATIENCE_S)
                                : delivery->supervisor.patience_s;
    if (waited > patience_s && !delivery->may_stall)
        supervisor_kill(&delivery->supervisor);
    /* No event tells a writer that its pipe is empty. */
    turn_await_time(turn, MAX(waited / 2, 0.002));
}

static void take_all_back(struct delivery *delivery)
{
    /* A record that kills its reader must not keep the others out for ever. */
    if (delivery->line.length > 0 && delivery->supervisor.failures >= TRIES)
        json_array_append_new(delivery->waiting, delivery_take_back(delivery));
    buffer_free(&delivery->line);
    if (ack_writer_is_volatile(delivery->supervisor.pipeline->tap))
        json_array_extend(delivery->waiting, delivery->unsafe);
    json_array_clear(delivery->unsafe);
    close_tap(delivery->supervisor.pipeline);
}

bool delivery_tend(struct delivery *delivery, struct turn *turn, bool closing)
{
    struct supervisor *supervisor = &delivery->supervisor;
    bool ended = supervisor_tend(supervisor, turn);
    if (ended)
        take_all_back(delivery);
    if (closing && !supervisor->running &&
        (delivery_waiting(delivery) == 0 || delivery->last_tries >= TRIES))
        delivery->closed = true;
    if (closing && !delivery->closed && !supervisor->running) {
        delivery->last_tries++;
        supervisor->retry_at = turn->now;
    }
    bool asked = supervisor->finishing;
    if (!delivery->closed && supervisor_is_due(supervisor, turn))
        supervisor_start(supervisor, turn, SUPERVISOR_PIPE, delivery->out);
    if (supervisor->in >= 0)
        deliver(delivery, turn, closing);
    if (closing && delivery_waiting(delivery) == 0)
        supervisor_finish(supervisor, turn);
    return ended && !asked;
}
