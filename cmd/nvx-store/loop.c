#include "loop.h"

#include "base/utc.h"
#include "cli/clock.h"
#include "cli/error.h"
#include "cli/output.h"
#include "cli/records.h"
#include "config/heard_log.h"
#include "config/own_position.h"
#include "db/archive.h"
#include "db/status.h"

#include <poll.h>
#include <unistd.h>

static const double AGEING_EVERY_S = 5 * MINUTE, RETRY_EVERY_S = 5;

struct adder {
    struct state *state;
    double given_now, started, next_save;
    json_t *unsaved;
    size_t dropped;
    bool fault;
    struct heard_log heard;
};

static double time_now(double given_now, double started)
{
    return given_now + floor(clock_monotonic() - started);
}

/* The fault is also written to the pipe, because the disk may be what failed. */
static void set_fault(struct adder *adder, const char *detail)
{
    bool fault = detail != NULL;
    if (fault != adder->fault)
        records_write_new(records_status("archive", NULL, 0, detail));
    adder->fault = fault;
    status_set_fault(adder->state, "archive", NULL, 0, detail);
}

/* Returns the active fault, or NULL. */
static const char *save(struct adder *adder)
{
    bool saved =
        archive_add(adder->state, adder->unsaved, time_now(adder->given_now, adder->started));
    adder->next_save = clock_monotonic() + (saved ? AGEING_EVERY_S : RETRY_EVERY_S);
    ack_reader_set_volatile(!saved);
    if (saved)
        json_array_clear(adder->unsaved);
    for (; json_array_size(adder->unsaved) > STORE_BACKLOG; adder->dropped++)
        json_array_remove(adder->unsaved, 0);
    if (!saved)
        return state_error(adder->state);
    return state_was_replaced(adder->state) ? "the database was damaged, and has been replaced"
                                            : NULL;
}

/* A record without a time takes that of --now. */
static json_t *parse(const struct adder *adder, struct input *input, const struct line *line,
                     struct message *message)
{
    json_t *record = records_parse(input, line, message);
    if (!message->record || isnan(adder->given_now))
        return record;
    json_t *as_written = json_loadb(line->text, line->length, 0, NULL);
    if (!record_text(as_written, "received", NULL))
        record_set_time(record, "received", time_now(adder->given_now, adder->started));
    json_decref(as_written);
    return record;
}

static void log_receptions(struct adder *adder, const json_t *records)
{
    size_t count = json_array_size(records), first = 0;
    while (first < count && record_is(json_array_get(records, first), "status"))
        first++;
    if (first == count)
        return;
    state_begin_unsynced(adder->state);
    for (size_t i = first; i < count; i++)
        heard_log_add(&adder->heard, json_array_get(records, i));
    state_commit(adder->state);
}

/* All the lines that have arrived are stored in one transaction. */
static void add_lines(struct adder *adder, struct input *input)
{
    json_t *records = cli_allocated(json_array());
    bool due = clock_monotonic() >= adder->next_save;
    for (struct line line; input_take(input, &line);) {
        struct message message;
        json_t *record = parse(adder, input, &line, &message);
        if (message.record)
            json_array_append(adder->unsaved, record);
        json_array_append_new(records, record);
        due |= message.record != NULL;
    }
    const char *fault = due ? save(adder) : NULL;
    for (size_t i = 0; i < json_array_size(records); i++) {
        const json_t *record = json_array_get(records, i);
        records_write(record);
        if (record_is(record, "status") && !adder->fault && !fault)
            status_put(adder->state, record);
    }
    if (!fault && (due || !adder->fault))
        log_receptions(adder, records);
    if (due)
        set_fault(adder, fault);
    json_decref(records);
}

void store_add(struct ack_reader *ack_reader, struct state *state, double now)
{
    struct adder adder = {state, now, clock_monotonic(), .unsaved = cli_allocated(json_array()),
                          .heard.state = state};
    while (ack_reader_wait(ack_reader, MAX(adder.next_save - clock_monotonic() + 0.01, 0))) {
        add_lines(&adder, ack_reader->input);
        ack_reader_acknowledge(ack_reader);
    }
    if (json_array_size(adder.unsaved) > 0)
        set_fault(&adder, save(&adder));
    size_t lost = adder.dropped + json_array_size(adder.unsaved);
    if (lost > 0)
        cli_error("passed on but not stored: %zu message%s", lost, lost == 1 ? "" : "s");
    heard_log_free(&adder.heard);
    json_decref(adder.unsaved);
}

static void write_line(const char *line, void *lines)
{
    struct buffer *buffer = lines;
    buffer_add_text(buffer, line);
    buffer_add_text(buffer, "\n");
    if (buffer->length >= 1 << 16 && !buffer->failed) {
        output_write(buffer->bytes, buffer->length);
        buffer_truncate(buffer, 0);
    }
}

void store_list(struct state *state, const struct listing *listing)
{
    struct buffer lines = {0};
    listing_each(state, listing, write_line, &lines);
    output_buffer(&lines);
}

static void write_heard(json_t *entry, void *here)
{
    heard_log_locate(entry, *(const struct own_position *)here);
    records_write(entry);
}

void store_heard(struct state *state, const struct heard_query *query)
{
    struct own_position here = own_position_fixed(state);
    heard_each(state, query, write_heard, &here);
}

void store_stations(struct state *state)
{
    json_t *stations = heard_log_stations(state);
    for (size_t i = 0; i < json_array_size(stations); i++)
        records_write(json_array_get(stations, i));
    json_decref(stations);
}

/* False if standard output has lost its reader. */
static bool wait_for_change(int change_fd, double seconds)
{
    struct pollfd fds[] = {{.fd = STDOUT_FILENO}, {change_fd, POLLIN, 0}};
    poll(fds, COUNT(fds), (int)(seconds * 1000));
    return !fds[0].revents;
}

void store_follow(struct state *state, const struct listing *listing, bool from_start)
{
    struct listing_cursor cursor = {0};
    if (!state_ready(state) || (!from_start && !listing_skip_to_end(state, &cursor)))
        return;
    struct listing current = *listing;
    double started = clock_monotonic();
    bool behind = true;
    do {
        if (state_changed(state) || behind) {
            struct buffer lines = {0};
            current.now = time_now(listing->now, started);
            behind = !listing_follow(state, &current, &cursor, write_line, &lines);
            output_buffer(&lines);
        }
    } while (behind ? wait_for_change(-1, RETRY_EVERY_S)
                    : wait_for_change(state_change_fd(state), STATE_POLL_S));
}
