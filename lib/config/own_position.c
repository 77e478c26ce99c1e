#include "config/own_position.h"

#include "cli/common_options.h"
#include "cli/options.h"
#include "db/settings.h"
#include "db/ship.h"
#include "geo/navarea.h"

#include <strings.h>

static const double SAME_DEGREES = 1e-5;
static const char POSITION_SETTING[] = "place.position", NAVAREA_SETTING[] = "place.navarea";

/* A saved position holds until the bridge gives another, which takes no clock to tell. */
static void recall_position(struct state *state, struct own_position *here)
{
    struct ship_position ship;
    json_t *saved = settings_get(state, POSITION_SETTING);
    if (!ship_position(state, &ship) ||
        (fabs(ship.latitude - record_number(saved, "ship_latitude", NAN)) < SAME_DEGREES &&
         fabs(ship.longitude - record_number(saved, "ship_longitude", NAN)) < SAME_DEGREES)) {
        here->position = (struct position){record_number(saved, "latitude", NAN),
                                           record_number(saved, "longitude", NAN)};
    } else if (isfinite(position_uncertainty_nm(ship.age_s))) {
        here->position = (struct position){ship.latitude, ship.longitude};
        here->doubt_nm = position_uncertainty_nm(ship.age_s);
    }
    json_decref(saved);
}

struct own_position own_position_now(struct state *state, struct own_position given)
{
    struct own_position here = given;
    if (position_is_valid(here.position) || here.navarea || !state_folder(state))
        return here;
    recall_position(state, &here);
    double navarea = settings_number(state, NAVAREA_SETTING, 0);
    here.navarea = (int)CLAMP(navarea, 0, NAVAREA_COUNT);
    return here;
}

void own_position_save(struct state *state, struct position position)
{
    struct ship_position ship;
    json_t *saved = cli_allocated(json_object());
    record_set_number(saved, "latitude", position.latitude, 6);
    record_set_number(saved, "longitude", position.longitude, 6);
    record_set_number(saved, "utc", ship_best_utc(state), 0);
    if (ship_position(state, &ship)) {
        record_set_number(saved, "ship_latitude", ship.latitude, 6);
        record_set_number(saved, "ship_longitude", ship.longitude, 6);
    }
    settings_set(state, POSITION_SETTING, position_is_valid(position) ? saved : NULL);
    json_decref(saved);
}

struct position own_position_saved(struct state *state, double *age_s)
{
    json_t *saved = settings_get(state, POSITION_SETTING);
    struct position position = {record_number(saved, "latitude", NAN),
                                record_number(saved, "longitude", NAN)};
    double since = ship_best_utc(state) - record_number(saved, "utc", NAN);
    *age_s = since > -1 ? fmax(since, 0) : INFINITY;
    json_decref(saved);
    return position;
}

void own_navarea_save(struct state *state, int navarea)
{
    settings_set_number(state, NAVAREA_SETTING, navarea ? (double)navarea : NAN);
}

struct position own_position_option(void)
{
    return strcasecmp(cli_text(), "none") == 0 ? (struct position){NAN, NAN} : position_option();
}

int own_navarea_option(void)
{
    int navarea = navarea_parse(cli_text());
    if (!navarea && strcasecmp(cli_text(), "none") != 0)
        cli_usage("--navarea takes I to XXI or 1 to 21, not '%s'", cli_text());
    return navarea;
}
