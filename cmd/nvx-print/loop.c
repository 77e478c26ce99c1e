#include "loop.h"

#include "cli/clock.h"
#include "cli/error.h"
#include "cli/records.h"
#include "db/print_backlog.h"
#include "db/status.h"

#include <poll.h>
#include <stdio.h>
#include <string.h>

enum { BUSY_MS = 10, IDLE_MS = 200, RETRY_DEVICE_S = 1, RETRY_COMMAND_S = 5 };

struct print_loop {
    const struct print_options *request;
    struct state *state;
    struct backlog backlog;
    struct printer *printer;
    struct senders *senders;

    bool has_page; /* the printer is at work on the entry */
    struct backlog_entry entry;
    struct printer_progress progress;
    double last_progress, retry_at;
    long long restarted; /* the key of the entry that was last begun again after a stall */

    enum { IDLE, BUSY, STALLED, FAILED } condition;
    char fault[256]; /* empty if none */
    bool recorded;
};

/* NULL clears the fault. */
static void report(struct print_loop *job, const char *fault)
{
    if (strcmp(job->fault, fault ? fault : "") != 0) {
        snprintf(job->fault, sizeof job->fault, "%s", fault ? fault : "");
        job->recorded = false;
        cli_note("%s", fault ? fault : "the printer works again");
        if (job->request->status) {
            json_t *record = status_record("printer", NULL, 0, fault);
            records_write(record);
            json_decref(record);
        }
    }
    if (!job->recorded)
        job->recorded = status_set_fault(job->state, "printer", NULL, 0, fault);
}

static void fail(struct print_loop *job)
{
    job->condition = FAILED;
    job->has_page = false;
    job->retry_at =
        clock_monotonic() + (job->request->printer.command ? RETRY_COMMAND_S : RETRY_DEVICE_S);
    report(job, printer_fault(job->printer));
}

static void begin_page(struct print_loop *job)
{
    const struct print_queue_entry *queued = &job->entry.queued;
    struct buffer page = {0};
    if (queued->after_interruption && !job->request->printer.command)
        layout_break(&job->request->layout, &page);
    senders_lay_out(job->senders, queued->record, job->request->layout, &page);
    if (page.failed)
        cli_fail("out of memory");
    printer_begin(job->printer, buffer_text(&page));
    buffer_free(&page);
    json_decref(queued->record);
    job->entry.queued.record = NULL;
    job->has_page = true;
    job->progress = (struct printer_progress){0};
}

static void take_next(struct print_loop *job)
{
    if (!printer_ready(job->printer)) {
        fail(job);
    } else if (!backlog_next(&job->backlog, &job->entry)) {
        job->condition = IDLE;
        report(job, NULL);
    } else {
        if (job->condition == IDLE || job->condition == FAILED) {
            job->condition = BUSY;
            job->last_progress = clock_monotonic();
        }
        begin_page(job);
    }
}

static void stall(struct print_loop *job)
{
    job->condition = STALLED;
    report(job, "the printer takes no text: it may be off line or out of paper");
    /* Only once, or a printer that is merely slow would never get to the end of a long message. */
    if (job->progress.taken > 0 && !job->request->printer.command &&
        job->restarted != job->entry.queued.key) {
        job->restarted = job->entry.queued.key;
        job->has_page = false;
    }
}

static void print_some(struct print_loop *job)
{
    struct printer_progress before = job->progress;
    job->progress = printer_step(job->printer);
    if (job->progress.taken > before.taken) {
        job->last_progress = clock_monotonic();
        job->condition = BUSY;
    }
    if (job->progress.state == PRINTER_DONE) {
        job->has_page = false;
        job->last_progress = clock_monotonic();
        job->condition = BUSY;
        backlog_remove(&job->entry);
        report(job, NULL);
        return;
    }
    if (before.written == 0 && job->progress.written > 0)
        print_queue_begin(job->entry.queue->state, job->entry.queued.key);
    if (job->progress.state == PRINTER_FAILED)
        fail(job);
    else if (clock_monotonic() - job->last_progress > job->request->timeout_s)
        stall(job);
}

static void step(struct print_loop *job)
{
    if (!backlog_try_lock(&job->backlog) || clock_monotonic() < job->retry_at)
        return;
    /* Until its first byte has left, a page gives way to one that outranks it. */
    if (job->progress.written == 0 && !job->request->printer.command)
        job->has_page = false;
    if (!job->has_page)
        take_next(job);
    if (job->has_page)
        print_some(job);
}

/* Waits for records until the printer is due a look. False once the input has ended. */
static bool wait_and_read(struct print_loop *job, struct ack_reader *ack_reader, bool reading)
{
    int wait_ms = job->condition != BUSY ? IDLE_MS : job->has_page ? BUSY_MS : 0;
    if (!reading) {
        poll(NULL, 0, wait_ms);
        return false;
    }
    if (!ack_reader_wait(ack_reader, wait_ms / 1000.0))
        return false;
    for (struct line line; input_take(ack_reader->input, &line);) {
        json_t *record = records_parse(ack_reader->input, &line, &(struct message){0});
        if (record && layout_wants(record, &job->request->layout))
            backlog_add(&job->backlog, record);
        json_decref(record);
    }
    ack_reader_set_volatile(print_queue_length(job->backlog.memory.state) > 0);
    ack_reader_acknowledge(ack_reader);
    return true;
}

/* With no more input. What only memory holds is worth waiting for while the paper is changed. */
static bool is_finished(struct print_loop *job)
{
    if (job->condition == STALLED)
        return state_folder(job->state) && print_queue_length(job->backlog.memory.state) == 0;
    return job->condition != BUSY;
}

static void report_unprinted(struct print_loop *job)
{
    long long kept = print_queue_length(job->state),
              lost = print_queue_length(job->backlog.memory.state);
    kept -= (long long)json_array_size(job->backlog.disk.printed);
    if (!state_folder(job->state)) {
        lost += kept;
        kept = 0;
    }
    if (lost > 0)
        cli_error("messages not printed: %lld; a state folder that works would keep them", lost);
    if (kept > 0 && job->backlog.has_lock)
        cli_error("messages left in the queue: %lld", kept);
    else if (kept > 0)
        cli_note("messages left to the nvx-print that is already running: %lld", kept);
}

void print_loop_run(const struct print_options *request, struct state *state,
                    struct ack_reader *ack_reader)
{
    struct print_loop job = {.request = request,
                             .state = state,
                             .printer = printer_create(&request->printer),
                             .senders = senders_open(state, request->here)};
    backlog_open(&job.backlog, state);
    for (bool reading = true; reading || !is_finished(&job); step(&job))
        reading = wait_and_read(&job, ack_reader, reading);
    report_unprinted(&job);
    printer_destroy(job.printer);
    senders_close(job.senders);
    backlog_close(&job.backlog);
}
