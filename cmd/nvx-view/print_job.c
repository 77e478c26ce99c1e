#include "print_job.h"

#include "cli/error.h"
#include "db/print_queue.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { BATCH_SIZE = 100 };

/* A full queue would drop the warnings that are waiting in it. */
static bool queue_has_space(struct display *display, size_t count)
{
    bool fits = print_queue_length(display->state) + (long long)count <= PRINT_QUEUE_MAX;
    if (!fits)
        display_notice(display, "Too many: the print queue holds %d messages.", PRINT_QUEUE_MAX);
    return fits;
}

static void report(struct display *display, size_t count)
{
    display_notice(display, "%zu queued for the printer.", count);
}

void print_job_record(struct display *display, const json_t *record)
{
    if (queue_has_space(display, 1) &&
        display_saved(display, print_queue_add(display->state, record)))
        report(display, 1);
}

/* The keys are newest first; the oldest is printed first. */
static void print_job_keys(struct display *display, const long long *keys, size_t count)
{
    if (display->print_job.left > 0) {
        display_notice(display, "Still queueing; Esc stops it.");
    } else if (count == 0) {
        display_notice(display, "There is nothing to print.");
    } else if (queue_has_space(display, count)) {
        display->print_job.keys =
            memcpy(cli_allocated(malloc(count * sizeof *keys)), keys, count * sizeof *keys);
        display->print_job.left = count;
        display->print_job.queued = 0;
    }
}

void print_job_stop(struct display *display)
{
    free(display->print_job.keys);
    display->print_job.keys = NULL;
    display->print_job.left = 0;
}

void print_job_step(struct display *display)
{
    if (display->print_job.left == 0)
        return;
    /* Read before the transaction, to keep the write lock short. */
    json_t *records = cli_allocated(json_array());
    for (int i = 0; i < BATCH_SIZE && display->print_job.left > 0; i++)
        json_array_append_new(
            records,
            listing_record(display->state, display->print_job.keys[--display->print_job.left]));
    state_begin(display->state);
    for (size_t i = 0; i < json_array_size(records); i++)
        print_queue_add(display->state, json_array_get(records, i));
    bool saved = display_saved(display, state_commit(display->state));
    if (saved)
        report(display, display->print_job.queued += json_array_size(records));
    if (!saved || display->print_job.left == 0)
        print_job_stop(display);
    json_decref(records);
}

static void print_job_all_stored(struct display *display)
{
    size_t count;
    long long *keys = listing_keys(display->state, &LISTING_ALL, &count);
    if (display_saved(display, keys))
        print_job_keys(display, keys, count);
    free(keys);
}

static const char *take_choice(struct display *display, const char *typed)
{
    const struct inbox *inbox = &display->inbox;
    size_t from = MIN(display->messages.shown_from, inbox->count);
    size_t shown = MIN(display->messages.shown_count, inbox->count - from);
    if (*typed == 'd')
        print_job_keys(display, shown ? inbox->keys + from : NULL, shown);
    else if (*typed == 'f')
        print_job_keys(display, inbox->keys, inbox->count);
    else if (*typed == 's')
        print_job_all_stored(display);
    else
        return "Press d, f or s; or Esc.";
    return NULL;
}

void print_job_ask(struct display *display)
{
    struct prompt prompt = {.one_key = true, .take = take_choice};
    snprintf(
        prompt.question, sizeof prompt.question,
        "Print which?\nd  the %zu displayed\nf  the %zu found by the search\ns  all %lld stored",
        display->messages.shown_count, display->inbox.count, display->monitor.counts.stored);
    display_ask(display, prompt);
}
