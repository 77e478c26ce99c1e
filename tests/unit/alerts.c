/* The life of alerts as the bridge sees it, as tables of steps with the time passed in. */
#include "base/random.h"
#include "bridge/annunciator.h"
#include "bridge/cause.h"
#include "check.h"

/*
 * At so many seconds something happens: a record, the body of a sentence, "ack" at the receiver,
 * or nothing. Then the bridge must have received just this, of the formatters that are watched.
 */
struct step {
    double at;
    const char *event, *sent;
    enum alert_sound sound;
};

#define SAR "{\"id\":\"GD07\",\"text\":\"MAN OVERBOARD\"}"
#define OTHER_SAR "{\"id\":\"GD08\",\"text\":\"YACHT OVERDUE\"}"
#define GALE "{\"id\":\"GB01\",\"text\":\"GALE 8\"}"
#define STATUS(part, fault) "{\"type\":\"status\",\"part\":\"" part "\",\"fault\":" #fault "}"

static struct alerts alerts;
static struct annunciator annunciator;

static void begin(void)
{
    alert_free_all(&alerts);
    alerts.subscribers = NOTIFY_BRIDGE;
    annunciator_init(&annunciator, &alerts, (struct clocks){0, 0});
}

static void give_record(const char *text, struct clocks now)
{
    json_t *record = json_loads(text, 0, NULL);
    struct message message;
    struct alert_cause cause;
    if (!cause_of_status(record, &cause))
        CHECK(!message_read(&message, record, 0) && cause_of_message(&message, &cause));
    if (json_is_false(json_object_get(record, "fault")))
        alert_rectify(&alerts, &cause, now);
    else
        alert_raise(&alerts, &cause, now);
    json_decref(record);
}

static void happen(const char *event, struct clocks now, struct buffer *sent)
{
    char line[128];
    struct sentence sentence;
    if (event[0] == '{') {
        give_record(event, now);
    } else if (strcmp(event, "ack") == 0) {
        for (int kind = 0; kind < ALERT_KINDS; kind++)
            alert_apply_to_kind(&alerts, kind, EVENT_ACKNOWLEDGE, now);
    } else if (event[0]) {
        snprintf(line, sizeof line, "$%s*%02X", event, sentence_checksum(event, strlen(event)));
        CHECK(!sentence_parse(&sentence, line));
        annunciator_handle(&annunciator, &sentence, now, sent);
    }
    annunciator_tick(&annunciator, now);
    while (annunciator_next(&annunciator, now, sent))
        continue;
}

/* The fields that change, of each sentence that is watched. All must be well formed. */
static void digest(char *sent, const char *watched, struct buffer *text)
{
    static const struct {
        const char *formatter;
        int fields[7];
    } wanted[] = {{"ALR", {2, 3, 4}},    {"ALF", {9, 10, 6, 7, 11, 12}},
                  {"ALC", {4, 6, 7, 8}}, {"ARC", {3, 4, 5}},
                  {"HBT", {1, 2, 3}},    {"NAK", {2, 4}}};
    for (char *line = sent ? strtok(sent, "\r\n") : NULL; line; line = strtok(NULL, "\r\n")) {
        struct sentence sentence;
        CHECK(!sentence_parse(&sentence, line));
        if (!strstr(watched, sentence.formatter) || !strncmp(line, "$CRALF,2,2", 10))
            continue;
        buffer_printf(text, "%s%s", text->length ? " " : "", sentence.formatter);
        for (size_t i = 0; i < COUNT(wanted); i++)
            for (const int *field = wanted[i].fields; *field; field++)
                if (sentence_is(&sentence, wanted[i].formatter) && *field <= sentence.count)
                    buffer_printf(text, ",%s", sentence_field(&sentence, *field));
    }
}

static void play(const char *watched, const struct step *steps)
{
    begin();
    for (; steps->event; steps++) {
        struct buffer sent = {0}, text = {0};
        /* UTC runs backwards, and must not matter. */
        happen(steps->event, (struct clocks){steps->at, 1e9 - 1000 * steps->at}, &sent);
        digest(sent.bytes, watched, &text);
        CHECK_TEXT(buffer_text(&text), steps->sent);
        CHECK(alert_sound(&alerts) == steps->sound);
        buffer_free(&sent);
        buffer_free(&text);
    }
}

#define PLAY(watched, ...) play(watched, (const struct step[]){__VA_ARGS__, {0, NULL, NULL, 0}})

