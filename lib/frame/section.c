#include "frame/section.h"

#include "base/hash.h"
#include "message/error_burst.h"
#include "message/message.h"

#include <math.h>
#include <stdio.h>

enum {
    HEADER_LINE_END = 2, /* CR LF */
    MIN_UNFRAMED = 10,   /* legible characters; fewer are a stray or a station's sign-off */
};

static bool is_blank(const struct frame_char *received)
{
    return received->character == ' ' || received->character == '\n';
}

size_t section_text_start(const struct section *section, const struct frame_char *chars,
                          size_t count)
{
    size_t at = 0;
    if (section->kind == SECTION_MESSAGE) {
        while (at < MIN(count, HEADER_LINE_END) && chars[at].character == '*')
            at++;
        while (at < count && chars[at].character == ' ')
            at++;
    }
    size_t start = at;
    for (; at < count && is_blank(&chars[at]); at++)
        if (chars[at].character == '\n')
            start = at + 1;
    return start;
}

size_t section_text_end(const struct frame_char *chars, size_t start, size_t count)
{
    size_t at = count, line_end = 0;
    for (; at > start && is_blank(&chars[at - 1]); at--)
        if (chars[at - 1].character == '\n')
            line_end = at - 1;
    return MAX(at, line_end);
}

static size_t count_legible(const struct frame_char *chars, size_t count)
{
    size_t legible = 0;
    for (size_t i = 0; i < count; i++)
        legible += !is_blank(&chars[i]) && chars[i].character != '*';
    return legible;
}

bool section_has_content(const struct section *section, const struct frame_char *chars,
                         size_t count)
{
    return section->kind == SECTION_MESSAGE || count_legible(chars, count) > 0;
}

/* From the text, so that a repeat comes under the same identity. */
static void name_unframed(json_t *record, const char *text)
{
    char id[MESSAGE_ID_SIZE];
    snprintf(id, sizeof id, "HF-%06X", (unsigned)(hash_text(text) & 0xFFFFFF));
    record_set_text(record, "id", id);
    record_set_text(record, "service", "unframed");
}

static void identify(json_t *record, const struct section *section, const char *text, bool unframed)
{
    static const char *const reasons[] = {[SECTION_NO_HEADER] = "no-header",
                                          [SECTION_IN_DOUBT] = "header-in-doubt",
                                          [SECTION_OVERFLOW] = "overflow"};
    const char *id = section->id;
    record_set_text(record, "type", "message");
    if (section->kind == SECTION_MESSAGE) {
        record_set_text(record, "id", id);
        record_set_text(record, "station", (char[]){id[0], '\0'});
        record_set_text(record, "subject", (char[]){id[1], '\0'});
        record_set_number(record, "serial", (id[2] - '0') * 10 + (id[3] - '0'), 0);
    } else if (unframed && section->kind != SECTION_IN_DOUBT) {
        name_unframed(record, text);
    } else {
        record_set_text(record, "type", "fragment");
        record_set_text(record, "reason", reasons[section->kind]);
    }
}

static double worst_seconds(const struct frame_char *chars, const char *text)
{
    struct error_burst worst = error_burst_worst(text, '*');
    double seconds = 0;
    for (size_t i = 0; i < worst.length; i++)
        seconds += chars[worst.first + i].seconds;
    return seconds;
}

static double mean_snr_db(const struct frame_char *chars, size_t count)
{
    double sum = 0, known = 0;
    for (size_t i = 0; i < count; i++) {
        if (!isnan(chars[i].snr_db)) {
            sum += chars[i].snr_db;
            known++;
        }
    }
    return known > 0 ? sum / known : NAN;
}

json_t *section_record(const struct section *section, const struct frame_char *chars, size_t count,
                       const char *end, bool unframed)
{
    struct buffer text = {0}, sure = {0};
    for (size_t i = 0; i < count; i++) {
        buffer_add_char(&text, chars[i].character);
        buffer_add_char(&sure, (uint32_t)('0' + chars[i].sure));
    }
    json_t *record = text.failed || sure.failed ? NULL : json_object();
    if (record) {
        identify(record, section, buffer_text(&text),
                 unframed && count_legible(chars, count) >= MIN_UNFRAMED);
        record_set_number(record, "khz", section->khz, 3);
        record_set_time(record, "received",
                        section->kind == SECTION_MESSAGE ? section->time : chars[0].time);
        record_set_text(record, "text", buffer_text(&text));
        message_count_errors(record, buffer_text(&text), '*');
        record_set_text(record, "end", end);
        record_set_number(record, "worst_s", worst_seconds(chars, buffer_text(&text)), 2);
        record_set_number(record, "snr_db", mean_snr_db(chars, count), 1);
        if (section->rated)
            record_set_text(record, "sure", buffer_text(&sure));
    }
    buffer_free(&text);
    buffer_free(&sure);
    return record;
}
