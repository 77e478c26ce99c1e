#include "settings.h"

#include "base/utc.h"
#include "cli/error.h"
#include "cli/output.h"
#include "config/choices.h"
#include "config/config_overrides.h"
#include "config/own_position.h"
#include "db/settings.h"
#include "db/ship.h"
#include "message/record.h"

#include <math.h>

static const char SAVED[] = "egc.choices";

/* Returns the source of the set. */
static enum choice_source read_set(const struct egc_settings *settings, struct state *state,
                                   enum egc_setting setting, uint32_t *set)
{
    json_t *saved = settings_get(state, SAVED), *overrides = config_overrides_in_force(state);
    const char *texts[] = {[CHOICE_SAVED] = record_text(saved, egc_setting_names[setting], NULL),
                           [CHOICE_CONFIG] = record_text(json_object_get(overrides, "safetynet"),
                                                         egc_setting_names[setting], NULL),
                           [CHOICE_OPTION] = settings->given[setting]};
    enum choice_source source = CHOICE_OPTION;
    while (source > CHOICE_DEFAULT &&
           !(texts[source] && egc_choice_parse(setting, texts[source], set)))
        source--;
    if (source == CHOICE_DEFAULT)
        *set = egc_choice_default().sets[setting];
    json_decref(saved);
    json_decref(overrides);
    return source;
}

struct egc_choice egc_settings_choice(const struct egc_settings *settings, struct state *state)
{
    struct egc_choice choice = egc_choice_default();
    for (enum egc_setting setting = 0; setting < EGC_SETTINGS; setting++)
        read_set(settings, state, setting, &choice.sets[setting]);
    return choice;
}

/* The size of a locator's square counts as the time that a ship needs to cross it. */
static double age_of_doubt(struct own_position here)
{
    return here.doubt_nm / POSITION_MAX_KNOTS * HOUR;
}

struct egc_ship egc_settings_ship(struct state *state)
{
    struct own_position fixed = own_position_fixed(state);
    if (position_is_valid(fixed.position))
        return (struct egc_ship){fixed.position, age_of_doubt(fixed)};
    /* A saved position expires here, or a ship that has sailed on would miss distress calls. */
    double age_s;
    struct position saved = own_position_saved(state, &age_s);
    struct own_position here = own_position_now(state);
    struct ship_position known;
    if (position_distance_nm(saved, here.position) < 0.01 || !ship_position(state, &known))
        return (struct egc_ship){saved, age_s + age_of_doubt(here)};
    return (struct egc_ship){{known.latitude, known.longitude}, known.age_s};
}

void egc_settings_save(const struct egc_settings *settings, struct state *state)
{
    state_begin(state);
    json_t *saved = settings_get(state, SAVED);
    if (!json_is_object(saved)) {
        json_decref(saved);
        saved = cli_allocated(json_object());
    }
    for (enum egc_setting setting = 0; setting < EGC_SETTINGS; setting++)
        if (settings->given[setting])
            record_set_text(saved, egc_setting_names[setting], settings->given[setting]);
    settings_set(state, SAVED, saved);
    struct own_position given = state_sources(state)->given;
    if (given.doubt_nm > 0) {
        own_position_save(state, given);
    } else if (position_is_valid(given.position)) {
        ship_set_position(state, given.position.latitude, given.position.longitude);
        own_position_save(state, OWN_POSITION_UNKNOWN);
    }
    state_commit(state);
    json_decref(saved);
}

void egc_settings_reset(struct state *state)
{
    settings_set(state, SAVED, NULL);
}

static void show_ship(struct egc_ship ship, struct buffer *page)
{
    char text[POSITION_TEXT_SIZE];
    bool known = position_is_valid(ship.position);
    buffer_printf(page, "position  %s", known ? position_format(ship.position, text) : "not known");
    if (isfinite(ship.age_s) && ship.age_s >= MINUTE)
        buffer_printf(page, ", %.1f h ago", ship.age_s / HOUR);
    if (!egc_position_is_usable(ship))
        buffer_printf(page, "%s: calls to every area pass", known ? ", too old" : "");
    buffer_add_text(page, "\n");
}

void egc_settings_show(const struct egc_settings *settings, struct state *state)
{
    struct egc_choice choice = egc_settings_choice(settings, state);
    struct egc_ship ship = egc_settings_ship(state);
    struct buffer page = {0};
    bool fixed = position_is_valid(own_position_fixed(state).position);
    show_ship(fixed ? (struct egc_ship){ship.position, 0} : ship, &page);
    uint32_t own = 0;
    for (int navarea = 1; navarea <= NAVAREA_COUNT && egc_position_is_usable(ship); navarea++)
        own |= (uint32_t)egc_choice_is_own_navarea(ship, navarea) << (navarea - 1);
    for (enum egc_setting setting = 0; setting < EGC_SETTINGS; setting++) {
        buffer_printf(&page, "%-10s", egc_setting_names[setting]);
        egc_choice_format(setting, choice.sets[setting] | egc_choice_mandatory(setting), &page);
        if (setting == EGC_NAVAREAS && own) {
            buffer_add_text(&page, ", beside the ship's own: ");
            egc_choice_format(setting, own, &page);
        }
        buffer_add_text(&page, "\n");
    }
    buffer_add_text(&page, "\n");
    if (position_is_valid(own_position_now(state).position))
        buffer_printf(&page, "position set by %s\n", own_position_source(state));
    for (enum egc_setting setting = 0; setting < EGC_SETTINGS; setting++)
        buffer_printf(
            &page, "%s set by %s\n", egc_setting_names[setting],
            choices_source_name(state, read_set(settings, state, setting, &(uint32_t){0})));
    buffer_printf(&page, "state folder %s, set by %s\n", state_sources(state)->folder,
                  state_sources(state)->folder_source);
    output_buffer(&page);
}
