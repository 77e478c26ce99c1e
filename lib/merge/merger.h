/* Remembers recent messages, and mends each new copy from the earlier ones. See nvx-merge(1). */
#ifndef NVX_MERGE_MERGER_H
#define NVX_MERGE_MERGER_H

#include "message/message.h"

struct merger;

/* NULL if memory ran out. */
struct merger *merger_create(void);
void merger_destroy(struct merger *merger);

/* Rewrites the message and its record. What cannot be merged, for any reason, stays as it came. */
void merger_add(struct merger *merger, struct message *message);

#endif
