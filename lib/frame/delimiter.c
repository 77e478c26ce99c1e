#include "frame/delimiter.h"

#include "base/util.h"
#include "message/message.h"
#include "sitor/ccir476.h"

#include <ctype.h>
#include <string.h>

enum { DELIMITER_LENGTH = 4, MAX_BLANKS = 3, MAX_END_LINE = 8, CYRILLIC_N = 0x41D };

/* The characters in the place of ZCZC. */
enum opening {
    OPENING_NONE,
    OPENING_TRACE,   /* one letter or none, and stars */
    OPENING_HALF,    /* two letters and two stars */
    OPENING_MISREAD, /* three letters and a wrong one, as in the call sign ZCEC */
    OPENING_DAMAGED, /* three letters and a star */
    OPENING_SHORT,   /* three letters alone, or ZC */
    OPENING_LONG,    /* four letters and a stray one */
    OPENING_GARBLED, /* two letters, and a wrong one among the rest */
    OPENING_WHOLE,
};

/* A place in the text, from where the rest of its line can be seen. */
struct line_view {
    char before;  /* a line feed at the start */
    bool at_head; /* a header is due: only stars and blanks have come since the last message */
    char text[HEADER_MAX_LENGTH + DELIMITER_LENGTH];
};

static bool is_one_of(uint32_t character, const char *set)
{
    return character > 0 && character < 0x80 && strchr(set, (int)character);
}

/* The letter that has the same code, whatever the shift. */
static char unshifted(uint32_t character)
{
    if (character < 0x80 && !is_one_of(character, "+:"))
        return (char)character;
    uint8_t code = ccir_code(character, character < 0x80 ? CASE_FIGURES : CASE_CYRILLIC, true);
    return code ? (char)ccir_character(code, CASE_LETTERS, false) : '?';
}

static char to_ascii(uint32_t character)
{
    return character < 0x80 ? (char)character : '?';
}

bool delimiter_await_identity(const struct frame_char *chars, size_t count)
{
    size_t end = count > 1 && chars[count - 2].character == ' ' ? count - 2 : count - 1;
    bool whole = end >= DELIMITER_LENGTH;
    for (size_t i = 0; whole && i < DELIMITER_LENGTH; i++)
        whole = chars[end - DELIMITER_LENGTH + i].character == (uint32_t) "ZCZC"[i];
    return whole;
}

/* The codes of a space and a line feed differ only in the order of two bits. */
static bool is_gap_before_identity(const struct frame_char *chars, size_t count, size_t at,
                                   size_t feed)
{
    size_t end = feed + 1 + DELIMITER_LENGTH;
    if (feed - at < DELIMITER_LENGTH || feed - at > DELIMITER_LENGTH + 1 ||
        !delimiter_await_identity(chars, feed + 1) || end >= count || chars[end].character != '\n')
        return false;
    char id[DELIMITER_LENGTH + 1] = "";
    for (size_t i = 0; i < DELIMITER_LENGTH; i++)
        id[i] = to_ascii(chars[feed + 1 + i].character);
    return message_id_is_valid(id);
}

static struct line_view view_line(const struct frame_char *chars, size_t count, size_t at,
                                  bool in_message)
{
    struct line_view line_view = {.before = at > 0 ? to_ascii(chars[at - 1].character) : '\n',
                                  .at_head = !in_message && at < HEADER_MAX_LENGTH};
    for (size_t i = 0; line_view.at_head && i < at; i++)
        line_view.at_head = is_one_of(chars[i].character, "* \n");
    for (size_t i = 0; i < HEADER_MAX_LENGTH && at + i < count; i++) {
        uint32_t character = chars[at + i].character;
        if (character == '\n' && !is_gap_before_identity(chars, count, at, at + i))
            break;
        character = character == '\n' ? ' ' : character;
        line_view.text[i] =
            i < DELIMITER_LENGTH || character >= 0x80 ? unshifted(character) : to_ascii(character);
    }
    return line_view;
}

