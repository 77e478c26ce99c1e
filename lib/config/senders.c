#include "config/senders.h"

#include "cli/data_path.h"
#include "cli/error.h"
#include "cli/input.h"

#include <stdlib.h>

enum { MAX_STATIONS = 2000 };

struct senders {
    struct state *state;
    struct own_position given;
    struct station_list list;
    bool loaded;
};

struct senders *senders_open(struct state *state, struct own_position given)
{
    struct senders *senders = cli_allocated(malloc(sizeof *senders));
    *senders = (struct senders){.state = state, .given = given};
    return senders;
}

void senders_close(struct senders *senders)
{
    free(senders->list.stations);
    free(senders);
}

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

const struct station_list *senders_list(struct senders *senders)
{
    if (!senders->loaded) {
        char *path = data_path_find("stations.tsv");
        if (path)
            read_list(path, &senders->list);
        else
            cli_note("no stations.tsv is installed, so senders are unknown; see nvx-stations(5)");
        free(path);
        senders->loaded = true;
    }
    return &senders->list;
}

struct own_position senders_own_position(struct senders *senders)
{
    return own_position_now(senders->state, senders->given);
}

struct sender senders_identify(struct senders *senders, const struct message *message)
{
    struct own_position here = senders_own_position(senders);
    return sender_identify(senders_list(senders), &here, message);
}

void senders_lay_out(struct senders *senders, json_t *record, struct layout layout,
                     struct buffer *page)
{
    struct message message;
    struct sender sender;
    if (!layout.bare && record_is(record, "message") && !message_read(&message, record, 0)) {
        sender = senders_identify(senders, &message);
        layout.sender = &sender;
    }
    layout_record(record, &layout, page);
}
