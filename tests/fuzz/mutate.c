#include "fuzz.h"

#include <string.h>

enum { LONGEST_STRING = 4096 };

static size_t pick(unsigned *seed, size_t count)
{
    return (size_t)rand_r(seed) % count;
}

static json_t *odd_value(unsigned *seed)
{
    static const char *const values[] = {
        "null",
        "true",
        "false",
        "[]",
        "{}",
        "\"\"",
        "0",
        "-1",
        "1",
        "255",
        "65536",
        "2147483648",
        "1e-300",
        "1e300",
        "-1e300",
        "9223372036854775807",
        "486",
        "4209.5",
        "\"\\u001b\"",
        "\"\\u0416\\u4e2d\\u0301\"",
        "\"1900-01-01\"",
        "\"9999-12-31T23:59:59Z\"",
    };
    return json_loads(values[pick(seed, COUNT(values))], JSON_DECODE_ANY, NULL);
}

/* A new reference, or NULL if the change gave no UTF-8. */
static json_t *changed(const json_t *value, unsigned *seed)
{
    size_t length = json_string_length(value);
    if (json_is_integer(value) && pick(seed, 2))
        return json_integer((json_int_t)pick(seed, 256));
    if (!json_is_string(value) || length > LONGEST_STRING || pick(seed, 8) == 0)
        return odd_value(seed);
    uint8_t text[LONGEST_STRING];
    memcpy(text, json_string_value(value), length);
    length = LLVMFuzzerMutate(text, length, MIN(2 * length + 32, sizeof text));
    return json_stringn((const char *)text, strnlen((const char *)text, length));
}

static void change_member(json_t *parent, unsigned *seed)
{
    size_t index = pick(seed, json_array_size(parent) + json_object_size(parent));
    void *member = json_object_iter(parent);
    for (size_t i = 0; member && i < index; i++)
        member = json_object_iter_next(parent, member);
    if (json_object_get(parent, "text") && pick(seed, 2))
        member = json_object_iter_at(parent, "text");
    json_t *value = member ? json_object_iter_value(member) : json_array_get(parent, index);
    if (json_array_size(value) + json_object_size(value) > 0 && pick(seed, 8))
        change_member(value, seed);
    else if (member)
        json_object_iter_set_new(parent, member, changed(value, seed));
    else
        json_array_set_new(parent, index, changed(value, seed));
}

size_t fuzz_mutate_records(uint8_t *data, size_t size, size_t max_size, unsigned seed)
{
    size_t start = size > 0 ? pick(&seed, size) : 0, end = start;
    while (start > 0 && data[start - 1] != '\n')
        start--;
    while (end < size && data[end++] != '\n')
        ;
    json_t *record = json_loadb((const char *)data + start, end - start, 0, NULL);
    struct buffer whole = {0};
    if (json_object_size(record) > 0 && pick(&seed, 4)) {
        bool keep_original = pick(&seed, 8) == 0;
        change_member(record, &seed);
        buffer_add(&whole, data, keep_original ? end : start);
        record_format(record, &whole);
        buffer_add(&whole, data + end, size - end);
    }
    bool fits = whole.length > 0 && whole.length <= max_size;
    if (fits)
        memcpy(data, whole.bytes, whole.length);
    size = fits ? whole.length : LLVMFuzzerMutate(data, size, max_size);
    buffer_free(&whole);
    json_decref(record);
    return size;
}
