#include "frame/log_reader.h"

#include <math.h>
#include <string.h>

enum {
    MAX_HELD = 512,   /* bytes of a line that are examined for a timestamp or a header row */
    MAX_ROW = 1 << 20 /* bytes */
};

static const char NO_MEMORY[] = "out of memory";

static struct time_hint time_hint(const struct log_reader *reader, double now)
{
    double known = reader->has_time ? reader->time : reader->start;
    return isnan(known) ? (struct time_hint){now, HINT_BEFORE}
                        : (struct time_hint){known, HINT_AFTER};
}

/* Sends all text so far to the framer. */
static const char *frame(struct log_reader *reader, double khz, const char *end, double now)
{
    input_text_clean(&reader->raw, end != NULL, &reader->clean);
    struct input_text input =
        input_text_plain(buffer_text(&reader->clean), khz, time_hint(reader, now).time);
    input.end = end;
    framer_add(reader->framer, &input);
    bool failed = reader->clean.failed || reader->held.failed;
    buffer_free(&reader->clean);
    return failed ? NO_MEMORY : NULL;
}

static void release_held(struct log_reader *reader)
{
    buffer_add(&reader->raw, reader->held.bytes, reader->held.length);
    buffer_truncate(&reader->held, 0);
}

/* NaN is a time that could not be read. That is reported once. */
static const char *set_time(struct log_reader *reader, double time)
{
    reader->has_time = !isnan(time);
    reader->time = time;
    if (reader->has_time || reader->told_of_time)
        return NULL;
    reader->told_of_time = true;
    return "the time is unreadable, or its day and month could be swapped, so it is not used; "
           "write it as 2026-03-14 04:40:11";
}

/* The text of a malformed row could belong to any identity, so it becomes a fragment. */
static const char *end_row(struct log_reader *reader, double now)
{
    const char *row = buffer_text(&reader->held), *fault = NULL;
    struct csv_message message = {.khz = NAN};
    struct csv_log repeated_header;
    if (strspn(row, " \t,;|\"") == reader->held.length) {
        /* An empty row. */
    } else if (csv_log_start(&repeated_header, row)) {
        reader->csv = repeated_header;
    } else if (!csv_log_read(&reader->csv, row, time_hint(reader, now), &message, &reader->raw)) {
        fault = "the row has unmatched quotes or the wrong number of fields; it becomes a fragment";
        release_held(reader);
    } else if (message.has_time) {
        double time = message.stamp.length > 0 ? message.stamp.time : NAN;
        bool local = reader->csv.local_time && !message.stamp.has_zone && !isnan(time);
        fault = set_time(reader, local ? reader->local_to_utc(time) : time);
    }
    buffer_truncate(&reader->held, 0);
    reader->in_quotes = false;
    const char *failure = frame(reader, isnan(message.khz) ? reader->khz : message.khz, "eof", now);
    return failure ? failure : fault;
}

static const char *add_to_row(struct log_reader *reader, const char *bytes, size_t length,
                              bool ends_line, double now)
{
    buffer_add(&reader->held, bytes, length);
    reader->in_quotes = csv_log_quote_is_open(bytes, length, reader->in_quotes);
    if ((ends_line && !reader->in_quotes) || reader->held.length > MAX_ROW)
        return end_row(reader, now);
    buffer_add_text(&reader->held, ends_line ? "\n" : "");
    return NULL;
}

/* A line inside a message loses its time only if the message's header had a timestamp too. */
static const char *start_line(struct log_reader *reader, double now)
{
    input_text_clean(&reader->held, false, &reader->clean);
    const char *line = buffer_text(&reader->clean);
    struct timestamp stamp = timestamp_read(line, time_hint(reader, now));
    bool in_message = framer_is_in_message(reader->framer);
    bool before_header = strncmp(line + stamp.length, "ZCZC", 4) == 0;
    bool is_stamp =
        stamp.length > 0 && (reader->stamped || before_header || (stamp.distinct && !in_message));
    if (!in_message || before_header)
        reader->stamped = is_stamp && (line[stamp.length] || reader->stamped);
    buffer_drop_front(&reader->clean, is_stamp ? stamp.length : 0);
    release_held(reader);
    return is_stamp ? set_time(reader, stamp.time) : NULL;
}

/* A message is written as soon as its NNNN has come, even if no line end follows. */
static bool must_release(const struct buffer *held)
{
    const char *text = buffer_text(held);
    return held->length >= MAX_HELD || strcasestr(text, "NNNN") || strstr(text, "НННН");
}

const char *log_reader_add(struct log_reader *reader, const char *bytes, size_t length,
                           bool ends_line, double now)
{
    if (reader->is_csv)
        return add_to_row(reader, bytes, length, ends_line, now);
    const char *fault = NULL;
    buffer_add(reader->in_line ? &reader->raw : &reader->held, bytes, length);
    if (!reader->in_line) {
        bool complete = !must_release(&reader->held);
        if (complete && !ends_line)
            return NULL;
        if (complete && !framer_is_in_message(reader->framer) &&
            (reader->is_csv = csv_log_start(&reader->csv, buffer_text(&reader->held)))) {
            buffer_truncate(&reader->held, 0);
            return frame(reader, reader->khz, "eof", now);
        }
        fault = start_line(reader, now);
    }
    reader->in_line = !ends_line;
    buffer_add_text(&reader->raw, ends_line ? "\n" : "");
    const char *failure = frame(reader, reader->khz, NULL, now);
    return failure ? failure : fault;
}

const char *log_reader_finish(struct log_reader *reader, double now)
{
    const char *fault = reader->is_csv ? end_row(reader, now) : start_line(reader, now);
    const char *failure = frame(reader, reader->khz, "eof", now);
    buffer_free(&reader->held);
    buffer_free(&reader->raw);
    return failure ? failure : fault;
}
