/*
 * A message is remembered twice. This process remembers it as soon as it is written, even without a
 * disk. The shared database remembers it only when the reader has acknowledged it, so that after a
 * crash, a closed pipe or a full disk its next broadcast passes.
 */
#include "filter.h"

#include "bridge/cause.h"
#include "cli/error.h"
#include "cli/pipe_ack_writer.h"
#include "cli/records.h"
#include "config/heard_log.h"
#include "seen_messages.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const double ACK_WAIT_S = 0.25, FINAL_ACK_WAIT_S = 10, ACK_POLL_S = 0.1;
static const double DB_TIMEOUT_S = 2;

struct filter {
    struct state *shared, *this_run;
    const struct filter_options *options;
    const char *memory;
    bool persistent;
    struct ack_writer ack_writer;
    struct heard_log heard;
};

PRINTF_LIKE(3, 4)
static bool drop(const struct filter *filter, const struct message *message, const char *why, ...)
{
    char words[100];
    va_list arguments;
    va_start(arguments, why);
    vsnprintf(words, sizeof words, why, arguments);
    va_end(arguments);
    if (filter->options->explain)
        cli_note("dropped %s on %.10g kHz: %s", message->id, message->khz, words);
    return false;
}

static struct repeat_result judge_repeat(struct filter *filter, const struct message *message)
{
    struct copies copies = {0};
    if (filter->persistent)
        seen_messages_load(&copies, filter->shared, filter->memory, message);
    /* The archive may have lost messages with its file. */
    if (state_was_replaced(filter->shared)) {
        state_close(filter->this_run);
        filter->this_run = state_open_memory();
    }
    seen_messages_load(&copies, filter->this_run, filter->memory, message);
    struct repeat_result verdict = repeat_classify(message, copies.list, copies.count);
    copies_free(&copies);
    return verdict;
}

static struct mask mask_for(const struct filter *filter, const struct message *message)
{
    const struct filter_options *options = filter->options;
    struct mask mask =
        choices_in_force(filter->shared, options->port, message->khz, &options->choice).mask;
    if (!cause_is_sar(message))
        return mask;
    for (enum mask_port port = 0; port < MASK_PORTS; port++)
        if (options->sar_of[port])
            mask.stations |=
                choices_in_force(filter->shared, port, message->khz, NULL).mask.stations;
    if (options->all_sar)
        mask.stations = LETTERS_ALL;
    return mask;
}

static bool passes(struct filter *filter, const struct message *message)
{
    enum mask_verdict chosen = mask_judge(mask_for(filter, message), message);
    if (chosen == MASK_STATION_EXCLUDED)
        return drop(filter, message, "station %c is excluded", message->station);
    if (chosen == MASK_SUBJECT_EXCLUDED)
        return drop(filter, message, "subject %c is excluded", message->subject);
    if (!repeat_is_usable(message))
        return drop(filter, message, "its error rate is %d %%, above %d %%", message->cer,
                    CER_USABLE);

    char time[UTC_TEXT_SIZE];
    struct repeat_result verdict = judge_repeat(filter, message);
    if (verdict.kind == REPEAT_DUPLICATE)
        return drop(filter, message, "a repeat, no better than the copy of %s",
                    utc_format(verdict.since, time));
    /* An update for another port may be a new message for this one. */
    if (verdict.kind == REPEAT_UPDATE)
        json_object_set_new(message->record, "update", json_true());
    else
        json_object_del(message->record, "update");
    return true;
}

static void remember_delivered(struct filter *filter)
{
    for (json_t *record; (record = ack_writer_next_acknowledged(&filter->ack_writer));) {
        struct message message;
        if (!ack_writer_is_volatile(STDOUT_FILENO) && !message_read(&message, record, 0))
            seen_messages_remember(filter->shared, filter->memory, &message);
        json_decref(record);
    }
}

static void pass_message(struct filter *filter, const struct message *message)
{
    ack_writer_write(&filter->ack_writer, message->record, filter->persistent);
    seen_messages_remember(filter->this_run, filter->memory, message);
    /* One at a time while the reader keeps up, so that it acknowledges only what it has handled. */
    if (ack_writer_waiting(&filter->ack_writer) == 1)
        ack_writer_wait(ACK_WAIT_S);
    remember_delivered(filter);
}

static void filter_lines(struct filter *filter, struct input *input)
{
    for (struct line line; input_take(input, &line);) {
        struct message message;
        json_t *record = records_parse(input, &line, &message);
        if (record && !message.record)
            ack_writer_write(&filter->ack_writer, record, false);
        else if (record && passes(filter, &message))
            pass_message(filter, &message);
        if (record && filter->persistent)
            heard_log_add(&filter->heard, record);
        json_decref(record);
    }
}

void filter_run(struct ack_reader *ack_reader, struct state *state,
                const struct filter_options *options)
{
    const char *memory = options->memory ? options->memory : masks_port_names[options->port];
    bool persistent = state_folder(state) && strcmp(memory, "none") != 0;
    struct filter filter = {state, state_open_memory(), options, memory, persistent,
                            {0},   {state, NULL}};
    ack_writer_init(&filter.ack_writer);
    state_set_timeout(state, DB_TIMEOUT_S);
    state_ready(state);
    while (ack_reader_wait(ack_reader, ack_writer_waiting(&filter.ack_writer) ? ACK_POLL_S : -1)) {
        filter_lines(&filter, ack_reader->input);
        ack_reader_forward(ack_reader);
        remember_delivered(&filter);
    }
    if (ack_writer_waiting(&filter.ack_writer))
        ack_writer_wait(FINAL_ACK_WAIT_S);
    remember_delivered(&filter);
    ack_writer_free(&filter.ack_writer);
    heard_log_free(&filter.heard);
    state_close(filter.this_run);
}
