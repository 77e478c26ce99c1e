#include "config/config_keys.h"

#include "audio/demod_options.h"
#include "base/number.h"
#include "base/utc.h"
#include "geo/navarea.h"
#include "geo/position.h"
#include "message/mask.h"
#include "port/port_name.h"
#include "port/serial.h"
#include "render/wrap.h"
#include "safetynet/egc_choice.h"
#include "signal/dial.h"

#include <iconv.h>
#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

static bool is_letters(const char *text)
{
    return mask_parse_letters(text, &(uint32_t){0});
}

static bool is_position(const char *text)
{
    return position_parse(text, &(struct position){0});
}

static bool is_navarea(const char *text)
{
    return navarea_parse(text) != 0;
}

static bool is_time(const char *text)
{
    return utc_parse(text, &(double){0}) || utc_parse_relative(text, INFINITY, &(double){0});
}

static bool is_navareas(const char *text)
{
    return egc_choice_parse(EGC_NAVAREAS, text, &(uint32_t){0});
}

static bool is_services(const char *text)
{
    return egc_choice_parse(EGC_SERVICES, text, &(uint32_t){0});
}

static bool is_port(const char *text)
{
    struct port_name name;
    return !port_name_parse(&name, text) && name.kind != PORT_STANDARD;
}

static bool is_address(const char *text)
{
    return net_parse_address(text, &(struct net_address){0});
}

static bool is_host_names(const char *text)
{
    return !text[strspn(text, NET_NAME_CHARACTERS ", ")];
}

static bool is_baud(const char *text)
{
    long long baud;
    return number_parse_integer(text, &baud) && serial_knows_baud(baud);
}

static bool is_width(const char *text)
{
    long long width;
    return number_parse_integer(text, &width) &&
           (width == 0 || (width >= WRAP_MIN_WIDTH && width <= 1000));
}

static bool is_charset(const char *text)
{
    iconv_t converter = iconv_open(text, "UTF-8");
    return converter != (iconv_t)-1 && iconv_close(converter) == 0;
}

enum {
    STATION = 1 << CONFIG_STATION,
    STORE = 1 << CONFIG_STORE,
    ALERTS = 1 << CONFIG_ALERTS,
    PRINTER = 1 << CONFIG_PRINTER,
    BRIDGE = 1 << CONFIG_BRIDGE,
    SIGNALK = 1 << CONFIG_SIGNALK,
    SCREEN = 1 << CONFIG_SCREEN,
    WEB = 1 << CONFIG_WEB,
    SAFETYNET = 1 << CONFIG_SAFETYNET,
    RECEIVER = 1 << CONFIG_RECEIVER,
    OUTPUTS = STORE | ALERTS | PRINTER | BRIDGE | SCREEN,
};

#define PLAIN(type_) .type = (type_)
#define NUMBER(least, most, unit) VALUE_NUMBER, least, most, unit, NULL
#define CHOICE(choices) VALUE_CHOICE, 0, 0, choices, NULL
#define CHECKED(check, expected) VALUE_CHECKED, 0, 0, expected, check
#define LETTERS CHECKED(is_letters, "letters, such as EGK or a-f,z")
#define ADDRESS CHECKED(is_address, "HOST:PORT, or a port alone")
#define KHZ NUMBER(1, DIAL_MAX_KHZ, "kHz")

static const struct config_key keys[] = {
    {"state", STATION, PLAIN(VALUE_TEXT)},
    {"position", STATION, CHECKED(is_position, "a position, such as " POSITION_EXAMPLES)},
    {"navarea", STATION, CHECKED(is_navarea, "I to XXI, or 1 to 21")},
    {"patience", STATION, NUMBER(1, 3600, "s")},
    {"once", STATION, PLAIN(VALUE_FLAG)},

    {"khz", RECEIVER, KHZ},
    {"device", RECEIVER | PRINTER, PLAIN(VALUE_TEXT)},
    {"command", RECEIVER | PRINTER | ALERTS | SAFETYNET, PLAIN(VALUE_COMMAND)},
    {"file", RECEIVER, PLAIN(VALUE_TEXT)},
    {"start", RECEIVER, CHECKED(is_time, "a time, such as 2026-03-14T09:21:07Z")},
    {"raw", RECEIVER, CHOICE("u8 s8 s16 f32 s32")},
    {"rate", RECEIVER, NUMBER(AUDIO_MIN_RATE, AUDIO_MAX_RATE, "Hz")},
    {"iq", RECEIVER, PLAIN(VALUE_FLAG)},
    {"dial", RECEIVER, NUMBER(0, DIAL_MAX_KHZ, "kHz")},
    {"channel", RECEIVER, VALUE_CHANNEL, 1, AUDIO_MAX_CHANNELS, NULL, NULL},
    {"centre", RECEIVER, NUMBER(-AUDIO_MAX_RATE / 2.0, AUDIO_MAX_RATE / 2.0, "Hz")},
    {"unframed", RECEIVER, PLAIN(VALUE_FLAG)},
    {"script", RECEIVER, CHOICE("latin cyrillic chinese")},
    {"dsc", RECEIVER, PLAIN(VALUE_FLAG)},
    {"rig", RECEIVER, ADDRESS},
    {"second", RECEIVER, PLAIN(VALUE_FLAG)},
    {"schedule", RECEIVER, PLAIN(VALUE_TEXT)},
    {"stations", RECEIVER, PLAIN(VALUE_TEXT)},
    {"wait", RECEIVER, NUMBER(1, 86400, "s")},
    {"home", RECEIVER, KHZ},
    {"mode", RECEIVER, CHOICE("USB LSB PKTUSB PKTLSB keep")},
    {"save", STATION | RECEIVER, PLAIN(VALUE_TEXT)},
    {"save-limit", STATION | RECEIVER, NUMBER(1, DEMOD_MAX_SAVE_LIMIT_MB, "MB")},

    {"udp", SAFETYNET, ADDRESS},
    {"navareas", SAFETYNET, CHECKED(is_navareas, "areas from 1 to 21, such as 1,XIX")},
    {"coastal", SAFETYNET, LETTERS},
    {"services", SAFETYNET, CHECKED(is_services, "names such as charts,system,fleetnet")},
    {"silence", SAFETYNET, NUMBER(0, 86400, "s")},

    {"port", BRIDGE | SIGNALK | ALERTS | SAFETYNET,
     CHECKED(is_port, "a port, such as /dev/ttyUSB0,38400 or tcp-listen:10110")},
    {"sounder", ALERTS, PLAIN(VALUE_TEXT)},
    {"warnings", ALERTS, CHOICE("all nav met none")},
    {"audible", ALERTS, CHOICE("all faults sar")},
    {"local-reset", ALERTS, PLAIN(VALUE_FLAG)},
    {"baud", PRINTER, CHECKED(is_baud, "a usual rate, such as 9600")},
    {"flow", PRINTER, CHOICE("xon rts none")},
    {"charset", PRINTER, CHECKED(is_charset, "a character set that iconv knows, such as CP866")},
    {"timeout", WEB, NUMBER(1, 3600, "s")},
    {"timeout", PRINTER, NUMBER(0.1, 3600, "s")},
    {"show", SCREEN, CHOICE("text json nothing")},
    {"fragments", SCREEN | PRINTER, PLAIN(VALUE_FLAG)},
    {"width", SCREEN | PRINTER, CHECKED(is_width, "0, or from 4 to 1000 columns")},
    {"listen", WEB, ADDRESS},
    {"hosts", WEB, CHECKED(is_host_names, "names without a port, such as navtex.lan")},
    {"secret-file", WEB, PLAIN(VALUE_TEXT)},
    {"range", OUTPUTS, NUMBER(1, 10800, "NM")},
    {"stations", OUTPUTS, LETTERS},
    {"subjects", OUTPUTS | SAFETYNET, LETTERS},
};

