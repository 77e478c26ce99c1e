/*
 * Runs a pipeline and watches it. When one stage ends the others are wound up, so that each start
 * has fresh pipes and no half-read record. What the stages say is passed on. No call waits.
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
    double timeout_s;    /* for the other stages, after one has ended */
    bool outlives_input; /* the last stage outlives its input, and must be told to end */
    bool quiet;          /* what the stages say serves only to explain their end */
    void (*take)(void *context, json_t *record); /* each record that it writes, borrowed */
    void *context;

    bool running;
    int in; /* the pipe to the first stage, or -1 */
    double started, retry_at;
    int failures; /* since it last ran for a minute */
    bool failed;  /* a stage of the last run was killed, or exited above 0 */
    char cause[2 * SUPERVISOR_LINE_SIZE]; /* why the last run ended */

    struct input *records, *stderr_lines;
    unsigned ended, terminated; /* a bit for each stage: it has ended; it was sent SIGTERM */
    int cause_stage;            /* the stage that explains the end, or -1 */
    bool finishing, hung;
    bool forced; /* a stage that would not end was sent SIGKILL */
    double force_at, kill_at;
    char last_lines[PIPELINE_MAX_STAGES][SUPERVISOR_LINE_SIZE]; /* the last of each stage */
    unsigned long long recent_lines[SUPERVISOR_RECENT_LINES];   /* hashes of recent complaints */
    size_t recent_count;
};

/* The pipeline stays the caller's, who may then set stays, silent, take and context. */
void supervisor_init(struct supervisor *supervisor, struct pipeline *pipeline, const char *name,
                     double timeout_s);

/* Whether it has ended, and has rested as long as its failures call for. */
bool supervisor_may_start(const struct supervisor *supervisor, struct event_loop *loop);

/* Each of in and out is a descriptor, which stays the caller's, SUPERVISOR_NULL or SUPERVISOR_PIPE.
 */
void supervisor_start(struct supervisor *supervisor, struct event_loop *loop, int in, int out);

/* Call it in every turn. True once for each run, when all has ended and all output is taken. */
bool supervisor_step(struct supervisor *supervisor, struct event_loop *loop);

/* How many of the bytes the first stage's pipe took. */
size_t supervisor_write(struct supervisor *supervisor, struct event_loop *loop, const char *bytes,
                        size_t length);

/* Ends its input; if that is no pipe of ours, tells the first stage to end. */
void supervisor_finish(struct supervisor *supervisor, const struct event_loop *loop);

/* For one that does not answer. */
void supervisor_kill(struct supervisor *supervisor);

/* Kills it, and waits. What it had still to say is lost. */
void supervisor_destroy(struct supervisor *supervisor);

#endif
