#include "config/choices.h"

#include "base/number.h"
#include "config/config_overrides.h"
#include "config/senders.h"
#include "db/alerts.h"

#include <math.h>

bool choice_request_has_stations(const struct choice_request *request)
{
    return request->mask.stations != MASKS_UNCHANGED || request->range_nm > 0;
}

static uint32_t read_letters(const json_t *section, const char *key)
{
    const char *text = record_text(section, key, NULL);
    uint32_t letters;
    return text && mask_parse_letters(text, &letters) ? letters : MASKS_UNCHANGED;
}

static struct choice_request read_config(struct state *state, enum mask_port port)
{
    json_t *all = config_overrides_in_force(state);
    const json_t *section = json_object_get(all, masks_port_names[port]);
    struct choice_request request = {
        .mask = {read_letters(section, "stations"), read_letters(section, "subjects")}};
    if (!number_parse_real(record_text(section, "range", ""), &request.range_nm))
        request.range_nm = 0;
    json_decref(all);
    return request;
}

static void apply(struct choices *choices, struct choice_request request, enum choice_source source)
{
    if (choice_request_has_stations(&request)) {
        choices->mask.stations =
            request.mask.stations == MASKS_UNCHANGED ? LETTERS_ALL : request.mask.stations;
        choices->range_nm = request.range_nm;
        choices->stations_source = source;
    }
    if (request.mask.subjects != MASKS_UNCHANGED) {
        choices->mask.subjects = request.mask.subjects | SUBJECTS_MANDATORY;
        choices->subjects_source = source;
    }
}

struct choices choices_in_force(struct state *state, enum mask_port port, double khz,
                                const struct choice_request *option)
{
    struct choices choices = {.mask = MASK_DEFAULT};
    struct choice_request saved = {.mask = {LETTERS_ALL, LETTERS_ALL}};
    choices.unreadable = !masks_get(state, port, khz, &saved.mask);
    saved.range_nm = ranges_get(state, port, khz);
    apply(&choices, saved, CHOICE_SAVED);
    apply(&choices, read_config(state, port), CHOICE_CONFIG);
    if (option && (option->khz == MASKS_ANY_KHZ || fabs(option->khz - khz) < 0.0005))
        apply(&choices, *option, CHOICE_OPTION);

    if (choices.range_nm > 0) {
        struct own_position here = own_position_now(state);
        choices.out_of_range = choices.mask.stations &
                               sender_letters_beyond(senders_list(), &here, khz, choices.range_nm);
        choices.mask.stations &= ~choices.out_of_range;
    }
    return choices;
}

const char *choices_source_name(struct state *state, enum choice_source source)
{
    return source == CHOICE_OPTION   ? "the command line"
           : source == CHOICE_CONFIG ? config_overrides_source(state)
           : source == CHOICE_SAVED  ? "the saved choice"
                                     : "the default";
}

const char *const choices_warning_names[] = {"all", "nav", "met", "none", NULL};

unsigned choices_warning_kinds_off(int index)
{
    enum { NAV = 1 << ALERT_NAVIGATIONAL, MET = 1 << ALERT_METEOROLOGICAL };
    static const unsigned off[] = {0, MET, NAV, NAV | MET};
    return off[index];
}

/* An index into choices_warning_names, or -1. */
static int configured_warnings(struct state *state)
{
    json_t *all = config_overrides_in_force(state);
    int found = -1;
    for (int i = 0; choices_warning_names[i]; i++)
        if (record_text_is(json_object_get(all, "alerts"), "warnings", choices_warning_names[i]))
            found = i;
    json_decref(all);
    return found;
}

unsigned choices_warnings_off(struct state *state, unsigned fallback)
{
    int index = configured_warnings(state);
    return index < 0 ? alerts_switched_off(state, fallback) : choices_warning_kinds_off(index);
}

bool choices_warnings_are_overridden(struct state *state)
{
    return configured_warnings(state) >= 0;
}

bool choices_faults_are_audible(struct state *state)
{
    json_t *all = config_overrides_in_force(state);
    bool only_sar = record_text_is(json_object_get(all, "alerts"), "audible", "sar");
    json_decref(all);
    return !only_sar;
}
