/* The pipelines that a configuration needs, with the options of each program. */
#ifndef NVX_LIVE_PLAN_H
#define NVX_LIVE_PLAN_H

#include "config/config.h"
#include "process/pipeline.h"

enum {
    PLAN_MAX_INPUTS = CONFIG_MAX_RECEIVERS + 1, /* with SafetyNET */
    PLAN_MAX_FANOUTS = CONFIG_MAX_RECEIVERS,
    PLAN_FIRST_OUTPUT = CONFIG_STORE,
    PLAN_OUTPUTS = CONFIG_WEB - CONFIG_STORE + 1,
};

/* A source of samples that several receivers share. */
struct plan_fanout {
    struct pipeline pipeline;
    size_t frame_size; /* of raw samples; 0 for the stream of nvx-capture */
    bool from_stdin;
    bool finite; /* its end is not a fault */
};

/* A receiver, from samples to records. */
struct plan_input {
    struct pipeline pipeline;
    const struct config_section *section;
    char label[2 * CONFIG_NAME_SIZE]; /* "490 kHz aft" */
    const char *name;                 /* in status records; or NULL */
    double khz;                       /* or 0 */
    int fanout;                       /* or -1 */
    bool finite;
};

/* nvx-filter, and the program that it feeds; or nvx-web, which reads only the state. */
struct plan_output {
    struct pipeline pipeline; /* empty if there is no such output */
    enum config_kind kind;
    bool outlives_input; /* it keeps serving its port after the end of its input */
};

struct plan {
    const struct config *config;
    const char *state;
    bool test_only;
    struct plan_fanout fanouts[PLAN_MAX_FANOUTS];
    struct plan_input inputs[PLAN_MAX_INPUTS]; /* 518 kHz first */
    size_t fanout_count, input_count;
    struct pipeline merge;
    struct plan_output outputs[PLAN_OUTPUTS];
};

/*
 * The configuration must be complete, and outlive the plan. With test_only, the inputs tune no
 * radio and remember no message as delivered.
 */
void plan_make(struct plan *plan, const struct config *config, bool test_only);
void plan_free(struct plan *plan);

/* Single stages, which the self-test runs too. The state may be NULL. */
void plan_add_printer(struct pipeline *pipeline, const struct config *config, const char *state);
void plan_add_tuner(struct pipeline *pipeline, const struct config_section *receiver);
const char *plan_alert_port(const struct config *config); /* or NULL */

#endif
