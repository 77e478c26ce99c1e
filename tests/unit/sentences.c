/* Any text comes back from NRX as it went in, and no damaged line passes for a sentence. */
#include "base/random.h"
#include "bridge/fix.h"
#include "bridge/nrx.h"
#include "check.h"

#include <math.h>

static struct random dice = {11};

static void read_group(char *group, json_t *records)
{
    struct nrx_reader reader = {0};
    int count = 0;
    for (char *line = strtok(group, "\r\n"); line; line = strtok(NULL, "\r\n"), count++) {
        struct sentence sentence;
        CHECK(strlen(line) + 2 <= SENTENCE_MAX_LENGTH);
        CHECK(!sentence_parse(&sentence, line) && sentence.count == 13);
        const char *text = sentence_field(&sentence, 13), *last = strrchr(text, '^');
        CHECK(!strpbrk(text, "!\\~") && (!last || strlen(last) >= 3));
        CHECK(!nrx_read(&reader, &sentence, records));
    }
    CHECK(count <= NRX_MAX_SENTENCES && reader.begun.next == 0);
}

/* Returns the number of groups. */
static size_t round_trip(const char *text)
{
    json_t *record = json_pack("{ssss}", "id", "GA42", "text", text), *records = json_array();
    struct message message;
    struct buffer back = {0};
    CHECK(!message_read(&message, record, 0));
    size_t offset = 0, groups = 0;
    for (bool last = false; !last; groups++) {
        struct buffer group = {0};
        last = nrx_write(&message, 7, &offset, &group);
        read_group(group.bytes, records);
        const json_t *part = json_array_get(records, groups);
        CHECK_TEXT(record_text(part, "end", ""), last ? "nnnn" : "lost");
        buffer_add_text(&back, record_text(part, "text", ""));
        buffer_free(&group);
    }
    CHECK_TEXT(buffer_text(&back), text);
    buffer_free(&back);
    json_decref(record);
    json_decref(records);
    return groups;
}

static size_t round_trip_random(unsigned length)
{
    static const char *const pieces[] = {
        "A", "BUOY ", "\n", "\n\n", "\r",    "*",    ",",         "^", "^2A", "$",  "!", "\\",
        "~", "\x7F",  "&#", "65;",  "\x1B[", "NNNN", "ZCZC GA42", "é", "Ж",   "海", "😀"};
    struct buffer text = {0};
    while (length-- > 0)
        buffer_add_text(&text, pieces[random_below(&dice, COUNT(pieces))]);
    size_t groups = round_trip(buffer_text(&text));
    buffer_free(&text);
    return groups;
}

static void texts_survive(void)
{
    for (int i = 0; i < 2000; i++)
        CHECK(round_trip_random(random_below(&dice, i % 2 ? 6 : 150)) == 1);
    for (int i = 0; i < 5; i++)
        CHECK(round_trip_random(30000) > 1);
}

static int count_good(const char *bytes, size_t length)
{
    struct sentence_scanner scanner = {0};
    struct sentence sentence;
    int count = 0;
    for (size_t i = 0; i < length; i++) {
        const char *line = sentence_scan(&scanner, bytes[i]);
        count += line && !sentence_parse(&sentence, line);
    }
    return count;
}

static void damage_is_refused(void)
{
    char line[] = "$INACK,003*51\r\n", noise[1000];
    CHECK(count_good(line, 15) == 1);
    for (int at = 0; at < 13; at++) {
        for (int flip = 1; flip < 256; flip++) {
            line[at] ^= (char)flip;
            CHECK(count_good(line, 15) == (line[0] == '!'));
            line[at] ^= (char)flip;
        }
    }
    memset(noise, 'x', sizeof noise);
    memcpy(noise + sizeof noise - sizeof line, line, sizeof line);
    CHECK(count_good(noise, sizeof noise) == 1);
}

static bool fix_of(const char *body, struct fix *fix)
{
    char line[128];
    struct sentence sentence;
    snprintf(line, sizeof line, "$%s*%02X", body, sentence_checksum(body, strlen(body)));
    CHECK(!sentence_parse(&sentence, line));
    return fix_read(&sentence, fix);
}

static void fixes_are_read(void)
{
    struct fix fix;
    CHECK(fix_of("GPZDA,000001.50,02,01,1970,00,00", &fix) && fix.time == 86401.5);
    CHECK(fix_of("GPZDA,235960,31,12,2016,,", &fix));
    CHECK(!fix_of("GPZDA,,,,,,", &fix) && !fix_of("GPZDA,120000,31,02,2026,,", &fix));
    CHECK(fix_of("GNRMC,000000,A,3345.00,S,07030.00,W,,,010100,,", &fix));
    CHECK(fix.time == 946684800 && fix.latitude == -33.75 && fix.longitude == -70.5);
    CHECK(!fix_of("GPRMC,000000,V,3345.00,S,07030.00,W,,,010100,,", &fix));
    CHECK(fix_of("GPRMC,000000,A,3375.00,S,07030.00,W,,,010100,,", &fix) && isnan(fix.longitude));
}

int main(void)
{
    texts_survive();
    damage_is_refused();
    fixes_are_read();
    return 0;
}
