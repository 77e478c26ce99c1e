#include "db/ship.h"

#include "cli/clock.h"
#include "cli/error.h"
#include "db/settings.h"
#include "message/record.h"

#include <math.h>
#include <string.h>

static const char TIME[] = "ship.time", POSITION[] = "ship.position",
                  SECOND_KHZ[] = "ship.second_khz";

/* Steals the reference. Not synced: these values come all day, so a lost one is soon replaced. */
static bool save_stamped(struct state *state, const char *name, json_t *value)
{
    record_set_text(value, "boot", clock_boot_id());
    record_set_number(value, "uptime", clock_monotonic(), 3);
    state_begin_unsynced(state);
    settings_set(state, name, value);
    json_decref(value);
    return state_commit(state);
}

/* NaN for a value that was saved before this boot. */
static double seconds_since(const json_t *value)
{
    if (strcmp(record_text(value, "boot", "none"), clock_boot_id()) != 0)
        return NAN;
    return fmax(0, clock_monotonic() - record_number(value, "uptime", 0));
}

double ship_utc(struct state *state)
{
    json_t *value = settings_get(state, TIME);
    double utc = record_number(value, "utc", NAN) + seconds_since(value);
    json_decref(value);
    return utc;
}

bool ship_set_utc(struct state *state, double utc)
{
    return save_stamped(state, TIME, cli_allocated(json_pack("{sf}", "utc", utc)));
}

double ship_best_utc(struct state *state)
{
    double utc = ship_utc(state);
    return isnan(utc) ? clock_utc() : utc;
}

bool ship_position(struct state *state, struct ship_position *position)
{
    json_t *value = settings_get(state, POSITION);
    double age = seconds_since(value);
    if (isnan(age))
        age = ship_best_utc(state) - record_number(value, "utc", NAN);
    *position =
        (struct ship_position){record_number(value, "latitude", NAN),
                               record_number(value, "longitude", NAN), age >= 0 ? age : INFINITY};
    json_decref(value);
    return !isnan(position->latitude) && !isnan(position->longitude);
}

bool ship_set_position(struct state *state, double latitude, double longitude)
{
    return save_stamped(state, POSITION,
                        cli_allocated(json_pack("{sfsfsf}", "latitude", latitude, "longitude",
                                                longitude, "utc", ship_best_utc(state))));
}

double ship_second_khz(struct state *state)
{
    return settings_number(state, SECOND_KHZ, 0);
}

bool ship_set_second_khz(struct state *state, double khz)
{
    return settings_set_number(state, SECOND_KHZ, khz > 0 ? khz : NAN);
}

json_t *ship_record(struct state *state)
{
    json_t *record = cli_allocated(json_pack("{ss}", "type", "ship"));
    struct ship_position position;
    double utc = ship_utc(state), khz = ship_second_khz(state);
    if (!isnan(utc))
        record_set_time(record, "time", utc);
    if (ship_position(state, &position)) {
        record_set_number(record, "latitude", position.latitude, 6);
        record_set_number(record, "longitude", position.longitude, 6);
        record_set_number(record, "position_age_s", position.age_s, 0);
    }
    if (khz > 0)
        record_set_number(record, "second_khz", khz, 3);
    return record;
}
