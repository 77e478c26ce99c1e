/*
 * Feeds another decoder's log to a framer: plain text, text with timestamps, or CSV. The log comes
 * in pieces of any size. See nvx-frame(1).
 */
#ifndef NVX_FRAME_LOG_READER_H
#define NVX_FRAME_LOG_READER_H

#include "frame/csv_log.h"
#include "frame/framer.h"

/* Set the first four members, and start the others at zero. */
struct log_reader {
    struct framer *framer;
    double khz;
    double start; /* the time of text that has no timestamp; NaN for the present time */
    double (*local_to_utc)(double local_time);

    struct buffer held;       /* the start of a line, or a CSV row, that is not yet complete */
    struct buffer raw, clean; /* text for the framer, before and after input_text_clean */
    bool in_line;             /* the start of this line has gone to the framer */
    bool stamped;             /* the lines of this message have timestamps */
    bool has_time;
    double time; /* of the last timestamp */
    bool is_csv, in_quotes, told_of_time;
    struct csv_log csv;
};

/*
 * Takes a piece of a line, without the line end. Returns NULL, or a fault in this line; its text is
 * still framed as far as that is safe.
 */
const char *log_reader_add(struct log_reader *reader, const char *bytes, size_t length,
                           bool ends_line, double now);

/* Ends the log and frees the reader's memory. Returns as log_reader_add does. */
const char *log_reader_finish(struct log_reader *reader, double now);

#endif
