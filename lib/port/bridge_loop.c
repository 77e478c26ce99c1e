#include "port/bridge_loop.h"

#include "bridge/fix.h"
#include "cli/clock.h"
#include "cli/error.h"
#include "cli/pipe_ack_reader.h"
#include "cli/records.h"
#include "cli/stop.h"

#include <math.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

enum { IDLE_MS = 1000, TIMER_MS = 200, BUSY_MS = 20, FLUSH_S = 2, FORCED_EXIT_S = 8 };

struct loop {
    struct bridge_loop *bridge;
    const struct bridge_options *options;
    const struct bridge_callbacks *callbacks;
    void *self;
    struct ack_reader ack_reader;
};

struct clocks bridge_now(const struct bridge_loop *bridge)
{
    double monotonic = clock_monotonic();
    return (struct clocks){monotonic,
                           bridge->has_time ? bridge->utc_at_boot + monotonic : clock_utc()};
}

/* ZDA has the century, so RMC gives the time only while none comes. */
static void keep_time(struct bridge_loop *bridge, const struct sentence *sentence)
{
    struct fix fix;
    double monotonic = clock_monotonic();
    if (!fix_read(sentence, &fix) || isnan(fix.time))
        return;
    if (sentence_is(sentence, "ZDA"))
        bridge->last_zda = monotonic;
    else if (monotonic < bridge->last_zda + 60)
        return;
    bridge->utc_at_boot = fix.time - monotonic;
    bridge->has_time = true;
}

static const char *take_sentence(struct loop *loop, const struct sentence *sentence)
{
    keep_time(loop->bridge, sentence);
    return loop->callbacks->sentence(loop->self, sentence);
}

/* Among records, a damaged sentence is ignored silently, as it is on the port. */
static void take_sentences(struct loop *loop, const struct line *line)
{
    struct sentence_scanner scanner = {0};
    struct sentence sentence;
    for (size_t i = 0; i < line->length; i++)
        sentence_scan(&scanner, line->text[i]);
    const char *text = sentence_scan(&scanner, '\n');
    if (!text)
        return;
    const char *wrong = sentence_parse(&sentence, text);
    if (!wrong)
        wrong = take_sentence(loop, &sentence);
    else if (loop->callbacks->record || !strstr(text, "NRX,"))
        return;
    if (wrong)
        input_error(loop->ack_reader.input, "%s", wrong);
}

/* What a Signal K server sends is passed on as a record. False for any other line. */
static bool take_delta(struct loop *loop, const char *line)
{
    json_t *delta = json_loads(line, 0, NULL);
    bool taken = json_object_get(delta, "updates") || json_object_get(delta, "self");
    if (taken)
        loop->callbacks->record(loop->self, delta, &(struct message){0});
    json_decref(delta);
    return taken;
}

static void take_line(struct loop *loop, const struct line *line)
{
    if (!loop->callbacks->record || (line->text[0] && strchr("$!\\", line->text[0]))) {
        take_sentences(loop, line);
        return;
    }
    if (loop->options->port.signalk && take_delta(loop, line->text))
        return;
    struct message message;
    json_t *record = records_parse(loop->ack_reader.input, line, &message);
    if (record)
        loop->callbacks->record(loop->self, record, &message);
    json_decref(record);
}

static void update_port_status(struct loop *loop)
{
    struct bridge_loop *bridge = loop->bridge;
    const char *fault = port_fault(bridge->port);
    bool changed = fault && strcmp(fault, record_text(bridge->port_status, "detail", "")) != 0;
    if (!fault || (bridge->port_status && !changed))
        return;
    json_decref(bridge->port_status);
    bridge->port_status =
        records_status("port", loop->options->port.place, 0, *fault ? fault : NULL);
    if (changed && loop->options->status)
        records_write(bridge->port_status);
}

/* True if the input had something. */
static bool read_inputs(struct loop *loop, int wait_ms)
{
    struct port *port = loop->bridge->port;
    struct ack_reader *ack_reader = &loop->ack_reader;
    struct pollfd fds[] = {
        {.fd = loop->bridge->pause_input ? -1 : ack_reader_fd(ack_reader), .events = POLLIN},
        {.fd = port_fd(port), .events = POLLIN},
        {.fd = loop->bridge->wake_fd, .events = POLLIN}};
    poll(fds, COUNT(fds), wait_ms);
    port_step(port);
    update_port_status(loop);
    for (const char *line; loop->options->port.signalk && (line = port_take_line(port));)
        take_delta(loop, line);
    for (struct sentence sentence; port_take(port, &sentence); loop->callbacks->step(loop->self)) {
        const char *wrong = take_sentence(loop, &sentence);
        if (wrong)
            cli_note("%s: %s", loop->options->port.place, wrong);
    }
    if (!fds[0].revents)
        return false;
    ack_reader_wait(ack_reader, 0);
    for (struct line line; input_take(ack_reader->input, &line); loop->callbacks->step(loop->self))
        take_line(loop, &line);
    return true;
}

/* Sentences are sent first, because the disk may be slow. */
static void save_and_ack(struct loop *loop)
{
    loop->callbacks->step(loop->self);
    bool delivered = !loop->callbacks->save || loop->callbacks->save(loop->self);
    bool port_fails = record_flag(loop->bridge->port_status, "fault");
    ack_reader_settle(&loop->ack_reader, delivered, port_fails ? 0 : loop->callbacks->hold_s);
}

void bridge_loop_run(struct bridge_loop *bridge, const struct bridge_options *options,
                     const struct bridge_callbacks *callbacks, void *self)
{
    struct loop loop = {bridge, options, callbacks, self, {.copy_fd = -1}};
    if (!callbacks->record && options->port.kind != PORT_STANDARD && options->path_count == 0)
        loop.ack_reader.input = input_open_fd(-1, ""); /* the port is the only input */
    else
        ack_reader_open(&loop.ack_reader, options->path_count, options->paths);
    *bridge = (struct bridge_loop){
        .port = port_open(&options->port), .wake_fd = -1, .last_zda = -INFINITY};
    stop_catch_signals(FORCED_EXIT_S);
    double deadline = INFINITY;
    for (bool input_came = true; clock_monotonic() < deadline;) {
        save_and_ack(&loop);
        bool busy = callbacks->step(self) || !port_is_free(bridge->port, PORT_URGENT);
        bool ended = input_fd(loop.ack_reader.input) < 0 && !options->outlives_input;
        if (!busy && (ended || (isfinite(deadline) && !input_came)))
            break;
        if (stop_is_asked())
            deadline = fmin(deadline, clock_monotonic() + FLUSH_S);
        bool soon = stop_is_asked() || loop.ack_reader.held > 0 ||
                    (busy && (ended || options->port.kind == PORT_STANDARD));
        bool joining = options->port.kind != PORT_STANDARD && port_fd(bridge->port) < 0;
        bool timed = bridge->has_timers || joining;
        input_came = read_inputs(&loop, soon ? BUSY_MS : timed ? TIMER_MS : IDLE_MS);
    }
    save_and_ack(&loop);
    ack_reader_close(&loop.ack_reader);
    port_close(bridge->port);
    json_decref(bridge->port_status);
}
