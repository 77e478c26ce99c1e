/* Decodes recordings in parallel, and shows the results in the order given. */
#ifndef NVX_DECODE_BATCH_H
#define NVX_DECODE_BATCH_H

#include "audio/demod_options.h"
#include "process/pipeline.h"
#include "recordings.h"

enum { DECODE_MAX_JOBS = 256 };

struct decode_plan {
    struct recordings recordings;
    bool names_files; /* in headings, or in the field "file" */
    const struct demod_options *demod_options;
    struct pipeline demod; /* one stage: nvx-demod with the options that apply to every file */
    struct pipeline print; /* nvx-merge and nvx-print; with no stage, records are written */
    bool one_output;       /* one such pipeline serves all the recordings */
    const char *script;    /* or NULL */
    bool unframed, merge;
    bool bare; /* only the text is shown */
    size_t jobs;
};

/* Names each recording that fails, and goes on. Returns the program's exit status. */
int decode_run(struct decode_plan *plan);

/* Writes the shell pipelines that give the same text. */
void decode_dry_run(const struct decode_plan *plan);

#endif
