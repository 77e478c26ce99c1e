/* The fast path for flat JSON gives what Jansson gives, or nothing. */
#include "check.h"

#include "base/random.h"
#include "message/flat_json.h"

static const char *const VALUES[] = {
    "0",
    "-0",
    "-0.0",
    "518",
    "518.0",
    "4.2",
    "-0.05",
    "0.001",
    "0.0001",
    "4209.525",
    "007",
    "1.",
    "1e3",
    "-",
    "123456789012.345",
    "true",
    "false",
    "null",
    "[1]",
    "1234567890123.456",
    "\"\"",
    "\"ZCZC\\n\"",
    "\"A\\\\n\"",
    "\"\\nA\\n\\nB\"",
    "0.1234567890123456789",
    "\"\\\"\"",
    "\"Я\"",
    "\"\\u0041\"",
    "\"\x7F\"",
    "-9223372036854775808",
};

/* Returns whether the text took the fast path. */
static bool compare(const char *text, size_t length)
{
    enum { FORMAT = JSON_COMPACT | JSON_REAL_PRECISION(15) };
    json_t *flat = flat_json_parse(text, length), *object = json_loadb(text, length, 0, NULL);
    char *expected = json_dumps(object, FORMAT), *parsed = json_dumps(flat, FORMAT);
    CHECK(!flat || (json_equal(flat, object) && strcmp(parsed, expected) == 0));
    struct buffer written = {0};
    bool is_flat = flat_json_format(object, &written);
    CHECK_TEXT(buffer_text(&written), is_flat ? expected : "");
    is_flat &= flat != NULL;
    buffer_free(&written);
    free(expected);
    free(parsed);
    json_decref(flat);
    json_decref(object);
    return is_flat;
}

int main(void)
{
    static const char usual[] =
        "{\"type\":\"chars\",\"khz\":518,\"snr_db\":-4.2,\"text\":\"A\\n\"}";
    static const char damage[] = "{}\":,.-09\\n \t\x80";
    CHECK(compare(usual, strlen(usual)));
    struct random random = {1};
    for (int i = 0; i < 20000; i++) {
        struct buffer text = {0};
        buffer_printf(&text, "{\"a\":%s,\"b\":%.*f,\"%c\":%s}",
                      VALUES[random_below(&random, COUNT(VALUES))], i % 7,
                      random_between(&random, -1, 1) * (double)(1LL << i % 50), i % 5 ? 'c' : 'a',
                      VALUES[random_below(&random, COUNT(VALUES))]);
        compare(text.bytes, text.length);
        text.bytes[random_below(&random, text.length)] = damage[i % sizeof damage];
        compare(text.bytes, text.length);
        compare(text.bytes, random_below(&random, text.length));
        buffer_free(&text);
    }
    return 0;
}
