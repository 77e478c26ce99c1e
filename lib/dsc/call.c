#include "dsc/call.h"

#include "dsc/call_names.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { ABSENT = -1, IN_DOUBT = -2 };

struct reader {
    const struct dsc_call *call;
    int at;
    json_t *record, *doubtful;
};

static void doubt(struct reader *reader, const char *field)
{
    json_array_append_new(reader->doubtful, json_string(field));
}

static int peek(const struct reader *reader)
{
    const struct dsc_call *call = reader->call;
    if (reader->at >= call->count - 1)
        return ABSENT;
    return call->doubtful[reader->at] ? IN_DOUBT : call->symbols[reader->at];
}

static int take(struct reader *reader)
{
    int symbol = peek(reader);
    reader->at++;
    return symbol;
}

/* So many symbols as one decimal number, or ABSENT or IN_DOUBT. */
static long long take_number(struct reader *reader, int count, const char *field)
{
    long long number = 0, failure = 0;
    while (count-- > 0) {
        int symbol = take(reader);
        if (symbol < 0 || symbol >= DSC_FIRST_COMMAND)
            failure = MIN(failure, symbol == IN_DOUBT ? IN_DOUBT : ABSENT);
        number = number * 100 + symbol;
    }
    if (failure == IN_DOUBT)
        doubt(reader, field);
    return failure ? failure : number;
}

static void set_name(struct reader *reader, const char *field, enum call_table table, int symbol)
{
    char number[16];
    snprintf(number, sizeof number, "%d", symbol);
    const char *name = call_name(table, symbol);
    if (symbol == IN_DOUBT)
        doubt(reader, field);
    else if (symbol != ABSENT && symbol != DSC_NO_INFORMATION)
        record_set_text(reader->record, field, name ? name : number);
}

static int read_name(struct reader *reader, const char *field, enum call_table table)
{
    int symbol = take(reader);
    set_name(reader, field, table, symbol);
    return symbol;
}

/* Part of an identity is worth having, so it keeps its sure digits. */
static void read_identity(struct reader *reader, const char *field)
{
    char digits[] = "**********";
    bool absent = true;
    for (char *pair = digits; *pair; pair += 2) {
        int symbol = take(reader);
        absent &= symbol == ABSENT || symbol == DSC_NO_INFORMATION;
        if (symbol >= 0 && symbol < DSC_FIRST_COMMAND) {
            pair[0] = (char)('0' + symbol / 10);
            pair[1] = (char)('0' + symbol % 10);
        }
    }
    digits[9] = '\0';
    if (!absent && strchr(digits, '*'))
        doubt(reader, field);
    if (strspn(digits, "*") < 9)
        record_set_text(reader->record, field, digits);
}

/* The first of ten digits is the quadrant: 0 NE, 1 NW, 2 SE, 3 SW. */
static bool apply_quadrant(long long digits, double *latitude, double *longitude)
{
    long long quadrant = digits / 1000000000;
    bool possible = digits >= 0 && quadrant <= 3 && *latitude <= 90 && *longitude <= 180;
    *latitude *= quadrant & 2 ? -1 : 1;
    *longitude *= quadrant & 1 ? -1 : 1;
    return possible;
}

static void read_area(struct reader *reader)
{
    long long digits = take_number(reader, 5, "area");
    double north = (int)(digits / 10000000 % 100), west = (int)(digits / 10000 % 1000);
    if (!apply_quadrant(digits, &north, &west))
        return;
    double east = west + (int)(digits % 100);
    json_t *area = json_object();
    record_set_number(area, "north", north, 0);
    record_set_number(area, "south", fmax(north - (int)(digits / 100 % 100), -90), 0);
    record_set_number(area, "west", west, 0);
    record_set_number(area, "east", east > 180 ? east - 360 : east, 0);
    json_object_set_new(reader->record, "area", area);
}

static double degrees_of(int degrees_and_minutes)
{
    int degrees = degrees_and_minutes / 100, minutes = degrees_and_minutes % 100;
    return minutes < 60 ? degrees + minutes / 60.0 : INFINITY;
}

static void read_position(struct reader *reader)
{
    long long digits = take_number(reader, 5, "position");
    double latitude = degrees_of((int)(digits / 100000 % 10000));
    double longitude = degrees_of((int)(digits % 100000));
    if (!apply_quadrant(digits, &latitude, &longitude))
        return;
    record_set_number(reader->record, "latitude", latitude, 4);
    record_set_number(reader->record, "longitude", longitude, 4);
}