/* How long ZCZC is here, if it has lost or gained a letter and a good identity ends the line. */
static size_t length_with_indel(const struct line_view *line_view)
{
    const char *text = line_view->text;
    size_t matched = 0;
    while (matched < DELIMITER_LENGTH && text[matched] == "ZCZC"[matched])
        matched++;
    const char *rest = &"ZCZC"[matched];
    size_t length = 0;
    if (matched == DELIMITER_LENGTH)
        length = text[DELIMITER_LENGTH] != ' ' && text[DELIMITER_LENGTH + 1] == ' '
                     ? DELIMITER_LENGTH + 1
                     : 0;
    else if (matched > 0 && strncmp(text + matched + 1, rest, DELIMITER_LENGTH - matched) == 0)
        length = DELIMITER_LENGTH + 1;
    else if (strncmp(text + matched, rest + 1, DELIMITER_LENGTH - matched - 1) == 0 &&
             text[DELIMITER_LENGTH - 1] != ' ')
        length = DELIMITER_LENGTH - 1;
    else if (line_view->before == '\n' && strncmp(text, "ZC ", 3) == 0)
        length = 2;
    const char *id = text + length + (text[length] == ' ');
    return length > 0 && message_id_is_valid(id) && !id[DELIMITER_LENGTH] ? length : 0;
}

static enum opening read_opening(const struct line_view *line_view, size_t *length)
{
    const char *text = line_view->text;
    size_t indel = length_with_indel(line_view);
    *length = indel ? indel : DELIMITER_LENGTH;
    if (indel)
        return indel > DELIMITER_LENGTH ? OPENING_LONG : OPENING_SHORT;
    int right = 0, stars = 0;
    for (int i = 0; i < DELIMITER_LENGTH; i++) {
        right += text[i] == "ZCZC"[i];
        stars += text[i] == '*';
    }
    if (right == DELIMITER_LENGTH)
        return OPENING_WHOLE;
    static const char *const shortened[] = {"ZCZ ", "ZCC ", "ZZC ", "CZC "};
    for (size_t i = 0; i < COUNT(shortened); i++)
        if (strncmp(text, shortened[i], DELIMITER_LENGTH) == 0) {
            *length = DELIMITER_LENGTH - 1;
            return OPENING_SHORT;
        }
    if (right == 3)
        return stars ? OPENING_DAMAGED : text[3] ? OPENING_MISREAD : OPENING_NONE;
    if (right + stars < DELIMITER_LENGTH)
        return right == 2 ? OPENING_GARBLED : OPENING_NONE;
    return right == 2 ? OPENING_HALF : OPENING_TRACE;
}

static bool ends_line(char character)
{
    return character == '\0' || character == '*';
}

/* Where a well-formed identity begins after the opening, or 0. */
static size_t find_identity(const char *text, size_t after, enum opening opening)
{
    size_t at = after + MIN(strspn(text + after, " *"), MAX_BLANKS);
    if (at == after && opening == OPENING_WHOLE && !message_id_is_valid(text + at))
        at++; /* a misread space */
    return message_id_is_valid(text + at) && !isdigit((unsigned char)text[at + DELIMITER_LENGTH])
               ? at
               : 0;
}

/* Whether it has the shape of a gap, B1B2B3B4 and a line end, and enough of it is not stars. */
static bool is_damaged_identity(const char *rest)
{
    if (!is_one_of((uint32_t)rest[0], " *") || strlen(rest) <= DELIMITER_LENGTH)
        return false;
    const char *id = rest + 1;
    for (int i = 0; i < DELIMITER_LENGTH; i++) {
        bool fits = i < 2 ? isupper((unsigned char)id[i])
                          : is_one_of((uint32_t)id[i], "0123456789QWERTYUIOP");
        if (!fits && id[i] != '*')
            return false;
    }
    bool has_digit = isdigit((unsigned char)id[2]) || isdigit((unsigned char)id[3]);
    return ends_line(id[DELIMITER_LENGTH]) &&
           (has_digit || (rest[0] == ' ' && id[DELIMITER_LENGTH] == '\0'));
}

/* Whether a gap and one short word end the line. */
static bool is_last_word(const char *rest)
{
    const char *word = rest + strspn(rest, " ");
    size_t length = strcspn(word, " ");
    return is_one_of((uint32_t)rest[0], " *") && length <= DELIMITER_LENGTH + 2 &&
           word[length + strspn(word + length, " ")] == '\0';
}

