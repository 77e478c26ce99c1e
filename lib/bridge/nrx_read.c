#include "bridge/nrx.h"

#include "base/utf8.h"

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

/* Where the sentence counts bad characters that are not asterisks, '_' stands for them. */
static void keep_doubt(json_t *record, const struct nrx_reader *reader, struct buffer *text)
{
    long stars = count_of(buffer_text(text), '*') - reader->missing * CHARS_IN_A_SENTENCE;
    if (sentence_number(&reader->first, BAD_CHARS) <= stars || !text->bytes ||
        !strchr(text->bytes, '_'))
        return;
    if (sentence_field_is(&reader->first, CODE, "") && !strchr(text->bytes, '*'))
        record_set_text(record, "service", "safetynet");
    else
        for (char *at = text->bytes; (at = strchr(at, '_'));)
            *at = '*';
}

static void set_text(json_t *record, const struct nrx_reader *reader)
{
    struct buffer latin = {0}, text = {0};
    unescape(buffer_text(&reader->text), &latin);
    trim_frame(&latin, sentence_field(&reader->first, CODE));
    for (const char *at = buffer_text(&latin); *at;) {
        uint32_t character;
        size_t length = read_reference(at, &character);
        at += length;
        buffer_add_char(&text, length > 0 ? character : utf8_next(&at));
    }
    keep_doubt(record, reader, &text);
    record_set_text(record, "text", buffer_text(&text));
    buffer_free(&latin);
    buffer_free(&text);
}

static json_t *make_record(const struct nrx_reader *reader)
{
    const struct sentence *first = &reader->first;
    const char *code = sentence_field(first, CODE);
    json_t *record = json_pack("{ssss}", "type", "message", "id", *code ? code : "NRX");
    if (!*code)
        record_set_text(record, "service", "unframed");
    double khz = nrx_frequency(sentence_number(first, INDEX)), received;
    if (khz > 0)
        record_set_number(record, "khz", khz, 1);
    if (sentence_time(first, TIME, sentence_number(first, YEAR), sentence_number(first, MONTH),
                      sentence_number(first, DAY_OF_MONTH), &received))
        record_set_time(record, "received", received);
    set_text(record, reader);
    bool whole = sentence_field_is(first, STATUS, "A") && reader->missing == 0;
    record_set_text(record, "end", whole ? "nnnn" : "lost");
    return record;
}

static void skip_to(struct nrx_reader *reader, long number)
{
    for (; reader->next < number; reader->next++) {
        reader->missing++;
        for (int i = 0; i < CHARS_IN_A_SENTENCE; i++)
            buffer_add_text(&reader->text, "*");
    }
}

void nrx_finish(struct nrx_reader *reader, json_t *records)
{
    if (reader->next > 0) {
        skip_to(reader, reader->total + 1);
        json_array_append_new(records, make_record(reader));
    }
    buffer_free(&reader->text);
    *reader = (struct nrx_reader){0};
}

static bool continues_group(const struct nrx_reader *reader, const struct sentence *sentence)
{
    return reader->next > 0 && sentence_number(sentence, NUMBER) >= reader->next &&
           sentence_number(sentence, TOTAL) == reader->total &&
           sentence_number(sentence, SEQUENCE) == sentence_number(&reader->first, SEQUENCE) &&
           strcmp(sentence->talker, reader->first.talker) == 0;
}

const char *nrx_read(struct nrx_reader *reader, const struct sentence *sentence, json_t *records)
{
    long total = sentence_number(sentence, TOTAL), number = sentence_number(sentence, NUMBER);
    if (sentence->count < TEXT || number < 1 || number > total || total > NRX_MOST_SENTENCES)
        return "the NRX does not have the fields of IEC 61162-1";
    if (number == 1) {
        const char *code = sentence_field(sentence, CODE);
        nrx_finish(reader, records);
        if (*code && (strlen(code) != 4 || !message_id_is_valid(code)))
            return "the NRX's message code is not two letters and two digits";
        *reader = (struct nrx_reader){.first = *sentence, .total = total, .next = 1};
    } else if (!continues_group(reader, sentence)) {
        return "the NRX continues a message that did not begin";
    }
    skip_to(reader, number);
    buffer_add_text(&reader->text, sentence_field(sentence, TEXT));
    if (++reader->next > total)
        nrx_finish(reader, records);
    return NULL;
}
