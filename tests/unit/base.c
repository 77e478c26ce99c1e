#include "check.h"

#include "base/encoding.h"
#include "base/number.h"
#include "base/random.h"
#include "base/utc.h"
#include "base/utf8.h"

#include <math.h>

static void cmul(void)
{
    static const char *const same[] = {"2026-03-14T09:21:00Z", "2026-03-14 09:21",
                                       "2026-03-14T10:51:00,0+01:30", "2026-03-14 09:21:00 UTC"};
    static const char *const wrong[] = {"", "2026-02-30", "2026-03-14T24:00", "2026-03-14T09:21x"};
    char text[UTC_TEXT_SIZE];
    double time;
    for (size_t i = 0; i < COUNT(same); i++)
        CHECK(utc_parse(same[i], &time) && time == 1773480060);
    for (size_t i = 0; i < COUNT(wrong); i++)
        CHECK(!utc_parse(wrong[i], &time));
    CHECK_TEXT(utc_format_ms(1773480059.9996, text), "2026-03-14T09:21:00.000Z");

    struct random random = {1};
    for (int i = 0; i < 1000; i++) {
        double sent = random_between(&random, -1e9, 1e10);
        CHECK(utc_parse(utc_format_ms(sent, text), &time) && fabs(time - sent) < 0.001);
    }
}

static void numbers(void)
{
    double real;
    long long whole;
    CHECK(number_parse_real(" 4209,5 ", &real) && real == 4209.5);
    CHECK(!number_parse_real("nan", &real) && !number_parse_real("1e999", &real));
    CHECK(!number_parse_real("", &real) && !number_parse_real("1,000.5", &real));
    CHECK(number_parse_integer("-12", &whole) && whole == -12);
    CHECK(!number_parse_integer("12k", &whole));
}

static void characters(void)
{
    for (uint32_t character = 1; character <= 0x10FFFF; character += 7) {
        char bytes[UTF8_MAX + 1] = "";
        const char *at = bytes;
        utf8_encode(character, bytes);
        bool surrogate = character >= 0xD800 && character <= 0xDFFF;
        CHECK(utf8_next(&at) == (surrogate ? UTF8_INVALID : character));
    }
    CHECK(utf8_length("A\xD0\x96\xE6\xB5") == 4);
}

static void check_encoding(const char *bytes, size_t length, const char *expected)
{
    for (size_t step = 1; step <= length; step++) {
        struct encoding encoding = {0};
        struct buffer text = {0};
        for (size_t at = 0; at < length; at += step)
            encoding_feed(&encoding, bytes + at, MIN(step, length - at), &text);
        encoding_finish(&encoding, &text);
        CHECK_TEXT(buffer_text(&text), expected);
        buffer_free(&text);
    }
}

int main(void)
{
    cmul();
    numbers();
    characters();
    check_encoding("\xEF\xBB\xBFZ\n", 5, "Z\n");
    check_encoding("\xFF\xFEZ\0\x16\x04\x3D\xD8\xA2\xDE", 10, "ZЖ🚢");
    check_encoding("\0Z\0C", 4, "ZC");
    check_encoding("Z", 1, "Z");
    return 0;
}