static bool could_begin_line(const struct line_view *line_view)
{
    return line_view->before == '\n' || line_view->before == '*' || line_view->at_head;
}

/*
 * A header that is missed puts its text under the wrong identity, and one seen where there is none
 * cuts a message short. So the less there is of ZCZC, the more the rest must look like a header.
 */
static bool is_header(const struct line_view *line_view, enum opening opening, const char *rest,
                      bool valid)
{
    bool begins_line = line_view->before == '\n';
    bool may_begin_line = could_begin_line(line_view);
    switch (opening) {
    case OPENING_WHOLE:
        return valid || may_begin_line || !rest[0] || is_last_word(rest) ||
               strpbrk(rest, "*0123456789");
    case OPENING_DAMAGED:
        return valid || begins_line || is_last_word(rest) || is_damaged_identity(rest);
    case OPENING_SHORT:
        return (may_begin_line && (valid || is_last_word(rest))) || is_damaged_identity(rest);
    case OPENING_LONG:
        return true;
    case OPENING_GARBLED:
        return begins_line && valid && is_last_word(rest);
    case OPENING_MISREAD:
        return (may_begin_line && is_last_word(rest)) || (valid && line_view->at_head) ||
               ((may_begin_line || isalnum((unsigned char)line_view->before)) &&
                is_damaged_identity(rest));
    case OPENING_HALF:
        return may_begin_line && (valid || is_damaged_identity(rest));
    case OPENING_TRACE:
        return line_view->at_head && is_damaged_identity(rest);
    default:
        return false;
    }
}

/* Whether the identity after it can be believed. */
static bool is_trusted(const struct line_view *line_view, enum opening opening)
{
    /* With nothing left of ZCZC, it could as well be the end of CANCEL GA41. */
    if (strspn(line_view->text, "*") >= DELIMITER_LENGTH || opening == OPENING_GARBLED)
        return false;
    /* With the line end gone too, this decoder is making errors that it does not mark. */
    return could_begin_line(line_view) || (opening != OPENING_SHORT && opening != OPENING_MISREAD);
}

/*
 * For a character of B1B2B3B4. In a strong signal few come near the limit, but in a weak one most
 * do; so the limit tightens, to keep wrong identities below 1 in 1,000 at every level.
 */
static bool is_sure_enough(const struct frame_char *received)
{
    return received->sure >= (received->snr_db < 2 ? 6 : received->snr_db < 3.4f ? 5 : 4);
}

struct header delimiter_header(const struct frame_char *chars, size_t count, size_t at,
                               bool in_message)
{
    struct header header = {.kind = HEADER_NONE};
    struct line_view line_view = view_line(chars, count, at, in_message);
    size_t after;
    enum opening opening = read_opening(&line_view, &after);
    if (opening == OPENING_NONE)
        return header;
    size_t id = find_identity(line_view.text, after, opening);
    if (!is_header(&line_view, opening, line_view.text + after, id > 0))
        return header;

    bool good = id > 0 && is_trusted(&line_view, opening);
    for (size_t i = 0; good && i < DELIMITER_LENGTH; i++)
        good = is_sure_enough(&chars[at + id + i]);
    header.kind = good ? HEADER_GOOD : HEADER_IN_DOUBT;
    if (good) {
        memcpy(header.id, line_view.text + id, DELIMITER_LENGTH);
        header.length = id + DELIMITER_LENGTH;
    }
    return header;
}

static bool is_n(const struct frame_char *received)
{
    return received->character == 'N' || received->character == CYRILLIC_N;
}

static bool is_line_start(const struct frame_char *chars, size_t at)
{
    for (int blanks = 0; blanks < MAX_BLANKS && at > 0 && chars[at - 1].character == ' '; blanks++)
        at--;
    return at == 0 || chars[at - 1].character == '\n';
}

static bool is_word_start(const struct frame_char *chars, size_t at)
{
    return at == 0 || !isalnum((unsigned char)to_ascii(chars[at - 1].character));
}

static size_t trimmed(const struct frame_char *chars, size_t end, const char *set)
{
    while (end > 0 && is_one_of(chars[end - 1].character, set))
        end--;
    return end;
}

