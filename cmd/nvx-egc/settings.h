/* The selection of nvx-egc: its options, or else the values that are saved in the state. */
#ifndef NVX_EGC_SETTINGS_H
#define NVX_EGC_SETTINGS_H

#include "db/state.h"
#include "safetynet/egc_choice.h"

struct egc_settings {
    const char *given[EGC_SETTINGS]; /* valid for egc_choice_parse, or NULL */
};

struct egc_choice egc_settings_choice(const struct egc_settings *settings, struct state *state);
struct egc_ship egc_settings_ship(struct state *state);

void egc_settings_save(const struct egc_settings *settings, struct state *state);
void egc_settings_reset(struct state *state);
void egc_settings_show(const struct egc_settings *settings, struct state *state);

#endif
