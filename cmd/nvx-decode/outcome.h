/* A summary of one recording's records: the progress, and the reason if there was no message. */
#ifndef NVX_DECODE_OUTCOME_H
#define NVX_DECODE_OUTCOME_H

#include "message/record.h"

/* Starts as {0}. */
struct outcome {
    bool has_message, has_fragment, has_doubtful_header;
    bool has_status, has_sound, has_clipping, has_signal;
    bool has_several_channels;
    double khz;                  /* of the last message */
    double position_s, length_s; /* the length is 0 if unknown */
    double centre_hz, snr_db;    /* of the signal at its best */
    double interference_db;      /* the sum of the levels, when it was at its worst */
    char interference[512];      /* the words for that moment */
};

void outcome_add(struct outcome *outcome, const json_t *record);

/* Appends why there was no message, in words. Nothing if there was one. */
void outcome_explain(const struct outcome *outcome, struct buffer *words);

#endif