static size_t count_n(const struct frame_char *chars, size_t from, size_t to)
{
    size_t count = 0;
    for (size_t i = from; i < to; i++)
        count += is_n(&chars[i]);
    return count;
}

/* Four N or more. A word that ends in N keeps it when the line end between them was lost. */
static bool ends_with_four(const struct frame_char *chars, size_t end, size_t *length)
{
    size_t start = end;
    while (start > 0 && is_n(&chars[start - 1]))
        start--;
    if (end - start < DELIMITER_LENGTH)
        return false;
    *length = is_word_start(chars, start) ? start : end - DELIMITER_LENGTH;
    return true;
}

/* A line of three N or more, or of their commas, and otherwise stars. Two could begin NNE. */
static bool is_end_line(const struct frame_char *chars, size_t end, size_t *length)
{
    size_t start = end, first = end, marks = 0;
    for (; !is_line_start(chars, start); start--) {
        bool is_mark = is_n(&chars[start - 1]) || chars[start - 1].character == ',';
        if (end - start == MAX_END_LINE || (!is_mark && chars[start - 1].character != '*'))
            return false;
        marks += is_mark;
        first = is_mark ? start - 1 : first;
    }
    if (marks < 3 || (end - start < DELIMITER_LENGTH && count_n(chars, start, end) < 3))
        return false;
    *length = end - start <= DELIMITER_LENGTH ? start : MIN(first, end - DELIMITER_LENGTH);
    return true;
}

bool delimiter_end(const struct frame_char *chars, size_t count, size_t *length)
{
    if (count < DELIMITER_LENGTH)
        return false;
    uint32_t last = chars[count - 1].character;
    if (last != '\n' && last != '*')
        return is_line_start(chars, count - DELIMITER_LENGTH) &&
               ends_with_four(chars, count, length);
    size_t end = trimmed(chars, count - 1, " ");
    return ends_with_four(chars, end, length) || (last == '\n' && is_end_line(chars, end, length));
}

/* How many N these four characters hold, if they can be what is left of NNNN. */
static size_t count_damaged_end(const struct frame_char *chars, size_t count, size_t at)
{
    size_t found = count_n(chars, at, at + DELIMITER_LENGTH), stars = 0;
    for (size_t i = at; i < at + DELIMITER_LENGTH; i++)
        stars += chars[i].character == '*';
    bool alone = is_line_start(chars, at) &&
                 (at + DELIMITER_LENGTH == count || chars[at + DELIMITER_LENGTH].character == '\n');
    if (alone && found == 3)
        return found;
    if (found + stars < DELIMITER_LENGTH || !is_word_start(chars, at))
        return 0;
    return found > 1 || alone ? found : 0;
}

/* NNNN and a stray character, N N N N, or its commas straight after the last figure. */
static bool ends_with_strays(const struct frame_char *chars, size_t end, size_t *length)
{
    if (end > 0 && ends_with_four(chars, end - 1, length))
        return true;
    size_t start = end;
    while (start > 0 && (is_n(&chars[start - 1]) || chars[start - 1].character == ' '))
        start--;
    if (is_line_start(chars, start) && count_n(chars, start, end) == DELIMITER_LENGTH) {
        *length = start;
        return true;
    }
    if (end - trimmed(chars, end, ",") < DELIMITER_LENGTH)
        return false;
    *length = end - DELIMITER_LENGTH;
    return true;
}

bool delimiter_end_of_input(const struct frame_char *chars, size_t count, bool finished,
                            size_t *length)
{
    size_t end = trimmed(chars, count, " \n");
    if (ends_with_four(chars, end, length) || is_end_line(chars, end, length) ||
        ends_with_strays(chars, end, length))
        return true;
    size_t last = trimmed(chars, count, "* \n"), best = finished ? 0 : 2;
    bool found = false;
    for (size_t at = last - MIN(last, DELIMITER_LENGTH);
         at < last && at + DELIMITER_LENGTH <= count; at++) {
        size_t weight = count_damaged_end(chars, count, at);
        if (weight > best) {
            best = weight;
            *length = at;
            found = true;
        }
    }
    return found;
}
