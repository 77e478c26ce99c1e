#include "dsc/call.h"

#include "dsc/layout.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

static void write_command(json_t *record, const char *name, enum call_table table, int symbol)
{
    char number[16];
    snprintf(number, sizeof number, "%d", symbol);
    record_set_text(record, name, call_name(table, symbol) ? call_name(table, symbol) : number);
}

/* A part of an MMSI is useful, so it keeps its sure digits. */
static void write_mmsi(json_t *record, const struct dsc_call *call, const struct dsc_field *field)
{
    char digits[] = "**********";
    for (int i = 0, at = field->first; i < 10 && at < call->count - 1; i += 2, at++) {
        int symbol = call->symbols[at];
        bool suspect = call->damaged && i == 8 && symbol % 10 != 0;
        if (!call->doubtful[at] && symbol < DSC_FIRST_COMMAND && !suspect) {
            digits[i] = (char)('0' + symbol / 10);
            digits[i + 1] = (char)('0' + symbol % 10);
        }
    }
    digits[9] = '\0';
    if (strspn(digits, "*") < 9)
        record_set_text(record, field->name, digits);
}

/* The first of ten digits is the quadrant: 0 NE, 1 NW, 2 SE, 3 SW. */
static double signed_latitude(long long digits, double degrees)
{
    return digits / 1000000000 & 2 ? -degrees : degrees;
}

static double signed_longitude(long long digits, double degrees)
{
    return digits / 1000000000 & 1 ? -degrees : degrees;
}

static void write_area(json_t *record, long long digits)
{
    double north = signed_latitude(digits, (int)(digits / 10000000 % 100));
    double west = signed_longitude(digits, (int)(digits / 10000 % 1000));
    double east = west + (int)(digits % 100);
    json_t *area = json_object();
    record_set_number(area, "north", north, 0);
    record_set_number(area, "south", fmax(north - (int)(digits / 100 % 100), -90), 0);
    record_set_number(area, "west", west, 0);
    record_set_number(area, "east", east > 180 ? east - 360 : east, 0);
    json_object_set_new(record, "area", area);
}

static double degrees_of(long long degrees_and_minutes)
{
    long long degrees = degrees_and_minutes / 100, minutes = degrees_and_minutes % 100;
    return (double)degrees + (double)minutes / 60;
}

static void write_position(json_t *record, long long digits)
{
    record_set_number(record, "latitude",
                      signed_latitude(digits, degrees_of(digits / 100000 % 10000)), 4);
    record_set_number(record, "longitude", signed_longitude(digits, degrees_of(digits % 100000)),
                      4);
}

/* Table A1-5. The first digit tells a frequency from a channel. */
static void write_frequency(json_t *record, const struct dsc_field *field)
{
    enum { HF_CHANNEL = 3, VHF_CHANNEL = 9 };
    long long digits = field->value, kind = digits / 100000;
    const char *channel = strcmp(field->name, "rx_khz") == 0 ? "rx_channel" : "tx_channel";
    if (field->count == 4)
        record_set_number(record, field->name, (double)(digits % 10000000) / 100, 2);
    else if (kind < HF_CHANNEL)
        record_set_number(record, field->name, (double)digits / 10, 1);
    else if (kind == HF_CHANNEL || kind == VHF_CHANNEL)
        record_set_number(record, channel, (double)(digits % (kind == VHF_CHANNEL ? 1000 : 100000)),
                          0);
}

static void write_digits(json_t *record, const struct dsc_call *call, const struct dsc_field *field)
{
    char text[48];
    if (field->type == FIELD_AREA) {
        write_area(record, field->value);
    } else if (field->type == FIELD_POSITION) {
        write_position(record, field->value);
    } else if (field->type == FIELD_FREQUENCY) {
        write_frequency(record, field);
    } else if (field->type == FIELD_TIME) {
        snprintf(text, sizeof text, "%02lld:%02lld", field->value / 100, field->value % 100);
        record_set_text(record, field->name, text);
    } else {
        int digits = 2 * field->count - (call->symbols[field->first - 1] == CALL_ODD_NUMBER);
        snprintf(text, sizeof text, "%0*lld", CLAMP(digits, 1, 20), field->value);
        record_set_text(record, field->name, text);
    }
}

