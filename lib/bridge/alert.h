/* The alert state machine of bridge alert management (IEC 62923). See nvx-bridge(5). */
#ifndef NVX_BRIDGE_ALERT_H
#define NVX_BRIDGE_ALERT_H

#include "message/record.h"

/* In the order of their ALR numbers. */
enum alert_kind {
    ALERT_NAVIGATIONAL,
    ALERT_METEOROLOGICAL,
    ALERT_SAR,
    ALERT_RECEIVER,
    ALERT_SELFTEST,
    ALERT_GENERAL,
    ALERT_PRINTER,
    ALERT_KINDS
};

/* In order of rising priority. */
enum alert_sound { SOUND_OFF, SOUND_WARNING, SOUND_FAULT, SOUND_SAR };

struct alert_class {
    const char *name;         /* in listings and the state */
    const char *text, *title; /* of ALR, and of ALF */
    int number, id;           /* likewise */
    char category, priority;
    enum alert_sound sound;
    bool is_fault; /* a fault can be rectified; a message cannot */
    int max_count; /* at one time */
};

const struct alert_class *alert_class(enum alert_kind kind);
enum alert_kind alert_kind_named(const char *name); /* ALERT_KINDS if there is none */

/* The letters are those of ALF. */
enum alert_state {
    ALERT_UNACKNOWLEDGED = 'V',
    ALERT_SILENCED = 'S',
    ALERT_ACKNOWLEDGED = 'A',
    ALERT_TRANSFERRED = 'O',
    ALERT_RECTIFIED = 'U',
    ALERT_NORMAL = 'N',
};

const char *alert_state_name(enum alert_state state);

enum alert_event {
    EVENT_RAISE,
    EVENT_RECTIFY,
    EVENT_ACKNOWLEDGE,
    EVENT_SILENCE,
    EVENT_TRANSFER,
    EVENT_TIME_OUT,
};

/* The subscribers that are notified of each change. */
enum {
    NOTIFY_BRIDGE = 1,
    NOTIFY_STATE = 2,
    NOTIFY_COMMAND = 4,
    NOTIFY_COMMAND_AGAIN = 8, /* after the command has failed; a change of the alert cancels it */
};

enum {
    ALERT_MAX = 256,
    ALERT_IDENTITY_SIZE = 128,
    ALERT_LABEL_SIZE = 64,
    ALERT_DETAIL_SIZE = 256,
    ALERT_SILENCE_S = 30,
    ALERT_ESCALATION_S = 60,
};

/* Timers use the monotonic clock, so that a step in UTC does not affect them. */
struct clocks {
    double monotonic, utc;
};

struct alert_cause {
    enum alert_kind kind;
    char identity[ALERT_IDENTITY_SIZE]; /* tells apart the causes of one kind */
    char label[ALERT_LABEL_SIZE];       /* the message's id, or the part's name */
    char detail[ALERT_DETAIL_SIZE];     /* the start of the text, or the fault in words */
    json_t *record;                     /* or NULL; an alert holds a reference of its own */
};

struct alert {
    struct alert_cause cause;
    enum alert_state state;
    long instance;
    int revision, escalation;
    long long raise_count;  /* how many times it has been raised */
    double raised, changed; /* UTC */
    double silence_ends, escalates;
    unsigned pending;
    long long announced_count,
        hook_count; /* the raise_count last sent as ALR, and to the command */

    long long key; /* its row in the shared state, or 0 */
    enum alert_state saved_state;
    bool has_row;
    bool changed_cause; /* since it was saved, so its row has another identity */
};

/* Start with {.subscribers = NOTIFY_...}. A normal alert is kept until all are notified. */
struct alerts {
    unsigned subscribers;
    enum alert_sound min_sound; /* alerts of lower priority do not sound */
    size_t count;
    struct alert list[ALERT_MAX];
};

void alert_free_all(struct alerts *alerts);

/* Iterates over the current alerts (those not normal), oldest first. Start with NULL. */
bool alert_next(struct alerts *alerts, struct alert **alert);

/* The current alert for this cause, or NULL. */
struct alert *alert_find(struct alerts *alerts, const struct alert_cause *cause);

/* Both may move the other alerts in the list. A fault that is already active is unchanged. */
void alert_raise(struct alerts *alerts, const struct alert_cause *cause, struct clocks now);
struct alert *alert_restore(struct alerts *alerts, const struct alert *saved, struct clocks now);

/* Ends the condition of a fault, if it is active. */
void alert_rectify(struct alerts *alerts, const struct alert_cause *cause, struct clocks now);

/* False if the event means nothing in the alert's state. */
bool alert_apply(struct alerts *alerts, struct alert *alert, enum alert_event event,
                 struct clocks now);
void alert_apply_to_kind(struct alerts *alerts, enum alert_kind kind, enum alert_event event,
                         struct clocks now);

/* Ends silences and escalates warnings. Takes responsibility back from a silent bridge. */
void alert_tick(struct alerts *alerts, bool bridge_is_alive, struct clocks now);

bool alert_has_pending(const struct alerts *alerts, unsigned subscriber);

/* The most urgent alert that is pending for this subscriber, or NULL. Clears the pending bit. */
struct alert *alert_take_pending(struct alerts *alerts, unsigned subscriber);

bool alert_is_active(const struct alert *alert);
bool alert_needs_ack(const struct alert *alert);
enum alert_sound alert_sound(const struct alerts *alerts);

/* As nvx-alert --list writes it. A new reference. */
json_t *alert_record(const struct alert *alert);

#endif
