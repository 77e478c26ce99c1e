#include "loop.h"

#include "cli/clock.h"
#include "cli/error.h"
#include "cli/records.h"
#include "config/senders.h"
#include "db/print_backlog.h"
#include "db/status.h"

#include <poll.h>
#include <stdio.h>
#include <string.h>

enum { BUSY_MS = 10, WAITING_MS = 200, RETRY_DEVICE_S = 1, RETRY_COMMAND_S = 5, ACK_HOLD_S = 5 };

struct print_loop {
    const struct print_options *options;
    struct state *state;
    struct backlog backlog;
    struct printer *printer;

    bool has_page; /* the entry is being printed */
    struct backlog_entry entry;
    struct printer_progress progress;
    double last_progress, retry_at;
    long long restarted; /* the key of the entry that was last begun again after a stall */

    enum { IDLE, BUSY, STALLED, FAILED } condition;
    char fault[256]; /* empty if none */
    bool recorded;
};

/* NULL clears the fault. */
static void report(struct print_loop *loop, const char *fault)
{
    if (strcmp(loop->fault, fault ? fault : "") != 0) {
        snprintf(loop->fault, sizeof loop->fault, "%s", fault ? fault : "");
        loop->recorded = false;
        cli_note("%s", fault ? fault : "the printer works again");
        if (loop->options->status)
            records_write_new(records_status("printer", NULL, 0, fault));
    }
    if (!loop->recorded)
        loop->recorded = status_set_fault(loop->state, "printer", NULL, 0, fault);
}

static void fail(struct print_loop *loop)
{
    loop->condition = FAILED;
    loop->has_page = false;
    loop->retry_at =
        clock_monotonic() + (loop->options->printer.command ? RETRY_COMMAND_S : RETRY_DEVICE_S);
    report(loop, printer_fault(loop->printer));
}

static void begin_page(struct print_loop *loop)
{
    const struct print_queue_entry *queued = &loop->entry.queued;
    struct buffer page = {0};
    if (queued->after_interruption && !loop->options->printer.command)
        layout_break(&loop->options->layout, &page);
    senders_lay_out(loop->state, queued->record, loop->options->layout, &page);
    if (page.failed)
        cli_fail("out of memory");
    printer_begin(loop->printer, buffer_text(&page));
    buffer_free(&page);
    json_decref(queued->record);
    loop->entry.queued.record = NULL;
    loop->has_page = true;
    loop->progress = (struct printer_progress){0};
}

static void take_next(struct print_loop *loop)
{
    if (!printer_ready(loop->printer)) {
        fail(loop);
    } else if (!backlog_next(&loop->backlog, &loop->entry)) {
        loop->condition = IDLE;
        report(loop, NULL);
    } else {
        if (loop->condition == IDLE || loop->condition == FAILED) {
            loop->condition = BUSY;
            loop->last_progress = clock_monotonic();
        }
        begin_page(loop);
    }
}

static void stall(struct print_loop *loop)
{
    loop->condition = STALLED;
    report(loop, loop->progress.state == PRINTER_LOCKED
                     ? printer_fault(loop->printer)
                     : "the printer accepts no text: it may be off line or out of paper");
    /* Restart the page only once, or a slow printer would never finish a long message. */
    if (loop->progress.taken > 0 && !loop->options->printer.command &&
        loop->restarted != loop->entry.queued.key) {
        loop->restarted = loop->entry.queued.key;
        loop->has_page = false;
    }
}

static void print_some(struct print_loop *loop)
{
    struct printer_progress before = loop->progress;
    loop->progress = printer_step(loop->printer);
    if (loop->progress.taken > before.taken) {
        loop->last_progress = clock_monotonic();
        loop->condition = BUSY;
    }
    if (loop->progress.state == PRINTER_DONE) {
        loop->has_page = false;
        loop->last_progress = clock_monotonic();
        loop->condition = BUSY;
        backlog_remove(&loop->entry);
        report(loop, NULL);
        return;
    }
    if (before.written == 0 && loop->progress.written > 0)
        print_queue_begin(loop->entry.queue->state, loop->entry.queued.key);
    if (loop->progress.state == PRINTER_FAILED)
        fail(loop);
    else if (clock_monotonic() - loop->last_progress > loop->options->timeout_s)
        stall(loop);
}

