/* The saved choices of stations, subjects and range, for each port and frequency. */
#ifndef NVX_DB_MASKS_H
#define NVX_DB_MASKS_H

#include "db/state.h"
#include "message/mask.h"

/* In the order of NRM's functions 1 to 3. */
enum mask_port { MASK_STORE, MASK_PRINTER, MASK_INS, MASK_PORTS };
extern const char *const masks_port_names[MASK_PORTS + 1]; /* ends with NULL */

enum {
    MASKS_ANY_KHZ = 0,          /* the choice of each frequency that has none of its own */
    MASKS_UNCHANGED = 1 << 30,  /* in place of a set of letters: do not change that one */
    MASKS_MAX_FREQUENCIES = 64, /* with a choice of their own, on one port */
};

/* The saved choice; a half that is not saved is MASKS_UNCHANGED. See also choices_in_force. */
bool masks_get(struct state *state, enum mask_port port, double khz, struct mask *mask);

/* Adds A, B, D and L, and ignores bits beyond Z. A running nvx-filter follows at once. */
bool masks_set(struct state *state, enum mask_port port, double khz, struct mask mask);

/* Forgets one frequency's own choice, or with MASKS_ANY_KHZ all of the port's. */
bool masks_reset(struct state *state, enum mask_port port, double khz);

/* The frequencies that have a choice of their own, rising. Returns how many. */
size_t masks_frequencies(struct state *state, enum mask_port port,
                         double khz[MASKS_MAX_FREQUENCIES]);

/* In nautical miles. 0 if there is none, or it cannot be read. */
double ranges_get(struct state *state, enum mask_port port, double khz);

/* 0 for none. */
bool ranges_set(struct state *state, enum mask_port port, double khz, double range_nm);

bool ranges_reset(struct state *state, enum mask_port port, double khz);

#endif
