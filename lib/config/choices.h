/* The stations and subjects that are in force for a port, from all their sources. */
#ifndef NVX_CONFIG_CHOICES_H
#define NVX_CONFIG_CHOICES_H

#include "db/masks.h"

/* What one source asks for. */
struct choice_request {
    double khz;       /* the frequency that it applies to, or MASKS_ANY_KHZ */
    struct mask mask; /* either half may be MASKS_UNCHANGED */
    double range_nm;  /* 0 if there is none */
};

#define CHOICE_REQUEST_NONE ((struct choice_request){.mask = {MASKS_UNCHANGED, MASKS_UNCHANGED}})

/* Letters and a range replace each other, unless one source gives both. */
bool choice_request_has_stations(const struct choice_request *request);

/* Each overrides those before it. */
enum choice_source { CHOICE_DEFAULT, CHOICE_SAVED, CHOICE_CONFIG, CHOICE_OPTION };

struct choices {
    struct mask mask;      /* what passes */
    double range_nm;       /* 0 if there is none */
    uint32_t out_of_range; /* the stations that only the range excludes */
    enum choice_source stations_source, subjects_source;
    bool unreadable; /* the saved choice could not be read, and so excludes nothing */
};

/* "option" is what the command line asks for, or NULL. */
struct choices choices_in_force(struct state *state, enum mask_port port, double khz,
                                const struct choice_request *option);

/* In words, such as "the saved choice". */
const char *choices_source_name(struct state *state, enum choice_source source);

/* The values of --warnings, ending with NULL; and the alert kinds that one of them switches off. */
extern const char *const choices_warning_names[];
unsigned choices_warning_kinds_off(int index);

/* The kinds in force, as alerts_switched_off gives them, unless nvx.conf overrides that. */
unsigned choices_warnings_off(struct state *state, unsigned fallback);
bool choices_warnings_are_overridden(struct state *state);

/* False if nvx.conf lets only search and rescue sound. */
bool choices_faults_are_audible(struct state *state);

#endif
