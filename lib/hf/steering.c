#include "hf/steering.h"

#include "geo/navarea.h"
#include "message/error_burst.h"
#include "message/message.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* Longer than a fade that nvx-frame tolerates, and than the phasing between two messages. */
enum { SILENCE_S = 15 };

enum { EDGE_NM = 1 }; /* a ship on the edge of an area is in it */
enum { NNNN = 0x4E4E4E4E };

bool steering_same_khz(double a, double b)
{
    return fabs(a - b) < 0.051;
}

bool steering_is_hf_msi(double khz)
{
    static const double channels[] = {4209.5,  4210,    6314,  8416.5, 12579,
                                      16806.5, 19680.5, 22376, 26100.5};
    for (size_t i = 0; i < COUNT(channels); i++)
        if (steering_same_khz(khz, channels[i]))
            return true;
    return false;
}

static bool carries_broadcasts(double khz, const struct schedule *schedule)
{
    for (int i = 0; i < schedule->count; i++)
        if (steering_same_khz(khz, schedule->broadcasts[i].khz))
            return true;
    return steering_is_hf_msi(khz);
}

static bool is_outside(const json_t *area, struct position ship, double doubt_nm)
{
    struct geo_box box = {record_number(area, "south", NAN), record_number(area, "north", NAN),
                          record_number(area, "west", NAN), record_number(area, "east", NAN)};
    box.east += box.east < box.west ? 360 : 0;
    return position_is_valid(ship) && isfinite(box.south + box.north + box.west + box.east) &&
           geo_box_distance_nm(box, ship) > EDGE_NM + doubt_nm;
}

/* In an acknowledgement, the fields are those of the station that sends it (M.493, 8.3.2). */
static double announced_khz(const json_t *record)
{
    bool is_answer = record_text_is(record, "eos", "acknowledgement");
    return record_number(record, is_answer ? "tx_khz" : "rx_khz", NAN);
}

bool steering_is_announcement(const json_t *record, const struct schedule *schedule,
                              struct position ship, double doubt_nm)
{
    return record_is(record, "dsc") && !record_flag(record, "damaged") &&
           (record_text_is(record, "format", "all-ships") ||
            record_text_is(record, "format", "area")) &&
           (record_text_is(record, "category", "safety") ||
            message_is_distress_or_urgency(record, "category")) &&
           record_text_is(record, "telecommand", "fec") &&
           carries_broadcasts(announced_khz(record), schedule) &&
           !is_outside(json_object_get(record, "area"), ship, doubt_nm);
}

static bool is_on_air(const struct steering *steering, double now)
{
    return steering->traffic.on_air && now - steering->traffic.last_heard < SILENCE_S;
}

static bool call_is_active(const struct steering *steering, double now)
{
    bool receiving = steering->call.begun && is_on_air(steering, now) &&
                     now < steering->call.until + MESSAGE_MAX_LENGTH * CHARACTER_SECONDS;
    return steering->call.active && (now < steering->call.until || receiving);
}

void steering_announce(struct steering *steering, const json_t *record, double now)
{
    bool urgent = !record_text_is(record, "category", "safety");
    if (call_is_active(steering, now) && steering->call.urgent && !urgent)
        return;
    struct steering_goal *goal = &steering->call.goal;
    *goal = (struct steering_goal){STEERING_CALL, announced_khz(record), now, ""};
    const char *from = record_text(record, "from", "");
    snprintf(goal->station, sizeof goal->station, "%.*s", (int)strspn(from, "0123456789"), from);
    steering->call.until = now + steering->wait_s;
    steering->call.active = true;
    steering->call.urgent = urgent;
    steering->call.begun = false;
}

static void begin_message(struct steering *steering, double khz, double now)
{
    steering->traffic.in_message = true;
    steering->traffic.message_began = now;
    steering->call.begun |= steering_same_khz(khz, steering->call.goal.khz);
}

/* Any text counts as a message, header or no header, until NNNN or phasing follows it. */
static void observe_text(struct steering *steering, const json_t *record, double khz, double now)
{
    if (!steering->traffic.reads_text)
        steering->traffic.in_message = steering->call.begun = false;
    steering->traffic.reads_text = true;
    for (const char *at = record_text(record, "text", ""); *at; at++) {
        steering->traffic.last_four = steering->traffic.last_four << 8 | (uint8_t)*at;
        if (steering->traffic.last_four == NNNN)
            steering->traffic.in_message = false;
        else if (!steering->traffic.in_message && !strchr(" \n*", *at))
            begin_message(steering, khz, now);
    }
    bool signed_off = record_text_is(record, "end", "emission");
    if (signed_off || record_text_is(record, "end", "phasing"))
        steering->traffic.in_message = false;
    if (signed_off && steering->call.begun)
        steering->call.active = false;
    steering->traffic.on_air = !signed_off;
    steering->traffic.last_heard = now;
}

/* Without characters in the input, only the presence of a signal is known. */
static void observe_status(struct steering *steering, const json_t *record, double khz, double now)
{
    bool signal = record_text_is(record, "state", "signal");
    if (signal && !steering->traffic.in_message)
        begin_message(steering, khz, now);
    steering->traffic.on_air = steering->traffic.in_message = signal;
    steering->traffic.last_heard = now;
}

void steering_observe(struct steering *steering, const json_t *record, double khz, double now)
{
    if (!is_on_air(steering, now))
        steering->traffic.in_message = false;
    if (record_is(record, "chars"))
        observe_text(steering, record, khz, now);
    else if (steering->traffic.reads_text)
        return;
    else if (record_is(record, "status") && json_object_get(record, "state"))
        observe_status(steering, record, khz, now);
    else if (record_is(record, "dsc"))
        steering_moved(steering); /* that signal was no broadcast */
}

void steering_moved(struct steering *steering)
{
    steering->traffic.on_air = steering->traffic.in_message = steering->call.begun = false;
}

static struct steering_goal goal_of(enum steering_reason reason, const struct broadcast *broadcast)
{
    struct steering_goal goal = {reason, broadcast->khz, broadcast->start, ""};
    memcpy(goal.station, broadcast->station, sizeof goal.station);
    return goal;
}

struct steering_goal steering_goal(struct steering *steering, double now, double utc)
{
    steering->call.active = call_is_active(steering, now);
    if (steering->call.active)
        return steering->call.goal;
    const struct broadcast *broadcast = schedule_now(steering->schedule, utc);
    if (broadcast)
        return goal_of(STEERING_SCHEDULE, broadcast);
    broadcast = schedule_next(steering->schedule, utc);
    if (broadcast && isnan(steering->home_khz))
        return goal_of(STEERING_IDLE, broadcast);
    return (struct steering_goal){STEERING_IDLE, steering->home_khz, 0, ""};
}

bool steering_may_retune(const struct steering *steering, const struct steering_goal *goal,
                         double now)
{
    if (goal->reason == STEERING_MANUAL || (goal->reason == STEERING_CALL && steering->call.urgent))
        return true;
    /* No message is this long, so the transmitter is stuck. */
    bool endless = now - steering->traffic.message_began > MESSAGE_MAX_LENGTH * CHARACTER_SECONDS;
    if (!is_on_air(steering, now) || endless)
        return true;
    return goal->reason != STEERING_IDLE && !steering->traffic.in_message;
}