const struct config_key *config_keys_find(enum config_kind kind, const char *name)
{
    name = strcmp(name, "center") == 0 ? "centre" : name;
    for (size_t i = 0; i < COUNT(keys); i++)
        if (keys[i].kinds >> kind & 1 && strcmp(keys[i].name, name) == 0)
            return &keys[i];
    return NULL;
}

void config_keys_list(enum config_kind kind, struct buffer *names)
{
    for (size_t i = 0; i < COUNT(keys); i++)
        if (keys[i].kinds >> kind & 1)
            buffer_printf(names, "%s%s", names->length ? ", " : "", keys[i].name);
}

/* The text's place among the words, or NULL. */
static const char *find_word(const char *words, const char *text)
{
    for (size_t length; (length = strcspn(words, " ")) > 0; words += length + !!words[length])
        if (length == strlen(text) && strncasecmp(words, text, length) == 0)
            return words;
    return NULL;
}

/* The key's own unit may follow. */
static bool read_number(const struct config_key *key, const char *text, struct buffer *result)
{
    char digits[64];
    size_t length = strlen(text), unit = strlen(key->words);
    if (length > unit && strcasecmp(text + length - unit, key->words) == 0)
        length -= unit;
    snprintf(digits, sizeof digits, "%.*s", (int)length, text);
    char advice[NUMBER_ADVICE_SIZE];
    bool point_too = strcmp(key->words, "kHz") != 0;
    if (number_is_ambiguous(digits, key->most, point_too, advice)) {
        buffer_printf(result, "an unambiguous number (this %s)", advice);
        return false;
    }
    double value;
    if (length >= sizeof digits || !number_parse_real(digits, &value) || value < key->least ||
        value > key->most) {
        buffer_printf(result, "a number from %.10g to %.10g %s", key->least, key->most, key->words);
        return false;
    }
    /* The normal form is read again, as an option. */
    snprintf(digits, sizeof digits, "%.10g", value);
    buffer_printf(result, "%s%s", digits,
                  number_is_ambiguous(digits, INFINITY, point_too, advice) ? "0" : "");
    return true;
}

static bool read_channel(const struct config_key *key, const char *text, struct buffer *result)
{
    long long channel = find_word("left", text) ? 1 : find_word("right", text) ? 2 : 0;
    bool good = channel || (number_parse_integer(text, &channel) && channel >= 1 &&
                            (double)channel <= key->most);
    if (good)
        buffer_printf(result, "%lld", channel);
    else
        buffer_printf(result, "left, right, or a number from 1 to %.0f", key->most);
    return good;
}

static bool read_choice(const struct config_key *key, const char *text, struct buffer *result)
{
    const char *word = find_word(key->words, text);
    if (word)
        buffer_add(result, word, strlen(text));
    else
        buffer_printf(result, "one of: %s", key->words);
    return word != NULL;
}

static bool read_flag(const char *text, struct buffer *result)
{
    bool yes = find_word("yes true on 1", text), no = find_word("no false off 0", text);
    buffer_add_text(result, yes ? "yes" : no ? "no" : "yes or no");
    return yes || no;
}

bool config_keys_read(const struct config_key *key, const char *text, struct buffer *result)
{
    switch (key->type) {
    case VALUE_FLAG:
        return read_flag(text, result);
    case VALUE_NUMBER:
        return read_number(key, text, result);
    case VALUE_CHANNEL:
        return read_channel(key, text, result);
    case VALUE_CHOICE:
        return read_choice(key, text, result);
    default:
        break;
    }
    bool good = !key->check || key->check(text);
    buffer_add_text(result, good ? text : key->words);
    return good;
}
