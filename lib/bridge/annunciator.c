#include "bridge/annunciator.h"

#include <string.h>

enum {
    ACTIVE_REPEAT_S = 30,
    HEALTHY_REPEAT_S = 60,
    LIST_REPEAT_S = 25, /* within 30 s even when the line is busy */
    HEARTBEAT_S = 30,
    ENTRIES_IN_A_LIST = 4,
};

void annunciator_init(struct annunciator *annunciator, struct alerts *alerts, struct moment now)
{
    *annunciator = (struct annunciator){.alerts = alerts,
                                        .list_due = now.steady + LIST_REPEAT_S,
                                        .heartbeat_due = now.steady + HEARTBEAT_S};
    for (int kind = 0; kind < ALERT_KINDS; kind++)
        annunciator->alarms[kind] = (struct alarm){
            .acknowledged = true, .changed = now.utc, .due = now.steady + HEALTHY_REPEAT_S};
}

static void owe_standing(struct alerts *alerts)
{
    for (struct alert *alert = NULL; alert_next(alerts, &alert);)
        alert->owed |= OWED_BRIDGE;
}

void annunciator_restate(struct annunciator *annunciator, struct moment now)
{
    owe_standing(annunciator->alerts);
    annunciator->list_due = annunciator->heartbeat_due = now.steady;
    for (int kind = 0; kind < ALERT_KINDS; kind++)
        if (annunciator->alarms[kind].used)
            annunciator->alarms[kind].due = now.steady;
}

void annunciator_tick(struct annunciator *annunciator, struct moment now)
{
    alert_tick(annunciator->alerts, now.steady < annunciator->watched_until, now);
}

