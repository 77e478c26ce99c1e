#include "safetynet/egc_packet.h"

#include "base/number.h"
#include "message/message.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    IA5 = 0, /* presentations */
    ITA2 = 6,
    STATION_CHANNEL = 2, /* a land earth station's own, as a bulletin's channel type */
    HEADER_AND_CHECK_BYTES = 10,
    MAX_PAYLOAD = 257 - HEADER_AND_CHECK_BYTES,
};

/* From 0 to most, else -1. stdcdec writes its numbers as strings. */
static int integer(const json_t *object, const char *field, int most)
{
    const json_t *value = json_object_get(object, field);
    long long number = -1;
    if (json_is_integer(value))
        number = json_integer_value(value);
    else if (json_is_boolean(value))
        number = json_is_true(value);
    else if (!json_is_string(value) || !number_parse_integer(json_string_value(value), &number))
        return -1;
    return number >= 0 && number <= most ? (int)number : -1;
}

/* The decoders' names for the fields of a header. */
struct names {
    const char *code, *priority, *number, *place;
};

static const char *read_header(struct egc_packet *packet, const json_t *fields,
                               const struct names *names, const struct buffer *address)
{
    int code = integer(fields, names->code, 0xFF), priority = integer(fields, names->priority, 3);
    int more = integer(fields, "continuation", 1);
    struct egc_header *header = &packet->header;
    header->number = integer(fields, names->number, 0xFFFF);
    packet->place = header->prejoined ? 1 : integer(fields, names->place, EGC_MAX_PACKETS);
    if (code < 0 || priority < 0)
        return "the packet has no valid service code or priority";
    if (header->number < 0 || packet->place < 1 || more < 0)
        return "the packet has no valid message number, packet number or continuation";
    header->address =
        egc_address_read(code, (const uint8_t *)buffer_text(address), address->length);
    header->priority = (enum egc_priority)priority;
    packet->more_follow = more;
    return NULL;
}

/* Where nearly all bytes have odd parity, those that lack it are damaged. */
static bool has_parity(const struct buffer *payload)
{
    size_t odd = 0, high = 0;
    for (size_t i = 0; i < payload->length; i++) {
        odd += __builtin_parity((uint8_t)payload->bytes[i]);
        high += (uint8_t)payload->bytes[i] >> 7;
    }
    return high >= 4 && odd * 4 >= payload->length * 3;
}

static void read_text(struct egc_packet *packet, const struct buffer *payload)
{
    int presentation = packet->header.presentation;
    bool parity = presentation == IA5 && has_parity(payload);
    for (size_t i = 0; i < payload->length; i++) {
        uint8_t byte = (uint8_t)payload->bytes[i];
        uint8_t character = presentation == IA5 ? byte & 0x7F : byte;
        if (presentation != ITA2 && (character == 0 || character == 0x7F))
            continue; /* padding */
        if (parity && !__builtin_parity(byte))
            character = EGC_BAD;
        else if (presentation == ITA2 || !(isprint(character) || isspace(character)))
            character = '_';
        else if (isspace(character) && character != '\r' && character != '\n')
            character = ' ';
        buffer_add_char(&packet->text, character);
    }
}

/* False, with nothing added, unless it is an array of bytes. */
static bool add_bytes(struct buffer *bytes, const json_t *array)
{
    for (size_t i = 0; i < json_array_size(array); i++) {
        const json_t *value = json_array_get(array, i);
        json_int_t byte = json_integer_value(value);
        if (!json_is_integer(value) || byte < 0 || byte > 0xFF) {
            buffer_truncate(bytes, 0);
            return false;
        }
        buffer_add(bytes, &(uint8_t){(uint8_t)byte}, 1);
    }
    return json_is_array(array);
}

static const char *read_satdump(struct egc_packet *packet, const json_t *object,
                                struct buffer *address, struct buffer *payload)
{
    static const struct names NAMES = {"service_code_b", "priority_b", "message_sequence_number",
                                       "packet_sequence_number"};
    int type = integer(json_object_get(object, "descriptor"), "type", 0xFF);
    packet->header.time = record_number(object, "timestamp", NAN);
    packet->header.prejoined = record_text_is(object, "pkt_name", "EGC Message");
    packet->kind = packet->header.prejoined || type == 0x30 ? EGC_SINGLE
                   : type == 0x31                           ? EGC_FIRST
                   : type == 0x32                           ? EGC_SECOND
                   : type == 0x07                           ? EGC_BULLETIN
                                                            : EGC_OTHER;
    /* A packet that spans two frames bears the computer's time, and the rest the satellite's. */
    packet->keeps_time = packet->kind == EGC_BULLETIN;
    packet->wrong_carrier = integer(object, "channel_type", 7) == STATION_CHANNEL;
    if (packet->kind == EGC_OTHER || packet->kind == EGC_BULLETIN)
        return NULL;

