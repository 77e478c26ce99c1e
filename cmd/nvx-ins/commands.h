/* Carries out what the navigation system asks of nvx-ins: NRM, FSI and queries. */
#ifndef NVX_INS_COMMANDS_H
#define NVX_INS_COMMANDS_H

#include "bridge/sentence.h"
#include "replay.h"

/* Adds any answer to the group. A sentence that is no command changes nothing. */
void ins_commands_handle(struct state *state, struct replay *replay,
                         const struct sentence *sentence, struct buffer *answer);

#endif
