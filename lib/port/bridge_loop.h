/* The event loop of nvx-alert and nvx-ins: records from the input, and sentences on the port. */
#ifndef NVX_PORT_BRIDGE_LOOP_H
#define NVX_PORT_BRIDGE_LOOP_H

#include "bridge/alert.h"
#include "message/message.h"
#include "port/port.h"

struct bridge_options {
    struct state *state;   /* for the callbacks; the loop itself does not use it */
    struct port_name port; /* all zero for the standard streams */
    bool outlives_input;   /* keep running after the end of the input, until a signal */
    bool status; /* write a status record to standard output when a fault begins or ends */
    int path_count;
    char *const *paths;
};

struct bridge_loop {
    struct port *port;
    bool pause_input;   /* set it to leave the input unread for now */
    bool has_timers;    /* set it while step must be called several times a second */
    int wake_fd;        /* set it to a descriptor that calls for step and save; -1 at first */
    bool has_time;      /* the bridge has sent the time */
    double utc_at_boot; /* by the bridge's time */
    double last_zda;
    json_t *port_status; /* a status record; NULL until it is known, and for the standard streams */
};

struct bridge_callbacks {
    /* The record is borrowed. Without this function, the input holds only sentences. */
    void (*record)(void *self, json_t *record, const struct message *message);
    /* Returns NULL, or an error to report. */
    const char *(*sentence)(void *self, const struct sentence *sentence);
    /* Called after each record or sentence, and at least once a second. True while work remains. */
    bool (*step)(void *self);
    /* Writes to the disk; may be NULL. False while a message is neither delivered nor saved. */
    bool (*save)(void *self);
    /* How long the acknowledgement of input may wait for that: see ack_reader_settle. */
    double hold_s;
};

/* Opens the port, and runs until the work is done or SIGTERM, SIGINT or SIGHUP comes. */
void bridge_loop_run(struct bridge_loop *bridge, const struct bridge_options *options,
                     const struct bridge_callbacks *callbacks, void *self);

/* UTC is the bridge's time if the bridge has sent one, and otherwise the system's. */
struct clocks bridge_now(const struct bridge_loop *bridge);

#endif
