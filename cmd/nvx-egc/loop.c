/*
 * As in nvx-filter, a call is remembered twice. This process remembers it when it is written. The
 * shared state remembers it only when the reader has acknowledged it, so that after a crash its
 * next broadcast passes.
 */
#include "loop.h"

#include "base/utc.h"
#include "bridge/fix.h"
#include "cli/clock.h"
#include "cli/error.h"
#include "cli/pipe_ack_writer.h"
#include "cli/records.h"
#include "cli/stop.h"
#include "db/ship.h"
#include "db/status.h"
#include "message/record.h"
#include "port/port.h"
#include "safetynet/egc_joiner.h"
#include "seen_calls.h"

#include <math.h>
#include <poll.h>

enum { STOP_TIMEOUT_S = 5 };

enum { TICK_MS = 250 };
static const double FINAL_ACK_TIMEOUT_S = 3, DB_TIMEOUT_S = 2;

static const char SILENT[] = "loss of synchronisation: the decoder is silent";
static const char MISTUNED[] = "wrongly tuned: this carrier is a land earth station's, "
                               "and has no group calls";

struct egc_receiver {
    const struct egc_options *options;
    struct state *shared, *this_run;
    struct egc_joiner joiner;
    struct ack_writer ack_writer;
    json_t *entries; /* for the shared state: one for each awaited acknowledgement */
    struct port *port;
    struct position fix;
    bool any_packet, mistuned;
    const char *fault;
    double fixed, shared_fix, heard, reported; /* monotonic times */
    double waited_s; /* the joiner's clock: a slow reader or disk must not make a packet late */
};

static struct egc_ship ship_of(const struct egc_receiver *receiver)
{
    if (position_is_valid(receiver->fix))
        return (struct egc_ship){receiver->fix, clock_monotonic() - receiver->fixed};
    return egc_settings_ship(receiver->shared);
}

/* SatDump dates a frame by the day on which it is decoded, so the day's last is a day ahead. */
static double received_at(double stamp)
{
    const double year_2000 = 946684800, year_2200 = 7258118400;
    double now = clock_utc();
    if (!(stamp > year_2000 && stamp < year_2200))
        return now;
    return fabs(stamp - DAY - now) < 2 * MINUTE ? stamp - DAY : stamp;
}

static void remember_delivered(struct egc_receiver *receiver)
{
    for (json_t *record; (record = ack_writer_next_acknowledged(&receiver->ack_writer));) {
        seen_calls_add(receiver->shared, json_array_get(receiver->entries, 0));
        json_array_remove(receiver->entries, 0);
        json_decref(record);
    }
}

static enum seen_result check_seen(struct egc_receiver *receiver, struct egc_call *call,
                                   double received)
{
    /* The archive may have lost messages with its file. */
    if (state_was_replaced(receiver->shared)) {
        state_close(receiver->this_run);
        receiver->this_run = state_open_memory();
    }
    enum seen_result seen = seen_calls_check(receiver->this_run, call, received);
    if (seen == SEEN_NEW && state_folder(receiver->shared))
        seen = seen_calls_check(receiver->shared, call, received);
    return seen;
}

static void pass_on(struct egc_receiver *receiver, const struct egc_call *call, double received,
                    bool update)
{
    json_t *record = cli_allocated(egc_call_record(call, received));
    json_t *entry = seen_calls_entry(call, received);
    bool persistent = state_folder(receiver->shared) != NULL;
    if (update)
        json_object_set_new(record, "update", json_true());
    ack_writer_write(&receiver->ack_writer, record, persistent);
    seen_calls_add(receiver->this_run, entry);
    if (persistent && json_array_append(receiver->entries, entry) != 0)
        cli_fail("out of memory");
    json_decref(entry);
    json_decref(record);
    remember_delivered(receiver);
}

static void take_call(void *context, struct egc_call *call)
{
    struct egc_receiver *receiver = context;
    struct egc_choice choice = egc_settings_choice(&receiver->options->settings, receiver->shared);
    const char *refusal = egc_choice_refusal(&choice, &call->header, ship_of(receiver));
    double received = received_at(call->header.time);
    enum seen_result seen = refusal ? SEEN_REPEAT : check_seen(receiver, call, received);
    char address[EGC_ADDRESS_TEXT_SIZE];
    egc_address_format(&call->header.address, address);
    if (seen != SEEN_REPEAT)
        pass_on(receiver, call, received, seen == SEEN_REFRESH);
    else if (receiver->options->explain)
        cli_note("dropped EGC-%d (%s%s%s): %s", call->header.number,
                 egc_group_names[call->header.address.group], *address ? " " : "", address,
                 refusal ? refusal : "a repeat that adds nothing");
}

