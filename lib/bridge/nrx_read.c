#include "bridge/nrx.h"

#include "base/utf8.h"
#include "message/error_burst.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

enum {
    TOTAL = 1,
    NUMBER,
    SEQUENCE,
    CODE,
    INDEX,
    TIME,
    DAY_OF_MONTH,
    MONTH,
    YEAR,
    CHARS,
    BAD_CHARS,
    STATUS,
    TEXT
};
enum { CHARS_IN_A_SENTENCE = 50 };

/* ISO 8859-1 with its escapes to UTF-8, with a line feed for each kind of line end. */
static void unescape(const char *at, struct buffer *text)
{
    for (long last = 0, character; *at; last = character) {
        character = (unsigned char)*at++;
        if (character == '^' && isxdigit((unsigned char)at[0]) && isxdigit((unsigned char)at[1])) {
            character = strtol((char[]){at[0], at[1], '\0'}, NULL, 16);
            at += 2;
        } else if (character == '^') {
            character = '*';
        }
        if (character != '\n' || last != '\r')
            buffer_add_char(text, character == '\r' ? '\n' : character ? (uint32_t)character : '*');
    }
}

static void trim_line_ends(struct buffer *text)
{
    buffer_drop_front(text, strspn(buffer_text(text), "\n"));
    while (text->length > 0 && text->bytes[text->length - 1] == '\n')
        buffer_truncate(text, text->length - 1);
}

/* Some receivers leave the header and NNNN in the text. */
static void trim_frame(struct buffer *text, const char *code)
{
    trim_line_ends(text);
    if (*code && !strncmp(buffer_text(text), "ZCZC ", 5) && !strncmp(text->bytes + 5, code, 4))
        buffer_drop_front(text, 9);
    if (text->length >= 5 && strcmp(text->bytes + text->length - 5, "\nNNNN") == 0)
        buffer_truncate(text, text->length - 5);
    trim_line_ends(text);
}

/* The length of a reference such as &#1046; at the start of the text, or 0. */
static size_t read_reference(const char *text, uint32_t *character)
{
    size_t digits = strncmp(text, "&#", 2) == 0 ? strspn(text + 2, "0123456789") : 0;
    if (digits == 0 || digits > 7 || text[2 + digits] != ';')
        return 0;
    *character = (uint32_t)strtol(text + 2, NULL, 10);
    bool surrogate = *character >= 0xD800 && *character <= 0xDFFF;
    return *character == 0 || *character > 0x10FFFF || surrogate ? 0 : digits + 3;
}

static long count_of(const char *text, char character)
{
    long count = 0;
    for (; (text = strchr(text, character)); text++)
        count++;
    return count;
}

/* If the sentence counts more bad characters than asterisks, '_' also marks them. */
static void mark_bad_characters(json_t *record, const struct nrx_group *group, struct buffer *text)
{
    long stars = count_of(buffer_text(text), '*') - group->missing * CHARS_IN_A_SENTENCE;
    if (sentence_number(&group->first, BAD_CHARS) <= stars || !text->bytes ||
        !strchr(text->bytes, '_'))
        return;
    if (sentence_field_is(&group->first, CODE, "") && !strchr(text->bytes, '*'))
        record_set_text(record, "service", "safetynet");
    else
        for (char *at = text->bytes; (at = strchr(at, '_'));)
            *at = '*';
}

static bool code_is_in_doubt(const struct sentence *sentence)
{
    const char *code = sentence_field(sentence, CODE);
    return *code && (strlen(code) != 4 || !message_id_is_valid(code));
}

static void set_text(json_t *record, const struct nrx_group *group)
{
    const char *code = sentence_field(&group->first, CODE);
    struct buffer latin = {0}, text = {0}, shown = {0};
    unescape(buffer_text(&group->text), &latin);
    trim_frame(&latin, code);
    for (const char *at = buffer_text(&latin); *at;) {
        uint32_t character;
        size_t length = read_reference(at, &character);
        at += length;
        buffer_add_char(&text, length > 0 ? character : utf8_next(&at));
    }
    mark_bad_characters(record, group, &text);
    if (code_is_in_doubt(&group->first)) {
        buffer_add_text(&shown, "ZCZC ");
        unescape(code, &shown);
        buffer_add_text(&shown, text.length > 0 ? "\n" : "");
    }
    buffer_add_text(&shown, buffer_text(&text));
    record_set_text(record, "text", buffer_text(&shown));
    buffer_free(&latin);
    buffer_free(&text);
    buffer_free(&shown);
}

