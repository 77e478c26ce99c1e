/* The choices of stations and subjects, as the options of nvx-filter overrule, save and show them.
 */
#ifndef NVX_SERVICE_CHOICES_H
#define NVX_SERVICE_CHOICES_H

#include "archive/masks.h"

struct choices {
    enum mask_port port;
    double khz;       /* where the mask applies, or MASKS_ANY_KHZ */
    struct mask mask; /* either half may be MASKS_AS_IT_IS */
};

/* What was saved, overruled by the options. If it cannot be read, nothing is excluded by it. */
struct mask choices_in_force(const struct choices *choices, struct state *state, double khz);

void choices_save(const struct choices *choices, struct state *state);
void choices_show(const struct choices *choices, struct state *state);

#endif
