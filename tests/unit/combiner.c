/* Soft joining, from bits in Gaussian noise through the real decoder, segmenter and records. */
#include "combine/combiner.h"
#include "base/random.h"
#include "base/utc.h"
#include "check.h"
#include "message/soft.h"
#include "sitor/decoder.h"
#include "sitor/encoder.h"

#include <math.h>

/* The mean log-likelihood ratio of a bit. One weak copy has about 40 % errors. */
static const double WEAK = 2.1, FAIR = 3, STRONG = 12;
enum { TRIALS = 4, ALL_PHASING = 72 * SITOR_PAIR_BITS };

#define BODY                                                                                       \
    "141200 UTC MAR 26\nFIRING EXERCISE FROM 1300 TO 1700 UTC IN THE AREA BOUNDED BY\n"            \
    "54-10.2N 003-15.0E 54-20.7N 003-48.6E. "
static const char MESSAGE[] = "ZCZC GA42\n" BODY "DEPTH 14 M\nNNNN";
static const char TWIN[] = "ZCZC GA43\n" BODY "DEPTH 27 M\nNNNN";
static const char FORECAST[] = "ZCZC GE42\n" BODY "WIND 5\nNNNN";

struct station {
    struct combiner combiner;
    struct segmenter segmenter;
    struct segment segment;
    double time;
    json_t *joined; /* the messages */
};

static void on_segment(void *context, const struct segment *segment)
{
    struct station *station = context;
    json_t *record = soft_record(segment, 518, false);
    CHECK(record && !soft_read(&station->segment, record, 0));
    json_decref(record);
    struct combination combination;
    combiner_add(&station->combiner, soft_copy_create(&station->segment, 518, 0), false,
                 &combination);
    for (size_t i = 0; i < json_array_size(combination.records); i++)
        if (record_is(json_array_get(combination.records, i), "message"))
            json_array_append(station->joined, json_array_get(combination.records, i));
    json_decref(combination.records);
}

static void on_symbol(void *context, const struct soft_symbol *symbol)
{
    struct station *station = context;
    if (symbol)
        segmenter_add(&station->segmenter, symbol, station->time, 0);
    else
        segmenter_finish(&station->segmenter);
}

static void ignore_character(void *context, const struct sitor_char *decoded)
{
    (void)context, (void)decoded;
}

static void ignore_end(void *context, enum sitor_end why)
{
    (void)context, (void)why;
}

static struct station *station_create(void)
{
    struct station *station = calloc(1, sizeof *station);
    CHECK(station);
    station->segmenter.output = on_segment;
    station->segmenter.context = station;
    station->joined = json_array();
    return station;
}

static void station_destroy(struct station *station)
{
    combiner_free(&station->combiner);
    json_decref(station->joined);
    free(station);
}

/* Receives the part of a broadcast between two shares of its text. The seed sets noise and phasing.
 */
static void receive_part(struct station *station, const char *text, int hour, double level,
                         unsigned seed, double from, double to)
{
    struct random random = {seed};
    struct sitor_encoder encoder = {.rephase = seed % 2};
    struct sitor_decoder *decoder =
        sitor_create(false, (struct sitor_sink){station, ignore_character, ignore_end, on_symbol});
    CHECK(decoder && sitor_encode_text(&encoder, text) == 0);
    station->time = 1773446400.0 + hour * HOUR;
    double bits = (double)(encoder.slots.length * CCIR_BITS - ALL_PHASING);
    size_t first = from > 0 ? ALL_PHASING + (size_t)(from * bits) : ALL_PHASING / 2;
    for (size_t i = first; i < ALL_PHASING + (size_t)(to * bits); i++) {
        double sign = encoder.slots.bytes[i / CCIR_BITS] >> i % CCIR_BITS & 1 ? 1 : -1;
        float llr = (float)(sign * level + sqrt(2 * level) * crealf(random_gaussian_pair(&random)));
        sitor_soft_bit(decoder, &(struct soft_bit){llr, {llr, llr}});
    }
    sitor_finish(decoder, SITOR_END_EOF);
    sitor_destroy(decoder);
    buffer_free(&encoder.slots);
}

static void receive(struct station *station, const char *text, int hour, double level,
                    unsigned seed)
{
    receive_part(station, text, hour, level, seed, 0, 1);
}

/* Whether some joined record is a good copy of the text. No good one may have another last line. */
static bool has_good(const struct station *station, const char *text)
{
    const char *depth = strstr(text, "DEPTH ");
    bool found = false;
    for (size_t i = 0; i < json_array_size(station->joined); i++) {
        const json_t *record = json_array_get(station->joined, i);
        if (!strstr(text, record_text(record, "id", "none")) ||
            record_number(record, "cer", 100) > 4 || !record_text_is(record, "end", "nnnn"))
            continue;
        const char *got = depth ? strstr(record_text(record, "text", ""), "DEPTH ") : NULL;
        for (size_t at = 0; got && got[at] && at < strlen("DEPTH 00"); at++)
            CHECK(got[at] == depth[at] || got[at] == '*');
        found = true;
    }
    return found;
}

