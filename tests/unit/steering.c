/* The schedule, the rules for leaving a frequency, and the frequency that a record bears. */
#include "hf/steering.h"
#include "base/utc.h"
#include "check.h"
#include "hf/frequency_history.h"

#include <math.h>

static struct schedule schedule;

static const char *add(const char *text)
{
    char line[100];
    snprintf(line, sizeof line, "%s", text);
    return schedule_add(&schedule, line);
}

static json_t *call(const char *category)
{
    return json_pack("{ss ss ss ss sf}", "type", "dsc", "format", "all-ships", "category", category,
                     "telecommand", "fec", "rx_khz", 12579.0);
}

static void announce(struct steering *steering, const char *category, double now)
{
    json_t *record = call(category);
    steering_announce(steering, record, now);
    json_decref(record);
}

static void hear(struct steering *steering, const char *text, const char *end, double khz,
                 double now)
{
    json_t *record = json_pack("{ss ss ss*}", "type", "chars", "text", text, "end", end);
    steering_observe(steering, record, khz, now);
    json_decref(record);
}

static bool may_leave(const struct steering *steering, enum steering_reason reason, double now)
{
    return steering_may_retune(steering, &(struct steering_goal){.reason = reason}, now);
}

static void the_schedule_is_kept_to_the_second(void)
{
    CHECK(!add("1:40:30 0220 8416,5  North Cape # a comment") && !add(" \t") && !add("# x"));
    CHECK(!add("02:00;02:05;6314") && !add("23:50 00:10 4210 Late"));
    CHECK(add("24:01 01:00 4210") && add("01:60 02:00 4210") && add("140 0200 4210"));
    CHECK(add("01:00 01:00 4210") && add("01:00 02:00 516.3") && add("01:00 02:00 8416500"));
    CHECK(add("01:00: 02:00 4210") && add("01:00") && schedule.count == 3);

    static const struct {
        double second, khz;
        enum steering_reason reason;
    } day[] = {
        {0, 4210, STEERING_SCHEDULE},    {600, 8416.5, STEERING_IDLE},
        {6029.9, 8416.5, STEERING_IDLE}, {6030, 8416.5, STEERING_SCHEDULE},
        {7200, 6314, STEERING_SCHEDULE}, {7500, 8416.5, STEERING_SCHEDULE},
        {8400, 4210, STEERING_IDLE},     {DAY - 600, 4210, STEERING_SCHEDULE},
    };
    struct steering steering = {.schedule = &schedule, .home_khz = NAN};
    for (size_t i = 0; i < COUNT(day); i++) {
        struct steering_goal goal = steering_goal(&steering, 0, 20000.0 * DAY + day[i].second);
        CHECK(goal.khz == day[i].khz && goal.reason == day[i].reason);
    }
    CHECK_TEXT(steering_goal(&steering, 0, 6030).station, "North Cape");
    steering.home_khz = 8414.5;
    CHECK(steering_goal(&steering, 0, 600).khz == 8414.5);
}

static void a_message_is_not_left_half_received(void)
{
    struct steering steering = {.schedule = &schedule, .home_khz = NAN, .wait_s = 600};
    CHECK(may_leave(&steering, STEERING_IDLE, 100));
    hear(&steering, "\nZCZC GA42\nBUOY NN", NULL, 4210, 100);
    CHECK(!may_leave(&steering, STEERING_SCHEDULE, 101) &&
          !may_leave(&steering, STEERING_CALL, 101));
    CHECK(may_leave(&steering, STEERING_MANUAL, 101));
    hear(&steering, "NN\n\n", NULL, 4210, 102);
    CHECK(may_leave(&steering, STEERING_SCHEDULE, 102) &&
          !may_leave(&steering, STEERING_IDLE, 102));

    hear(&steering, "NO HEADER", "lost", 4210, 110);
    CHECK(!may_leave(&steering, STEERING_SCHEDULE, 120) &&
          may_leave(&steering, STEERING_IDLE, 126));
    hear(&steering, "", "emission", 4210, 121);
    CHECK(may_leave(&steering, STEERING_IDLE, 121));

    for (int now = 200; now < 5000; now += 10) {
        hear(&steering, "RYRY", NULL, 4210, now);
        CHECK(may_leave(&steering, STEERING_SCHEDULE, now + 1) == (now >= 200 + 4480));
    }
    hear(&steering, "NNNN\nZCZC", NULL, 4210, 5000);
    CHECK(!may_leave(&steering, STEERING_CALL, 5001));
    announce(&steering, "urgency", 5001);
    announce(&steering, "safety", 5002);
    CHECK(may_leave(&steering, STEERING_CALL, 5002));
}

