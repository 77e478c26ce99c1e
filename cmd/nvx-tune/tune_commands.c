#include "tune_commands.h"

#include "cli/clock.h"
#include "cli/error.h"
#include "db/locks.h"
#include "db/settings.h"
#include "db/ship.h"
#include "message/record.h"

#include <stdio.h>
#include <string.h>

enum { CALLS_KEPT = 8, SETTING_SIZE = 64 };

static const char CALLS[] = "tune.calls";

static const char *manual_setting(const char *name, char setting[SETTING_SIZE])
{
    snprintf(setting, SETTING_SIZE, "tune.hand.%s", name);
    return setting;
}

double tune_manual_khz(struct state *state, const char *name, double *given)
{
    char setting[SETTING_SIZE];
    json_t *request = settings_get(state, manual_setting(name, setting));
    double khz = record_number(request, "khz", 0);
    *given = record_number(request, "given", 0);
    json_decref(request);
    return strcmp(name, TUNE_SECOND_RECEIVER) == 0 ? ship_second_khz(state) : khz;
}

bool tune_set_manual(struct state *state, const char *name, double khz)
{
    char setting[SETTING_SIZE];
    json_t *request = cli_allocated(json_pack("{sf sf}", "khz", khz, "given", clock_utc()));
    state_begin(state);
    settings_set(state, manual_setting(name, setting), khz > 0 ? request : NULL);
    if (strcmp(name, TUNE_SECOND_RECEIVER) == 0)
        ship_set_second_khz(state, khz);
    json_decref(request);
    return state_commit(state);
}

json_t *tune_relayed_calls(struct state *state)
{
    json_t *calls = settings_get(state, CALLS);
    if (json_is_array(calls))
        return calls;
    json_decref(calls);
    return cli_allocated(json_array());
}

bool tune_relay_call(struct state *state, json_t *record)
{
    state_begin(state);
    json_t *calls = tune_relayed_calls(state);
    json_array_append(calls, record);
    while (json_array_size(calls) > CALLS_KEPT)
        json_array_remove(calls, 0);
    settings_set(state, CALLS, calls);
    json_decref(calls);
    return state_commit(state);
}

bool tune_lock_radio(struct state *state, const char *name, int *fd)
{
    char file[SETTING_SIZE];
    *fd = -1;
    if (!state_ready(state) || !state_folder(state))
        return true;
    snprintf(file, sizeof file, "tune-%s.lock", name);
    *fd = device_lock_open(state_folder(state), file);
    return device_lock_try(*fd);
}
