/*
 * Decides the frequency of a controlled radio, and when it may be retuned. See nvx-tune(1). `now`
 * is any monotonic clock, in seconds. `utc` is used for the schedule.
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
    double mark; /* distinguishes two requests for one frequency */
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
        bool active, urgent, begun;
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

/* Accepts such a call. */
void steering_announce(struct steering *steering, const json_t *record, double now);

/* Call this for each record that was received on the radio's current frequency. */
void steering_observe(struct steering *steering, const json_t *record, double khz, double now);

/* The radio has moved, so what was being received is gone. */
void steering_moved(struct steering *steering);

/* The goal from the calls and the schedule. It ignores a manual setting. */
struct steering_goal steering_goal(struct steering *steering, double now, double utc);

/* Whether to leave the present frequency for this goal now. */
bool steering_may_retune(const struct steering *steering, const struct steering_goal *goal,
                         double now);

bool steering_same_khz(double a, double b);

/* One of the eight HF-MSI channels, or NAVTEX on 4209.5 kHz. */
bool steering_is_hf_msi(double khz);

#endif
