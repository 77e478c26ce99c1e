#include "bridge/alert.h"

#include <string.h>

static const struct alert_class classes[ALERT_KINDS] = {
    {"navigational", "Navigational warning", "NAV WARNING RX", 1, 3123, 'B', 'C', SOUND_WARNING,
     false, 1},
    {"meteorological", "Meteorological warning", "MET WARNING RX", 2, 3123, 'B', 'C', SOUND_WARNING,
     false, 1},
    {"sar", "Search and rescue information", "SAR RX", 3, 3122, 'A', 'W', SOUND_SAR, false, 100},
    {"receiver", "Receiver malfunction", "RECEIVER FAULT", 4, 3008, 'B', 'W', SOUND_FAULT, true,
     32},
    {"selftest", "Built in self test failure", "SELF TEST FAILED", 5, 3008, 'B', 'W', SOUND_FAULT,
     true, 32},
    {"general", "General failure", "NAVTEX FAILURE", 6, 3008, 'B', 'W', SOUND_FAULT, true, 32},
    {"printer", "Printer fault", "PRINTER FAULT", 51, 3079, 'B', 'C', SOUND_FAULT, true, 32},
};

const struct alert_class *alert_class(enum alert_kind kind)
{
    return &classes[kind];
}

enum alert_kind alert_kind_named(const char *name)
{
    enum alert_kind kind = 0;
    while (kind < ALERT_KINDS && strcmp(classes[kind].name, name) != 0)
        kind++;
    return kind;
}

const char *alert_state_name(enum alert_state state)
{
    switch (state) {
    case ALERT_UNACKNOWLEDGED:
        return "unacknowledged";
    case ALERT_SILENCED:
        return "silenced";
    case ALERT_ACKNOWLEDGED:
        return "acknowledged";
    case ALERT_TRANSFERRED:
        return "transferred";
    case ALERT_RECTIFIED:
        return "rectified";
    default:
        return "normal";
    }
}

bool alert_next(struct alerts *alerts, struct alert **alert)
{
    for (*alert = *alert ? *alert + 1 : alerts->list; *alert < alerts->list + alerts->count;
         ++*alert)
        if ((*alert)->state != ALERT_NORMAL)
            return true;
    return false;
}

bool alert_is_active(const struct alert *alert)
{
    return alert->state != ALERT_NORMAL && alert->state != ALERT_RECTIFIED;
}

bool alert_needs_ack(const struct alert *alert)
{
    return alert->state != ALERT_NORMAL && alert->state != ALERT_ACKNOWLEDGED;
}

/* 0 where the event means nothing. */
static enum alert_state next_state(const struct alert *alert, enum alert_event event)
{
    const struct alert_class *class = &classes[alert->cause.kind];
    bool active = alert_is_active(alert), waiting = alert_needs_ack(alert);
    bool warning = class->priority == 'W';
    switch (event) {
    case EVENT_RAISE:
        return active && class->is_fault ? 0 : ALERT_UNACKNOWLEDGED;
    case EVENT_RECTIFY:
        if (!active || !class->is_fault)
            return 0;
        return waiting && warning && alert->state != ALERT_TRANSFERRED ? ALERT_RECTIFIED
                                                                       : ALERT_NORMAL;
    case EVENT_ACKNOWLEDGE:
        return !waiting ? 0 : active && class->is_fault ? ALERT_ACKNOWLEDGED : ALERT_NORMAL;
    case EVENT_SILENCE:
        return alert->state == ALERT_UNACKNOWLEDGED ? ALERT_SILENCED : 0;
    case EVENT_TRANSFER:
        return active && waiting && warning && class->category == 'B' &&
                       alert->state != ALERT_TRANSFERRED
                   ? ALERT_TRANSFERRED
                   : 0;
    default:
        return active && waiting ? ALERT_UNACKNOWLEDGED : 0;
    }
}

bool alert_apply(struct alerts *alerts, struct alert *alert, enum alert_event event,
                 struct clocks now)
{
    enum alert_state state = next_state(alert, event);
    if (!state)
        return false;
    if (event == EVENT_RAISE) {
        alert->raise_count++;
        alert->raised = now.utc;
    }
    if (event == EVENT_RAISE || alert->state == ALERT_TRANSFERRED)
        alert->escalates = now.monotonic + ALERT_ESCALATION_S;
    if (event == EVENT_SILENCE)
        alert->silence_ends = now.monotonic + ALERT_SILENCE_S;
    alert->state = state;
    alert->revision = alert->revision % 99 + 1;
    alert->changed = now.utc;
    alert->pending = alerts->subscribers;
    return true;
}

void alert_apply_to_kind(struct alerts *alerts, enum alert_kind kind, enum alert_event event,
                         struct clocks now)
{
    for (size_t i = 0; i < alerts->count; i++)
        if (alerts->list[i].cause.kind == kind)
            alert_apply(alerts, &alerts->list[i], event, now);
}

static void tick(struct alerts *alerts, struct alert *alert, bool bridge_is_alive,
                 struct clocks now)
{
    bool silence_over = alert->state == ALERT_SILENCED && now.monotonic >= alert->silence_ends;
    bool escalates = (silence_over || alert->state == ALERT_UNACKNOWLEDGED) &&
                     classes[alert->cause.kind].priority == 'W' &&
                     now.monotonic >= alert->escalates;
    if (escalates) {
        alert->escalation = alert->escalation % 9 + 1;
        alert->escalates = now.monotonic + ALERT_ESCALATION_S;
    }
    if (silence_over || escalates || (alert->state == ALERT_TRANSFERRED && !bridge_is_alive))
        alert_apply(alerts, alert, EVENT_TIME_OUT, now);
}

