#include "bridge/annunciator.h"

#include <string.h>

enum {
    ACTIVE_REPEAT_S = 30,
    HEALTHY_REPEAT_S = 60,
    LIST_REPEAT_S = 25, /* within 30 s even when the line is busy */
    HEARTBEAT_S = 30,
    ENTRIES_IN_A_LIST = 4,
};

void annunciator_init(struct annunciator *annunciator, struct alerts *alerts, struct clocks now)
{
    *annunciator = (struct annunciator){.alerts = alerts,
                                        .list_due = now.monotonic + LIST_REPEAT_S,
                                        .heartbeat_due = now.monotonic + HEARTBEAT_S};
    for (int kind = 0; kind < ALERT_KINDS; kind++)
        annunciator->alarms[kind] = (struct alarm){
            .acknowledged = true, .changed = now.utc, .due = now.monotonic + HEALTHY_REPEAT_S};
}

static void resend_current(struct alerts *alerts)
{
    for (struct alert *alert = NULL; alert_next(alerts, &alert);)
        alert->pending |= NOTIFY_BRIDGE;
}

void annunciator_resend_all(struct annunciator *annunciator, struct clocks now)
{
    resend_current(annunciator->alerts);
    annunciator->list_due = annunciator->heartbeat_due = now.monotonic;
    for (int kind = 0; kind < ALERT_KINDS; kind++)
        if (annunciator->alarms[kind].used)
            annunciator->alarms[kind].due = now.monotonic;
}

void annunciator_tick(struct annunciator *annunciator, struct clocks now)
{
    alert_tick(annunciator->alerts, now.monotonic < annunciator->bridge_alive_until, now);
}

/* Brings an alarm up to date with its alerts; a change makes it due. */
static void update_alarm(struct annunciator *annunciator, enum alert_kind kind, struct clocks now)
{
    struct alarm *alarm = &annunciator->alarms[kind];
    bool active = false, acknowledged = true, newly_raised = false;
    for (struct alert *alert = NULL; alert_next(annunciator->alerts, &alert);) {
        if (alert->cause.kind != kind)
            continue;
        active |= alert_is_active(alert);
        acknowledged &= !alert_needs_ack(alert);
        newly_raised |= alert->raise_count > alert->announced_count && alert_is_active(alert);
        alert->announced_count = alert->raise_count;
    }
    if (newly_raised || active != alarm->active || acknowledged != alarm->acknowledged)
        *alarm = (struct alarm){true, active, acknowledged, now.utc, now.monotonic};
}

static void add_alarm(struct annunciator *annunciator, enum alert_kind kind, struct buffer *group)
{
    const struct alarm *alarm = &annunciator->alarms[kind];
    struct buffer text = {0};
    char time[SENTENCE_TIME_SIZE];
    buffer_printf(&text, "NAVTEX: %s", alert_class(kind)->text);
    /* The standard lets only these two texts be extended. */
    if (kind == ALERT_RECEIVER || kind == ALERT_SELFTEST)
        for (struct alert *alert = NULL; alert_next(annunciator->alerts, &alert);)
            if (alert->cause.kind == kind && alert_is_active(alert) && alert->cause.label[0])
                buffer_printf(&text, " %s", alert->cause.label);
    sentence_add_with_text(group, buffer_text(&text), "ALR,%s,%03d,%c,%c,",
                           sentence_format_time(alarm->changed, time), alert_class(kind)->number,
                           alarm->active ? 'A' : 'V', alarm->acknowledged ? 'A' : 'V');
    buffer_free(&text);
}

static bool add_due_alarms(struct annunciator *annunciator, struct clocks now, struct buffer *group)
{
    bool all_well = true, added = false;
    for (int kind = 0; kind < ALERT_KINDS; kind++) {
        update_alarm(annunciator, kind, now);
        all_well &= !annunciator->alarms[kind].active;
    }
    for (int kind = 0; kind < ALERT_KINDS; kind++) {
        struct alarm *alarm = &annunciator->alarms[kind];
        if (now.monotonic < alarm->due)
            continue;
        alarm->due = now.monotonic + (alarm->active ? ACTIVE_REPEAT_S : HEALTHY_REPEAT_S);
        if (alarm->used || (kind == ALERT_GENERAL && all_well)) {
            add_alarm(annunciator, kind, group);
            added = true;
        }
    }
    return added;
}

