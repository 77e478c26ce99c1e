/*
 * The history of a radio's frequency. A record can then be labelled with the frequency on which it
 * was received, even if it arrives late. Start with {0}.
 */
#ifndef NVX_HF_FREQUENCY_HISTORY_H
#define NVX_HF_FREQUENCY_HISTORY_H

#include "message/record.h"

enum { FREQUENCY_HISTORY_SIZE = 256 };

struct frequency_history {
    struct frequency_history_entry {
        double from, khz;
    } entries[FREQUENCY_HISTORY_SIZE];
    int count;
    bool has_records, has_stream_time;
    double stream_time; /* by the receiver's last status */
};

/* The radio is on this frequency from now on. */
void frequency_history_add(struct frequency_history *frequency_history, double khz, double utc);

/* The latest frequency, or NaN. */
double frequency_history_khz(const struct frequency_history *frequency_history);

/* Writes the frequency into a record that came from the radio, and returns it; else NaN. */
double frequency_history_label(struct frequency_history *frequency_history, json_t *record);

#endif