static const char *fault_now(const struct egc_receiver *receiver, double now)
{
    double limit = receiver->options->silence_s;
    if (limit > 0 && now - receiver->heard > limit)
        return SILENT;
    return receiver->mistuned ? MISTUNED : NULL;
}

static void report(struct egc_receiver *receiver)
{
    double now = clock_monotonic();
    const char *fault = fault_now(receiver, now);
    bool changed = fault != receiver->fault;
    /* A fault from before a restart stays active until a packet arrives. */
    if (!changed &&
        (now - receiver->reported < EGC_REPORT_EVERY_S || !(fault || receiver->any_packet)))
        return;
    receiver->fault = fault;
    receiver->reported = now;
    if (changed)
        cli_note("%s", fault ? fault : "in synchronisation again");
    json_t *record = records_status("receiver", receiver->options->name, 0, fault);
    record_set_text(record, "state", fault == SILENT ? "stalled" : "signal");
    if (changed || receiver->options->status)
        ack_writer_write(&receiver->ack_writer, record, false);
    if (state_folder(receiver->shared))
        status_put(receiver->shared, record);
    json_decref(record);
}

static void take_packet(void *context, const struct egc_packet *packet)
{
    struct egc_receiver *receiver = context;
    receiver->any_packet = true;
    receiver->heard = clock_monotonic();
    if (packet->kind != EGC_OTHER)
        receiver->mistuned = packet->kind == EGC_BULLETIN && packet->wrong_carrier;
    report(receiver);
    if (!egc_joiner_add(&receiver->joiner, packet, receiver->waited_s))
        cli_fail("out of memory");
}

static void read_fixes(struct egc_receiver *receiver)
{
    port_step(receiver->port);
    struct fix fix;
    for (struct sentence sentence; port_take(receiver->port, &sentence);)
        if (fix_read(&sentence, &fix) && !isnan(fix.latitude)) {
            receiver->fix = (struct position){fix.latitude, fix.longitude};
            receiver->fixed = clock_monotonic();
        }
    if (position_is_valid(receiver->fix) && receiver->fixed > receiver->shared_fix + MINUTE) {
        receiver->shared_fix = receiver->fixed;
        ship_set_position(receiver->shared, receiver->fix.latitude, receiver->fix.longitude);
    }
}

static void step(struct egc_receiver *receiver, struct egc_source *source)
{
    struct pollfd fds[] = {{.fd = source->fd, .events = POLLIN},
                           {.fd = receiver->port ? port_fd(receiver->port) : -1, .events = POLLIN}};
    double began = clock_monotonic();
    poll(fds, COUNT(fds), TICK_MS);
    receiver->waited_s += fmin(clock_monotonic() - began, TICK_MS / 1000.0);
    if (receiver->port)
        read_fixes(receiver);
    if (fds[0].revents)
        egc_source_read(source, take_packet, receiver);
    egc_joiner_expire(&receiver->joiner, receiver->waited_s);
    report(receiver);
    remember_delivered(receiver);
}

void egc_run(struct egc_source *source, struct state *state, const struct egc_options *options)
{
    struct egc_receiver receiver = {
        .options = options,
        .shared = state,
        .this_run = state_open_memory(),
        .joiner = {.deliver = take_call, .context = &receiver},
        .entries = cli_allocated(json_array()),
        .port = options->port ? port_open(options->port) : NULL,
        .fix = {NAN, NAN},
        .heard = clock_monotonic(),
        .shared_fix = -INFINITY,
        .reported = -INFINITY,
    };
    ack_writer_init(&receiver.ack_writer);
    state_set_timeout(state, DB_TIMEOUT_S);
    stop_catch_signals(STOP_TIMEOUT_S);
    while (source->fd >= 0 && !stop_is_asked())
        step(&receiver, source);
    egc_joiner_expire(&receiver.joiner, INFINITY);
    if (ack_writer_waiting(&receiver.ack_writer))
        ack_writer_wait(FINAL_ACK_TIMEOUT_S);
    remember_delivered(&receiver);
    if (receiver.port)
        port_close(receiver.port);
    ack_writer_free(&receiver.ack_writer);
    json_decref(receiver.entries);
    state_close(receiver.this_run);
}
