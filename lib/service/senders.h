/* The station list and the receiver's place, for the programs that name or choose senders. */
#ifndef NVX_SERVICE_SENDERS_H
#define NVX_SERVICE_SENDERS_H

#include "archive/state.h"
#include "render/layout.h"

struct senders;

/* What is given overrules what the state knows. The list is read when it is first needed. */
struct senders *senders_open(struct state *state, struct whereabouts given);
void senders_close(struct senders *senders);

/* Empty, with a note, if there is none. Bad rows are reported and left out. */
const struct station_list *senders_list(struct senders *senders);

/* As of now. A position from the bridge grows doubtful with age, and in the end is unknown. */
struct whereabouts senders_whereabouts(struct senders *senders);

/* Valid until senders_close. */
struct sender senders_name(struct senders *senders, const struct message *message);

/* As layout_record, with the sender in the heading. */
void senders_lay_out(struct senders *senders, json_t *record, struct layout layout,
                     struct buffer *page);

/* For a receiver that has no bridge. What is unknown is forgotten. */
void senders_save_position(struct state *state, struct position position);
void senders_save_navarea(struct state *state, int navarea);

/* The arguments of --position and --navarea; "none" gives what is unknown. Or wrong usage. */
struct position senders_position_option(void);
int senders_navarea_option(void);

#endif
