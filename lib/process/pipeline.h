/*
 * Programs joined by pipes, with no shell between. Children get SIGTERM if this process dies.
 * Running out of memory, descriptors or processes ends the program.
 */
#ifndef NVX_PROCESS_PIPELINE_H
#define NVX_PROCESS_PIPELINE_H

#include "base/buffer.h"

#include <sys/types.h>

enum { PIPELINE_MAX_STAGES = 12 };

struct stage {
    char **words; /* the program and its arguments, then NULL */
    size_t word_count;
    pid_t pid;  /* 0 unless it runs */
    int status; /* as waitpid gave it */
};

/* Starts as {0}. Once it has been waited for, it can be started again. */
struct pipeline {
    struct stage stages[PIPELINE_MAX_STAGES];
    size_t count;
    bool process_groups;  /* one per stage: no Ctrl-C, and signals reach its children */
    bool keeps_last_pipe; /* each start sets last_pipe, which the caller closes */
    int last_pipe;        /* a copy of the read end of the last stage's input */
};

/* Adds a stage. A name that begins with "nvx-" is looked for beside this program, then on PATH. */
void pipeline_add(struct pipeline *pipeline, const char *program);

/* Adds an argument to the last stage. */
void pipeline_argument(struct pipeline *pipeline, const char *format, ...) PRINTF_LIKE(2, 3);

/* Adds "--NAME VALUE" to the last stage; nothing if the value is NULL. */
void pipeline_option(struct pipeline *pipeline, const char *name, const char *value);

/* Appends the pipeline as a POSIX shell would take it, with no line end. */
void pipeline_format(const struct pipeline *pipeline, struct buffer *text);

/* A pipe that no child inherits unless it is handed one end. Read from ends[0]. */
void pipeline_pipe(int ends[2]);

/*
 * The first stage reads from in, the last writes to out, and errors is the standard error of all.
 * The caller still owns the three. A stage that cannot be executed exits with 127.
 */
void pipeline_start(struct pipeline *pipeline, int in, int out, int errors);

/* Reaps the stages that have exited, without waiting. Returns how many are still running. */
size_t pipeline_reap(struct pipeline *pipeline);

/*
 * Whether a stage has exited; if so, sets its status. The process is not reaped, so its id is not
 * reused and its process group can still be signalled.
 */
bool pipeline_peek(struct stage *stage);

void pipeline_signal(const struct pipeline *pipeline, int signal_number);
void pipeline_signal_stage(const struct pipeline *pipeline, size_t stage, int signal_number);

/*
 * Waits for every stage, and returns the highest exit status. A stage that a signal killed counts
 * as 128 and the signal, and is named in killed, which may be NULL.
 */
int pipeline_wait(struct pipeline *pipeline, struct buffer *killed);

/* Kills any stage that is still running. */
void pipeline_free(struct pipeline *pipeline);

#endif