static void read_time(struct reader *reader)
{
    int digits = (int)take_number(reader, 2, "position_time");
    char text[32];
    snprintf(text, sizeof text, "%02d:%02d", digits / 100, digits % 100);
    if (digits >= 0 && digits / 100 < 24 && digits % 100 < 60)
        record_set_text(reader->record, "position_time", text);
}

/* False if its length is unknown, and so where the next begins. */
static bool read_frequency(struct reader *reader, const char *khz_field, const char *channel_field)
{
    enum { CHANNEL = 3, FINE = 4, VHF = 9 };
    int first = peek(reader), kind = first / 10;
    long long digits = take_number(reader, kind == FINE ? 4 : 3, khz_field);
    if (digits < 0)
        return first != IN_DOUBT;
    if (kind < CHANNEL)
        record_set_number(reader->record, khz_field, (double)digits / 10, 1);
    else if (kind == FINE)
        record_set_number(reader->record, khz_field, (double)(digits % 10000000) / 100, 2);
    else if (kind == CHANNEL || kind == VHF)
        record_set_number(reader->record, channel_field,
                          (double)(digits % (kind == VHF ? 1000 : 100000)), 0);
    return true;
}

static void read_distress(struct reader *reader, const char *telecommand_field)
{
    read_name(reader, "nature", CALL_NATURES);
    read_position(reader);
    read_time(reader);
    read_name(reader, telecommand_field, CALL_TELECOMMANDS);
}

static void read_working(struct reader *reader, int telecommand)
{
    read_name(reader, "telecommand2", CALL_SECOND_TELECOMMANDS);
    if (peek(reader) == CALL_POSITION_FOLLOWS) {
        take(reader);
        read_position(reader);
        read_time(reader);
    } else if (telecommand == CALL_POSITION_TELECOMMAND) {
        read_position(reader);
        take(reader);
        read_time(reader);
    } else if (telecommand == IN_DOUBT) {
        doubt(reader, "rx_khz");
        doubt(reader, "tx_khz");
    } else if (read_frequency(reader, "rx_khz", "rx_channel")) {
        read_frequency(reader, "tx_khz", "tx_channel");
    } else {
        doubt(reader, "tx_khz");
    }
}

static void read_fields(struct reader *reader)
{
    int format = read_name(reader, "format", CALL_FORMATS);
    if (format == IN_DOUBT) {
        doubt(reader, "category");
        return;
    }
    if (format == DSC_ALERT) {
        set_name(reader, "category", CALL_CATEGORIES, DSC_DISTRESS);
        read_identity(reader, "from");
        read_distress(reader, "follow_up");
        return;
    }
    if (format == DSC_AREA)
        read_area(reader);
    else if (format != DSC_ALL_SHIPS)
        read_identity(reader, "to");
    int category = read_name(reader, "category", CALL_CATEGORIES);
    read_identity(reader, "from");
    int telecommand = read_name(reader, "telecommand", CALL_TELECOMMANDS);
    if (telecommand == CALL_RELAY_TELECOMMAND || telecommand == CALL_DISTRESS_ACK_TELECOMMAND ||
        (telecommand == IN_DOUBT && category == DSC_DISTRESS)) {
        read_identity(reader, "casualty");
        read_distress(reader, "follow_up");
    } else {
        read_working(reader, telecommand);
    }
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
    struct reader reader = {call, 0, record, json_array()};
    record_set_time(record, "received", reception->time);
    record_set_number(record, "khz", reception->khz, 3);
    read_fields(&reader);
    int last = call->count - 1;
    set_name(&reader, "eos", CALL_ENDS, call->doubtful[last] ? IN_DOUBT : call->symbols[last]);
    if (call->alert_category)
        set_name(&reader, "category", CALL_CATEGORIES, call->alert_category);
    json_object_set_new(record, "damaged", json_boolean(call->damaged));
    if (call->damaged)
        json_object_set(record, "doubtful", reader.doubtful);
    json_decref(reader.doubtful);
    record_set_number(record, "snr_db", reception->snr_db, 1);

    struct buffer text = {0};
    call_describe(record, &text);
    record_set_text(record, "text", buffer_text(&text));
    buffer_free(&text);
    json_object_set_new(record, "symbols", symbols_field(call));
    return record;
}
