#include "service/senders.h"

#include "archive/settings.h"
#include "archive/ship.h"
#include "base/utc.h"
#include "host/cli.h"
#include "host/input.h"
#include "host/position_option.h"
#include "host/share.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { MOST_STATIONS = 2000, FASTEST_KNOTS = 40, POSITION_LASTS_S = 12 * HOUR };

static const double SAME_DEGREES = 1e-5;
static const char POSITION_SETTING[] = "place.position", NAVAREA_SETTING[] = "place.navarea";

struct senders {
    struct state *state;
    struct whereabouts given;
    struct station_list list;
    bool loaded;
};

struct senders *senders_open(struct state *state, struct whereabouts given)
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
    list->stations = cli_allocated(malloc(MOST_STATIONS * sizeof *list->stations));
    for (struct line line; input_line(input, &line);) {
        if (!station_is_row(line.text))
            continue;
        const char *wrong = list->count == MOST_STATIONS
                                ? "more than 2,000 stations"
                                : station_parse(line.text, &list->stations[list->count]);
        if (wrong)
            input_error(input, "%s", wrong);
        list->incomplete |= wrong != NULL;
        list->count += !wrong;
    }
    input_close(input);
}

const struct station_list *senders_list(struct senders *senders)
{
    if (!senders->loaded) {
        char *path = share_find("stations.tsv");
        if (path)
            read_list(path, &senders->list);
        else
            cli_note("no stations.tsv is installed, so senders are unknown; see nvx-stations(5)");
        free(path);
        senders->loaded = true;
    }
    return &senders->list;
}

/* A saved position holds until the bridge gives another, which takes no clock to tell. */
static void recall_position(struct state *state, struct whereabouts *here)
{
    struct ship_position ship;
    json_t *saved = settings_get(state, POSITION_SETTING);
    if (!ship_position(state, &ship) ||
        (fabs(ship.latitude - record_number(saved, "ship_latitude", NAN)) < SAME_DEGREES &&
         fabs(ship.longitude - record_number(saved, "ship_longitude", NAN)) < SAME_DEGREES)) {
        here->position = (struct position){record_number(saved, "latitude", NAN),
                                           record_number(saved, "longitude", NAN)};
    } else if (ship.age_s <= POSITION_LASTS_S) {
        here->position = (struct position){ship.latitude, ship.longitude};
        here->doubt_nm = ship.age_s / HOUR * FASTEST_KNOTS;
    }
    json_decref(saved);
}

struct whereabouts senders_whereabouts(struct senders *senders)
{
    struct whereabouts here = senders->given;
    if (position_is_valid(here.position) || here.navarea || !state_folder(senders->state))
        return here;
    recall_position(senders->state, &here);
    double navarea = settings_number(senders->state, NAVAREA_SETTING, 0);
    here.navarea = (int)CLAMP(navarea, 0, AREA_NAVAREAS);
    return here;
}

struct sender senders_name(struct senders *senders, const struct message *message)
{
    struct whereabouts here = senders_whereabouts(senders);
    return sender_identify(senders_list(senders), &here, message);
}

void senders_lay_out(struct senders *senders, json_t *record, struct layout layout,
                     struct buffer *page)
{
    struct message message;
    struct sender sender;
    if (!layout.bare && record_is(record, "message") && !message_read(&message, record, 0)) {
        sender = senders_name(senders, &message);
        layout.sender = &sender;
    }
    layout_record(record, &layout, page);
}

void senders_save_position(struct state *state, struct position position)
{
    struct ship_position ship;
    json_t *saved = cli_allocated(json_object());
    record_set_number(saved, "latitude", position.latitude, 6);
    record_set_number(saved, "longitude", position.longitude, 6);
    if (ship_position(state, &ship)) {
        record_set_number(saved, "ship_latitude", ship.latitude, 6);
        record_set_number(saved, "ship_longitude", ship.longitude, 6);
    }
    settings_set(state, POSITION_SETTING, position_is_valid(position) ? saved : NULL);
    json_decref(saved);
}

void senders_save_navarea(struct state *state, int navarea)
{
    settings_set_number(state, NAVAREA_SETTING, navarea ? (double)navarea : NAN);
}

struct position senders_position_option(void)
{
    return strcasecmp(cli_text(), "none") == 0 ? (struct position){NAN, NAN} : position_option();
}

int senders_navarea_option(void)
{
    int navarea = area_navarea_parse(cli_text());
    if (!navarea && strcasecmp(cli_text(), "none") != 0)
        cli_usage("--navarea takes I to XXI or 1 to 21, not '%s'", cli_text());
    return navarea;
}
