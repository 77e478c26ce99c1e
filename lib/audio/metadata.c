#include "audio/metadata.h"

#include "base/little_endian.h"
#include "base/number.h"
#include "base/utc.h"
#include "base/util.h"
#include "signal/dial.h"

#include <ctype.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* A lower frequency in a name is a tone, a bandwidth or a sample rate. */
static const double MIN_DIAL_KHZ = 100;

/* Y, M, D, h, m and s are digits, bbb is a month's name, and a space is any one separator. */
static const struct {
    const char *pattern;
    bool local;
} time_forms[] = {
    {"YYYYMMDD hhmmss", false},     /* SDR#, HDSDR, SDRuno, GQRX, kiwirecorder */
    {"YYYY MM DD hh mm ss", false}, /* KiwiSDR, WebSDR, SDRangel, SatDump */
    {"YYYY MM DD hhmmss", false},   /* ISO 8601, mixed */
    {"DD bbb YYYY hhmmss", true},   /* SDR Console */
    {"hh mm ss DD MM YYYY", true},  /* SDR++ */
    {"YYYYMMDDhhmmss", false},      /* date(1) */
    {"YYYYMMDD hhmm", false},       {"YYYY MM DD hh mm", false}, {"YYYY MM DD hhmm", false},
};

static bool is_digit(char character)
{
    return isdigit((unsigned char)character);
}

static int month_named(const char *text)
{
    static const char names[] = "janfebmaraprmayjunjulaugsepoctnovdec";
    for (int month = 0; month < 12; month++)
        if (strncasecmp(text, names + 3 * month, 3) == 0)
            return month + 1;
    return 0;
}

/* What follows the time, or NULL if the text does not begin with one of this pattern. */
static const char *match_time(const char *text, const char *pattern, double *time)
{
    static const char fields[] = "YMDhms";
    int values[6] = {0};
    for (; *pattern; pattern++, text++) {
        const char *field = strchr(fields, *pattern);
        if (field && is_digit(*text)) {
            values[field - fields] = values[field - fields] * 10 + (*text - '0');
        } else if (*pattern == 'b' && (values[1] = month_named(text))) {
            pattern += 2;
            text += 2;
        } else if (*pattern != ' ' || !*text || !strchr("-_.: T", *text)) {
            return NULL;
        }
    }
    bool plausible = !is_digit(*text) && values[0] >= 1980 && values[0] < 2200;
    return plausible && utc_from_date(values[0], values[1], values[2], values[3], values[4],
                                      values[5], time)
               ? text
               : NULL;
}

/* A zone as date -I writes it. A minus may be just a separator, so -hh:mm needs its colon. */
static int zone_offset(const char *text)
{
    char zone[sizeof "+hh:mm:"];
    snprintf(zone, sizeof zone, "%.*s", (int)strspn(text, "+-:0123456789"), text);
    int offset;
    return (*zone == '+' || strchr(zone, ':')) && utc_parse_zone(zone, &offset) ? offset : 0;
}

/* What follows the time, or NULL if the name holds none. */
static const char *find_time(struct metadata *metadata, const char *name)
{
    for (size_t form = 0; form < COUNT(time_forms); form++)
        for (const char *at = name; *at; at++) {
            if (at > name && is_digit(at[-1]))
                continue;
            const char *rest = match_time(at, time_forms[form].pattern, &metadata->start);
            if (rest) {
                metadata->local_time = time_forms[form].local && *rest != 'Z';
                metadata->start -= memchr(at, 'T', (size_t)(rest - at)) ? zone_offset(rest) : 0;
                return rest;
            }
        }
    return NULL;
}

/* Moves past digits that may hold a decimal mark. NaN if there are none. */
static double read_number(const char **at)
{
    static const char digits[] = "0123456789";
    size_t length = strspn(*at, digits);
    if (length && ((*at)[length] == '.' || (*at)[length] == ',') && is_digit((*at)[length + 1]))
        length += 1 + strspn(*at + length + 1, digits);
    char text[32];
    snprintf(text, sizeof text, "%.*s", (int)length, *at);
    *at += length;
    double value;
    return length < sizeof text && number_parse_real(text, &value) ? value : NAN;
}

static bool set_dial(struct metadata *metadata, double khz)
{
    bool plausible = khz >= MIN_DIAL_KHZ && khz <= DIAL_MAX_KHZ;
    if (plausible)
        metadata->dial_khz = khz;
    return plausible;
}

