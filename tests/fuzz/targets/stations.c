/* The station list, as far as naming the sender of a message. */
#include "../fuzz.h"

#include "render/layout.h"

enum { MAX_STATIONS = 64 };

static void name_sender(const struct station_list *list, const struct own_position *here,
                        const struct station *station)
{
    struct message message;
    json_t *record = json_pack("{sssfss}", "id", (char[]){station->letter, 'A', '4', '2', '\0'},
                               "khz", station->khz, "text", "NORTH CAPE RADIO\nWZ 12 BUOY UNLIT");
    REQUIRE(!message_read(&message, record, FUZZ_NOW));
    struct sender sender = sender_identify(list, here, &message);
    json_t *described = sender_record(&sender);
    REQUIRE(described);
    json_decref(described);

    struct buffer page = {0};
    layout_record(record, &(struct layout){.width = LAYOUT_DEFAULT_WIDTH, .sender = &sender},
                  &page);
    sender_format(&sender, &page);
    fuzz_check_page(&page);
    sender_letters_beyond(list, here, station->khz, 300);
    json_decref(record);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct station *stations = calloc(MAX_STATIONS, sizeof *stations);
    REQUIRE(stations);
    struct station_list list = {.stations = stations};
    struct input *input = fuzz_input(data, size);
    for (struct line line; list.count < MAX_STATIONS && input_line(input, &line);)
        list.count += station_is_row(line.text) && !station_parse(line.text, &stations[list.count]);
    input_close(input);

    for (size_t i = 0; i < list.count; i++) {
        REQUIRE(position_is_valid(stations[i].position));
        station_next_slot(&stations[i], FUZZ_NOW);
    }
    if (list.count > 0) {
        name_sender(&list, &OWN_POSITION_UNKNOWN, stations);
        name_sender(&list, &(struct own_position){.navarea = 1, .position = {NAN, NAN}}, stations);
        name_sender(&list, &(struct own_position){.position = FUZZ_SHIP}, stations);
    }
    free(stations);
    return 0;
}
