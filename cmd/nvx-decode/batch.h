/* Decodes recordings in parallel, and shows the results in the order given. */
#ifndef NVX_DECODE_BATCH_H
#define NVX_DECODE_BATCH_H

#include "process/pipeline.h"

enum { DECODE_MAX_JOBS = 256 };

struct decode_plan {
    const char *const *paths; /* "-" is standard input */
    size_t path_count;
    bool device;           /* the one path is an ALSA name */
    struct pipeline demod; /* one stage: nvx-demod with its options, to which a path is added */
    struct pipeline print; /* nvx-print; or no stage, to write the records */
    const char *script;    /* or NULL */
    bool unframed;
    size_t jobs;
};

/* Names each recording that fails, and goes on. Returns the program's exit status. */
int decode_run(struct decode_plan *plan);

/* Writes, for each recording, the shell pipeline that gives the same text. */
void decode_dry_run(const struct decode_plan *plan);

#endif
