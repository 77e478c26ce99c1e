/* Positions as a user types them, and the figures in a message's text as far as the chart. */
#include "../fuzz.h"

#include "render/chart.h"

#include <math.h>

static void read_typed(const char *text)
{
    struct position position, again;
    if (!position_parse(text, &position))
        return;
    REQUIRE(position_is_valid(position));
    REQUIRE(position_parse(position_format(position, (char[POSITION_TEXT_SIZE]){0}), &again));
    REQUIRE(position_distance_nm(position, again) < 0.02);
}

static void chart(const struct message *message)
{
    struct shapes shapes;
    REQUIRE(shapes_read(&shapes, message->text, true));
    for (size_t i = 0; i < shapes_count(&shapes); i++) {
        const struct shape *shape = shapes_at(&shapes, i);
        for (size_t k = 0; k < shape->count; k++)
            REQUIRE(position_is_valid(shapes_points(&shapes, shape)[k]));
    }
    struct position nearest = shapes_nearest(&shapes, FUZZ_SHIP);
    REQUIRE(isnan(nearest.latitude) || isfinite(position_distance_nm(FUZZ_SHIP, nearest)));

    json_t *features = chart_features(message, &shapes);
    REQUIRE(features);
    json_decref(features);
    struct buffer waypoints = {0}, tracks = {0};
    chart_gpx(message, &shapes, &waypoints, &tracks);
    fuzz_check_page(&waypoints);
    fuzz_check_page(&tracks);
    shapes_free(&shapes);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = fuzz_text(data, size);
    read_typed(text);

    struct message message;
    json_t *record = json_pack("{ssss}", "id", "GA42", "text", text);
    if (record && !message_read(&message, record, FUZZ_NOW))
        chart(&message);
    json_decref(record);
    free(text);
    return 0;
}
