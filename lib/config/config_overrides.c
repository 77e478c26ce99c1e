#include "config/config_overrides.h"

#include "base/number.h"
#include "db/locks.h"
#include "db/settings.h"
#include "message/record.h"

static const char SETTING[] = "receive.configured";

bool config_overrides_publish(struct state *state, const json_t *fixed)
{
    json_t *before = settings_get(state, SETTING);
    bool same = before ? json_equal(before, fixed) : json_object_size(fixed) == 0;
    json_decref(before);
    return same || settings_set(state, SETTING, json_object_size(fixed) ? fixed : NULL);
}

/* A new reference, or NULL. */
static json_t *read_fixed(struct state *state)
{
    const char *folder = state_folder(state);
    return folder && lock_file_is_held(folder, LOCK_FILE_RECEIVE) ? settings_get(state, SETTING)
                                                                  : NULL;
}

static uint32_t read_letters(const json_t *fixed, const char *key)
{
    const char *text = record_text(fixed, key, NULL);
    uint32_t letters;
    return text && mask_parse_letters(text, &letters) ? letters : MASKS_UNCHANGED;
}

struct choices config_overrides_choices(struct state *state, enum mask_port port)
{
    json_t *all = read_fixed(state), *own = json_object_get(all, masks_port_names[port]);
    struct choices choices = {
        .port = port, .mask = {read_letters(own, "stations"), read_letters(own, "subjects")}};
    if (!number_parse_real(record_text(own, "range", ""), &choices.range_nm))
        choices.range_nm = 0;
    json_decref(all);
    return choices;
}

struct position config_overrides_position(struct state *state)
{
    json_t *all = read_fixed(state);
    struct position position;
    if (!position_parse(record_text(all, "position", ""), &position))
        position = (struct position){NAN, NAN};
    json_decref(all);
    return position;
}
