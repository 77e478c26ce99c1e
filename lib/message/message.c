#include "message/message.h"

#include "base/number.h"
#include "base/utf8.h"
#include "message/error_burst.h"

#include <ctype.h>
#include <math.h>
#include <string.h>

static bool is_letter(char character)
{
    return character >= 'A' && character <= 'Z';
}

bool message_id_is_valid(const char *id)
{
    return is_letter(id[0]) && is_letter(id[1]) && isdigit((unsigned char)id[2]) &&
           isdigit((unsigned char)id[3]);
}

double message_round_khz(double khz)
{
    return round(khz * 1000) / 1000;
}

int message_error_rate(size_t errors, size_t chars)
{
    return chars == 0 ? 0 : (int)((100 * errors + chars - 1) / chars);
}

bool message_is_satisfactory(const struct message *message)
{
    return message->whole && message->cer <= CER_SATISFACTORY &&
           message->worst_s <= WORST_SATISFACTORY_S;
}

bool message_is_distress_or_urgency(const json_t *record, const char *field)
{
    return record_text_is(record, field, "distress") || record_text_is(record, field, "urgency");
}

const char *message_sure_digits(const json_t *record, size_t chars)
{
    const char *sure = record_text(record, "sure", NULL);
    return sure && strspn(sure, "0123456789") == chars && !sure[chars] ? sure : NULL;
}

size_t message_count_errors(json_t *record, const char *text, char mark)
{
    size_t chars = utf8_length(text), errors = 0;
    for (const char *at = text; (at = strchr(at, mark)); at++)
        errors++;
    record_set_number(record, "chars", (double)chars, 0);
    record_set_number(record, "errors", (double)errors, 0);
    record_set_number(record, "cer", message_error_rate(errors, chars), 0);
    return errors;
}

static bool is_given(const json_t *record, const char *field)
{
    const json_t *value = json_object_get(record, field);
    return value && !json_is_null(value);
}

static const char *read_identity(struct message *message)
{
    const char *id = record_text(message->record, "id", "");
    message->service = record_text_is(message->record, "service", "unframed")    ? SERVICE_UNFRAMED
                       : record_text_is(message->record, "service", "safetynet") ? SERVICE_SAFETYNET
                                                                                 : SERVICE_NAVTEX;
    size_t length = strlen(id);
    if (length == 0)
        return "the message has no \"id\"";
    if (length >= MESSAGE_ID_SIZE)
        return "\"id\" is too long";
    for (size_t i = 0; i < length; i++)
        message->id[i] = (char)toupper((unsigned char)id[i]);

    if (message->service == SERVICE_NAVTEX) {
        if (length != 4 || !message_id_is_valid(message->id))
            return "\"id\" is not two letters and two digits";
        message->station = message->id[0];
        message->subject = message->id[1];
        message->serial = (id[2] - '0') * 10 + (id[3] - '0');
        return NULL;
    }
    if (strspn(message->id, MESSAGE_ID_CHARACTERS) != length)
        return "\"id\" holds more than letters, digits, - and /";
    const char *subject = record_text(message->record, "subject", "");
    char letter = (char)toupper((unsigned char)subject[0]);
    message->subject = is_letter(letter) && !subject[1] ? letter : '\0';
    message->serial = -1;
    return NULL;
}

static const char *read_reception(struct message *message, double now)
{
    const json_t *record = message->record;
    message->khz = message->service == SERVICE_SAFETYNET ? 0 : KHZ_INTERNATIONAL;
    if (is_given(record, "khz")) {
        if (!number_parse_real(record_text(record, "khz", ""), &message->khz))
            message->khz = record_number(record, "khz", 0);
        if (message->khz < 1 || message->khz > 1e7)
            return "\"khz\" is not a frequency";
        message->khz = message_round_khz(message->khz);
    }
    message->received =
        is_given(record, "received") ? record_time(record, "received", NAN) : floor(now);
    return isnan(message->received) ? "\"received\" is not a time such as 2026-03-14T09:21:07Z"
                                    : NULL;
}

/* Text without a header needs no NNNN: it is complete if its station ended it. */
static bool is_whole(const struct message *message)
{
    const json_t *record = message->record;
    if (!record_text(record, "end", NULL) || record_text_is(record, "end", "nnnn"))
        return true;
    return message->service == SERVICE_UNFRAMED &&
           (record_text_is(record, "end", "emission") || record_text_is(record, "end", "phasing") ||
            record_text_is(record, "end", "header"));
}

static void write_derived(const struct message *message)
{
    json_t *record = message->record;
    record_set_text(record, "type", "message");
    record_set_text(record, "id", message->id);
    if (message->service == SERVICE_NAVTEX) {
        record_set_text(record, "station", (char[]){message->station, '\0'});
        record_set_text(record, "subject", (char[]){message->subject, '\0'});
        record_set_number(record, "serial", message->serial, 0);
    }
    if (message->khz > 0)
        record_set_number(record, "khz", message->khz, 3);
    if (!is_given(record, "received"))
        record_set_time(record, "received", message->received);
}

const char *message_read(struct message *message, json_t *record, double now)
{
    *message = (struct message){.record = record, .update = record_flag(record, "update")};
    const char *wrong = read_identity(message);
    if (wrong || (wrong = read_reception(message, now)))
        return wrong;
    message->text = record_text(record, "text", NULL);
    if (!message->text)
        return "the message has no \"text\"";

    write_derived(message);
    message->mark = message->service == SERVICE_SAFETYNET ? '_' : '*';
    message->errors = message_count_errors(record, message->text, message->mark);
    message->chars = utf8_length(message->text);
    message->cer = message_error_rate(message->errors, message->chars);
    message->worst_s = record_number(record, "worst_s", message->errors > 0 ? -1 : 0);
    if (message->worst_s < 0)
        message->worst_s = error_burst_worst_s(message->text, message->mark);
    message->whole = is_whole(message);
    return NULL;
}
