/* Logs in CSV (RFC 4180) with one message in each row, as SDRangel and nvx-print --csv write them.
 */
#ifndef NVX_FRAME_CSV_LOG_H
#define NVX_FRAME_CSV_LOG_H

#include "base/buffer.h"
#include "frame/timestamp.h"

enum csv_column {
    CSV_TEXT,
    CSV_ID,
    CSV_STATION,
    CSV_SUBJECT,
    CSV_SERIAL,
    CSV_DATE,
    CSV_TIME,
    CSV_KHZ,
    CSV_END,
    CSV_COLUMNS
};

struct csv_log {
    char separator;
    size_t width;              /* the number of fields in the header row */
    int position[CSV_COLUMNS]; /* or -1 */
    bool local_time;           /* SDRangel writes the time of the computer's own zone */
};

struct csv_message {
    struct timestamp stamp;
    bool has_time; /* the row has a date or a time, though perhaps not a readable one */
    double khz;    /* or NaN */
    bool whole;    /* the text ends in NNNN */
};

/* False unless the line is the header row of such a log. */
bool csv_log_start(struct csv_log *log, const char *line);

/* Whether a quoted field is open at the end of this text, if `open` says that one was before it. */
bool csv_log_quote_is_open(const char *text, size_t length, bool open);

/*
 * Appends a row's message as it was broadcast, from ZCZC to NNNN. False if the row is malformed;
 * nothing is appended then.
 */
bool csv_log_read(const struct csv_log *log, const char *row, struct time_hint hint,
                  struct csv_message *message, struct buffer *text);

#endif
