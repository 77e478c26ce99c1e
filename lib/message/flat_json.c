#include "message/flat_json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    MAX_DIGITS = 15, /* a double holds these exactly, so one division rounds as strtod does */
    DECIMALS = 3,    /* the most that are written */
    SCALE = 1000,
};

/* The number of bytes that need no escape. */
static size_t plain_length(const char *text)
{
    const unsigned char *at = (const unsigned char *)text;
    while (*at >= ' ' && *at <= '~' && *at != '"' && *at != '\\')
        at++;
    return (size_t)(at - (const unsigned char *)text);
}

static bool take(char **at, char wanted)
{
    if (**at != wanted)
        return false;
    ++*at;
    return true;
}

static bool take_word(char **at, const char *word)
{
    if (strncmp(*at, word, strlen(word)) != 0)
        return false;
    *at += strlen(word);
    return true;
}

/* Decodes the string where it lies. */
static const char *take_string(char **at)
{
    if (!take(at, '"'))
        return NULL;
    char *start = *at, *end = *at += plain_length(start);
    while (**at == '\\' && take_word(at, "\\n")) {
        size_t length = plain_length(*at);
        *end++ = '\n';
        memmove(end, *at, length);
        end += length;
        *at += length;
    }
    if (!take(at, '"'))
        return NULL;
    *end = '\0';
    return start;
}

/* Appends them to the number, and returns their count. */
static int take_digits(char **at, uint64_t *number)
{
    int count = 0;
    for (; count <= MAX_DIGITS && **at >= '0' && **at <= '9'; count++)
        *number = *number * 10 + (uint64_t)(*(*at)++ - '0');
    return count;
}

static json_t *take_number(char **at)
{
    int sign = take(at, '-') ? -1 : 1;
    uint64_t number = 0;
    int digits = take(at, '0') ? 1 : take_digits(at, &number);
    if (digits == 0 || digits > MAX_DIGITS)
        return NULL;
    if (!take(at, '.'))
        return json_integer(sign * (json_int_t)number);
    int decimals = take_digits(at, &number);
    if (decimals == 0 || digits + decimals > MAX_DIGITS)
        return NULL;
    double divisor = sign;
    while (decimals-- > 0)
        divisor *= 10;
    return json_real((double)number / divisor);
}

static json_t *take_value(char **at)
{
    if (**at == '"')
        return json_string_nocheck(take_string(at));
    if (**at == 't' || **at == 'f')
        return take_word(at, "true") ? json_true() : take_word(at, "false") ? json_false() : NULL;
    return take_number(at);
}

static bool take_members(char **at, json_t *object)
{
    do {
        const char *key = take_string(at);
        if (!key || !take(at, ':') || json_object_set_new_nocheck(object, key, take_value(at)) != 0)
            return false;
    } while (take(at, ','));
    return true;
}

json_t *flat_json_parse(const char *text, size_t length)
{
    char *copy = length > 0 ? strndup(text, length) : NULL, *at = copy;
    json_t *object = json_object();
    bool is_flat = copy && take(&at, '{') && take_members(&at, object) && take(&at, '}') &&
                   (size_t)(at - copy) == length;
    free(copy);
    if (is_flat)
        return object;
    json_decref(object);
    return NULL;
}

/* Without its quotes. */
static bool add_string(struct buffer *text, const char *string, size_t length)
{
    for (const char *at = string;; at++) {
        size_t plain = plain_length(at);
        buffer_add(text, at, plain);
        at += plain;
        if (*at != '\n')
            return at == string + length;
        buffer_add_text(text, "\\n");
    }
}

/* The last `decimals` digits of the number come after the point. */
static void add_number(struct buffer *text, long long number, int decimals)
{
    char digits[24], *end = digits + sizeof digits, *at = end;
    unsigned long long rest = number < 0 ? -(unsigned long long)number : (unsigned long long)number;
    for (int place = -decimals; rest > 0 || place <= 0; place++, rest /= 10) {
        if (place == 0 && decimals > 0)
            *--at = '.';
        *--at = (char)('0' + rest % 10);
    }
    if (number < 0)
        *--at = '-';
    buffer_add(text, at, (size_t)(end - at));
}

static bool add_real(struct buffer *text, double value)
{
    double scaled = rint(value * SCALE);
    if (scaled == 0 || fabs(scaled) >= 1e15 || scaled / SCALE != value)
        return false;
    long long number = (long long)scaled;
    int decimals = DECIMALS;
    for (; decimals > 1 && number % 10 == 0; decimals--)
        number /= 10;
    add_number(text, number, decimals);
    return true;
}

static bool add_member(struct buffer *text, const char *key, const json_t *value)
{
    if (!add_string(text, key, strlen(key)))
        return false;
    buffer_add_text(text, "\":");
    switch (json_typeof(value)) {
    case JSON_STRING:
        buffer_add_text(text, "\"");
        if (!add_string(text, json_string_value(value), json_string_length(value)))
            return false;
        buffer_add_text(text, "\"");
        return true;
    case JSON_INTEGER:
        add_number(text, json_integer_value(value), 0);
        return true;
    case JSON_REAL:
        return add_real(text, json_real_value(value));
    case JSON_TRUE:
    case JSON_FALSE:
        buffer_add_text(text, json_is_true(value) ? "true" : "false");
        return true;
    default:
        return false;
    }
}

bool flat_json_format(const json_t *object, struct buffer *text)
{
    size_t start = text->length;
    json_t *members = (json_t *)object; /* Jansson has no iterator for a constant object */
    bool is_flat = json_object_size(object) > 0;
    for (void *at = json_object_iter(members); at && is_flat;
         at = json_object_iter_next(members, at)) {
        buffer_add(text, text->length == start ? "{\"" : ",\"", 2);
        is_flat = add_member(text, json_object_iter_key(at), json_object_iter_value(at));
    }
    if (is_flat)
        buffer_add_text(text, "}");
    else
        buffer_truncate(text, start);
    return is_flat;
}
