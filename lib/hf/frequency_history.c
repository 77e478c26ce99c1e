#include "hf/frequency_history.h"

#include <math.h>
#include <string.h>

enum { LIVE_LAG_S = 8 }; /* a live receiver's last status is no older than this */

void logbook_note(struct logbook *logbook, double khz, double utc)
{
    /* A stream that keeps some other time than the clock's is cut where it has got to. */
    double lag = utc - logbook->stream_time;
    bool by_clock = !logbook->has_stream_time || (lag >= 0 && lag <= LIVE_LAG_S);
    if (!logbook->has_records)
        logbook->count = 0;
    if (logbook->count == LOGBOOK_ENTRIES)
        memmove(logbook->entries, logbook->entries + 1,
                (size_t)--logbook->count * sizeof *logbook->entries);
    logbook->entries[logbook->count++] =
        (struct logbook_entry){by_clock ? utc : logbook->stream_time, khz};
}

double logbook_khz(const struct logbook *logbook)
{
    return logbook->count > 0 ? logbook->entries[logbook->count - 1].khz : NAN;
}

static double khz_at(const struct logbook *logbook, double time)
{
    int at = logbook->count - 1;
    while (at > 0 && time < logbook->entries[at].from)
        at--;
    return at < 0 ? NAN : logbook->entries[at].khz;
}

static bool is_receiver_status(const json_t *record)
{
    return record_is(record, "status") && json_object_get(record, "state") &&
           record_text_is(record, "part", "receiver");
}

double logbook_label(struct logbook *logbook, json_t *record)
{
    static const char *const types[] = {"bits", "chars", "message", "fragment", "dsc"};
    bool is_status = is_receiver_status(record), from_radio = is_status;
    for (size_t i = 0; i < COUNT(types); i++)
        from_radio |= record_is(record, types[i]);
    if (!from_radio)
        return NAN;
    double time = record_time(record, "time", record_time(record, "received", NAN));
    logbook->has_records = true;
    if (is_status && !isnan(time)) {
        logbook->has_stream_time = true;
        logbook->stream_time = time;
    }
    /* A status is known by its "khz": changed, it could not clear a fault that it had raised. */
    double khz = is_status ? logbook_khz(logbook) : khz_at(logbook, time);
    if (!isnan(khz))
        record_set_number(record, is_status ? "tuned_khz" : "khz", khz, 3);
    return khz;
}