static void describe(const struct alert *alert, struct buffer *text)
{
    const struct alert_cause *cause = &alert->cause;
    if (cause->kind == ALERT_SAR)
        buffer_add_text(text, "Incoming SAR information. Check NAVTEX");
    else if (!alert_class(cause->kind)->is_fault)
        buffer_printf(text, "Read message %s on NAVTEX", cause->label);
    else
        buffer_printf(text, "%s%s%s", cause->label, cause->label[0] ? ": " : "",
                      cause->detail[0] ? cause->detail : alert_class(cause->kind)->text);
}

static void add_alert(struct annunciator *annunciator, const struct alert *alert,
                      struct buffer *group)
{
    const struct alert_class *class = alert_class(alert->cause.kind);
    /* A caution has only the states "active" and "normal". */
    bool active_caution = class->priority == 'C' && alert->state != ALERT_NORMAL;
    int sequence = annunciator->alf_sequence;
    char time[SENTENCE_TIME_SIZE];
    struct buffer text = {0};
    annunciator->alf_sequence = (sequence + 1) % 10;
    sentence_add_with_text(group, class->title, "ALF,2,1,%d,%s,%c,%c,%c,,%d,%ld,%d,%d,", sequence,
                           sentence_format_time(alert->changed, time), class->category,
                           class->priority, active_caution ? 'A' : (char)alert->state, class->id,
                           alert->instance, alert->revision, alert->escalation);
    describe(alert, &text);
    sentence_add_with_text(group, buffer_text(&text), "ALF,2,2,%d,,,,,,%d,%ld,%d,%d,", sequence,
                           class->id, alert->instance, alert->revision, alert->escalation);
    buffer_free(&text);
}

static void add_list(struct annunciator *annunciator, struct buffer *group)
{
    const struct alert *current[ALERT_MAX];
    int count = 0;
    for (struct alert *alert = NULL; alert_next(annunciator->alerts, &alert);)
        current[count++] = alert;
    int total = MAX(1, (count + ENTRIES_IN_A_LIST - 1) / ENTRIES_IN_A_LIST);
    for (int number = 1, next = 0; number <= total; number++) {
        struct buffer entries = {0};
        int first = next;
        for (; next < count && next < first + ENTRIES_IN_A_LIST; next++)
            buffer_printf(&entries, ",,%d,%ld,%d", alert_class(current[next]->cause.kind)->id,
                          current[next]->instance, current[next]->revision);
        sentence_add(group, "ALC,%02d,%02d,%02d,%d%s", total, number, annunciator->alc_sequence,
                     next - first, buffer_text(&entries));
        buffer_free(&entries);
    }
    annunciator->alc_sequence = (annunciator->alc_sequence + 1) % 100;
}

/* The answer to a query gives no interval. */
static void add_heartbeat(struct annunciator *annunciator, bool asked, struct buffer *group)
{
    char status = annunciator->alarms[ALERT_GENERAL].active ? 'V' : 'A';
    sentence_add(group, "HBT,%.0d,%c,%d", asked ? 0 : HEARTBEAT_S, status, annunciator->heartbeats);
    annunciator->heartbeats = (annunciator->heartbeats + 1) % 10;
}

bool annunciator_next(struct annunciator *annunciator, struct clocks now, struct buffer *group)
{
    if (add_due_alarms(annunciator, now, group))
        return true;
    /* Changes go before the periodic sentences, but must not delay them for long. */
    bool late = now.monotonic > MIN(annunciator->list_due, annunciator->heartbeat_due) + 2;
    const struct alert *alert =
        late ? NULL : alert_take_pending(annunciator->alerts, NOTIFY_BRIDGE);
    if (alert) {
        add_alert(annunciator, alert, group);
        annunciator->list_is_stale = true;
    } else if (now.monotonic >= annunciator->heartbeat_due) {
        add_heartbeat(annunciator, false, group);
        annunciator->heartbeat_due = now.monotonic + HEARTBEAT_S;
    } else if (now.monotonic >= annunciator->list_due || annunciator->list_is_stale) {
        add_list(annunciator, group);
        annunciator->list_due = now.monotonic + LIST_REPEAT_S;
        annunciator->list_is_stale = false;
    } else {
        return false;
    }
    return true;
}

static void handle_ack(struct annunciator *annunciator, const struct sentence *ack,
                       struct clocks now, struct buffer *answer)
{
    for (int kind = 0; kind < ALERT_KINDS; kind++) {
        if (alert_class(kind)->number != sentence_number(ack, 1))
            continue;
        if (kind == ALERT_SAR && annunciator->local_reset)
            sentence_add_nak(answer, ack, NAK_CANNOT, "ACKNOWLEDGE AT THE RECEIVER");
        else
            alert_apply_to_kind(annunciator->alerts, kind, EVENT_ACKNOWLEDGE, now);
    }
}

