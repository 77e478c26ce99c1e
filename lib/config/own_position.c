#include "config/own_position.h"

#include "cli/error.h"
#include "config/config_overrides.h"
#include "db/settings.h"
#include "db/ship.h"
#include "geo/locator.h"
#include "geo/navarea.h"

static const double SAME_DEGREES = 1e-5;
static const char POSITION_SETTING[] = "place.position", NAVAREA_SETTING[] = "place.navarea";

static bool is_known(struct own_position here)
{
    return position_is_valid(here.position) || here.navarea;
}

/* A saved position holds until the bridge gives a different one, which needs no clock to tell. */
static bool saved_is_newer(const json_t *saved, const struct ship_position *ship)
{
    return fabs(ship->latitude - record_number(saved, "ship_latitude", NAN)) < SAME_DEGREES &&
           fabs(ship->longitude - record_number(saved, "ship_longitude", NAN)) < SAME_DEGREES;
}

/* Returns its source. */
static const char *read_database(struct state *state, struct own_position *here)
{
    const char *source = "nvx-filter --save";
    struct ship_position ship;
    json_t *saved = settings_get(state, POSITION_SETTING);
    if (!ship_position(state, &ship) || saved_is_newer(saved, &ship)) {
        here->position = (struct position){record_number(saved, "latitude", NAN),
                                           record_number(saved, "longitude", NAN)};
        here->doubt_nm = record_number(saved, "doubt_nm", 0);
    } else if (isfinite(position_uncertainty_nm(ship.age_s))) {
        here->position = (struct position){ship.latitude, ship.longitude};
        here->doubt_nm = position_uncertainty_nm(ship.age_s);
        source = "the bridge, or nvx-egc --save";
    }
    json_decref(saved);
    double navarea = settings_number(state, NAVAREA_SETTING, 0);
    here->navarea = (int)CLAMP(navarea, 0, NAVAREA_COUNT);
    return source;
}

struct own_position own_position_fixed(struct state *state)
{
    struct own_position here = state_sources(state)->given;
    json_t *overrides = is_known(here) ? NULL : config_overrides_in_force(state);
    const char *text = record_text(overrides, "position", "");
    if (position_parse(text, &here.position))
        here.doubt_nm = locator_uncertainty_nm(text);
    if (overrides)
        here.navarea = navarea_parse(record_text(overrides, "navarea", ""));
    json_decref(overrides);
    return here;
}

struct own_position own_position_now(struct state *state)
{
    struct own_position here = own_position_fixed(state);
    if (!is_known(here) && state_folder(state))
        read_database(state, &here);
    return here;
}

const char *own_position_source(struct state *state)
{
    if (is_known(state_sources(state)->given))
        return "the command line";
    struct own_position here = own_position_fixed(state);
    return is_known(here) ? config_overrides_source(state) : read_database(state, &here);
}

void own_position_save(struct state *state, struct own_position here)
{
    struct position position = here.position;
    struct ship_position ship;
    json_t *saved = cli_allocated(json_object());
    record_set_number(saved, "latitude", position.latitude, 6);
    record_set_number(saved, "longitude", position.longitude, 6);
    record_set_number(saved, "doubt_nm", here.doubt_nm > 0 ? here.doubt_nm : NAN, 1);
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