/* Moves past a number and a prefix k or M, to the unit. The prefix is stored in lower case. */
static double read_quantity(const char **at, char *prefix)
{
    double number = read_number(at);
    *at += **at == ' ';
    *prefix = (char)tolower((unsigned char)**at);
    if (*prefix != 'k' && *prefix != 'm')
        return number;
    ++*at;
    return number * (*prefix == 'k' ? 1e3 : 1e6);
}

/*
 * The first frequency is the dial. Raw IQ also needs a rate: a number of sps, or another frequency.
 * In its names, as rtl_433 writes them, M alone marks the dial and k alone the rate.
 */
static void read_quantities(struct metadata *metadata, const char *name)
{
    double other_hz = 0;
    for (const char *at = name; *(at += strcspn(at, "0123456789"));) {
        char prefix;
        double value = read_quantity(&at, &prefix);
        bool no_unit = metadata->raw_iq && !isalnum((unsigned char)*at);
        bool is_hz = strncasecmp(at, "Hz", 2) == 0 || (no_unit && prefix == 'm');
        if (strncasecmp(at, "sps", 3) == 0 && value > 0)
            metadata->raw_rate = value;
        else if (is_hz && isnan(metadata->dial_khz) && set_dial(metadata, value / 1000))
            continue;
        else if ((is_hz || (no_unit && prefix == 'k')) && value > 0)
            other_hz = value;
    }
    if (metadata->raw_rate == 0 || !metadata->raw_iq)
        metadata->raw_rate = metadata->raw_iq ? other_hz : 0;
}

static void read_extension(struct metadata *metadata, const char *name)
{
    static const struct {
        const char *extensions;
        enum pcm_format format;
    } kinds[] = {
        {".cu8.", PCM_U8},
        {".cs8.ci8.sc8.", PCM_S8},
        {".cs16.ci16.sc16.", PCM_S16},
        {".cs32.ci32.sc32.", PCM_S32},
        {".cf32.fc32.cfile.", PCM_F32},
        {".cf64.fc64.", PCM_F64},
    };
    const char *dot = strrchr(name, '.');
    char key[16];
    snprintf(key, sizeof key, "%s.", dot ? dot : ".");
    for (size_t i = 0; i < COUNT(kinds); i++)
        if (strcasestr(kinds[i].extensions, key)) {
            metadata->raw_iq = true;
            metadata->raw_format = kinds[i].format;
        }
    if (strcasestr(name, "gqrx") && strstr(name, "_fc.raw")) {
        metadata->raw_iq = true;
        metadata->raw_format = PCM_F32;
    }
}

/* KiwiSDR and GQRX put a bare number after the time: kHz with decimals, or whole hertz. */
static void read_bare_dial(struct metadata *metadata, const char *after_time, bool gqrx)
{
    const char *at = after_time + (*after_time == 'Z');
    if (*at++ != '_' || (*after_time != 'Z' && !gqrx))
        return;
    bool decimals = at[strspn(at, "0123456789")] == '.' && !gqrx;
    const char *digits = at;
    double number = read_number(&at);
    decimals = decimals && memchr(digits, '.', (size_t)(at - digits));
    if (!isalpha((unsigned char)*at))
        set_dial(metadata, decimals ? number : number / 1000);
    if (gqrx && *at++ == '_') {
        double rate = read_number(&at);
        if (rate > 0 && metadata->raw_iq)
            metadata->raw_rate = rate;
    }
}

static bool has_word(const char *name, const char *word)
{
    for (const char *at = name; (at = strcasestr(at, word)); at++)
        if ((at == name || !isalnum((unsigned char)at[-1])) &&
            !isalnum((unsigned char)at[strlen(word)]))
            return true;
    return false;
}

/* Called only for names that a program made, because people use these words loosely. */
static void read_content(struct metadata *metadata, const char *name)
{
    static const char *const iq[] = {"IQ", "RF", "IF", "baseband", "fc"};
    static const char *const audio[] = {"AF", "audio", "usb", "lsb", "cw", "cwn"};
    for (size_t i = 0; i < COUNT(audio); i++)
        if (has_word(name, audio[i]))
            metadata->content = CONTENT_AUDIO;
    for (size_t i = 0; i < COUNT(iq); i++)
        if (has_word(name, iq[i]))
            metadata->content = CONTENT_IQ;
}

struct metadata metadata_from_name(const char *path)
{
    const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
    struct metadata metadata = {.start = NAN, .dial_khz = NAN};
    const char *after_time = find_time(&metadata, name);
    read_extension(&metadata, name);
    read_quantities(&metadata, name);
    if (isnan(metadata.dial_khz) && after_time)
        read_bare_dial(&metadata, after_time, has_word(name, "gqrx"));
    if (metadata.raw_iq)
        metadata.content = CONTENT_IQ;
    else if (after_time && !isnan(metadata.dial_khz))
        read_content(&metadata, name);
    return metadata;
}

