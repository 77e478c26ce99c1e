/*
 * Where a steered radio should be, and when it may leave where it is. See nvx-tune(1).
 * `now` is any steady clock, in seconds; `utc` is for the schedule.
 */
#ifndef NVX_HF_STEERING_H
#define NVX_HF_STEERING_H

#include "geo/position.h"
#include "hf/schedule.h"
#include "message/record.h"

#include <stdint.h>

enum steering_reason { STEERING_MANUAL, STEERING_CALL, STEERING_SCHEDULE, STEERING_IDLE };

struct steering_goal {
    enum steering_reason reason;
    double khz;  /* NaN if there is nowhere to go */
    double mark; /* tells one order from the next, on the same frequency */
    char station[SCHEDULE_STATION_SIZE];
};

/* Set the first three, and leave the rest 0. */
struct steering {
    const struct schedule *schedule;
    double home_khz; /* or NaN */
    double wait_s;   /* for an announced broadcast to begin */

    struct {
        struct steering_goal goal;
        double until;
        bool stands, urgent, begun;
    } call;
    struct {
        bool reads_text, on_air, in_message;
        double last_heard, message_began;
        uint32_t last_four;
    } traffic;
};

/* Whether the record is a sure call that announces a broadcast. An unknown position is NaN. */
bool steering_is_announcement(const json_t *record, const struct schedule *schedule,
                              struct position ship, double doubt_nm);

/* Takes such a call. */
void steering_announce(struct steering *steering, const json_t *record, double now);

/* Takes each record that was received on the radio's present frequency. */
void steering_observe(struct steering *steering, const json_t *record, double khz, double now);

/* The radio has moved, so what was being received is gone. */
void steering_moved(struct steering *steering);

/* Leaving the operator's hand aside. */
struct steering_goal steering_goal(struct steering *steering, double now, double utc);

/* Whether to leave the present frequency for this goal now. */
bool steering_may_retune(const struct steering *steering, const struct steering_goal *goal,
                         double now);

bool steering_same_khz(double a, double b);

#endif
