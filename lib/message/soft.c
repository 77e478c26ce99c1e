#include "message/soft.h"

#include "base/utc.h"

#include <limits.h>
#include <math.h>
#include <string.h>

static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
_Static_assert(sizeof DIGITS == COST_MAX + 2, "a digit for each cost");

json_t *soft_record(const struct segment *segment, double khz, bool russian)
{
    char time[UTC_TEXT_SIZE];
    struct buffer costs = {0};
    for (size_t at = 0; at < segment->length; at++)
        for (int i = 0; i < CCIR_CODES; i++)
            buffer_add(&costs, &DIGITS[segment->costs[at][i]], 1);
    json_t *record = costs.failed ? NULL : json_object();
    if (record) {
        record_set_text(record, "type", "soft");
        if (!isnan(segment->time))
            record_set_text(record, "time", utc_format_ms(segment->time, time));
        record_set_number(record, "khz", khz, 3);
        record_set_number(record, "snr_db", segment->snr_db, 1);
        if (russian)
            json_object_set_new(record, "third_shift", json_true());
        record_set_text(record, "costs", buffer_text(&costs));
    }
    buffer_free(&costs);
    return record;
}

const char *soft_read(struct segment *segment, const json_t *record, double now)
{
    const char *costs = record_text(record, "costs", "");
    size_t count = strspn(costs, DIGITS);
    if (count == 0 || costs[count] || count % CCIR_CODES != 0)
        return "\"costs\" is not 35 base64 digits for each symbol";
    if (count / CCIR_CODES > SEGMENT_MAX_LENGTH)
        return "\"costs\" has more than 8192 symbols";
    segment->length = count / CCIR_CODES;
    segment->time = record_time(record, "time", now);
    segment->snr_db = record_number(record, "snr_db", NAN);
    uint8_t values[UCHAR_MAX + 1] = {0};
    for (int cost = 0; cost <= COST_MAX; cost++)
        values[(unsigned char)DIGITS[cost]] = (uint8_t)cost;
    for (size_t at = 0; at < segment->length; at++)
        for (int i = 0; i < CCIR_CODES; i++)
            segment->costs[at][i] = values[(unsigned char)*costs++];
    return NULL;
}
