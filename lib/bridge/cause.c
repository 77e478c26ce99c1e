#include "bridge/cause.h"

#include "base/hash.h"
#include "base/utc.h"
#include "base/utf8.h"
#include "dsc/call.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

bool cause_is_sar(const struct message *message)
{
    return message->subject == 'D' || message_is_distress_or_urgency(message->record, "priority");
}

bool cause_of_message(const struct message *message, struct alert_cause *cause)
{
    *cause = (struct alert_cause){.record = message->record};
    if (cause_is_sar(message))
        cause->kind = ALERT_SAR;
    else if (message->subject == 'A' || message->subject == 'L')
        cause->kind = ALERT_NAVIGATIONAL;
    else if (message->subject == 'B')
        cause->kind = ALERT_METEOROLOGICAL;
    else
        return false;
    /* Warnings of a kind share one alert, while each SAR message has its own. */
    if (cause->kind == ALERT_SAR)
        snprintf(cause->identity, sizeof cause->identity, "%s %.10g %016llx", message->id,
                 message->khz, hash_text(message->text));
    utf8_copy_line(cause->label, sizeof cause->label, message->id);
    utf8_copy_line(cause->detail, sizeof cause->detail, message->text);
    return !message->update;
}

/*
 * An attempt is five calls in about 40 s, or one call on each of up to six frequencies. A relay is
 * a duplicate for an hour (M.493, sections 11.1 and 12.1). The other two times are chosen values:
 * a damaged call may match another vessel's call, so it gets the shortest.
 */
static bool is_same_attempt(const json_t *first, const json_t *call)
{
    double limit_s = record_flag(first, "damaged") || record_flag(call, "damaged") ? MINUTE
                     : record_text_is(call, "telecommand", "distress-relay")       ? HOUR
                                                                                   : 3 * MINUTE;
    double age_s = record_time(call, "received", NAN) - record_time(first, "received", NAN);
    return first && record_is(first, "dsc") && fabs(age_s) <= limit_s &&
           call_records_agree(first, call);
}

static size_t count_doubts(const json_t *call)
{
    const json_t *symbols = json_object_get(call, "symbols");
    size_t count =
        record_flag(call, "damaged") + json_array_size(json_object_get(call, "doubtful"));
    for (size_t i = 0; i < json_array_size(symbols); i++)
        count += json_is_null(json_array_get(symbols, i));
    return count;
}

bool cause_of_call(json_t *record, const struct alerts *alerts, struct alert_cause *cause)
{
    if (!record_is(record, "dsc") || !message_is_distress_or_urgency(record, "category"))
        return false;
    struct buffer line = {0};
    record_format(record, &line);
    *cause = (struct alert_cause){.kind = ALERT_SAR, .label = "DSC", .record = record};
    snprintf(cause->identity, sizeof cause->identity, "DSC %016llx", hash_text(buffer_text(&line)));
    utf8_copy_line(cause->detail, sizeof cause->detail,
                   record_text(record, "text", record_text(record, "category", "")));
    buffer_free(&line);
    for (size_t i = alerts->count; i-- > 0;) {
        const struct alert_cause *earlier = &alerts->list[i].cause;
        if (is_same_attempt(earlier->record, record)) {
            memcpy(cause->identity, earlier->identity, sizeof cause->identity);
            return count_doubts(record) < count_doubts(earlier->record);
        }
    }
    return !record_flag(record, "update");
}

bool cause_of_status(json_t *record, struct alert_cause *cause)
{
    if (!record_is(record, "status") || !json_is_boolean(json_object_get(record, "fault")))
        return false;
    const char *part = record_text(record, "part", "general");
    const char *name = record_text(record, "name", "");
    double khz = record_number(record, "khz", 0);
    enum alert_kind kind = alert_kind_named(part);
    if (kind == ALERT_KINDS || !alert_class(kind)->is_fault)
        kind = ALERT_GENERAL;
    *cause = (struct alert_cause){.kind = kind, .record = record};
    snprintf(cause->identity, sizeof cause->identity, "%016llx %.10g %016llx", hash_text(part), khz,
             hash_text(name));

    struct buffer label = {0};
    if (strcmp(part, alert_class(kind)->name) != 0)
        buffer_printf(&label, " %s", part);
    if (khz > 0)
        buffer_printf(&label, " %.10g kHz", khz);
    if (*name)
        buffer_printf(&label, " %s", name);
    buffer_drop_front(&label, 1);
    utf8_copy_line(cause->label, sizeof cause->label, buffer_text(&label));
    utf8_copy_line(cause->detail, sizeof cause->detail, record_text(record, "detail", ""));
    buffer_free(&label);
    return true;
}
