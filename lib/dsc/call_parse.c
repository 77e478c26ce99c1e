#include "dsc/call.h"

#include "base/utc.h"
#include "dsc/layout.h"
#include "hf/schedule.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct writer {
    const json_t *record;
    struct dsc_call *call;
    char *error; /* empty until the first mistake */
};

static void refuse(struct writer *writer, const char *field, const char *wanted)
{
    if (!*writer->error)
        snprintf(writer->error, RECORD_ERROR_SIZE, "\"%s\" must be %s", field, wanted);
}

static bool has(const struct writer *writer, const char *field)
{
    return json_object_get(writer->record, field) != NULL;
}

static void put(struct writer *writer, int symbol, int times)
{
    while (times-- > 0)
        writer->call->symbols[writer->call->count++] = (uint8_t)symbol;
}

static void put_number(struct writer *writer, long long number, int count)
{
    if (count > 1)
        put_number(writer, number / 100, count - 1);
    put(writer, (int)(number % 100), 1);
}

/* A negative fallback means that the field is required. */
static int put_name(struct writer *writer, const char *field, enum call_table table, int fallback)
{
    int symbol =
        has(writer, field) ? call_symbol(table, record_text(writer->record, field, "")) : fallback;
    bool closed = table == CALL_FORMATS || table == CALL_ENDS;
    if (symbol < 0 || (closed && !call_name(table, symbol)))
        refuse(writer, field, "one of the names in nvx-dsc(1)");
    put(writer, symbol, 1);
    return symbol;
}

static void put_identity(struct writer *writer, const char *field)
{
    const char *digits = record_text(writer->record, field, "");
    if (strlen(digits) != 9 || strspn(digits, "0123456789") != 9)
        refuse(writer, field, "nine digits, in quotes");
    else
        put_number(writer, strtoll(digits, NULL, 10) * 10, 5);
}

static long long quadrant_of(double latitude, double longitude)
{
    return (2 * (latitude < 0) + (longitude < 0)) * 1000000000LL;
}

static void put_area(struct writer *writer)
{
    const json_t *area = json_object_get(writer->record, "area");
    double north = round(record_number(area, "north", NAN));
    double west = round(record_number(area, "west", NAN));
    double height = north - round(record_number(area, "south", NAN));
    double width = fmod(round(record_number(area, "east", NAN)) - west + 360, 360);
    if (fabs(north) <= 90 && fabs(west) <= 180 && height >= 0 && height < 100 && width >= 0 &&
        width < 100)
        put_number(writer,
                   quadrant_of(north, west) +
                       llround(fabs(north) * 1e7 + fabs(west) * 1e4 + height * 100 + width),
                   5);
    else
        refuse(writer, "area", "\"north\", \"south\", \"west\" and \"east\", within 99 degrees");
}

static long long degrees_and_minutes(double degrees)
{
    long long minutes = llround(fabs(degrees) * 60);
    return minutes / 60 * 100 + minutes % 60;
}

static void put_position(struct writer *writer)
{
    double latitude = record_number(writer->record, "latitude", NAN);
    double longitude = record_number(writer->record, "longitude", NAN);
    if (!has(writer, "latitude") && !has(writer, "longitude"))
        put(writer, 99, 5);
    else if (!(fabs(latitude) <= 90))
        refuse(writer, "latitude", "from -90 to 90");
    else if (!(fabs(longitude) <= 180))
        refuse(writer, "longitude", "from -180 to 180");
    else
        put_number(writer,
                   quadrant_of(latitude, longitude) + degrees_and_minutes(latitude) * 100000 +
                       degrees_and_minutes(longitude),
                   5);
}

static void put_time(struct writer *writer)
{
    double seconds;
    if (!has(writer, "position_time"))
        put(writer, 88, 2);
    else if (schedule_parse_time(record_text(writer->record, "position_time", ""), &seconds))
        put_number(writer, (int)seconds / HOUR % 24 * 100 + (int)seconds / MINUTE % 60, 2);
    else
        refuse(writer, "position_time", "a time such as \"09:21\"");
}

static bool needs_seven_digits(const struct writer *writer, const char *field)
{
    return fmod(round(record_number(writer->record, field, 0) * 100), 10) != 0;
}

/* Section 8.3.2, note 2: if one frequency needs four symbols, both have four. */
static void put_frequency(struct writer *writer, const char *khz_field, const char *channel_field)
{
    bool is_long = needs_seven_digits(writer, "rx_khz") || needs_seven_digits(writer, "tx_khz");
    double tens_of_hz = round(record_number(writer->record, khz_field, NAN) * 100);
    double channel = record_number(writer->record, channel_field, NAN);
    if (tens_of_hz >= 0 && tens_of_hz < 3000000 && !is_long)
        put_number(writer, llround(tens_of_hz / 10), 3);
    else if (tens_of_hz >= 0 && tens_of_hz < 3000000)
        put_number(writer, 40000000 + llround(tens_of_hz), 4);
    else if (has(writer, khz_field))
        refuse(writer, khz_field, "a number below 30000");
    else if (channel >= 0 && channel <= 99999)
        put_number(writer, 300000 + llround(channel), 3);
    else if (has(writer, channel_field))
        refuse(writer, channel_field, "a number below 100000");
    else
        put(writer, DSC_NO_INFORMATION, 3 + is_long);
}

