#include "render/chart.h"

#include "bridge/cause.h"

#include <string.h>

enum {
    MAX_TEXT_REPEATED = 1 << 22, /* bytes, in all the features of one message */
    SHORT_TEXT = 200,
};

bool chart_is_weather(const struct message *message)
{
    if (message->subject)
        return message->subject == 'B' || message->subject == 'E';
    return strcasestr(message->text, "FORECAST") || strcasestr(message->text, "HPA") ||
           strcasestr(message->text, "GALE") || strcasestr(message->text, "STORM");
}

bool chart_measure(const struct message *message, const struct shapes *shapes,
                   const struct own_position *here, double range_nm)
{
    struct position ship = here->position;
    struct position nearest = position_is_valid(ship) ? shapes_nearest(shapes, ship) : ship;
    double distance = position_distance_nm(ship, nearest);
    record_set_number(message->record, "distance_nm", distance, 1);
    record_set_number(message->record, "bearing",
                      distance > 0 ? fmod(round(position_bearing(ship, nearest)), 360) : NAN, 0);
    return !(distance - here->doubt_nm > range_nm) || shapes->incomplete || message->serial == 0 ||
           chart_is_weather(message) || cause_is_sar(message);
}

void chart_shorten(struct message *message, const struct shapes *shapes)
{
    size_t points = shapes->positions.length / sizeof(struct position), length = SHORT_TEXT;
    if (strlen(message->text) <= length || strlen(message->text) * points <= MAX_TEXT_REPEATED)
        return;
    while ((message->text[length] & 0xC0) == 0x80)
        length--;
    json_object_set_new(message->record, "text",
                        json_sprintf("%.*s [...]", (int)length, message->text));
    message->text = record_text(message->record, "text", "");
}
