#include "charset/chinese.h"

#include "base/utf8.h"
#include "charset/triple.h"

#include <iconv.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    LOG_LINE = 60, /* a line this long may have been broken by a log or a teleprinter */
};

/* The highest probability of a wrong segmentation at which a character is shown; chosen. */
static const double MAX_DOUBT = 0.005;

/* In nats; chosen. Damage lowers the ratio of real code, but English falls far lower. */
static const double MIN_LLR = -5, NOISE_PER_LETTER = -0.2;

struct text_char {
    uint32_t character;
    char sure;
    size_t breaks;   /* line ends before it */
    bool after_long; /* the line before them was long */
    bool coded;
};

/* The text without its line ends. There is a triple_letter for each character. */
struct reader {
    struct text_char *chars;
    struct triple_letter *letters;
    size_t count;
    bool wrapped; /* some line ends inside a triple, so a long line's end means nothing */
    iconv_t converter;
};

static bool is_letter(uint32_t character)
{
    return character >= 'A' && character <= 'Z';
}

/* Code has nothing but letters, though noise puts the odd space or figure into it. */
static void end_line(struct reader *reader, size_t start)
{
    size_t end = reader->count, letters = 0, others = 0;
    while (end > start && reader->chars[end - 1].character == ' ')
        end--;
    for (size_t at = start; at < end; at++) {
        uint32_t character = reader->chars[at].character;
        letters += is_letter(character);
        others += !is_letter(character) && character != '*';
    }
    if (letters == 0 || 12 * others > end - start)
        return;
    reader->count = end;
    for (size_t at = start; at < end; at++)
        reader->chars[at].coded = true;
}

static void split(struct reader *reader, const char *letters, const char *sure)
{
    struct text_char next = {0};
    size_t start = 0;
    for (uint32_t character; (character = utf8_next(&letters));) {
        next.sure = sure ? *sure++ : '9';
        if (character == '\n') {
            next.after_long = reader->count - start >= LOG_LINE;
            next.breaks++;
            end_line(reader, start);
            start = reader->count;
            continue;
        }
        next.character = character;
        reader->letters[reader->count] = (struct triple_letter){
            .value = is_letter(character) ? (int)character - 'A' : TRIPLE_UNKNOWN,
            .break_weight = next.breaks == 0  ? 1
                            : next.after_long ? 0.05
                                              : 0.001,
            .length = 1};
        reader->chars[reader->count++] = next;
        next = (struct text_char){0};
    }
    end_line(reader, start);
}

/* Whether it is code, and not English that has few spaces. */
static bool segment(struct reader *reader, bool *failed)
{
    const struct text_char *chars = reader->chars;
    size_t coded = 0, plain = 0;
    double llr = 0;
    for (size_t start = 0, end; start < reader->count; start = end) {
        end = start + 1;
        plain += !chars[start].coded && is_letter(chars[start].character);
        if (!chars[start].coded)
            continue;
        while (end < reader->count && chars[end].coded && chars[end].breaks < 2)
            end++;
        llr += triple_segment(reader->letters + start, end - start);
        coded += end - start;
    }
    *failed |= isnan(llr);
    return !*failed && coded > plain && coded >= 2 * (size_t)CHINESE_LETTERS &&
           llr > MIN_LLR + NOISE_PER_LETTER * (double)coded;
}

/* Full-width forms become ASCII, so that positions can be read; but a star would be an error. */
static uint32_t narrow(uint32_t character)
{
    uint32_t ascii = character - CHINESE_FULL_WIDTH;
    return character == CHINESE_SPACE                    ? ' '
           : ascii > ' ' && ascii <= '~' && ascii != '*' ? ascii
                                                         : character;
}

static uint32_t convert(iconv_t converter, const struct triple_letter *first)
{
    if (first->number < 0 || first->number >= TRIPLE_ROW * TRIPLE_ROW || first->doubt > MAX_DOUBT)
        return '*';
    char bytes[] = {(char)(CHINESE_FIRST_BYTE + first->number / TRIPLE_ROW),
                    (char)(CHINESE_FIRST_BYTE + first->number % TRIPLE_ROW)};
    char utf8[UTF8_MAX + 1] = "", *from = bytes, *to = utf8;
    size_t left = sizeof bytes, capacity = UTF8_MAX;
    if (iconv(converter, &from, &left, &to, &capacity) != 0)
        return '*';
    return narrow(utf8_next(&(const char *){utf8}));
}

static bool begins_line(const struct reader *reader, const struct text_char *letter)
{
    bool runs_on = reader->wrapped && letter->after_long && letter->coded && letter[-1].coded;
    return letter->breaks > (runs_on ? 1 : 0);
}

static void write_text(const struct reader *reader, struct buffer *text, struct buffer *sure)
{
    for (size_t at = 0; at < reader->count; at += reader->letters[at].length) {
        const struct text_char *letter = &reader->chars[at];
        const struct triple_letter *first = &reader->letters[at];
        if (begins_line(reader, letter)) {
            buffer_add_text(text, "\n");
            buffer_add_text(sure, "9");
        }
        uint32_t character = letter->coded ? convert(reader->converter, first) : letter->character;
        int digit = '0' + (int)fmin(-2 * log10(fabs(first->doubt) + 1e-9), 9);
        for (size_t i = 0; i < first->length; i++)
            digit = MIN(digit, letter[i].sure);
        buffer_add_char(text, character);
        buffer_add_char(sure, character == '*' ? '0' : (uint32_t)digit);
    }
}

static bool is_wrapped(const struct reader *reader)
{
    for (size_t at = 0; at < reader->count; at += reader->letters[at].length) {
        const struct text_char *letter = &reader->chars[at];
        const struct triple_letter *first = &reader->letters[at];
        if (letter->coded && first->number >= 0 && (letter[1].breaks || letter[2].breaks))
            return true;
    }
    return false;
}

/* Stations send NNNN in the code too, before the real one. */
static void drop_end_mark(struct buffer *text, struct buffer *sure)
{
    static const char mark[] = "\nNNNN";
    size_t length = strlen(mark);
    if (text->length > length && sure->length > length &&
        strcmp(text->bytes + text->length - length, mark) == 0) {
        buffer_truncate(text, text->length - length);
        buffer_truncate(sure, sure->length - length);
    }
}

static bool read_letters(struct reader *reader, struct buffer *text, struct buffer *sure)
{
    if (!segment(reader, &text->failed))
        return false;
    reader->converter = iconv_open("UTF-8", "GB2312");
    if ((intptr_t)reader->converter == -1) {
        text->failed = true;
        return false;
    }
    reader->wrapped = is_wrapped(reader);
    write_text(reader, text, sure);
    drop_end_mark(text, sure);
    iconv_close(reader->converter);
    return true;
}

bool chinese_read(const char *letters, const char *letters_sure, struct buffer *text,
                  struct buffer *sure)
{
    size_t capacity = strlen(letters) + 1;
    struct reader reader = {.chars = calloc(capacity, sizeof *reader.chars),
                            .letters = calloc(capacity, sizeof *reader.letters)};
    text->failed |= !reader.chars || !reader.letters;
    bool coded = false;
    if (!text->failed) {
        split(&reader, letters, letters_sure);
        coded = read_letters(&reader, text, sure);
    }
    free(reader.chars);
    free(reader.letters);
    return coded;
}
