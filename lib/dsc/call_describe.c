#include "dsc/call.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static void add_field(struct buffer *text, const json_t *record, const char *before,
                      const char *field)
{
    const char *value = record_text(record, field, NULL);
    if (value)
        buffer_printf(text, "%s%s", before, value);
}

static void add_number(struct buffer *text, const json_t *record, const char *before,
                       const char *field, const char *after)
{
    double value = record_number(record, field, NAN);
    if (!isnan(value))
        buffer_printf(text, "%s%.10g%s", before, value, after);
}

static void add_edge(struct buffer *text, const json_t *area, const char *before, const char *edge,
                     const char signs[2])
{
    double degrees = record_number(area, edge, 0);
    buffer_printf(text, "%s%.0f%c", before, fabs(degrees), signs[degrees < 0]);
}

static void add_address(struct buffer *text, const json_t *record)
{
    const json_t *area = json_object_get(record, "area");
    if (record_text_is(record, "format", "all-ships"))
        buffer_add_text(text, " to all ships");
    add_field(text, record, record_text_is(record, "format", "group") ? " to group " : " to ",
              "to");
    if (area) {
        add_edge(text, area, " to area ", "north", "NS");
        add_edge(text, area, "-", "south", "NS");
        add_edge(text, area, " ", "west", "EW");
        add_edge(text, area, "-", "east", "EW");
    }
}

static void add_position(struct buffer *text, const json_t *record)
{
    if (!json_object_get(record, "latitude"))
        return;
    long north = lround(record_number(record, "latitude", 0) * 60);
    long east = lround(record_number(record, "longitude", 0) * 60);
    buffer_printf(text, ", %02ld-%02ld%c %03ld-%02ld%c", labs(north) / 60, labs(north) % 60,
                  north < 0 ? 'S' : 'N', labs(east) / 60, labs(east) % 60, east < 0 ? 'W' : 'E');
    add_field(text, record, " at ", "position_time");
}

/*
 * Section 8.3.2: the fields are those of the called station, but in an acknowledgement they are
 * those of the acknowledging station. The words are always for the station that gets this call.
 */
static void add_frequencies(struct buffer *text, const json_t *record)
{
    static const char *const FIELDS[][2] = {{"rx_khz", "rx_channel"}, {"tx_khz", "tx_channel"}};
    if (call_is_doubtful(record, "eos")) {
        add_number(text, record, ", rx ", "rx_khz", " kHz");
        add_number(text, record, ", rx channel ", "rx_channel", "");
        add_number(text, record, ", tx ", "tx_khz", " kHz");
        add_number(text, record, ", tx channel ", "tx_channel", "");
        return;
    }
    /* A channel alone is a pair of frequencies, and so holds for both directions. */
    bool paired = json_object_get(record, "rx_channel") && !json_object_get(record, "tx_channel");
    bool swapped = record_text_is(record, "eos", "acknowledgement") && !paired;
    add_number(text, record, " on ", FIELDS[swapped][0], " kHz");
    add_number(text, record, " on channel ", FIELDS[swapped][1], "");
    add_number(text, record, ", reply on ", FIELDS[!swapped][0], " kHz");
    add_number(text, record, ", reply on channel ", FIELDS[!swapped][1], "");
}

/* The names of Tables A1-4.1 to A1-4.4. */
static const char *kind_of(const json_t *record)
{
    bool is_answer = record_text_is(record, "eos", "acknowledgement");
    if (record_text_is(record, "format", "distress"))
        return "alert";
    if (record_flag(record, "self_cancel"))
        return "self-cancel";
    if (record_text_is(record, "telecommand", "distress-relay"))
        return is_answer ? "relay acknowledgement" : "relay";
    return is_answer || record_text_is(record, "telecommand", "distress-acknowledgement")
               ? "acknowledgement"
               : "call";
}

void call_describe(const json_t *record, struct buffer *text)
{
    size_t start = text->length;
    const char *category = record_text(record, "category", NULL);
    if (record_flag(record, "damaged"))
        buffer_add_text(text, "damaged: ");
    if (category)
        buffer_printf(text, "%s%s ", call_is_doubtful(record, "category") ? "possible " : "",
                      category);
    buffer_add_text(text, kind_of(record));
    add_field(text, record, " from ", "from");
    add_address(text, record);
    if (!strstr(record_text(record, "telecommand", ""), "distress") ||
        !record_text_is(record, "category", "distress"))
        add_field(text, record, ", ", "telecommand");
    add_field(text, record, ", ", "telecommand2");
    add_field(text, record,
              record_flag(record, "self_cancel") ? ", cancels the alert of " : ", for ",
              "casualty");
    add_field(text, record, ", ", "nature");
    add_position(text, record);
    add_frequencies(text, record);
    add_field(text, record, ", number ", "number");
    if (!record_flag(record, "self_cancel"))
        add_field(text, record, ", then ", "follow_up");
    for (size_t i = start; i < text->length; i++)
        text->bytes[i] = (char)toupper((unsigned char)text->bytes[i]);
}
