/* Keeps recent messages, and corrects each new copy by a vote with them. See nvx-merge(1). */
#ifndef NVX_MERGE_MERGER_H
#define NVX_MERGE_MERGER_H

#include "message/message.h"

struct merger;

/* NULL if memory ran out. */
struct merger *merger_create(void);
void merger_destroy(struct merger *merger);

/* Rewrites the message and its record. A message that cannot be merged stays unchanged. */
void merger_add(struct merger *merger, struct message *message);

#endif
