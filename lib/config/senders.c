#include "config/senders.h"

#include "cli/data_path.h"
#include "cli/error.h"
#include "cli/input.h"

#include <stdlib.h>

enum { MAX_STATIONS = 2000 };

static void read_list(char *path, struct station_list *list)
{
    struct input *input = input_open(1, &path);
    list->stations = cli_allocated(malloc(MAX_STATIONS * sizeof *list->stations));
    for (struct line line; input_line(input, &line);) {
        if (station_is_reversed_heading(line.text)) {
            input_error(input, "the latitude must come before the longitude; the list is not read");
            list->incomplete = true;
            break;
        }
        if (!station_is_row(line.text))
            continue;
        const char *wrong = list->count == MAX_STATIONS
                                ? "more than 2,000 stations"
                                : station_parse(line.text, &list->stations[list->count]);
        if (wrong)
            input_error(input, "%s", wrong);
        list->incomplete |= wrong != NULL;
        if (list->count == MAX_STATIONS)
            break;
        list->count += !wrong;
    }
    input_close(input);
}

const struct station_list *senders_list(void)
{
    static struct station_list list;
    static bool loaded;
    if (!loaded) {
        char *path = data_path_find("stations.tsv");
        if (path)
            read_list(path, &list);
        else
            cli_note("no stations.tsv is installed, so senders are unknown; see nvx-stations(5)");
        free(path);
        loaded = true;
    }
    return &list;
}

struct sender senders_identify(struct state *state, const struct message *message)
{
    struct own_position here = own_position_now(state);
    return sender_identify(senders_list(), &here, message);
}

void senders_set_field(struct state *state, const struct message *message, json_t *record)
{
    struct sender sender = senders_identify(state, message);
    if (sender.certainty != SENDER_NONE)
        json_object_set_new(record, "sender", sender_record(&sender));
}

void senders_lay_out(struct state *state, json_t *record, struct layout layout, struct buffer *page)
{
    struct message message;
    struct sender sender;
    if (!layout.bare && record_is(record, "message") && !message_read(&message, record, 0)) {
        sender = senders_identify(state, &message);
        layout.sender = &sender;
    }
    layout_record(record, &layout, page);
}