static void alarms_repeat(void)
{
    PLAY("ALR", {59.9, "", "", SOUND_OFF}, {60, "", "ALR,006,V,A", SOUND_OFF},
         {70, SAR, "ALR,003,A,V", SOUND_SAR}, {99.9, "", "", SOUND_SAR},
         {100, "", "ALR,003,A,V", SOUND_SAR}, {101, "INACK,001", "", SOUND_SAR},
         {130, "", "ALR,003,A,V", SOUND_SAR}, {131, "INACK,003", "ALR,003,V,A", SOUND_OFF},
         {190.9, "", "ALR,006,V,A", SOUND_OFF}, {191, "", "ALR,003,V,A", SOUND_OFF});
    PLAY("ALR", {1, STATUS("receiver", true), "ALR,004,A,V", SOUND_FAULT},
         {2, STATUS("receiver", true), "", SOUND_FAULT}, {3, "INACK,004", "ALR,004,A,A", SOUND_OFF},
         {33, "", "ALR,004,A,A", SOUND_OFF}, {63, "", "ALR,004,A,A", SOUND_OFF},
         {64, STATUS("receiver", false), "ALR,004,V,A", SOUND_OFF}, {122, "", "", SOUND_OFF},
         {124, "", "ALR,004,V,A ALR,006,V,A", SOUND_OFF});
}

static void category_a_is_silenced_but_not_acknowledged(void)
{
    PLAY("ALF ARC", {0, SAR, "ALF,3122,1,W,V,1,0", SOUND_SAR},
         {1, "CAACN,,,3122,1,A,C", "ARC,3122,1,A", SOUND_SAR}, {2, "CAHBT,30,A,1", "", SOUND_SAR},
         {3, "CAACN,,,3122,1,O,C", "ARC,3122,1,O", SOUND_SAR},
         {4, "CAACN,,,3122,1,S,R", "", SOUND_SAR}, {4, "CAACN,,XYZ,3122,1,S,C", "", SOUND_SAR},
         {5, "CAACN,,,3122,2,S,C", "ARC,3122,2,S", SOUND_SAR},
         {10, "CAACN,,,3122,1,S,C", "ALF,3122,1,W,S,2,0", SOUND_OFF},
         {20, "CAACN,,,3122,1,S,C", "", SOUND_OFF},
         {21, "CAACN,,,0,,Q,C", "ALF,3122,1,W,S,2,0", SOUND_OFF}, {39.9, "", "", SOUND_OFF},
         {40, "", "ALF,3122,1,W,V,3,0", SOUND_SAR}, {60, "", "ALF,3122,1,W,V,4,1", SOUND_SAR},
         {110, "CAACN,,,0,0,S,C", "ALF,3122,1,W,S,5,1", SOUND_OFF}, {125, "", "", SOUND_OFF},
         {140, "", "ALF,3122,1,W,V,6,2", SOUND_SAR}, {141, "ack", "ALF,3122,1,W,N,7,2", SOUND_OFF},
         {999, "", "", SOUND_OFF});
}

static void category_b_is_acknowledged_and_transferred(void)
{
    PLAY("ALF ARC", {0, STATUS("receiver", true), "ALF,3008,1,W,V,1,0", SOUND_FAULT},
         {1, "CAACN,,,3008,1,O,C", "ARC,3008,1,O", SOUND_FAULT},
         {2, "CRHBT,10,A,1", "", SOUND_FAULT},
         {2, "CAACN,,,3008,1,O,C", "ARC,3008,1,O", SOUND_FAULT},
         {3, "CAHBT,10,A,1", "", SOUND_FAULT},
         {4, "CAACN,,,3008,1,O,C", "ALF,3008,1,W,O,2,0", SOUND_OFF}, {27, "", "", SOUND_OFF},
         {28, "", "ALF,3008,1,W,V,3,0", SOUND_FAULT},
         {29, "CAACN,,,3008,0,A,C", "ARC,3008,0,A", SOUND_FAULT},
         {29, "CAACN,,,0,1,A,C", "ARC,0,1,A", SOUND_FAULT},
         {30, STATUS("receiver", false), "ALF,3008,1,W,U,4,0", SOUND_OFF},
         {31, STATUS("receiver", true), "ALF,3008,1,W,V,5,0", SOUND_FAULT},
         {32, "CAACN,,,3008,1,A,C", "ALF,3008,1,W,A,6,0", SOUND_OFF}, {500, "", "", SOUND_OFF},
         {501, STATUS("receiver", false), "ALF,3008,1,W,N,7,0", SOUND_OFF});
}

