#include "frame/input_text.h"

#include "base/utf8.h"
#include "message/message.h"

#include <math.h>
#include <string.h>

enum { BYTE_ORDER_MARK = 0xFEFF, NO_BREAK_SPACE = 0xA0 };

struct input_text input_text_plain(const char *text, double khz, double now)
{
    return (struct input_text){
        .text = text, .time = now, .seconds = NAN, .khz = khz, .snr_db = NAN};
}

static bool is_known_end(const char *end)
{
    static const char *const ends[] = {"emission", "phasing", "lost", "eof"};
    for (size_t i = 0; i < COUNT(ends); i++)
        if (strcmp(end, ends[i]) == 0)
            return true;
    return false;
}

const char *input_text_read(struct input_text *input_text, const json_t *record, double khz,
                            double now)
{
    double time = record_time(record, "time", NAN);
    *input_text = (struct input_text){
        .text = record_text(record, "text", ""),
        .sure = record_text(record, "sure", NULL),
        .time = isnan(time) ? now : time,
        .timed = !isnan(time),
        .seconds = record_number(record, "seconds", NAN),
        .khz = record_number(record, "khz", khz),
        .snr_db = record_number(record, "snr_db", NAN),
        .end = record_text(record, "end", NULL),
    };
    if (input_text->end && !is_known_end(input_text->end))
        input_text->end = "lost";
    if (!input_text->end && !record_text(record, "text", NULL))
        return "the characters have no \"text\"";
    if (input_text->sure && !message_sure_digits(record, utf8_length(input_text->text)))
        return "\"sure\" is not a digit for each character";
    if (input_text->khz < 1 || input_text->khz > 1e7)
        return "\"khz\" is not a frequency";
    if (input_text->seconds > 1e6 || fabs(input_text->snr_db) > 1e3)
        return "\"seconds\" or \"snr_db\" is out of range";
    return NULL;
}

/* 0 for what is to be left out. */
static uint32_t cleaned(uint32_t character)
{
    if (character == '_' || character == '~' || character == UTF8_INVALID)
        return '*';
    if (character == '\t' || character == NO_BREAK_SPACE)
        return ' ';
    if ((character >= 'a' && character <= 'z') || (character >= 0x430 && character <= 0x44F))
        return character - 0x20;
    bool unprinted = utf8_is_control(character) || character == BYTE_ORDER_MARK;
    return unprinted && character != '\n' ? 0 : character;
}

/* How many of the bytes come before a character that may yet be completed. */
static size_t whole_bytes(const struct buffer *raw)
{
    for (size_t back = 1; back < UTF8_MAX && back <= raw->length; back++) {
        unsigned char byte = (unsigned char)raw->bytes[raw->length - back];
        size_t needed = byte >= 0xF0 ? 4 : byte >= 0xE0 ? 3 : byte >= 0xC0 ? 2 : 1;
        if ((byte & 0xC0) != 0x80)
            return needed > back ? raw->length - back : raw->length;
    }
    return raw->length;
}

/* The length of a terminal's code for a colour, else 0. The text may end in one. */
static size_t colour_length(const char *at, const char *end, bool *unfinished)
{
    enum { MAX_DIGITS = 40 };
    if (*at != '\033')
        return 0;
    size_t length = at[1] == '[' ? 2 + strspn(at + 2, "0123456789;") : 1;
    if (length > MAX_DIGITS)
        return 0;
    *unfinished = at + length == end;
    return length > 1 && (at[length] == 'm' || at[length] == 'K') ? length + 1 : 0;
}

void input_text_clean(struct buffer *raw, bool last, struct buffer *text)
{
    size_t length = last ? raw->length : whole_bytes(raw);
    const char *start = buffer_text(raw);
    for (const char *at = start; at < start + length;) {
        bool unfinished = false;
        size_t skipped = *at ? colour_length(at, start + raw->length, &unfinished) : 1;
        if (unfinished && !last) {
            length = (size_t)(at - start);
            break;
        }
        if (skipped > 0) {
            at += skipped;
            continue;
        }
        uint32_t character = cleaned(utf8_next(&at));
        if (character)
            buffer_add_char(text, character);
    }
    text->failed |= raw->failed;
    buffer_drop_front(raw, length);
}
