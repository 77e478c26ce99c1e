#include "bridge/sentence.h"

#include "base/utc.h"
#include "base/utf8.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"

unsigned sentence_checksum(const char *bytes, size_t length)
{
    unsigned sum = 0;
    for (size_t i = 0; i < length; i++)
        sum ^= (unsigned char)bytes[i];
    return sum;
}

/* Whether the bytes end in '*' and the checksum of those before it. */
static bool sum_is_right(const char *bytes, size_t length)
{
    char expected[4];
    if (length < 3)
        return false;
    snprintf(expected, sizeof expected, "*%02X", sentence_checksum(bytes, length - 3));
    return strncasecmp(bytes + length - 3, expected, 3) == 0;
}

/* Takes what follows the first backslash. Returns what follows the second, or NULL. */
static const char *read_tag(struct sentence *sentence, const char *tag)
{
    const char *end = strchr(tag, '\\');
    if (!end || end - tag > SENTENCE_MAX_TAG_LENGTH - 2 || !sum_is_right(tag, (size_t)(end - tag)))
        return NULL;
    for (const char *at = tag; at < end; at += strcspn(at, ",\\") + 1) {
        size_t used = strlen(sentence->destinations);
        if (strncmp(at, "d:", 2) == 0 && strcspn(at, ",*") > 2)
            snprintf(sentence->destinations + used, sizeof sentence->destinations - used, "%.*s,",
                     (int)strcspn(at, ",*"), at);
    }
    return end + 1;
}

static void split_fields(struct sentence *sentence)
{
    for (char *at = sentence->body; (at = strchr(at, ','));) {
        *at++ = '\0';
        sentence->starts[++sentence->count] = (unsigned char)(at - sentence->body);
    }
}

static bool is_name(const char *text, size_t length)
{
    return strlen(text) == length && strspn(text, "ABCDEFGHIJKLMNOPQRSTUVWXYZ" DIGITS) == length;
}

/* A maker's own sentence, and a query for someone else, are left without a formatter. */
static void read_address(struct sentence *sentence)
{
    const char *address = sentence->body;
    if (!is_name(address, 5) || address[0] == 'P')
        return;
    memcpy(sentence->talker, address, 2);
    sentence->query =
        strcmp(address + 2, SENTENCE_TALKER "Q") == 0 && is_name(sentence_field(sentence, 1), 3);
    if (sentence->query || address[4] != 'Q')
        memcpy(sentence->formatter, sentence->query ? sentence_field(sentence, 1) : address + 2, 3);
}

const char *sentence_parse(struct sentence *sentence, const char *line)
{
    *sentence = (struct sentence){0};
    while (line[0] == '\\')
        if (!(line = read_tag(sentence, line + 1)))
            return "the TAG block is damaged";
    if (line[0] != '$' && line[0] != '!')
        return "not a sentence";
    size_t length = strlen(++line);
    if (length > SENTENCE_BODY + 3)
        return "the sentence is longer than 82 bytes";
    if (!sum_is_right(line, length))
        return "the checksum is wrong or missing";
    for (size_t i = 0; i < length - 3; i++)
        if (line[i] < ' ' || line[i] > '~' || strchr("$*", line[i]))
            return "the sentence holds a forbidden character";
    memcpy(sentence->body, line, length - 3);
    split_fields(sentence);
    read_address(sentence);
    return NULL;
}

bool sentence_is(const struct sentence *sentence, const char *formatter)
{
    return !sentence->query && strcmp(sentence->formatter, formatter) == 0;
}

bool sentence_is_query(const struct sentence *sentence, const char *formatter)
{
    return sentence->query && strcmp(sentence->formatter, formatter) == 0;
}

bool sentence_is_for(const struct sentence *sentence, const char *destination)
{
    char field[SENTENCE_MAX_TAG_LENGTH];
    snprintf(field, sizeof field, "d:%s,", destination);
    return !sentence->destinations[0] || strstr(sentence->destinations, field);
}

const char *sentence_field(const struct sentence *sentence, int number)
{
    return number <= sentence->count ? sentence->body + sentence->starts[number] : "";
}

bool sentence_field_is(const struct sentence *sentence, int number, const char *text)
{
    return strcmp(sentence_field(sentence, number), text) == 0;
}

long sentence_number(const struct sentence *sentence, int number)
{
    const char *field = sentence_field(sentence, number);
    size_t digits = strspn(field, DIGITS);
    const char *rest = field + digits;
    if (*rest == '.')
        rest += 1 + strspn(rest + 1, "0");
    return digits == 0 || digits > 9 || *rest ? -1 : strtol(field, NULL, 10);
}

bool sentence_time(const struct sentence *sentence, int number, long year, long month, long day,
                   double *time)
{
    const char *field = sentence_field(sentence, number);
    if (strspn(field, DIGITS) != 6 ||
        (field[6] && (field[6] != '.' || field[7 + strspn(field + 7, DIGITS)])))
        return false;
    int hhmm = (int)(strtol(field, NULL, 10) / 100);
    return utc_from_date((int)year, (int)month, (int)day, hhmm / 100, hhmm % 100,
                         strtod(field + 4, NULL), time);
}

void sentence_escape(struct buffer *field, unsigned char character)
{
    if (character < ' ' || character >= '~' || strchr("!$*,\\^", character))
        buffer_printf(field, "^%02X", character);
    else
        buffer_add(field, &character, 1);
}

static void add(struct buffer *group, const char *text, const char *format, va_list arguments)
{
    char body[SENTENCE_BODY + 1] = SENTENCE_TALKER;
    vsnprintf(body + 2, sizeof body - 2, format, arguments);
    size_t start = group->length + 1;
    buffer_printf(group, "$%s", body);
    for (uint32_t character; (character = utf8_next(&text));) {
        size_t before = group->length;
        sentence_escape(group, character > 0xFF ? '?' : (unsigned char)character);
        if (group->length - start > SENTENCE_BODY) {
            buffer_truncate(group, before);
            break;
        }
    }
    if (!group->failed)
        buffer_printf(group, "*%02X\r\n",
                      sentence_checksum(group->bytes + start, group->length - start));
}

void sentence_add(struct buffer *group, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add(group, "", format, arguments);
    va_end(arguments);
}

void sentence_add_with_text(struct buffer *group, const char *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    add(group, text, format, arguments);
    va_end(arguments);
}

char *sentence_format_time(double time, char text[SENTENCE_TIME_SIZE])
{
    struct tm date = utc_to_date(time);
    strftime(text, SENTENCE_TIME_SIZE, "%H%M%S.00", &date);
    return text;
}

void sentence_add_nak(struct buffer *group, const struct sentence *refused, enum nak_reason reason,
                      const char *text)
{
    sentence_add_with_text(group, text, "NAK,%s,%s,,%d,", refused->talker, refused->formatter,
                           (int)reason);
}

const char *sentence_scan(struct sentence_scanner *scanner, char byte)
{
    size_t length = scanner->length;
    if (byte == '\r' || byte == '\n') {
        scanner->line[length] = '\0';
        scanner->length = 0;
        return length > 0 ? scanner->line : NULL;
    }
    bool after_tag = length > 1 && scanner->line[0] == '\\' && scanner->line[length - 1] == '\\';
    if (byte == '$' && !after_tag)
        scanner->length = 0;
    /* A line that fills the buffer is rejected later. So is a NUL, which is stored as DEL. */
    if (scanner->length < sizeof scanner->line - 1)
        scanner->line[scanner->length++] = byte ? byte : '\x7F';
    return NULL;
}