static void several_stand_at_once(void)
{
    PLAY("ALF ARC NAK", {0, GALE, "ALF,3123,1,C,A,1,0", SOUND_WARNING},
         {1, STATUS("printer", true), "ALF,3079,1,C,A,1,0", SOUND_FAULT},
         {2, SAR, "ALF,3122,1,W,V,1,0", SOUND_SAR},
         {3, "CAACN,,,3122,1,S,C", "ALF,3122,1,W,S,2,0", SOUND_FAULT},
         {4, OTHER_SAR, "ALF,3122,2,W,V,1,0", SOUND_SAR},
         {5, "CAACN,,,3123,1,A,C", "ARC,3123,1,A", SOUND_SAR},
         {5, "CAACN,,,3122,1,X,C", "NAK,ACN,11", SOUND_SAR},
         {6, STATUS("printer", false), "ALF,3079,1,C,N,2,0", SOUND_SAR},
         {7, "INACK,003", "ALF,3122,1,W,N,3,0 ALF,3122,2,W,N,2,0", SOUND_WARNING});
}

static void lists_and_heartbeats_keep_coming(void)
{
    PLAY("ALC HBT", {25, "", "ALC,0", SOUND_OFF}, {30, "", "HBT,30,A,0", SOUND_OFF},
         {31, "INCRQ,HBT", "HBT,,A,1", SOUND_OFF}, {32, SAR, "ALC,1,3122,1,1", SOUND_SAR},
         {57, "", "ALC,1,3122,1,1", SOUND_SAR},
         {58, STATUS("archive", true), "ALC,2,3122,1,1", SOUND_SAR},
         {60, "", "HBT,30,V,2", SOUND_SAR});
}

static void a_warning_repeats_for_ever_and_counters_wrap(void)
{
    struct buffer sent = {0};
    begin();
    happen(SAR, (struct clocks){0, 0}, &sent);
    for (int minute = 1; minute <= 200; minute++) {
        char expected[64];
        struct buffer text = {0};
        buffer_free(&sent);
        happen("", (struct clocks){60.0 * minute, 0}, &sent);
        digest(sent.bytes, "ALF", &text);
        snprintf(expected, sizeof expected, "ALF,3122,1,W,V,%d,%d", minute % 99 + 1,
                 (minute - 1) % 9 + 1);
        CHECK_TEXT(buffer_text(&text), expected);
        buffer_free(&text);
    }
    buffer_free(&sent);
}

static int current_sar(void)
{
    int count = 0;
    for (struct alert *alert = NULL; alert_next(&alerts, &alert);)
        count += alert->cause.kind == ALERT_SAR;
    return count;
}

/* Nobody saves anything here, so the list also fills with alerts that are back to normal. */
static void nothing_but_a_person_resets_sar(void)
{
    struct random random = {5};
    int expected = 0;
    begin();
    alerts.subscribers |= NOTIFY_STATE;
    for (int i = 0; i < 3000; i++) {
        char event[128];
        unsigned choice = random_below(&random, 400);
        if (choice == 0) {
            snprintf(event, sizeof event, "ack");
            expected = 0;
        } else if (choice < 120) {
            snprintf(event, sizeof event, "{\"id\":\"GD00\",\"text\":\"%d\"}", i);
            expected = MIN(expected + 1, 100);
        } else if (choice < 240) {
            snprintf(event, sizeof event, "{\"type\":\"status\",\"khz\":%u,\"fault\":%s}",
                     random_below(&random, 50), choice % 3 ? "true" : "false");
        } else {
            snprintf(event, sizeof event, "CAACN,,,%d,%u,%c,C", choice % 2 ? 3122 : 3008,
                     random_below(&random, 9), "AQOS"[random_below(&random, 4)]);
        }
        struct buffer sent = {0}, text = {0};
        happen(event, (struct clocks){i * 0.1, 0}, &sent);
        digest(sent.bytes, "", &text);
        buffer_free(&sent);
        CHECK(current_sar() == expected);
    }
}

int main(void)
{
    alarms_repeat();
    category_a_is_silenced_but_not_acknowledged();
    category_b_is_acknowledged_and_transferred();
    several_stand_at_once();
    lists_and_heartbeats_keep_coming();
    a_warning_repeats_for_ever_and_counters_wrap();
    nothing_but_a_person_resets_sar();
    alert_free_all(&alerts);
    return 0;
}
