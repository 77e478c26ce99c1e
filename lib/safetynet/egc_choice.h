/* Selects the group calls for a ship. */
#ifndef NVX_SAFETYNET_EGC_CHOICE_H
#define NVX_SAFETYNET_EGC_CHOICE_H

#include "safetynet/egc_packet.h"

/* How often nvx-egc writes its status, and the default of its --silence. */
enum { EGC_REPORT_EVERY_S = 10, EGC_DEFAULT_SILENCE_S = 60 };

/* Each is a set of bits. */
enum egc_setting {
    EGC_SERVICES, /* by enum egc_group */
    EGC_NAVAREAS, /* beside the ship's own; I is bit 0 */
    EGC_STATIONS, /* B1 and B2 of coastal warnings, as in message/mask.h */
    EGC_SUBJECTS,
    EGC_SETTINGS
};

/* As options name them. */
extern const char *const egc_setting_names[EGC_SETTINGS];

struct egc_choice {
    uint32_t sets[EGC_SETTINGS];
};

struct egc_ship {
    struct position position; /* NaN if none is known */
    double age_s;
};

/* Whether the position is known, and recent enough to reject a call by its area. */
bool egc_position_is_usable(struct egc_ship ship);

bool egc_choice_is_own_navarea(struct egc_ship ship, int navarea);

/* NULL if the call is accepted, else the reason for rejecting it. */
const char *egc_choice_refusal(const struct egc_choice *choice, const struct egc_header *header,
                               struct egc_ship ship);

struct egc_choice egc_choice_default(void);

/* The members of a set that cannot be excluded. */
uint32_t egc_choice_mandatory(enum egc_setting setting);

/* Reads letters as mask_parse_letters does, or names separated by commas or blanks, or "all". */
bool egc_choice_parse(enum egc_setting setting, const char *text, uint32_t *set);
void egc_choice_format(enum egc_setting setting, uint32_t set, struct buffer *text);

#endif
