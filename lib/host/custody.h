/*
 * A reader's word to the writer of its pipe: "what I take is only in my memory". It is a lock on
 * the pipe itself, so it can be given when no disk works.
 */
#ifndef NVX_HOST_CUSTODY_H
#define NVX_HOST_CUSTODY_H

#include <stdbool.h>

/* For the reader of standard input, before it takes anything that it could not keep. */
void custody_set_unsafe(bool unsafe);

/* For either end of the pipe. */
bool custody_is_unsafe(int fd);

#endif