    const json_t *message = json_object_get(object, "message");
    packet->header.presentation = MAX(integer(object, "presentation", 0xFF), IA5);
    add_bytes(address, json_object_get(object, "address_raw"));
    buffer_drop_front(address, MIN(address->length, 1));
    /* The bytes come first, for "message" has a space in place of $ and of any control. */
    if (!add_bytes(payload, json_object_get(object, "data")) && !json_is_string(message))
        return "the packet has neither \"data\" nor \"message\"";
    if (payload->length == 0 && json_is_string(message))
        buffer_add(payload, json_string_value(message), json_string_length(message));
    return read_header(packet, object, &NAMES, address);
}

/* The length of the (1f) that stdcdec writes for a control, if one may begin here; else 0. */
static size_t escape_length(const char *at, bool numerals_too)
{
    size_t digits = *at == '(' ? strspn(at + 1, "0123456789abcdef") : 0;
    if (digits == 0 || digits > 2 || at[1 + digits] != ')' || (digits == 2 && at[1] != '1'))
        return 0;
    return numerals_too || at[1] == '0' ? digits + 2 : 0;
}

/* (1) is a control or an item of a list. Only the packet's length can tell which. */
static void unescape(const char *text, long length, struct buffer *payload)
{
    for (int numerals_too = 0; numerals_too <= 1; numerals_too++) {
        for (const char *at = text; *at;) {
            size_t escape = escape_length(at, numerals_too);
            buffer_add(payload, escape ? &(char){(char)strtol(at + 1, NULL, 16)} : at, 1);
            at += MAX(escape, 1);
        }
        if ((long)payload->length == length)
            return;
        buffer_truncate(payload, 0);
    }
    buffer_add_text(payload, text);
}

static void add_hex(struct buffer *bytes, const char *hex)
{
    if (strlen(hex) % 2 != 0 || hex[strspn(hex, "0123456789abcdefABCDEF")])
        return;
    for (; *hex; hex += 2)
        buffer_add(bytes, &(uint8_t){(uint8_t)strtol((char[]){hex[0], hex[1], 0}, NULL, 16)}, 1);
}

static const char *read_stdcdec(struct egc_packet *packet, const json_t *object,
                                struct buffer *address, struct buffer *payload)
{
    static const struct names NAMES = {"messageType", "priority", "messageId", "packetNo"};
    const json_t *fields = json_object_get(object, "packetVars");
    const json_t *body = json_object_get(object, "payload");
    int descriptor = integer(object, "packetDescriptor", 0xFF);
    packet->header.time = record_number(object, "timestamp", NAN) / 1e9;
    packet->header.cr_as_lf = packet->keeps_time = true;
    packet->kind = descriptor == 0xB1   ? EGC_FIRST
                   : descriptor == 0xB2 ? EGC_SECOND
                   : descriptor == 0x7D ? EGC_BULLETIN
                                        : EGC_OTHER;
    packet->wrong_carrier = integer(fields, "channelType", 7) == STATION_CHANNEL;
    if (packet->kind == EGC_OTHER || packet->kind == EGC_BULLETIN)
        return NULL;

    const char *data = record_text(body, "data", NULL);
    if (!data)
        return "the packet has no \"data\" in its \"payload\"";
    packet->header.presentation = MAX(integer(body, "presentation", 0xFF), IA5);
    add_hex(address, record_text(fields, "addressHex", ""));
    size_t framing = HEADER_AND_CHECK_BYTES + address->length + 1;
    unescape(data, integer(object, "packetLength", 0xFFFF) - (long)framing, payload);
    return read_header(packet, fields, &NAMES, address);
}

const char *egc_packet_read(struct egc_packet *packet, const json_t *object)
{
    *packet = (struct egc_packet){0};
    struct buffer address = {0}, payload = {0};
    const char *wrong = "not a packet as SatDump or stdcdec writes it";
    if (json_object_get(object, "packetDescriptor"))
        wrong = read_stdcdec(packet, object, &address, &payload);
    else if (json_object_get(object, "descriptor") || json_object_get(object, "pkt_name"))
        wrong = read_satdump(packet, object, &address, &payload);
    /* An escape that had to be left as it was takes four characters. */
    if (!wrong &&
        payload.length > (packet->header.prejoined ? MESSAGE_MAX_LENGTH : 4 * MAX_PAYLOAD))
        wrong = "the packet's text is longer than a packet can hold";
    if (!wrong)
        read_text(packet, &payload);
    if (address.failed || payload.failed || packet->text.failed)
        wrong = "out of memory";
    buffer_free(&address);
    buffer_free(&payload);
    return wrong;
}
