/*
 * Supervises a pipeline, with restart and exponential backoff. When one stage exits the others are
 * shut down, so each run has new pipes and no partly read record. The stages' standard error is
 * logged. No call blocks.
 */
#ifndef NVX_PROCESS_SUPERVISOR_H
#define NVX_PROCESS_SUPERVISOR_H

#include "cli/input.h"
#include "process/event_loop.h"
#include "process/pipeline.h"

#include <jansson.h>

enum { SUPERVISOR_PIPE = -1, SUPERVISOR_NULL = -2 };
enum { SUPERVISOR_NAME_SIZE = 64, SUPERVISOR_LINE_SIZE = 200, SUPERVISOR_RECENT_LINES = 32 };

struct supervisor {
    struct pipeline *pipeline;
    char name[SUPERVISOR_NAME_SIZE];
    double timeout_s;    /* for the other stages to exit after one has */
    bool outlives_input; /* the last stage does not exit at the end of its input */
    bool quiet;          /* do not log their standard error; use it only for the cause */
    void (*take)(void *context, json_t *record); /* called for each output record */
    void *context;

    bool running;
    int in; /* the pipe to the first stage, or -1 */
    double started, retry_at;
    int failures; /* since it last ran for a minute */
    bool failed;  /* a stage of the last run was killed, or exited above 0 */
    char cause[2 * SUPERVISOR_LINE_SIZE]; /* why the last run ended */

    struct input *records, *stderr_lines;
    unsigned ended, terminated; /* a bit for each stage: it has ended; it was sent SIGTERM */
    size_t first_ended;         /* the stage that was first seen to exit */
    int cause_stage;            /* the stage that explains the end, or -1 */
    bool finishing, hung;
    bool forced; /* a stage ignored SIGTERM and was sent SIGKILL */
    double force_at, kill_at;
    char last_lines[PIPELINE_MAX_STAGES][SUPERVISOR_LINE_SIZE]; /* standard error, by stage */
    unsigned long long recent_lines[SUPERVISOR_RECENT_LINES];   /* hashes of the lines logged */
    size_t recent_count;
    /* When the command wrote last_lines[0], if that names an error; or -INFINITY. */
    double error_line_at;
};

/* The caller keeps the pipeline, and may then set outlives_input, quiet, take and context. */
void supervisor_init(struct supervisor *supervisor, struct pipeline *pipeline, const char *name,
                     double timeout_s);

/* Whether the pipeline is not running and its restart delay has passed. */
bool supervisor_may_start(const struct supervisor *supervisor, struct event_loop *loop);

/* Each of in and out is SUPERVISOR_NULL, SUPERVISOR_PIPE or a descriptor that the caller keeps. */
void supervisor_start(struct supervisor *supervisor, struct event_loop *loop, int in, int out);

/* Call in each iteration. True once per run, when all stages have exited and all output is read. */
bool supervisor_step(struct supervisor *supervisor, struct event_loop *loop);

/* Writes to the first stage without blocking. Returns the number of bytes written. */
size_t supervisor_write(struct supervisor *supervisor, struct event_loop *loop, const char *bytes,
                        size_t length);

/* Closes the input pipe, or, if there is none, sends SIGTERM to the first stage. */
void supervisor_finish(struct supervisor *supervisor, const struct event_loop *loop);

/* Kills a pipeline that hangs. */
void supervisor_kill(struct supervisor *supervisor);

/* Kills the pipeline and reaps it. Unread output is lost. */
void supervisor_destroy(struct supervisor *supervisor);

#endif
