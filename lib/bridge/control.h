/* The sentences that set the receiver up: NRM for the masks, and FSI for the second frequency. */
#ifndef NVX_BRIDGE_CONTROL_H
#define NVX_BRIDGE_CONTROL_H

#include "bridge/sentence.h"
#include "message/mask.h"

enum { CONTROL_REPLAY = 0, CONTROL_LAST_FUNCTION = 3 };

struct mask_command {
    int function;
    double khz;       /* 0, for a replay only, means every frequency */
    struct mask mask; /* all letters where a field is null */
    bool has_stations, has_subjects;
};

/* Each is true for a command to carry out. For a wrong one, a NAK is added to the answer. */
bool control_read_nrm(const struct sentence *nrm, struct mask_command *command,
                      struct buffer *answer);
bool control_read_fsi(const struct sentence *fsi, double *khz, struct buffer *answer);

void control_report_mask(int function, double khz, struct mask mask, struct buffer *group);
void control_report_frequency(double khz, struct buffer *group); /* 0 if it is not known */

#endif