/* In a damaged call, an impossible value is one of the errors. In a sure call, it was sent so. */
static void write_field(json_t *record, json_t *doubtful, const struct dsc_call *call,
                        const struct dsc_field *field)
{
    bool in_doubt =
        field->state == FIELD_DOUBTFUL || (field->state == FIELD_IMPOSSIBLE && call->damaged);
    if (in_doubt)
        json_array_append_new(doubtful, json_string(field->name));
    if (field->type == FIELD_MMSI)
        write_mmsi(record, call, field);
    else if (field->type == FIELD_COMMAND && !in_doubt && field->value != DSC_NO_INFORMATION)
        write_command(record, field->name, field->table, (int)field->value);
    else if (field->type != FIELD_COMMAND && field->state == FIELD_VALID)
        write_digits(record, call, field);
}

/* Section 8.6: a vessel cancels its own alert by acknowledging it. */
static bool is_self_cancel(const json_t *record)
{
    const char *from = record_text(record, "from", "*");
    return record_text_is(record, "telecommand", "distress-acknowledgement") &&
           !strchr(from, '*') && record_text_is(record, "casualty", from);
}

static json_t *symbols_field(const struct dsc_call *call)
{
    json_t *symbols = json_array();
    for (int i = 0; i < call->count; i++)
        json_array_append_new(symbols,
                              call->doubtful[i] ? json_null() : json_integer(call->symbols[i]));
    return symbols;
}

json_t *call_record(const struct dsc_call *call, const struct reception *reception)
{
    json_t *record = json_pack("{ss}", "type", "dsc");
    json_t *doubtful = json_array();
    record_set_time(record, "received", reception->time);
    record_set_number(record, "khz", reception->khz, 3);
    struct dsc_layout layout;
    dsc_layout_read(&layout, call);
    for (int i = 0; i < layout.count; i++) {
        write_field(record, doubtful, call, &layout.fields[i]);
        if (i == 0 && record_text_is(record, "format", "distress"))
            record_set_text(record, "category", "distress");
    }
    if (call->alert_category)
        write_command(record, "category", CALL_CATEGORIES, call->alert_category);
    if (is_self_cancel(record))
        json_object_set_new(record, "self_cancel", json_true());
    json_object_set_new(record, "damaged", json_boolean(call->damaged));
    if (call->damaged)
        json_object_set(record, "doubtful", doubtful);
    json_decref(doubtful);
    record_set_number(record, "snr_db", reception->snr_db, 1);

    struct buffer text = {0};
    call_describe(record, &text);
    record_set_text(record, "text", buffer_text(&text));
    buffer_free(&text);
    json_object_set_new(record, "symbols", symbols_field(call));
    return record;
}

bool call_is_doubtful(const json_t *record, const char *field)
{
    const json_t *doubtful = json_object_get(record, "doubtful");
    for (size_t i = 0; i < json_array_size(doubtful); i++) {
        const char *name = json_string_value(json_array_get(doubtful, i));
        if (name && strcmp(name, field) == 0)
            return true;
    }
    return false;
}

static bool mmsis_agree(const char *one, const char *other)
{
    for (; *one && *other; one++, other++)
        if (*one != *other && *one != '*' && *other != '*')
            return false;
    return true;
}

static bool field_agrees(const json_t *one, const json_t *other, const char *field,
                         const char *listed_as)
{
    if (call_is_doubtful(one, listed_as) || call_is_doubtful(other, listed_as) ||
        call_is_doubtful(one, "format") || call_is_doubtful(other, "format"))
        return mmsis_agree(record_text(one, field, ""), record_text(other, field, ""));
    const json_t *first = json_object_get(one, field), *second = json_object_get(other, field);
    return first == second || json_equal(first, second);
}

bool call_records_agree(const json_t *one, const json_t *other)
{
    static const char *const FIELDS[] = {
        "format",      "category",     "from",     "to",     "area",
        "telecommand", "telecommand2", "casualty", "nature", "position_time",
        "follow_up",   "rx_khz",       "tx_khz",   "eos"};
    for (size_t i = 0; i < COUNT(FIELDS); i++)
        if (!field_agrees(one, other, FIELDS[i], FIELDS[i]))
            return false;
    /* Records from other programs may have only a text. */
    return field_agrees(one, other, "latitude", "position") &&
           field_agrees(one, other, "longitude", "position") &&
           (record_flag(one, "damaged") || record_flag(other, "damaged") ||
            field_agrees(one, other, "text", "text"));
}
