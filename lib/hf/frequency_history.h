/*
 * The history of a radio's frequency, so that a record can bear the frequency on which it was
 * received however late it comes down the pipe. Start with {0}.
 */
#ifndef NVX_HF_FREQUENCY_HISTORY_H
#define NVX_HF_FREQUENCY_HISTORY_H

#include "message/record.h"

enum { LOGBOOK_ENTRIES = 256 };

struct logbook {
    struct logbook_entry {
        double from, khz;
    } entries[LOGBOOK_ENTRIES];
    int count;
    bool has_records, has_stream_time;
    double stream_time; /* by the receiver's last status */
};

/* The radio is on this frequency from now on. */
void logbook_note(struct logbook *logbook, double khz, double utc);

/* The last one noted, or NaN. */
double logbook_khz(const struct logbook *logbook);

/* Writes the frequency into a record that came from the radio, and returns it; else NaN. */
double logbook_label(struct logbook *logbook, json_t *record);

#endif
