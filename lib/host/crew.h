/*
 * A pipeline that is watched. When one stage ends the others are wound up, so that each start has
 * fresh pipes and no half-read record. What the stages say is passed on. No call waits.
 */
#ifndef NVX_HOST_CREW_H
#define NVX_HOST_CREW_H

#include "host/input.h"
#include "host/pipeline.h"
#include "host/turn.h"

#include <jansson.h>

enum { CREW_PIPE = -1, CREW_NULL = -2 };
enum { CREW_NAME_SIZE = 64, CREW_WORDS_SIZE = 200, CREW_SAYINGS = 32 };

struct crew {
    struct pipeline *pipeline;
    char name[CREW_NAME_SIZE];
    double patience_s; /* for the other stages, after one has ended */
    bool stays;        /* the last stage outlives its input, and must be told to end */
    bool silent;       /* what the stages say serves only to explain their end */
    void (*take)(void *context, json_t *record); /* each record that it writes, borrowed */
    void *context;

    bool running;
    int in; /* the pipe to the first stage, or -1 */
    double started, retry_at;
    int failures;                    /* of late */
    bool failed;                     /* a stage of the last run was killed, or exited above 0 */
    char cause[2 * CREW_WORDS_SIZE]; /* why the last run ended */

    struct input *records, *complaints;
    unsigned ended, told; /* a bit for each stage */
    int culprit;
    bool finishing, hung;
    double force_at, kill_at;
    char words[PIPELINE_MOST_STAGES][CREW_WORDS_SIZE]; /* the last of each stage */
    unsigned long long said[CREW_SAYINGS];
    size_t said_count;
};

/* The pipeline stays the caller's, who may then set the four fields after patience_s. */
void crew_init(struct crew *crew, struct pipeline *pipeline, const char *name, double patience_s);

/* Whether it has ended, and has rested as long as its failures call for. */
bool crew_is_due(const struct crew *crew, struct turn *turn);

/* Each of in and out is a descriptor, which stays the caller's, CREW_NULL or CREW_PIPE. */
void crew_start(struct crew *crew, struct turn *turn, int in, int out);

/* Call it in every turn. True once for each run, when all has ended and all output is taken. */
bool crew_tend(struct crew *crew, struct turn *turn);

/* How many of the bytes the first stage's pipe took. */
size_t crew_write(struct crew *crew, struct turn *turn, const char *bytes, size_t length);

/* Ends its input; if that is no pipe of ours, tells the first stage to end. */
void crew_finish(struct crew *crew, const struct turn *turn);

/* For one that does not answer. */
void crew_kill(struct crew *crew);

/* Kills it, and waits. What it had still to say is lost. */
void crew_abandon(struct crew *crew);

#endif
