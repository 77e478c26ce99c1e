/* The choices of stations and subjects, as the options of nvx-filter overrule, save and show them.
 */
#ifndef NVX_CONFIG_CHOICES_H
#define NVX_CONFIG_CHOICES_H

#include "config/senders.h"
#include "db/masks.h"

struct choices {
    enum mask_port port;
    double khz;       /* where the mask applies, or MASKS_ANY_KHZ */
    struct mask mask; /* either half may be MASKS_UNCHANGED */
    double range_nm;  /* chooses the stations by range; 0 if not given */
    struct senders *senders;
    const char *memory; /* under which name repeats are remembered; NULL for the port's */
    bool sar_of[MASK_PORTS], all_sar;
};

/* What was saved, overruled by the options. If it cannot be read, nothing is excluded by it. */
struct mask choices_in_force(const struct choices *choices, struct state *state, double khz);

/* By the choices in force; but SAR also by all_sar, or the saved choice of a port in sar_of. */
enum mask_verdict choices_judge(const struct choices *choices, struct state *state,
                                const struct message *message);

void choices_save(const struct choices *choices, struct state *state);
void choices_reset(const struct choices *choices, struct state *state);
void choices_show(const struct choices *choices, struct state *state);

#endif
