#include "loop.h"

#include "base/utc.h"
#include "cli/clock.h"
#include "cli/error.h"
#include "cli/output.h"
#include "cli/records.h"
#include "config/own_position.h"
#include "db/ship.h"
#include "db/status.h"
#include "hf/steering.h"
#include "tune_commands.h"

#include <math.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum {
    TICK_MS = 100,
    POLL_EVERY_S = 1,
    REPORT_EVERY_S = 30, /* a heartbeat, when nothing changes */
};

struct tuner {
    struct tune_options *options;
    struct radio *radio;
    struct state *state;
    struct steering steering;
    double now; /* at the start of this iteration of the loop */

    double manual_khz, manual_given, utc_offset;
    json_t *relayed;  /* the calls in the state that have been seen */
    double found_khz; /* where the operator left the radio */

    struct steering_goal reached; /* the last goal that the radio was put on */
    bool has_reached;
    double next_poll, next_report;
    json_t *status; /* the last one written, without its time */
};

/* An old call, as from a recording, announces nothing. */
static bool is_announcement(const struct tune_options *options, struct state *state,
                            const json_t *record)
{
    if (!record_is(record, "dsc") ||
        clock_utc() - record_time(record, "received", NAN) > fmax(options->wait_s, MINUTE))
        return false;
    struct own_position ship = own_position_now(state);
    return steering_is_announcement(record, &options->schedule_file.schedule, ship.position,
                                    ship.doubt_nm);
}

static void take_call(struct tuner *tuner, const json_t *record)
{
    if (strcmp(tuner->options->name, TUNE_SECOND_RECEIVER) != 0 &&
        is_announcement(tuner->options, tuner->state, record))
        steering_announce(&tuner->steering, record, tuner->now);
}

static bool holds(const json_t *array, const json_t *value)
{
    for (size_t i = 0; i < json_array_size(array); i++)
        if (json_equal(json_array_get(array, i), value))
            return true;
    return false;
}

static void read_commands(struct tuner *tuner)
{
    tuner->manual_khz = tune_manual_khz(tuner->state, tuner->options->name, &tuner->manual_given);
    json_t *calls = tune_relayed_calls(tuner->state);
    for (size_t i = 0; i < json_array_size(calls); i++)
        if (!holds(tuner->relayed, json_array_get(calls, i)))
            take_call(tuner, json_array_get(calls, i));
    json_decref(tuner->relayed);
    tuner->relayed = calls;
}

static struct steering_goal choose_goal(struct tuner *tuner)
{
    struct steering_goal goal =
        steering_goal(&tuner->steering, tuner->now, clock_utc() + tuner->utc_offset);
    if (tuner->manual_khz > 0)
        return (struct steering_goal){STEERING_MANUAL, tuner->manual_khz, tuner->manual_given, ""};
    if (isnan(goal.khz))
        goal.khz = tuner->found_khz;
    return goal;
}

static bool is_reached(const struct tuner *tuner, const struct steering_goal *goal)
{
    return tuner->has_reached && goal->reason == tuner->reached.reason &&
           goal->mark == tuner->reached.mark && steering_same_khz(goal->khz, tuner->reached.khz);
}

static json_t *status_now(const struct tuner *tuner)
{
    static const char *const reasons[] = {"hand", "call", "schedule", "rest"};
    char name[64];
    snprintf(name, sizeof name, "%s rig", tuner->options->name);
    json_t *status = records_status("receiver", name, 0, tuner->radio->fault);
    json_object_del(status, "time");
    double khz = frequency_history_khz(&tuner->radio->frequency_history);
    record_set_number(status, "tuned_khz", khz, 3);
    if (tuner->radio->fault || !tuner->has_reached)
        return status;
    bool dial_turned = !steering_same_khz(khz, tuner->reached.khz);
    record_set_text(status, "reason",
                    reasons[dial_turned ? STEERING_MANUAL : tuner->reached.reason]);
    if (!dial_turned && *tuner->reached.station)
        record_set_text(status, "station", tuner->reached.station);
    return status;
}

static void report(struct tuner *tuner)
{
    json_t *status = status_now(tuner);
    bool changed = !json_equal(status, tuner->status);
    if (changed || clock_monotonic() >= tuner->next_report) {
        tuner->next_report = clock_monotonic() + REPORT_EVERY_S;
        json_t *timed = cli_allocated(json_copy(status));
        record_set_time(timed, "time", clock_utc());
        if (changed && tuner->radio->fault)
            cli_note("%s", tuner->radio->fault);
        status_put(tuner->state, timed);
        records_write(timed);
        json_decref(timed);
    }
    json_decref(tuner->status);
    tuner->status = status;
}

