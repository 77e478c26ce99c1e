/* The station list, for the programs that name or choose senders. */
#ifndef NVX_CONFIG_SENDERS_H
#define NVX_CONFIG_SENDERS_H

#include "config/own_position.h"
#include "db/state.h"
#include "render/layout.h"

struct senders;

/* What is given overrules what the state knows. The list is read when it is first needed. */
struct senders *senders_open(struct state *state, struct own_position given);
void senders_close(struct senders *senders);

/* Empty, with a note, if there is none. Bad rows are reported and left out. */
const struct station_list *senders_list(struct senders *senders);

/* As own_position_now. */
struct own_position senders_own_position(struct senders *senders);

/* Valid until senders_close. */
struct sender senders_identify(struct senders *senders, const struct message *message);

/* As layout_record, with the sender in the heading. */
void senders_lay_out(struct senders *senders, json_t *record, struct layout layout,
                     struct buffer *page);

#endif
