#include "bridge/nrx.h"

#include "base/utc.h"
#include "base/utf8.h"

#include <string.h>

enum {
    HEAD_LENGTH = sizeof "CRNRX,001,001,00," - 1,
    /* A later sentence holds 50 bytes, and leaves two unused rather than cut an escape. */
    MAX_PART_LENGTH = (NRX_MAX_SENTENCES - 1) * 48,
};

static const char null_fields[] = ",,,,,,,,,";
static const double frequencies[NRX_FREQUENCIES] = {490, 518, 4209.5};

int nrx_frequency_index(double khz)
{
    for (int i = 0; i < NRX_FREQUENCIES; i++)
        if (frequencies[i] == khz)
            return i + 1;
    return 0;
}

double nrx_frequency(long index)
{
    return index >= 1 && index <= NRX_FREQUENCIES ? frequencies[index - 1] : 0;
}

struct part {
    struct buffer escaped;
    size_t chars, errors;
};

/* Whether a reader would take the character for a line end, a reference or the frame. */
static bool would_be_misread(const char *text, const char *at)
{
    bool reference = strncmp(at, "&#", 2) == 0 && at[2 + strspn(at + 2, "0123456789")] == ';';
    bool line_start = at == text || at[-1] == '\n';
    return *at == '\r' || reference || (at == text && !strncmp(at, "ZCZC", 4)) ||
           (line_start && strcmp(at, "NNNN") == 0);
}

static void add_character(struct part *part, uint32_t character, bool as_reference)
{
    size_t before = part->escaped.length;
    if (as_reference || character > 0xFF) {
        buffer_printf(&part->escaped, "&#%u;", (unsigned)character);
        part->chars += part->escaped.length - before;
        return;
    }
    if (character == '\n')
        sentence_escape(&part->escaped, '\r');
    sentence_escape(&part->escaped, (unsigned char)character);
    part->chars += character == '\n' ? 2 : 1;
}

/* Returns where it stopped. No part ends beside a line end, which a reader would trim. */
static const char *fill_part(struct part *part, const char *text, uint32_t bad_mark)
{
    enum { WIDEST = sizeof "&#1114111;" - 1 };
    const char *at = text;
    while (*at && part->escaped.length + WIDEST <= MAX_PART_LENGTH) {
        bool at_edge = at == text || !at[1] || part->escaped.length + 2 * WIDEST > MAX_PART_LENGTH;
        bool as_reference = would_be_misread(text, at) || (*at == '\n' && at_edge);
        uint32_t character = utf8_next(&at);
        part->errors += character == bad_mark;
        add_character(part, character, as_reference);
    }
    return at;
}

static void describe(const struct message *message, const struct part *part, bool whole,
                     struct buffer *fields)
{
    int index = nrx_frequency_index(message->khz);
    struct tm date = utc_to_date(message->received);
    char when[32];
    strftime(when, sizeof when, "%H%M%S,%d,%m,%Y", &date);
    buffer_printf(fields, "%s,", message->service == SERVICE_NAVTEX ? message->id : "");
    if (index > 0)
        buffer_printf(fields, "%d", index);
    buffer_printf(fields, ",%s,%zu,%zu,%c,", when, part->chars, part->errors, whole ? 'A' : 'V');
}

/* How much of the text fits after these fields. */
static int piece_length(const char *text, const char *fields)
{
    size_t length = strnlen(text, SENTENCE_BODY - HEAD_LENGTH - strlen(fields));
    for (size_t back = 1; back <= 2 && back <= length; back++)
        if (text[length - back] == '^')
            return (int)(length - back);
    return (int)length;
}

static void add_sentences(const char *text, const char *fields, int sequence, struct buffer *group)
{
    int total = 1;
    for (const char *at = text + piece_length(text, fields); *at; total++)
        at += piece_length(at, null_fields);
    for (int number = 1; number <= total; number++, fields = null_fields) {
        int length = piece_length(text, fields);
        sentence_add(group, "NRX,%03d,%03d,%02d,%s%.*s", total, number, sequence, fields, length,
                     text);
        text += length;
    }
}

bool nrx_write(const struct message *message, int sequence, size_t *offset, struct buffer *group)
{
    struct part part = {0};
    struct buffer fields = {0};
    const char *rest = fill_part(&part, message->text + *offset, (uint32_t)message->mark);
    describe(message, &part, message->whole && !*rest, &fields);
    add_sentences(buffer_text(&part.escaped), buffer_text(&fields), sequence, group);
    group->failed |= part.escaped.failed || fields.failed;
    buffer_free(&part.escaped);
    buffer_free(&fields);
    *offset = (size_t)(rest - message->text);
    return !*rest;
}
