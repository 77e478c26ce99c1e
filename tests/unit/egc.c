/* Group calls that lose packets at random, and the areas to which they are sent. */
#include "base/random.h"
#include "check.h"
#include "safetynet/egc_heading.h"
#include "safetynet/egc_joiner.h"

#include <math.h>

enum { CALLS = 100, HALVES = 6, HALF_LENGTH = 10 };

struct traffic {
    char texts[CALLS][HALVES * HALF_LENGTH + 1];
    struct egc_call held[CALLS];
};

/* Whatever is shown is right and in its place, and what is not whole says so. */
static void check_call(void *context, struct egc_call *call)
{
    struct traffic *traffic = context;
    struct egc_call *held = &traffic->held[call->header.number];
    const char *sent = traffic->texts[call->header.number];
    if (!held->halves)
        *held = (struct egc_call){call->header, json_array(), false};
    CHECK(egc_call_agrees(held, call));
    egc_call_merge(held, call);
    json_t *record = egc_call_record(held, 0);
    const char *text = record_text(record, "text", "");
    CHECK(strlen(text) <= strlen(sent));
    for (size_t i = 0; text[i]; i++)
        CHECK(text[i] == sent[i] || text[i] == '_');
    CHECK(egc_call_is_clean(held) == (strcmp(text, sent) == 0));
    CHECK(egc_call_is_clean(held) == !json_object_get(record, "missing"));
    CHECK(egc_call_is_clean(held) == !strchr(text, '_'));
    json_decref(record);
}

static void lossy_traffic(void)
{
    static struct traffic traffic;
    static struct egc_joiner joiner = {.deliver = check_call, .context = &traffic};
    struct random random = {1};
    for (int number = 0; number < CALLS; number++)
        for (int i = 0; i < HALVES * HALF_LENGTH; i++)
            traffic.texts[number][i] = (char)('A' + random_below(&random, 26));
    for (int turn = 0; turn < 10000; turn++) {
        int number = (int)random_below(&random, CALLS), half = (int)random_below(&random, HALVES);
        struct egc_packet packet = {.kind = half % 2 ? EGC_SECOND : EGC_FIRST,
                                    .header.number = number,
                                    .place = half / 2 + 1,
                                    .more_follow = half < HALVES - 2};
        buffer_add(&packet.text, traffic.texts[number] + half * HALF_LENGTH, HALF_LENGTH);
        CHECK(egc_joiner_add(&joiner, &packet, turn * 0.01));
        buffer_free(&packet.text);
    }
    egc_joiner_expire(&joiner, INFINITY);
    for (int number = 0; number < CALLS; number++) {
        CHECK(egc_call_is_clean(&traffic.held[number]));
        egc_call_free(&traffic.held[number]);
    }
}

/* No point of a box is nearer than the box is said to be, and its edge is hardly farther. */
static void box_distances(void)
{
    struct random random = {2};
    for (int turn = 0; turn < 200; turn++) {
        double south = random_between(&random, -80, 60), west = random_between(&random, -180, 180);
        struct geo_box box = {south, south + 20, west, west + 20};
        struct position ship = {south + random_between(&random, -30, 50),
                                position_wrap(west + random_between(&random, -60, 80))};
        ship.latitude = CLAMP(ship.latitude, -90, 90);
        double least = INFINITY, said = geo_box_distance_nm(box, ship);
        for (int north = 0; north <= 20; north++)
            for (int east = 0; east <= 20; east++)
                least =
                    fmin(least,
                         position_distance_nm(ship, (struct position){south + north, west + east}));
        CHECK(said <= least + 1e-6 && said > least - 45);
    }
}

static void navareas(void)
{
    static const struct position SEAS[NAVAREA_COUNT] = {
        {56, 3},    {30, -20},  {35, 18},   {30, -60}, {-15, -30}, {-45, -50}, {-40, 20},
        {0, 75},    {20, 60},   {-40, 130}, {15, 115}, {30, -140}, {55, 150},  {-30, -160},
        {-35, -90}, {-10, -90}, {73, -150}, {75, -70}, {78, 10},   {75, 70},   {75, 170},
    };
    for (int navarea = 1; navarea <= NAVAREA_COUNT; navarea++) {
        CHECK(navarea_parse(navarea_numeral(navarea)) == navarea);
        for (int sea = 1; sea <= NAVAREA_COUNT; sea++)
            CHECK((navarea_distance_nm(navarea, SEAS[sea - 1]) < 1e-6) == (sea == navarea));
    }
}

static void heading(void)
{
    json_t *record =
        json_pack("{ss ss s[ii]}", "group", "sar", "address", "56N034W035", "missing", 2, 5);
    struct buffer text = {0};
    egc_heading_add(record, &text);
    CHECK_TEXT(buffer_text(&text),
               "SafetyNET search and rescue 56N034W035\nPackets missing: 2, 5\n");
    buffer_free(&text);
    json_decref(record);
}

int main(void)
{
    lossy_traffic();
    box_distances();
    navareas();
    heading();
    return 0;
}
