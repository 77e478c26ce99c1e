/* The output of --dry-run. */
#ifndef NVX_RECEIVE_DRY_RUN_H
#define NVX_RECEIVE_DRY_RUN_H

#include "live/plan.h"

/* Appends a script for a POSIX shell that runs the same programs. */
void dry_run_script(const struct plan *plan, struct buffer *script);

#endif
