#include "outcome.h"

#include "message/interference.h"

#include <stdio.h>
#include <string.h>

/* The dither of a muted 16-bit recording lies at -96 dB. */
static const double SILENCE_DB = -90;

static void add_interference(struct outcome *outcome, const json_t *list)
{
    double sum_db = 0;
    for (size_t i = 0; i < json_array_size(list); i++)
        sum_db += record_number(json_array_get(list, i), "level_db", 0);
    struct buffer words = {0};
    if (sum_db > outcome->interference_db && interference_describe(list, &words)) {
        outcome->interference_db = sum_db;
        snprintf(outcome->interference, sizeof outcome->interference, "%s", buffer_text(&words));
    }
    buffer_free(&words);
}

static void add_status(struct outcome *outcome, const json_t *record)
{
    const char *state = record_text(record, "state", "");
    outcome->has_status = true;
    outcome->position_s = record_number(record, "position_s", outcome->position_s);
    outcome->length_s = record_number(record, "length_s", outcome->length_s);
    outcome->has_clipping |= record_flag(record, "clipping");
    outcome->has_sound |= outcome->position_s > 0 && !record_flag(record, "fault") &&
                          record_number(record, "level_db", SILENCE_DB) > SILENCE_DB;
    add_interference(outcome, json_object_get(record, "interference"));
    double snr_db = record_number(record, "snr_db", 0);
    if (strcmp(state, "signal") == 0 && (!outcome->has_signal || snr_db > outcome->snr_db)) {
        outcome->has_signal = true;
        outcome->snr_db = snr_db;
        outcome->centre_hz = record_number(record, "centre_hz", 0);
    }
}

void outcome_add(struct outcome *outcome, const json_t *record)
{
    if (record_is(record, "message") || record_is(record, "dsc")) {
        double khz = record_number(record, "khz", outcome->khz);
        outcome->has_several_channels |= outcome->khz > 0 && khz != outcome->khz;
        outcome->khz = khz;
        outcome->has_message = true;
    }
    if (record_is(record, "status"))
        add_status(outcome, record);
    if (record_is(record, "fragment")) {
        outcome->has_fragment = true;
        outcome->has_doubtful_header |= record_text_is(record, "reason", "header-in-doubt");
    }
}

void outcome_explain(const struct outcome *outcome, struct buffer *words)
{
    if (outcome->has_message)
        return;
    if (outcome->has_doubtful_header)
        buffer_add_text(words, "a signal whose header is too damaged to read; the text is shown");
    else if (outcome->has_fragment)
        buffer_add_text(words, "a signal with no header; the text is shown");
    else if (outcome->has_signal)
        buffer_printf(
            words,
            "a signal at %.0f Hz (SNR %.0f dB), but no text: the signal is idle, too weak, "
            "or not mode B",
            outcome->centre_hz, outcome->snr_db);
    else if (!outcome->has_status) /* hard bits carry none */
        buffer_add_text(words, "no text found");
    else if (outcome->position_s <= 0)
        buffer_add_text(words, "the recording is empty, or too short");
    else if (!outcome->has_sound)
        buffer_add_text(words, "the recording holds only silence");
    else
        buffer_printf(words, "no signal found%s",
                      outcome->has_clipping ? ", and the recording is overdriven" : "");
    if (*outcome->interference)
        buffer_printf(words, ". %s", outcome->interference);
}