static void put_distress(struct writer *writer)
{
    put_name(writer, "nature", CALL_NATURES, call_symbol(CALL_NATURES, "undesignated"));
    put_position(writer);
    put_time(writer);
    put_name(writer, "follow_up", CALL_TELECOMMANDS, call_symbol(CALL_TELECOMMANDS, "telephony"));
}

static void put_working(struct writer *writer, int telecommand)
{
    put_name(writer, "telecommand2", CALL_SECOND_TELECOMMANDS, DSC_NO_INFORMATION);
    if (!has(writer, "latitude")) {
        put_frequency(writer, "rx_khz", "rx_channel");
        put_frequency(writer, "tx_khz", "tx_channel");
    } else if (telecommand == CALL_POSITION_TELECOMMAND) {
        put_position(writer);
        put(writer, DSC_NO_INFORMATION, 1);
        put_time(writer);
    } else {
        put(writer, CALL_POSITION_FOLLOWS, 1);
        put_position(writer);
    }
}

static void put_telephone_number(struct writer *writer)
{
    const char *digits = record_text(writer->record, "number", "");
    size_t length = strlen(digits);
    if (length == 0 || length > 16 || strspn(digits, "0123456789") != length) {
        refuse(writer, "number", "up to 16 digits, in quotes");
        return;
    }
    put(writer, length % 2 ? CALL_ODD_NUMBER : CALL_EVEN_NUMBER, 1);
    put_number(writer, strtoll(digits, NULL, 10), (int)(length + 1) / 2);
}

static void put_addressed(struct writer *writer, int format)
{
    if (format == DSC_AREA)
        put_area(writer);
    else if (format != DSC_ALL_SHIPS)
        put_identity(writer, "to");
    put_name(writer, "category", CALL_CATEGORIES, -1);
    put_identity(writer, "from");
    int telecommand = put_name(writer, "telecommand", CALL_TELECOMMANDS, DSC_NO_INFORMATION);
    if (!dsc_has_casualty(telecommand)) {
        put_working(writer, telecommand);
        if (format == DSC_AUTOMATIC && has(writer, "number"))
            put_telephone_number(writer);
        return;
    }
    if (has(writer, "casualty"))
        put_identity(writer, "casualty");
    else
        put(writer, DSC_NO_INFORMATION, 5);
    put_distress(writer);
}

static bool parse_record(const char *line, struct dsc_call *call, char *error)
{
    json_t *record = record_parse(line, strlen(line), error);
    if (!record)
        return false;
    struct writer writer = {record, call, error};
    *error = '\0';
    int format = put_name(&writer, "format", CALL_FORMATS, -1);
    if (format == DSC_ALERT) {
        put_identity(&writer, "from");
        put_distress(&writer);
    } else {
        put_addressed(&writer, format);
    }
    put_name(&writer, "eos", CALL_ENDS, DSC_EOS);
    call->ecc = dsc_ecc(call);
    json_decref(record);
    return !*error;
}

/* The format may be written once or twice. An ECC after the end is taken as it is, right or not. */
static const char *parse_symbols(const char *line, struct dsc_call *call)
{
    static const char blanks[] = " \t,";
    bool ended = false, has_ecc = false;
    for (char *end; *(line += strspn(line, blanks)); line = end) {
        long symbol = strtol(line, &end, 10);
        if (end == line || symbol < 0 || symbol >= DSC_SYMBOLS)
            return "a call is a record, or symbols from 0 to 127";
        if (has_ecc || (!ended && call->count == DSC_MAX_SYMBOLS))
            return "the call has too many symbols";
        has_ecc = ended;
        if (has_ecc)
            call->ecc = (uint8_t)symbol;
        else if (call->count != 1 || symbol != call->symbols[0])
            call->symbols[call->count++] = (uint8_t)symbol;
        ended |= dsc_is_eos((unsigned)symbol);
    }
    if (!has_ecc)
        call->ecc = dsc_ecc(call);
    return ended ? NULL : "the call has no end of sequence: 117, 122 or 127";
}

bool call_parse(const char *line, struct dsc_call *call, char error[RECORD_ERROR_SIZE])
{
    *call = (struct dsc_call){0};
    if (line[strspn(line, " \t")] == '{')
        return parse_record(line, call, error);
    const char *wrong = parse_symbols(line, call);
    if (wrong)
        snprintf(error, RECORD_ERROR_SIZE, "%s", wrong);
    return !wrong;
}
