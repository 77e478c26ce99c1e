/* The saved choices of stations and subjects, for each port and frequency. */
#ifndef NVX_ARCHIVE_MASKS_H
#define NVX_ARCHIVE_MASKS_H

#include "archive/state.h"
#include "message/mask.h"

/* In the order of NRM's functions 1 to 3. */
enum mask_port { MASK_STORE, MASK_PRINTER, MASK_INS, MASK_PORTS };
extern const char *const masks_port_names[MASK_PORTS + 1]; /* ends with NULL */

enum {
    MASKS_ANY_KHZ = 0,           /* the choice of each frequency that has none of its own */
    MASKS_AS_IT_IS = 1 << 30,    /* in place of a set of letters: do not change that one */
    MASKS_MOST_FREQUENCIES = 64, /* with a choice of their own, on one port */
};

/* The choice in force. On failure, *mask stays as it was. */
bool masks_get(struct state *state, enum mask_port port, double khz, struct mask *mask);

/* Adds A, B, D and L, and ignores bits beyond Z. A running nvx-filter follows at once. */
bool masks_set(struct state *state, enum mask_port port, double khz, struct mask mask);

/* Forgets one frequency's own choice, or with MASKS_ANY_KHZ all of the port's. */
bool masks_reset(struct state *state, enum mask_port port, double khz);

/* The frequencies that have a choice of their own, rising. Returns how many. */
size_t masks_frequencies(struct state *state, enum mask_port port,
                         double khz[MASKS_MOST_FREQUENCIES]);

#endif