/* Brings an alarm up to date with its alerts; a change makes it due. */
static void update_alarm(struct annunciator *annunciator, enum alert_kind kind, struct moment now)
{
    struct alarm *alarm = &annunciator->alarms[kind];
    bool active = false, acknowledged = true, arisen = false;
    for (struct alert *alert = NULL; alert_next(annunciator->alerts, &alert);) {
        if (alert->cause.kind != kind)
            continue;
        active |= alert_is_active(alert);
        acknowledged &= !alert_awaits_person(alert);
        arisen |= alert->raisings > alert->raisings_announced && alert_is_active(alert);
        alert->raisings_announced = alert->raisings;
    }
    if (arisen || active != alarm->active || acknowledged != alarm->acknowledged)
        *alarm = (struct alarm){true, active, acknowledged, now.utc, now.steady};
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

static bool add_due_alarms(struct annunciator *annunciator, struct moment now, struct buffer *group)
{
    bool all_well = true, added = false;
    for (int kind = 0; kind < ALERT_KINDS; kind++) {
        update_alarm(annunciator, kind, now);
        all_well &= !annunciator->alarms[kind].active;
    }
    for (int kind = 0; kind < ALERT_KINDS; kind++) {
        struct alarm *alarm = &annunciator->alarms[kind];
        if (now.steady < alarm->due)
            continue;
        alarm->due = now.steady + (alarm->active ? ACTIVE_REPEAT_S : HEALTHY_REPEAT_S);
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
    const struct alert *standing[ALERT_MOST];
    int count = 0;
    for (struct alert *alert = NULL; alert_next(annunciator->alerts, &alert);)
        standing[count++] = alert;
    int total = MAX(1, (count + ENTRIES_IN_A_LIST - 1) / ENTRIES_IN_A_LIST);
    for (int number = 1, next = 0; number <= total; number++) {
        struct buffer entries = {0};
        int first = next;
        for (; next < count && next < first + ENTRIES_IN_A_LIST; next++)
            buffer_printf(&entries, ",,%d,%ld,%d", alert_class(standing[next]->cause.kind)->id,
                          standing[next]->instance, standing[next]->revision);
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

bool annunciator_next(struct annunciator *annunciator, struct moment now, struct buffer *group)
{
    if (add_due_alarms(annunciator, now, group))
        return true;
    /* News goes before routine, but a run of it must not hold the routine back for long. */
    bool late = now.steady > MIN(annunciator->list_due, annunciator->heartbeat_due) + 2;
    const struct alert *alert = late ? NULL : alert_take_owed(annunciator->alerts, OWED_BRIDGE);
    if (alert) {
        add_alert(annunciator, alert, group);
        annunciator->list_is_stale = true;
    } else if (now.steady >= annunciator->heartbeat_due) {
        add_heartbeat(annunciator, false, group);
        annunciator->heartbeat_due = now.steady + HEARTBEAT_S;
    } else if (now.steady >= annunciator->list_due || annunciator->list_is_stale) {
        add_list(annunciator, group);
        annunciator->list_due = now.steady + LIST_REPEAT_S;
        annunciator->list_is_stale = false;
    } else {
        return false;
    }
    return true;
}

static void hear_ack(struct annunciator *annunciator, const struct sentence *ack, struct moment now,
                     struct buffer *answer)
{
    for (int kind = 0; kind < ALERT_KINDS; kind++) {
        if (alert_class(kind)->number != sentence_number(ack, 1))
            continue;
        if (kind == ALERT_SAR && annunciator->local_reset)
            sentence_refuse(answer, ack, REFUSAL_CANNOT, "ACKNOWLEDGE AT THE RECEIVER");
        else
            alert_apply_to_kind(annunciator->alerts, kind, EVENT_ACKNOWLEDGE, now);
    }
}

/* Whether the command is allowed. One that finds its work already done is. */
static bool obey(struct annunciator *annunciator, struct alert *alert, char command,
                 struct moment now)
{
    const struct alert_class *class = alert_class(alert->cause.kind);
    bool remote = class->category == 'B' && class->priority == 'W';
    switch (command) {
    case 'Q':
        alert->owed |= OWED_BRIDGE;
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
               (now.steady < annunciator->watched_until &&
                alert_apply(annunciator->alerts, alert, EVENT_TRANSFER, now));
    }
}

static void hear_acn(struct annunciator *annunciator, const struct sentence *acn, struct moment now,
                     struct buffer *answer)
{
    const char *letter = sentence_field(acn, 5);
    long id = sentence_number(acn, 3), instance = sentence_number(acn, 4);
    bool no_instance = sentence_field_is(acn, 4, "");
    /* A mnemonic names another maker's alert. */
    if (!sentence_field_is(acn, 6, "C") || !sentence_field_is(acn, 2, ""))
        return;
    if (strlen(letter) != 1 || !strchr("AQOS", *letter) || id < 0 ||
        (instance < 0 && !no_instance)) {
        sentence_refuse(answer, acn, REFUSAL_BAD_FIELD, "BAD ALERT OR COMMAND");
        return;
    }
    struct alert *named[ALERT_MOST];
    size_t count = 0;
    for (struct alert *alert = NULL; alert_next(annunciator->alerts, &alert);)
        if (id == 0 || (alert_class(alert->cause.kind)->id == id &&
                        (instance <= 0 || alert->instance == instance)))
            named[count++] = alert;

    bool one_at_a_time = *letter == 'A' || *letter == 'O';
    bool allowed = one_at_a_time ? id != 0 && instance != 0 && count == 1 : id == 0 || count > 0;
    for (size_t i = 0; allowed && i < count; i++)
        allowed = obey(annunciator, named[i], *letter, now);
    char time[SENTENCE_TIME_SIZE];
    if (!allowed)
        sentence_add(answer, "ARC,%s,,%ld,%.9s,%s", sentence_format_time(now.utc, time), id,
                     sentence_field(acn, 4), letter);
}

static void hear_heartbeat(struct annunciator *annunciator, const struct sentence *hbt,
                           struct moment now)
{
    enum { LONGEST_INTERVAL_S = 120 };
    long interval = sentence_number(hbt, 1);
    interval = interval > 0 ? MIN(interval, LONGEST_INTERVAL_S) : HEARTBEAT_S;
    /* A network may hand our own back to us. */
    if (strcmp(hbt->talker, SENTENCE_TALKER) != 0 && sentence_field_is(hbt, 2, "A"))
        annunciator->watched_until = now.steady + 2.5 * (double)interval;
}

bool annunciator_answers(const struct sentence *query)
{
    return sentence_asks(query, "ALR") || sentence_asks(query, "ALF") ||
           sentence_asks(query, "ALC") || sentence_asks(query, "HBT");
}

void annunciator_hear(struct annunciator *annunciator, const struct sentence *sentence,
                      struct moment now, struct buffer *answer)
{
    if (sentence_is(sentence, "ACK"))
        hear_ack(annunciator, sentence, now, answer);
    else if (sentence_is(sentence, "ACN"))
        hear_acn(annunciator, sentence, now, answer);
    else if (sentence_is(sentence, "HBT"))
        hear_heartbeat(annunciator, sentence, now);
    else if (sentence_asks(sentence, "HBT"))
        add_heartbeat(annunciator, true, answer);
    else if (sentence_asks(sentence, "ALF"))
        owe_standing(annunciator->alerts);
    else if (sentence_asks(sentence, "ALC"))
        annunciator->list_is_stale = true;
    else if (sentence_asks(sentence, "ALR"))
        for (int kind = 0; kind < ALERT_KINDS; kind++)
            annunciator->alarms[kind].due = now.steady;
}