/* A dial that the operator has turned stays there until the goal next changes. */
static void poll_radio(struct tuner *tuner)
{
    schedule_file_refresh(&tuner->options->schedule_file);
    double offset = ship_utc(tuner->state) - clock_utc();
    tuner->utc_offset = isnan(offset) ? 0 : offset;
    double before = frequency_history_khz(&tuner->radio->frequency_history);
    if (!radio_poll(tuner->radio)) {
        tuner->has_reached = false;
        return;
    }
    double khz = frequency_history_khz(&tuner->radio->frequency_history);
    if (!steering_same_khz(khz, before)) {
        tuner->found_khz = khz;
        steering_moved(&tuner->steering);
    }
}

/* True if a new goal was taken up. */
static bool retune(struct tuner *tuner)
{
    struct steering_goal goal = choose_goal(tuner);
    bool moves =
        !steering_same_khz(goal.khz, frequency_history_khz(&tuner->radio->frequency_history));
    if (tuner->radio->fault || isnan(goal.khz) || is_reached(tuner, &goal) ||
        (moves && !steering_may_retune(&tuner->steering, &goal, tuner->now)))
        return false;
    /* Some radios mute briefly at every command, so send none if the frequency is right. */
    if (moves || !tuner->has_reached)
        tuner->has_reached = radio_tune(tuner->radio, goal.khz);
    tuner->reached = goal;
    if (moves && tuner->has_reached)
        steering_moved(&tuner->steering);
    return true;
}

static void steer(struct tuner *tuner)
{
    bool due = clock_monotonic() >= tuner->next_poll;
    if (state_changed(tuner->state))
        read_commands(tuner);
    if (due)
        poll_radio(tuner);
    if (retune(tuner) || due) {
        report(tuner);
        tuner->next_poll = clock_monotonic() + POLL_EVERY_S;
    }
}

static void take_line(struct tuner *tuner, struct input *input, const struct line *line)
{
    json_t *record = records_parse(input, line, &(struct message){0});
    if (!record)
        return;
    double khz = frequency_history_label(&tuner->radio->frequency_history, record);
    if (steering_same_khz(khz, frequency_history_khz(&tuner->radio->frequency_history)))
        steering_observe(&tuner->steering, record, khz, tuner->now);
    records_write(record);
    take_call(tuner, record);
    json_decref(record);
}

void tune_run(struct tune_options *options, struct state *state, struct input *input)
{
    int lock = -1;
    if (!tune_lock_radio(state, options->name, &lock))
        cli_fail("another nvx-tune controls the radio '%s'; give this one its own --name",
                 options->name);
    struct tuner tuner = {
        .options = options,
        .radio = &options->radio,
        .state = state,
        .steering = {.schedule = &options->schedule_file.schedule,
                     .home_khz = options->home_khz,
                     .wait_s = options->wait_s},
        .now = clock_monotonic(),
        .found_khz = NAN,
    };
    for (steer(&tuner); input_fd(input) >= 0 || options->stay; steer(&tuner)) {
        if (poll(&(struct pollfd){.fd = input_fd(input), .events = POLLIN}, 1, TICK_MS) > 0)
            input_fill(input);
        tuner.now = clock_monotonic();
        for (struct line line; input_fd(input) >= 0 && input_take(input, &line);)
            take_line(&tuner, input, &line);
    }
    if (options->radio.fault)
        cli_error("the input has ended, and the radio is still not under control");
    json_decref(tuner.relayed);
    json_decref(tuner.status);
    if (lock >= 0)
        close(lock);
}

void tune_manually(struct tune_options *options, struct state *state, double khz)
{
    int lock = -1;
    tune_set_manual(state, options->name, khz);
    if (khz > 0 && tune_lock_radio(state, options->name, &lock) &&
        !radio_tune(&options->radio, khz))
        cli_error("%s; the setting remains until --auto", options->radio.fault);
    if (lock >= 0)
        close(lock);
}

void tune_check(struct radio *radio)
{
    if (!radio_poll(radio))
        cli_error("%s", radio->fault);
    else if (isnan(frequency_history_khz(&radio->frequency_history)))
        output_printf("rigctld answers, but this radio cannot report its frequency\n");
    else
        output_printf("%.10g kHz\n", frequency_history_khz(&radio->frequency_history));
}

void tune_relay(struct state *state, struct input *input)
{
    for (json_t *record; (record = records_next(input, &(struct message){0}));) {
        records_write(record);
        if (record_is(record, "dsc") && !record_flag(record, "damaged") &&
            record_text_is(record, "telecommand", "fec")) {
            if (isnan(record_time(record, "received", NAN)))
                record_set_time(record, "received", clock_utc());
            tune_relay_call(state, record);
        }
        json_decref(record);
    }
}
