/* The station list, for the programs that name or choose senders. */
#ifndef NVX_CONFIG_SENDERS_H
#define NVX_CONFIG_SENDERS_H

#include "config/own_position.h"
#include "db/state.h"
#include "render/layout.h"

/*
 * Read at the first call, and kept until the program ends. Empty, with a note, if there is none.
 * Bad rows are reported and left out.
 */
const struct station_list *senders_list(void);

/* As sender_identify, from own_position_now. */
struct sender senders_identify(struct state *state, const struct message *message);

/* Sets the "sender" field of a record, unless the message is not NAVTEX or there is no list. */
void senders_set_field(struct state *state, const struct message *message, json_t *record);

/* As layout_record, with the sender in the heading. */
void senders_lay_out(struct state *state, json_t *record, struct layout layout,
                     struct buffer *page);

#endif