static void set_utc(struct metadata *metadata, double time)
{
    metadata->start = time;
    metadata->local_time = false;
}

/* Two Windows SYSTEMTIMEs, start and stop, then the centre frequency in hertz. */
static void read_auxi(struct metadata *metadata, const uint8_t *body)
{
    enum { YEAR, MONTH, WEEKDAY, MONTHDAY, HOURS, MINUTES, SECONDS, MILLISECONDS, FIELDS };
    int field[FIELDS];
    for (int i = 0; i < FIELDS; i++)
        field[i] = (int)little_endian(body + 2 * i, 2);
    double time;
    if (utc_from_date(field[YEAR], field[MONTH], field[MONTHDAY], field[HOURS], field[MINUTES],
                      field[SECONDS] + field[MILLISECONDS] / 1000.0, &time))
        set_utc(metadata, time);
    set_dial(metadata, (double)little_endian(body + 32, 4) / 1000);
}

static const char *attribute(const char *xml, const char *opening)
{
    const char *at = strstr(xml, opening);
    return at ? at + strlen(opening) : "";
}

/* SDR Console fills auxi with XML, in UTF-16 or UTF-8. */
static void read_auxi_xml(struct metadata *metadata, const uint8_t *body, size_t length)
{
    char xml[4096] = "";
    for (size_t i = 0, kept = 0; i < length && kept + 1 < sizeof xml; i++)
        if (body[i])
            xml[kept++] = (char)body[i];
    double time;
    if (match_time(attribute(xml, " CurrentTimeUTC=\""), "DD MM YYYY hh mm ss", &time))
        set_utc(metadata, time);
    const char *hertz = attribute(xml, " RadioCenterFreq=\"");
    set_dial(metadata, read_number(&hertz) / 1000);
}

/* Broadcast WAV gives the recorder's wall clock, so a time in the name is the better one. */
static void read_bext(struct metadata *metadata, const uint8_t *date_and_time)
{
    char text[19] = "";
    memcpy(text, date_and_time, sizeof text - 1);
    if (isnan(metadata->start) && match_time(text, "YYYY MM DDhh mm ss", &metadata->start))
        metadata->local_time = true;
}

/* The age of the GPS fix, a spare byte, then seconds of the GPS week and nanoseconds. */
static void read_kiwi(struct metadata *metadata, const uint8_t *body)
{
    enum { NO_FIX = 252, WEEK = 7 * DAY, GPS_EPOCH = 315964800, LEAP_SECONDS = 18 };
    double of_week = (double)little_endian(body + 2, 4) + (double)little_endian(body + 6, 4) / 1e9;
    if (body[0] >= NO_FIX || of_week == 0)
        return;
    /* Only the name gives the week. The first stamp may be stale, from an earlier connection. */
    double correction = remainder(GPS_EPOCH + of_week - LEAP_SECONDS - metadata->start, WEEK);
    if (fabs(correction) < MINUTE)
        metadata->start += correction;
}

/* Perseus: the centre frequency in hertz, a code for the rate, and the Unix time. */
static void read_rcvr(struct metadata *metadata, const uint8_t *body)
{
    set_dial(metadata, (double)little_endian(body, 4) / 1000);
    if (little_endian(body + 8, 4) > 0)
        set_utc(metadata, (double)little_endian(body + 8, 4));
    metadata->content = CONTENT_IQ;
}

void metadata_add_chunk(struct metadata *metadata, const char id[4], const uint8_t *body,
                        size_t length)
{
    enum { AUXI_SIZE = 36, BEXT_DATE_AT = 320, BEXT_SIZE = 338, KIWI_SIZE = 10, RCVR_SIZE = 12 };
    if (memcmp(id, "auxi", 4) == 0 && length >= AUXI_SIZE) {
        if (body[0] == '<' || (body[0] == 0xFF && body[1] == 0xFE))
            read_auxi_xml(metadata, body, length);
        else
            read_auxi(metadata, body);
        if (metadata->content == CONTENT_UNKNOWN)
            metadata->content = CONTENT_IQ;
    } else if (memcmp(id, "bext", 4) == 0 && length >= BEXT_SIZE) {
        read_bext(metadata, body + BEXT_DATE_AT);
    } else if (memcmp(id, "rcvr", 4) == 0 && length >= RCVR_SIZE) {
        read_rcvr(metadata, body);
    } else if (memcmp(id, "kiwi", 4) == 0 && length >= KIWI_SIZE) {
        read_kiwi(metadata, body);
        metadata->content = CONTENT_IQ;
    }
}