void alert_tick(struct alerts *alerts, bool bridge_is_alive, struct clocks now)
{
    for (size_t i = 0; i < alerts->count; i++)
        tick(alerts, &alerts->list[i], bridge_is_alive, now);
}

struct alert *alert_find(struct alerts *alerts, const struct alert_cause *cause)
{
    for (struct alert *alert = NULL; alert_next(alerts, &alert);)
        if (alert->cause.kind == cause->kind && strcmp(alert->cause.identity, cause->identity) == 0)
            return alert;
    return NULL;
}

/* The newest alert of a kind that is at its limit, or else NULL. */
static struct alert *last_of_full_kind(struct alerts *alerts, enum alert_kind kind)
{
    int count = 0;
    for (struct alert *alert = NULL; alert_next(alerts, &alert);)
        if (alert->cause.kind == kind && ++count == classes[kind].max_count)
            return alert;
    return NULL;
}

/* The limits of all kinds add up to less than the list, so a full list has a normal alert. */
static void remove_finished(struct alerts *alerts)
{
    size_t kept = 0;
    bool full = alerts->count == ALERT_MAX;
    for (size_t i = 0; i < alerts->count; i++) {
        struct alert *alert = &alerts->list[i];
        if (alert->state == ALERT_NORMAL && (full || !alert->pending)) {
            json_decref(alert->cause.record);
            full = false;
        } else {
            alerts->list[kept++] = *alert;
        }
    }
    alerts->count = kept;
}

static bool instance_is_free(const struct alerts *alerts, int id, long instance)
{
    for (const struct alert *alert = alerts->list; alert < alerts->list + alerts->count; alert++)
        if (classes[alert->cause.kind].id == id && alert->instance == instance &&
            (alert->state != ALERT_NORMAL || alert->pending & NOTIFY_BRIDGE))
            return false;
    return true;
}

static struct alert *add(struct alerts *alerts, struct alert alert)
{
    remove_finished(alerts);
    while (!instance_is_free(alerts, classes[alert.cause.kind].id, alert.instance))
        alert.instance++;
    json_incref(alert.cause.record);
    alerts->list[alerts->count] = alert;
    return &alerts->list[alerts->count++];
}

void alert_raise(struct alerts *alerts, const struct alert_cause *cause, struct clocks now)
{
    struct alert *alert = alert_find(alerts, cause);
    /* If there can be no alert for another message, the newest sounds again for it. */
    if (!alert && (alert = last_of_full_kind(alerts, cause->kind)) && classes[cause->kind].is_fault)
        return;
    if (!alert)
        alert = add(alerts, (struct alert){.cause = *cause, .state = ALERT_NORMAL, .instance = 1});
    if (!alert_apply(alerts, alert, EVENT_RAISE, now))
        return;
    alert->changed_cause |= strcmp(alert->cause.identity, cause->identity) != 0;
    json_incref(cause->record);
    json_decref(alert->cause.record);
    alert->cause = *cause;
}

struct alert *alert_restore(struct alerts *alerts, const struct alert *saved, struct clocks now)
{
    if (last_of_full_kind(alerts, saved->cause.kind))
        return NULL;
    struct alert *alert = add(alerts, *saved);
    alert->silence_ends = now.monotonic + ALERT_SILENCE_S;
    alert->escalates = now.monotonic + ALERT_ESCALATION_S;
    alert->pending = alerts->subscribers & ~(unsigned)NOTIFY_STATE;
    return alert;
}

void alert_rectify(struct alerts *alerts, const struct alert_cause *cause, struct clocks now)
{
    struct alert *alert = alert_find(alerts, cause);
    if (alert)
        alert_apply(alerts, alert, EVENT_RECTIFY, now);
}

void alert_free_all(struct alerts *alerts)
{
    while (alerts->count > 0)
        json_decref(alerts->list[--alerts->count].cause.record);
}

bool alert_has_pending(const struct alerts *alerts, unsigned subscriber)
{
    for (size_t i = 0; i < alerts->count; i++)
        if (alerts->list[i].pending & subscriber)
            return true;
    return false;
}

struct alert *alert_take_pending(struct alerts *alerts, unsigned subscriber)
{
    struct alert *first = NULL;
    for (struct alert *alert = alerts->list; alert < alerts->list + alerts->count; alert++)
        if (alert->pending & subscriber &&
            (!first || classes[alert->cause.kind].sound > classes[first->cause.kind].sound))
            first = alert;
    if (first)
        first->pending &= ~subscriber;
    return first;
}

enum alert_sound alert_sound(const struct alerts *alerts)
{
    enum alert_sound sound = SOUND_OFF;
    for (size_t i = 0; i < alerts->count; i++)
        if (alerts->list[i].state == ALERT_UNACKNOWLEDGED)
            sound = MAX(sound, classes[alerts->list[i].cause.kind].sound);
    return sound >= alerts->min_sound ? sound : SOUND_OFF;
}

json_t *alert_record(const struct alert *alert)
{
    const struct alert_class *class = &classes[alert->cause.kind];
    json_t *record =
        json_pack("{sssIsssssisisI}", "type", "alert", "key", (json_int_t)alert->key, "kind",
                  class->name, "state", alert_state_name(alert->state), "alr", class->number, "alf",
                  class->id, "instance", (json_int_t)alert->instance);
    record_set_time(record, "raised", alert->raised);
    record_set_number(record, "count", (double)alert->raise_count, 0);
    record_set_text(record, "label", alert->cause.label);
    record_set_text(record, "detail", alert->cause.detail);
    if (alert->cause.record)
        json_object_set(record, "record", alert->cause.record);
    return record;
}
