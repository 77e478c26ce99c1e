#include "hf/frequency_history.h"

#include <math.h>
#include <string.h>

enum { LIVE_LAG_S = 8 }; /* a live receiver's last status is no older than this */

void frequency_history_add(struct frequency_history *frequency_history, double khz, double utc)
{
    /* If the stream's time differs from the clock, date the change by the stream's time. */
    double lag = utc - frequency_history->stream_time;
    bool by_clock = !frequency_history->has_stream_time || (lag >= 0 && lag <= LIVE_LAG_S);
    if (!frequency_history->has_records)
        frequency_history->count = 0;
    if (frequency_history->count == FREQUENCY_HISTORY_SIZE)
        memmove(frequency_history->entries, frequency_history->entries + 1,
                (size_t)--frequency_history->count * sizeof *frequency_history->entries);
    frequency_history->entries[frequency_history->count++] =
        (struct frequency_history_entry){by_clock ? utc : frequency_history->stream_time, khz};
}

double frequency_history_khz(const struct frequency_history *frequency_history)
{
    return frequency_history->count > 0
               ? frequency_history->entries[frequency_history->count - 1].khz
               : NAN;
}

static double khz_at(const struct frequency_history *frequency_history, double time)
{
    int at = frequency_history->count - 1;
    while (at > 0 && time < frequency_history->entries[at].from)
        at--;
    return at < 0 ? NAN : frequency_history->entries[at].khz;
}

static bool is_receiver_status(const json_t *record)
{
    return record_is(record, "status") && json_object_get(record, "state") &&
           record_text_is(record, "part", "receiver");
}

double frequency_history_label(struct frequency_history *frequency_history, json_t *record)
{
    static const char *const types[] = {"bits", "chars", "soft", "message", "fragment", "dsc"};
    bool is_status = is_receiver_status(record), from_radio = is_status;
    for (size_t i = 0; i < COUNT(types); i++)
        from_radio |= record_is(record, types[i]);
    if (!from_radio)
        return NAN;
    double time = record_time(record, "time", record_time(record, "received", NAN));
    frequency_history->has_records = true;
    if (is_status && !isnan(time)) {
        frequency_history->has_stream_time = true;
        frequency_history->stream_time = time;
    }
    /* "khz" identifies a status. If it changed, the status could not clear its own fault. */
    double khz =
        is_status ? frequency_history_khz(frequency_history) : khz_at(frequency_history, time);
    if (!isnan(khz))
        record_set_number(record, is_status ? "tuned_khz" : "khz", khz, 3);
    return khz;
}
