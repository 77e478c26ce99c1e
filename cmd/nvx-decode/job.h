/* Runs the pipeline of one recording, and collects its records and error messages. */
#ifndef NVX_DECODE_JOB_H
#define NVX_DECODE_JOB_H

#include "cli/input.h"
#include "outcome.h"
#include "process/pipeline.h"
#include "recordings.h"

#include <poll.h>

enum { DECODE_JOB_FDS = 2 };

/* The caller sets the members up to chain, and the rest to 0. */
struct decode_job {
    const char *name;
    const struct part *parts;
    double start;       /* as --start gave it, or NaN */
    bool names_records; /* add a "file" field */
    struct pipeline chain;

    struct input *inputs[DECODE_JOB_FDS]; /* the chain's stdout and stderr */
    bool running, explained;              /* the caller sets explained when it has shown an error */
    int status;                           /* as pipeline_wait gives it */
    struct outcome outcome;
    double parts_length_s;         /* of all parts together; NaN if a length is unknown */
    struct buffer records, errors; /* lines that wait to be shown; the caller empties them */
};

void decode_job_start(struct decode_job *job);
void decode_job_poll_fds(const struct decode_job *job, struct pollfd fds[DECODE_JOB_FDS]);

/* Reads what poll found ready. Clears running once the chain has ended. */
void decode_job_step(struct decode_job *job, const struct pollfd fds[DECODE_JOB_FDS]);

void decode_job_free(struct decode_job *job);

#endif
