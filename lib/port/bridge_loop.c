#include "port/bridge_loop.h"

#include "cli/clock.h"
#include "cli/error.h"
#include "cli/pipe_ack_reader.h"
#include "cli/records.h"
#include "cli/stop.h"

#include <math.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

enum { IDLE_MS = 200, BUSY_MS = 20, FLUSH_S = 2, LAST_RESORT_S = 8 };

struct loop {
    struct exchange *exchange;
    const struct exchange_options *options;
    const struct exchange_party *party;
    void *self;
    struct ack_reader ack_reader;
};

struct moment exchange_now(const struct exchange *exchange)
{
    double steady = clock_monotonic();
    return (struct moment){steady,
                           exchange->has_time ? exchange->utc_at_boot + steady : clock_utc()};
}

/* ZDA has the century, so RMC gives the time only while none comes. */
static void keep_time(struct exchange *exchange, const struct sentence *sentence)
{
    struct fix fix;
    double steady = clock_monotonic();
    if (!fix_read(sentence, &fix) || isnan(fix.time))
        return;
    if (sentence_is(sentence, "ZDA"))
        exchange->zda_heard = steady;
    else if (steady < exchange->zda_heard + 60)
        return;
    exchange->utc_at_boot = fix.time - steady;
    exchange->has_time = true;
}

static const char *hear(struct loop *loop, const struct sentence *sentence)
{
    keep_time(loop->exchange, sentence);
    return loop->party->sentence(loop->self, sentence);
}

/* Among records, a damaged sentence is dropped as quietly as one on the port. */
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
        wrong = hear(loop, &sentence);
    else if (loop->party->record || !strstr(text, "NRX,"))
        return;
    if (wrong)
        input_error(loop->ack_reader.input, "%s", wrong);
}

static void take_line(struct loop *loop, const struct line *line)
{
    if (!loop->party->record || (line->text[0] && strchr("$!\\", line->text[0]))) {
        take_sentences(loop, line);
        return;
    }
    struct message message;
    json_t *record = records_parse(loop->ack_reader.input, line, &message);
    if (record)
        loop->party->record(loop->self, record, &message);
    json_decref(record);
}

/* True if the input had something. */
static bool take_what_comes(struct loop *loop, int wait_ms)
{
    struct port *port = loop->exchange->port;
    struct ack_reader *ack_reader = &loop->ack_reader;
    int source = ack_reader->copy_fd >= 0 ? STDIN_FILENO : input_fd(ack_reader->input);
    struct pollfd fds[] = {{.fd = loop->exchange->holds_input ? -1 : source, .events = POLLIN},
                           {.fd = port_fd(port), .events = POLLIN}};
    poll(fds, COUNT(fds), wait_ms);
    port_serve(port);
    for (struct sentence sentence; port_take(port, &sentence); loop->party->work(loop->self)) {
        const char *wrong = hear(loop, &sentence);
        if (wrong)
            cli_note("%s: %s", loop->options->port.place, wrong);
    }
    if (!fds[0].revents)
        return false;
    ack_reader_wait(ack_reader, 0);
    for (struct line line; input_take(ack_reader->input, &line); loop->party->work(loop->self))
        take_line(loop, &line);
    return true;
}

/* The bridge is told before the disk is waited for. */
static void settle(struct loop *loop)
{
    loop->party->work(loop->self);
    if (loop->party->save)
        ack_reader_set_volatile(!loop->party->save(loop->self));
    ack_reader_acknowledge(&loop->ack_reader);
}

void exchange_run(struct exchange *exchange, const struct exchange_options *options,
                  const struct exchange_party *party, void *self)
{
    struct loop loop = {exchange, options, party, self, {.copy_fd = -1}};
    if (!party->record && options->port.kind != PORT_STANDARD && options->path_count == 0)
        loop.ack_reader.input = input_open_fd(-1, ""); /* the port is the only input */
    else
        ack_reader_open(&loop.ack_reader, options->path_count, options->paths);
    *exchange = (struct exchange){.port = port_open(&options->port), .zda_heard = -INFINITY};
    stop_catch_signals(LAST_RESORT_S);
    double deadline = INFINITY;
    for (bool input_came = true; clock_monotonic() < deadline;) {
        settle(&loop);
        bool busy = party->work(self) || !port_is_free(exchange->port, PORT_URGENT);
        bool ended = input_fd(loop.ack_reader.input) < 0 && !options->stays;
        if (!busy && (ended || (isfinite(deadline) && !input_came)))
            break;
        if (stop_is_asked())
            deadline = fmin(deadline, clock_monotonic() + FLUSH_S);
        bool soon = stop_is_asked() || (busy && (ended || options->port.kind == PORT_STANDARD));
        input_came = take_what_comes(&loop, soon ? BUSY_MS : IDLE_MS);
    }
    settle(&loop);
    ack_reader_close(&loop.ack_reader);
    port_close(exchange->port);
}