/* Some receivers give the code in every sentence. Only in the first does a null mean none. */
static json_t *identify(const struct sentence *first)
{
    const char *code = sentence_field(first, CODE);
    if (code_is_in_doubt(first))
        return json_pack("{ssss}", "type", "fragment", "reason", "header-in-doubt");
    if (*code)
        return json_pack("{ssss}", "type", "message", "id", code);
    if (sentence_number(first, NUMBER) > 1)
        return json_pack("{ssss}", "type", "fragment", "reason", "no-header");
    return json_pack("{ssssss}", "type", "message", "id", "NRX", "service", "unframed");
}

static json_t *make_record(const struct nrx_group *group)
{
    const struct sentence *first = &group->first;
    json_t *record = identify(first);
    double khz = nrx_frequency(sentence_number(first, INDEX)), received;
    if (khz > 0)
        record_set_number(record, "khz", khz, 1);
    if (sentence_time(first, TIME, sentence_number(first, YEAR), sentence_number(first, MONTH),
                      sentence_number(first, DAY_OF_MONTH), &received))
        record_set_time(record, "received", received);
    set_text(record, group);
    bool whole = sentence_field_is(first, STATUS, "A") && group->missing == 0;
    record_set_text(record, "end", whole ? "nnnn" : "lost");
    if (record_is(record, "fragment")) {
        const char *text = record_text(record, "text", "");
        message_count_errors(record, text, '*');
        record_set_number(record, "worst_s", error_burst_worst_s(text, '*'), 2);
    }
    return record;
}

static void skip_to(struct nrx_group *group, long number)
{
    for (; group->next < number; group->next++) {
        group->missing++;
        for (int i = 0; i < CHARS_IN_A_SENTENCE; i++)
            buffer_add_text(&group->text, "*");
    }
}

static void finish(struct nrx_group *group, json_t *records)
{
    if (group->next > 0) {
        skip_to(group, group->total + 1);
        json_array_append_new(records, make_record(group));
    }
    buffer_free(&group->text);
    *group = (struct nrx_group){0};
}

void nrx_finish(struct nrx_reader *reader, json_t *records)
{
    finish(&reader->begun, records);
    finish(&reader->headless, records);
}

static bool continues(const struct nrx_group *group, const struct sentence *sentence)
{
    const char *code = sentence_field(sentence, CODE);
    return group->next > 0 && sentence_number(sentence, NUMBER) >= group->next &&
           sentence_number(sentence, TOTAL) == group->total &&
           sentence_number(sentence, SEQUENCE) == sentence_number(&group->first, SEQUENCE) &&
           strcmp(sentence->talker, group->first.talker) == 0 &&
           (!*code || sentence_field_is(&group->first, CODE, code));
}

const char *nrx_read(struct nrx_reader *reader, const struct sentence *sentence, json_t *records)
{
    long total = sentence_number(sentence, TOTAL), number = sentence_number(sentence, NUMBER);
    if (sentence->count < TEXT || number < 1 || number > total || total > NRX_MAX_SENTENCES)
        return "the NRX does not have the fields of IEC 61162-1";
    const char *wrong = NULL;
    struct nrx_group *group =
        number == 1 || continues(&reader->begun, sentence) ? &reader->begun : &reader->headless;
    if (!continues(group, sentence)) {
        if (number == 1)
            nrx_finish(reader, records);
        else
            finish(group, records);
        *group = (struct nrx_group){.first = *sentence, .total = total, .next = 1};
        if (code_is_in_doubt(sentence))
            wrong = "the NRX's message code is not two letters and two digits";
        else if (number > 1)
            wrong = "the NRX continues a message that did not begin";
    }
    skip_to(group, number);
    buffer_add_text(&group->text, sentence_field(sentence, TEXT));
    if (++group->next > total)
        finish(group, records);
    return wrong;
}