static void twins_are_joined_apart(void)
{
    int good = 0;
    for (unsigned trial = 0; trial < TRIALS; trial++) {
        struct station *station = station_create();
        for (unsigned n = 0; n < 6; n++)
            receive(station, (n + n / 2 * trial) % 2 ? TWIN : MESSAGE, (int)(n * 5 % 6) * 4, WEAK,
                    10 * trial + n);
        good += has_good(station, MESSAGE) + has_good(station, TWIN);
        station_destroy(station);
    }
    printf("%d of %d twins are good\n", good, 2 * TRIALS);
    CHECK(good > TRIALS);
}

static void a_strong_twin_gives_no_digits_to_a_weak_message(void)
{
    for (unsigned trial = 0; trial < TRIALS; trial++) {
        struct station *station = station_create();
        receive(station, TWIN, 0, STRONG, trial);
        receive(station, MESSAGE, 4, FAIR, 100 + trial);
        has_good(station, TWIN);
        CHECK(!has_good(station, MESSAGE));
        station_destroy(station);
    }
}

static void the_same_noise_is_not_added_twice(void)
{
    struct station *station = station_create();
    for (int hour = 0; hour < 4; hour++)
        receive(station, MESSAGE, hour, FAIR, 1);
    CHECK(json_array_size(station->joined) == 0);
    receive(station, MESSAGE, 4, STRONG, 2);
    CHECK(record_number(json_array_get(station->joined, 0), "copies", 0) == 2);
    station_destroy(station);
}

static void only_a_whole_duplicate_replaces_a_stored_copy(void)
{
    struct station *station = station_create();
    receive(station, MESSAGE, 0, FAIR, 1);
    size_t one_copy = station->combiner.bytes;
    receive(station, MESSAGE, 1, FAIR, 1);
    CHECK(station->combiner.bytes == one_copy);
    receive_part(station, MESSAGE, 2, FAIR, 1, 0, 0.7);
    CHECK(station->combiner.bytes > one_copy);
    station_destroy(station);
}

static bool is_joined_over(const char *text, int hours)
{
    struct station *station = station_create();
    receive(station, text, hours, STRONG, 1);
    receive(station, text, 0, WEAK, 2);
    bool good = has_good(station, text);
    station_destroy(station);
    return good;
}

static void the_time_limits_hold(void)
{
    CHECK(is_joined_over(FORECAST, 12) && !is_joined_over(FORECAST, 16));
    CHECK(is_joined_over(MESSAGE, 64) && !is_joined_over(MESSAGE, 68));
}

static void parts_are_joined_only_if_they_overlap_widely(void)
{
    struct station *station = station_create();
    receive_part(station, TWIN, 0, FAIR, 1, 0.3, 1);
    receive_part(station, MESSAGE, 4, STRONG, 2, 0, 0.5);
    CHECK(json_array_size(station->joined) == 0);
    station_destroy(station);

    station = station_create();
    receive_part(station, MESSAGE, 0, 2 * FAIR, 1, 0.2, 1);
    receive_part(station, MESSAGE, 4, 2 * FAIR, 2, 0, 0.8);
    CHECK(has_good(station, MESSAGE));
    station_destroy(station);
}

/* Copies of one random text, with random gaps, repeats and ends. */
static void odd_copies_do_no_harm(void)
{
    struct random random = {3};
    struct station *station = station_create();
    static struct segment segment;
    for (int n = 0; n < 14; n++) {
        size_t place = random_below(&random, 40);
        segment.length = 1 + random_below(&random, 150);
        for (size_t at = 0; at < segment.length; at++) {
            place += random_below(&random, 40) ? 1 : random_below(&random, 4);
            for (size_t i = 0; i < CCIR_CODES; i++)
                segment.costs[at][i] =
                    place * place % 37 == i ? 0 : random_below(&random, COST_MAX + 1);
        }
        on_segment(station, &segment);
    }
    CHECK(json_array_size(station->joined) == 0);
    station_destroy(station);
}

static void the_oldest_copies_are_dropped(void)
{
    struct combiner combiner = {0};
    struct soft_copy head = {.length = SEGMENT_MAX_LENGTH};
    size_t bytes = soft_copy_bytes(&head), count = COMBINER_MAX_BYTES / bytes + 5;
    for (size_t n = 0; n < count; n++) {
        struct soft_copy *copy = calloc(1, bytes);
        struct combination combination;
        CHECK(copy);
        *copy = head;
        copy->origin.khz = (double)n;
        combiner_add(&combiner, copy, false, &combination);
        json_decref(combination.records);
    }
    CHECK(combiner.bytes <= COMBINER_MAX_BYTES && combiner.oldest &&
          combiner.oldest->origin.khz == 5);
    combiner_free(&combiner);
}

int main(void)
{
    twins_are_joined_apart();
    a_strong_twin_gives_no_digits_to_a_weak_message();
    the_same_noise_is_not_added_twice();
    only_a_whole_duplicate_replaces_a_stored_copy();
    the_time_limits_hold();
    parts_are_joined_only_if_they_overlap_widely();
    odd_copies_do_no_harm();
    the_oldest_copies_are_dropped();
    return 0;
}