static void a_call_holds_until_its_broadcast_ends(void)
{
    struct steering steering = {.schedule = &schedule, .home_khz = NAN, .wait_s = 600};
    announce(&steering, "safety", 0);
    hear(&steering, "ON THE OLD FREQUENCY", "emission", 4210, 1);
    CHECK(steering_goal(&steering, 599, 0).khz == 12579);
    CHECK(steering_goal(&steering, 600, 0).khz == 4210);

    announce(&steering, "safety", 1000);
    hear(&steering, "ZCZC GA42\nLATE\nNNNN", NULL, 12579, 1595);
    CHECK(steering_goal(&steering, 1605, 0).khz == 12579);
    hear(&steering, "ZCZC GA43\nNNNN", "emission", 12579, 1606);
    CHECK(steering_goal(&steering, 1606, 0).khz == 4210);
}

static void an_area_may_cross_the_date_line(void)
{
    json_t *record = call("safety");
    record_set_text(record, "format", "area");
    json_object_set_new(
        record, "area",
        json_pack("{sisisisi}", "north", -10, "south", -40, "west", 170, "east", -160));
    CHECK(steering_is_announcement(record, &schedule, (struct position){-20, 175}, 0));
    CHECK(steering_is_announcement(record, &schedule, (struct position){-40, -160}, 0));
    CHECK(steering_is_announcement(record, &schedule, (struct position){NAN, NAN}, 0));
    CHECK(!steering_is_announcement(record, &schedule, (struct position){-20, 0}, 0));
    CHECK(!steering_is_announcement(record, &schedule, (struct position){-9, 175}, 0));
    CHECK(steering_is_announcement(record, &schedule, (struct position){-9, 175}, 80));
    json_decref(record);
}

static double label(struct frequency_history *frequency_history, const char *type, double time)
{
    json_t *record = json_pack("{ss ss ss}", "type", type, "part", "receiver", "state", "quiet");
    record_set_time(record, "time", time);
    frequency_history_label(frequency_history, record);
    double khz = record_number(record, "khz", 0);
    json_decref(record);
    return khz;
}

static void a_late_record_bears_the_frequency_of_its_time(void)
{
    struct frequency_history frequency_history = {0};
    frequency_history_add(&frequency_history, 145000, 1000);
    frequency_history_add(&frequency_history, 4210, 1000);
    CHECK(label(&frequency_history, "chars", 5) == 4210 &&
          label(&frequency_history, "other", 5) == 0);
    CHECK(label(&frequency_history, "status", 1099) == 0);
    frequency_history_add(&frequency_history, 6314, 1100.5);
    CHECK(label(&frequency_history, "chars", 1100) == 4210 &&
          label(&frequency_history, "chars", 1101) == 6314);

    /* The stream has run ahead of the clock. */
    label(&frequency_history, "status", 5000);
    frequency_history_add(&frequency_history, 8416.5, 1200);
    CHECK(label(&frequency_history, "dsc", 4999) == 6314 &&
          label(&frequency_history, "dsc", 5000) == 8416.5);
    for (int i = 0; i < 2 * FREQUENCY_HISTORY_SIZE; i++)
        frequency_history_add(&frequency_history, 100 + i, 6000);
    CHECK(frequency_history_khz(&frequency_history) == 99 + 2 * FREQUENCY_HISTORY_SIZE);
}

int main(void)
{
    the_schedule_is_kept_to_the_second();
    a_message_is_not_left_half_received();
    a_call_holds_until_its_broadcast_ends();
    an_area_may_cross_the_date_line();
    a_late_record_bears_the_frequency_of_its_time();
    return 0;
}