/* Whether the command is allowed. A command that changes nothing is allowed. */
static bool run_command(struct annunciator *annunciator, struct alert *alert, char command,
                        struct clocks now)
{
    const struct alert_class *class = alert_class(alert->cause.kind);
    bool remote = class->category == 'B' && class->priority == 'W';
    switch (command) {
    case 'Q':
        alert->pending |= NOTIFY_BRIDGE;
        return true;
    case 'S':
        alert_apply(annunciator->alerts, alert, EVENT_SILENCE, now);
        return true;
    case 'A':
        if (remote)
            alert_apply(annunciator->alerts, alert, EVENT_ACKNOWLEDGE, now);
        return remote;
    default:
        return alert->state == ALERT_TRANSFERRED ||
               (now.monotonic < annunciator->bridge_alive_until &&
                alert_apply(annunciator->alerts, alert, EVENT_TRANSFER, now));
    }
}

static void handle_acn(struct annunciator *annunciator, const struct sentence *acn,
                       struct clocks now, struct buffer *answer)
{
    const char *letter = sentence_field(acn, 5);
    long id = sentence_number(acn, 3), instance = sentence_number(acn, 4);
    bool no_instance = sentence_field_is(acn, 4, "");
    /* A mnemonic names another maker's alert. */
    if (!sentence_field_is(acn, 6, "C") || !sentence_field_is(acn, 2, ""))
        return;
    if (strlen(letter) != 1 || !strchr("AQOS", *letter) || id < 0 ||
        (instance < 0 && !no_instance)) {
        sentence_add_nak(answer, acn, NAK_BAD_FIELD, "BAD ALERT OR COMMAND");
        return;
    }
    struct alert *named[ALERT_MAX];
    size_t count = 0;
    for (struct alert *alert = NULL; alert_next(annunciator->alerts, &alert);)
        if (id == 0 || (alert_class(alert->cause.kind)->id == id &&
                        (instance <= 0 || alert->instance == instance)))
            named[count++] = alert;

    bool one_at_a_time = *letter == 'A' || *letter == 'O';
    bool allowed = one_at_a_time ? id != 0 && instance != 0 && count == 1 : id == 0 || count > 0;
    for (size_t i = 0; allowed && i < count; i++)
        allowed = run_command(annunciator, named[i], *letter, now);
    char time[SENTENCE_TIME_SIZE];
    if (!allowed)
        sentence_add(answer, "ARC,%s,,%ld,%.9s,%s", sentence_format_time(now.utc, time), id,
                     sentence_field(acn, 4), letter);
}

static void handle_heartbeat(struct annunciator *annunciator, const struct sentence *hbt,
                             struct clocks now)
{
    enum { LONGEST_INTERVAL_S = 120 };
    long interval = sentence_number(hbt, 1);
    interval = interval > 0 ? MIN(interval, LONGEST_INTERVAL_S) : HEARTBEAT_S;
    /* Multicast may return our own heartbeat to us. */
    if (strcmp(hbt->talker, SENTENCE_TALKER) != 0 && sentence_field_is(hbt, 2, "A"))
        annunciator->bridge_alive_until = now.monotonic + 2.5 * (double)interval;
}

bool annunciator_answers(const struct sentence *query)
{
    return sentence_is_query(query, "ALR") || sentence_is_query(query, "ALF") ||
           sentence_is_query(query, "ALC") || sentence_is_query(query, "HBT");
}

void annunciator_handle(struct annunciator *annunciator, const struct sentence *sentence,
                        struct clocks now, struct buffer *answer)
{
    if (sentence_is(sentence, "ACK"))
        handle_ack(annunciator, sentence, now, answer);
    else if (sentence_is(sentence, "ACN"))
        handle_acn(annunciator, sentence, now, answer);
    else if (sentence_is(sentence, "HBT"))
        handle_heartbeat(annunciator, sentence, now);
    else if (sentence_is_query(sentence, "HBT"))
        add_heartbeat(annunciator, true, answer);
    else if (sentence_is_query(sentence, "ALF"))
        resend_current(annunciator->alerts);
    else if (sentence_is_query(sentence, "ALC"))
        annunciator->list_is_stale = true;
    else if (sentence_is_query(sentence, "ALR"))
        for (int kind = 0; kind < ALERT_KINDS; kind++)
            annunciator->alarms[kind].due = now.monotonic;
}