static void step(struct print_loop *loop)
{
    if (!backlog_try_lock(&loop->backlog) || clock_monotonic() < loop->retry_at)
        return;
    /* Until its first byte is written, a page can be replaced by one of higher priority. */
    if (loop->progress.written == 0 && !loop->options->printer.command)
        loop->has_page = false;
    if (!loop->has_page)
        take_next(loop);
    if (loop->has_page)
        print_some(loop);
}

static long long count_in_memory(struct print_loop *loop)
{
    return print_queue_length(loop->backlog.memory.state) +
           (state_folder(loop->state) ? 0 : print_queue_length(loop->state));
}

/* Without a state folder, a message counts as delivered only when it has been printed. */
static void acknowledge(struct print_loop *loop, struct ack_reader *ack_reader)
{
    bool soon_printed = !state_folder(loop->state) && !*loop->fault;
    ack_reader_settle(ack_reader, count_in_memory(loop) == 0, soon_printed ? ACK_HOLD_S : 0);
}

/* Waits for records, for another program to queue a page, or until the printer needs attention. */
static void wait_for_work(struct print_loop *loop, int input)
{
    bool idle = loop->condition == IDLE && loop->backlog.has_lock;
    int change_fd = idle ? state_change_fd(loop->state) : -1;
    int wait_ms = loop->condition != BUSY ? WAITING_MS : loop->has_page ? BUSY_MS : 0;
    struct pollfd fds[] = {{input, POLLIN, 0}, {change_fd, POLLIN, 0}};
    poll(fds, COUNT(fds), change_fd >= 0 ? STATE_POLL_S * 1000 : wait_ms);
    if (idle)
        state_changed(loop->state);
}

/* False once the input has ended. */
static bool wait_and_read(struct print_loop *loop, struct ack_reader *ack_reader, bool reading)
{
    if (!reading || input_fd(ack_reader->input) >= 0)
        wait_for_work(loop, ack_reader_fd(ack_reader));
    if (!ack_reader_wait(ack_reader, 0))
        return false;
    for (struct line line; input_take(ack_reader->input, &line);) {
        json_t *record = records_parse(ack_reader->input, &line, &(struct message){0});
        if (record && layout_wants(record, &loop->options->layout))
            backlog_add(&loop->backlog, record);
        json_decref(record);
    }
    acknowledge(loop, ack_reader);
    return true;
}

/* After the end of the input. If messages are only in memory, wait for a stalled printer. */
static bool is_finished(struct print_loop *loop)
{
    if (loop->condition == STALLED)
        return count_in_memory(loop) == 0;
    return loop->condition != BUSY;
}

static void report_unprinted(struct print_loop *loop)
{
    long long kept = state_folder(loop->state) ? print_queue_length(loop->state) : 0,
              lost = count_in_memory(loop);
    kept -= (long long)json_array_size(loop->backlog.disk.printed);
    if (lost > 0)
        cli_error("messages not printed: %lld; with a working state folder they would be kept",
                  lost);
    if (kept > 0 && loop->backlog.has_lock)
        cli_error("messages left in the queue: %lld", kept);
    else if (kept > 0)
        cli_note("messages queued for the nvx-print that is already running: %lld", kept);
}

void print_loop_run(const struct print_options *options, struct state *state,
                    struct ack_reader *ack_reader)
{
    struct print_loop loop = {
        .options = options, .state = state, .printer = printer_create(&options->printer)};
    backlog_open(&loop.backlog, state);
    for (bool reading = true; reading || !is_finished(&loop); step(&loop))
        reading = wait_and_read(&loop, ack_reader, reading);
    report_unprinted(&loop);
    printer_destroy(loop.printer);
    backlog_close(&loop.backlog);
}
