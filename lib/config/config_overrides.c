#include "config/config_overrides.h"

#include "cli/error.h"
#include "db/locks.h"
#include "db/settings.h"
#include "message/record.h"

static const char SETTING[] = "receive.configured";

json_t *config_overrides_of(const struct config *config)
{
    static const char *const keys[] = {"stations", "range",    "subjects", "warnings",
                                       "audible",  "navareas", "coastal",  "services"};
    json_t *all = cli_allocated(json_object());
    for (const char *const *key = (const char *const[]){"position", "navarea", NULL}; *key; key++)
        if (config_text(&config->sections[CONFIG_STATION], *key))
            record_set_text(all, *key, config_text(&config->sections[CONFIG_STATION], *key));
    for (enum config_kind kind = CONFIG_STORE; kind <= CONFIG_SAFETYNET; kind++) {
        json_t *own = cli_allocated(json_object());
        for (size_t i = 0; i < COUNT(keys); i++)
            if (config_text(&config->sections[kind], keys[i]))
                record_set_text(own, keys[i], config_text(&config->sections[kind], keys[i]));
        if (json_object_size(own) > 0)
            json_object_set(all, kind == CONFIG_BRIDGE ? "ins" : config_kind_names[kind], own);
        json_decref(own);
    }
    return all;
}

bool config_overrides_publish(struct state *state, const struct config *config)
{
    json_t *now = config_overrides_of(config), *before = settings_get(state, SETTING);
    bool same = before ? json_equal(before, now) : json_object_size(now) == 0;
    bool published = same || settings_set(state, SETTING, json_object_size(now) ? now : NULL);
    json_decref(before);
    json_decref(now);
    return published;
}

static bool receiver_runs(struct state *state)
{
    return state_folder(state) && lock_file_is_held(state_folder(state), LOCK_FILE_RECEIVE);
}

json_t *config_overrides_in_force(struct state *state)
{
    return receiver_runs(state) ? settings_get(state, SETTING)
                                : json_incref(state_sources(state)->config);
}

const char *config_overrides_source(struct state *state)
{
    const char *path = state_sources(state)->config_path;
    return path && !receiver_runs(state) ? path
                                         : "the nvx.conf or options of the running nvx-receive";
}
