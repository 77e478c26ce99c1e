#include "safetynet/egc_choice.h"

#include "message/mask.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

/* A ship just outside an area is as much concerned, and needs the next NAVAREA a day ahead. */
static const double MARGIN_NM = 5, NAVAREA_MARGIN_NM = 300;

const char *const egc_setting_names[EGC_SETTINGS] = {"services", "navareas", "coastal", "subjects"};

struct egc_choice egc_choice_default(void)
{
    return (struct egc_choice){
        {[EGC_SERVICES] = (1U << EGC_FLEETNET) - 1, 0, LETTERS_ALL, LETTERS_ALL}};
}

uint32_t egc_choice_mandatory(enum egc_setting setting)
{
    return setting == EGC_SERVICES   ? (1U << EGC_CHARTS) - 1
           : setting == EGC_SUBJECTS ? SUBJECTS_MANDATORY
                                     : 0;
}

static bool has(const struct egc_choice *choice, enum egc_setting setting, int bit)
{
    return (choice->sets[setting] | egc_choice_mandatory(setting)) >> bit & 1;
}

bool egc_position_is_usable(struct egc_ship ship)
{
    return position_is_valid(ship.position) && isfinite(position_uncertainty_nm(ship.age_s));
}

bool egc_choice_is_own_navarea(struct egc_ship ship, int navarea)
{
    return !egc_position_is_usable(ship) ||
           navarea_distance_nm(navarea, ship.position) <=
               NAVAREA_MARGIN_NM + position_uncertainty_nm(ship.age_s);
}

static const char *area_refusal(const struct egc_choice *choice, const struct egc_address *address,
                                struct egc_ship ship)
{
    if (address->in_doubt || !egc_position_is_usable(ship))
        return NULL;
    if (!address->navarea)
        return egc_address_distance_nm(address, ship.position) >
                       MARGIN_NM + position_uncertainty_nm(ship.age_s)
                   ? "the ship is outside its area"
                   : NULL;
    return has(choice, EGC_NAVAREAS, address->navarea - 1) ||
                   egc_choice_is_own_navarea(ship, address->navarea)
               ? NULL
               : "it is for another NAVAREA";
}

const char *egc_choice_refusal(const struct egc_choice *choice, const struct egc_header *header,
                               struct egc_ship ship)
{
    const struct egc_address *address = &header->address;
    const char *refusal = area_refusal(choice, address, ship);
    if (refusal || header->priority >= EGC_URGENCY || address->subject == 'D')
        return refusal;
    if (!has(choice, EGC_SERVICES, (int)address->group))
        return "its service is not chosen";
    if (address->subject && !has(choice, EGC_SUBJECTS, address->subject - 'A'))
        return "its subject is not chosen";
    if (address->station && egc_position_is_usable(ship) &&
        !has(choice, EGC_STATIONS, address->station - 'A'))
        return "it is for another coastal area";
    return NULL;
}

static int count_of(enum egc_setting setting)
{
    return setting == EGC_SERVICES ? EGC_GROUPS : NAVAREA_COUNT;
}

static const char *name_of(enum egc_setting setting, int bit)
{
    return setting == EGC_SERVICES ? egc_group_names[bit] : navarea_numeral(bit + 1);
}

static bool add_named(enum egc_setting setting, const char *name, uint32_t *set)
{
    uint32_t named = 0;
    for (int bit = 0; bit < count_of(setting); bit++)
        if (strcasecmp(name, "all") == 0 || strcasecmp(name, name_of(setting, bit)) == 0 ||
            (setting == EGC_NAVAREAS && navarea_parse(name) == bit + 1))
            named |= 1U << bit;
    *set |= named;
    return named != 0 || strcasecmp(name, "none") == 0;
}

bool egc_choice_parse(enum egc_setting setting, const char *text, uint32_t *set)
{
    if (setting == EGC_STATIONS || setting == EGC_SUBJECTS)
        return mask_parse_letters(text, set) && (*set || setting == EGC_SUBJECTS);
    *set = 0;
    for (size_t length; *(text += strspn(text, ", ")); text += length) {
        char name[16];
        length = strcspn(text, ", ");
        snprintf(name, sizeof name, "%.*s", (int)MIN(length, sizeof name - 1), text);
        if (length >= sizeof name || !add_named(setting, name, set))
            return false;
    }
    return true;
}

void egc_choice_format(enum egc_setting setting, uint32_t set, struct buffer *text)
{
    char letters[LETTERS_SIZE];
    if (setting == EGC_STATIONS || setting == EGC_SUBJECTS) {
        buffer_add_text(text, mask_format_letters(set, letters));
        return;
    }
    const char *comma = "";
    for (int bit = 0; bit < count_of(setting); bit++)
        if (set >> bit & 1) {
            buffer_printf(text, "%s%s", comma, name_of(setting, bit));
            comma = ",";
        }
    buffer_add_text(text, *comma ? "" : "none");
}
