#include "service/courier.h"

#include "host/cli.h"
#include "host/handover.h"
#include "message/record.h"

#include <sys/ioctl.h>
#include <unistd.h>

enum { TRIES = 3 };
/* At the end there must still be time to start a stuck crew again. */
static const double LAST_PATIENCE_S = 8;

void courier_init(struct courier *courier, struct pipeline *pipeline, const char *name,
                  double patience_s, int out)
{
    *courier = (struct courier){
        .out = out, .waiting = cli_allocated(json_array()), .unsafe = cli_allocated(json_array())};
    crew_init(&courier->crew, pipeline, name, patience_s);
    pipeline->tapped = true;
    pipeline->tap = -1;
}

static void close_tap(struct pipeline *pipeline)
{
    if (pipeline->tap >= 0)
        close(pipeline->tap);
    pipeline->tap = -1;
}

size_t courier_free(struct courier *courier)
{
    size_t lost = courier->lost + json_array_size(courier->unsafe);
    for (size_t i = 0; i < courier_waiting(courier); i++)
        lost += record_is(json_array_get(courier->waiting, i), "message");
    json_decref(courier->waiting);
    json_decref(courier->unsafe);
    buffer_free(&courier->line);
    return lost;
}

size_t courier_waiting(const struct courier *courier)
{
    return json_array_size(courier->waiting);
}

/* Anything else goes before a message does. */
static void make_room(struct courier *courier, json_t *records, size_t from)
{
    size_t count = json_array_size(records), at = from;
    if (count < COURIER_MOST)
        return;
    while (at < count && record_is(json_array_get(records, at), "message"))
        at++;
    if (at == count && courier->lost++ == 0)
        turn_note("%s: %d messages wait, and the oldest are given up", courier->crew.name,
                  COURIER_MOST);
    json_array_remove(records, at < count ? at : from);
}

void courier_add(struct courier *courier, json_t *record)
{
    if (courier->closed)
        return;
    make_room(courier, courier->waiting, 1);
    json_array_append(courier->waiting, record);
}

void courier_answered(struct courier *courier)
{
    if (courier->line.length > 0)
        json_array_remove(courier->waiting, 0);
    buffer_free(&courier->line);
}

json_t *courier_take_back(struct courier *courier)
{
    json_t *record = json_incref(json_array_get(courier->waiting, 0));
    json_array_remove(courier->waiting, 0);
    return record;
}

static bool is_empty(int pipe)
{
    int bytes;
    return ioctl(pipe, FIONREAD, &bytes) == 0 && bytes == 0;
}

static void take_receipt(struct courier *courier)
{
    int tap = courier->crew.pipeline->tap;
    bool taken = !courier->answers && courier->line.length > 0 &&
                 courier->written == courier->line.length && is_empty(courier->crew.in) &&
                 is_empty(tap);
    json_t *record = json_array_get(courier->waiting, 0);
    if (taken && record_is(record, "message")) {
        make_room(courier, courier->unsafe, 0);
        json_array_append(courier->unsafe, record);
    }
    if (taken)
        courier_answered(courier);
    if (json_array_size(courier->unsafe) > 0 && !handover_is_unsafe(tap))
        json_array_clear(courier->unsafe);
}

static void deliver(struct courier *courier, struct turn *turn, bool closing)
{
    struct buffer *line = &courier->line;
    take_receipt(courier);
    if (line->length == 0 && courier_waiting(courier) > 0) {
        record_format(json_array_get(courier->waiting, 0), line);
        if (line->failed)
            cli_fail("out of memory");
        courier->written = 0;
        courier->since = turn->now;
    }
    if (line->length == 0)
        return;
    courier->written += crew_write(&courier->crew, turn, line->bytes + courier->written,
                                   line->length - courier->written);
    double waited = turn->now - courier->since;
    double patience_s =
        closing ? MIN(courier->crew.patience_s, LAST_PATIENCE_S) : courier->crew.patience_s;
    if (waited > patience_s && !courier->may_stall)
        crew_kill(&courier->crew);
    /* No event tells a writer that its pipe is empty. */
    turn_await_time(turn, MAX(waited / 2, 0.002));
}

static void take_all_back(struct courier *courier)
{
    /* A record that kills its reader must not keep the others out for ever. */
    if (courier->line.length > 0 && courier->crew.failures >= TRIES)
        json_array_append_new(courier->waiting, courier_take_back(courier));
    buffer_free(&courier->line);
    if (handover_is_unsafe(courier->crew.pipeline->tap))
        json_array_extend(courier->waiting, courier->unsafe);
    json_array_clear(courier->unsafe);
    close_tap(courier->crew.pipeline);
}

bool courier_tend(struct courier *courier, struct turn *turn, bool closing)
{
    struct crew *crew = &courier->crew;
    bool ended = crew_tend(crew, turn);
    if (ended)
        take_all_back(courier);
    if (closing && !crew->running &&
        (courier_waiting(courier) == 0 || courier->last_tries >= TRIES))
        courier->closed = true;
    if (closing && !courier->closed && !crew->running) {
        courier->last_tries++;
        crew->retry_at = turn->now;
    }
    bool asked = crew->finishing;
    if (!courier->closed && crew_is_due(crew, turn))
        crew_start(crew, turn, CREW_PIPE, courier->out);
    if (crew->in >= 0)
        deliver(courier, turn, closing);
    if (closing && courier_waiting(courier) == 0)
        crew_finish(crew, turn);
    return ended && !asked;
}
