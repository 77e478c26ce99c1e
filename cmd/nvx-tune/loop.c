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
    LOOK_EVERY_S = 1,
    REPORT_EVERY_S = 30, /* with no change, to show that it lives */
};

struct tuning {
    struct tuning_options *options;
    struct radio *radio;
    struct state *state;
    struct steering steering;
    double now; /* of this turn, however long the radio or the disk makes it */

    double hand_khz, hand_given, utc_offset;
    json_t *relayed;  /* the calls in the state that have been seen */
    double found_khz; /* where the operator left the radio */

    struct steering_goal reached; /* the last goal that the radio was put on */
    bool has_reached;
    double next_look, next_report;
    json_t *status; /* the last one written, without its time */
};

/* An old call, as from a recording, announces nothing. */
static bool is_announcement(const struct tuning_options *options, struct state *state,
                            const json_t *record)
{
    if (!record_is(record, "dsc") ||
        clock_utc() - record_time(record, "received", NAN) > fmax(options->wait_s, MINUTE))
        return false;
    struct own_position ship = own_position_now(state, OWN_POSITION_UNKNOWN);
    return steering_is_announcement(record, &options->timetable.schedule, ship.position,
                                    ship.doubt_nm);
}

static void take_call(struct tuning *tuning, const json_t *record)
{
    if (strcmp(tuning->options->name, ORDERS_SECOND) != 0 &&
        is_announcement(tuning->options, tuning->state, record))
        steering_announce(&tuning->steering, record, tuning->now);
}

static bool holds(const json_t *array, const json_t *value)
{
    for (size_t i = 0; i < json_array_size(array); i++)
        if (json_equal(json_array_get(array, i), value))
            return true;
    return false;
}

static void read_orders(struct tuning *tuning)
{
    tuning->hand_khz = orders_hand(tuning->state, tuning->options->name, &tuning->hand_given);
    json_t *calls = orders_calls(tuning->state);
    for (size_t i = 0; i < json_array_size(calls); i++)
        if (!holds(tuning->relayed, json_array_get(calls, i)))
            take_call(tuning, json_array_get(calls, i));
    json_decref(tuning->relayed);
    tuning->relayed = calls;
}

static struct steering_goal choose_goal(struct tuning *tuning)
{
    struct steering_goal goal =
        steering_goal(&tuning->steering, tuning->now, clock_utc() + tuning->utc_offset);
    if (tuning->hand_khz > 0)
        return (struct steering_goal){STEERING_HAND, tuning->hand_khz, tuning->hand_given, ""};
    if (isnan(goal.khz))
        goal.khz = tuning->found_khz;
    return goal;
}

static bool is_reached(const struct tuning *tuning, const struct steering_goal *goal)
{
    return tuning->has_reached && goal->reason == tuning->reached.reason &&
           goal->mark == tuning->reached.mark && steering_same_khz(goal->khz, tuning->reached.khz);
}

static json_t *status_now(const struct tuning *tuning)
{
    static const char *const reasons[] = {"hand", "call", "schedule", "rest"};
    char name[64];
    snprintf(name, sizeof name, "%s rig", tuning->options->name);
    json_t *status = status_record("receiver", name, 0, tuning->radio->fault);
    json_object_del(status, "time");
    double khz = logbook_khz(&tuning->radio->logbook);
    record_set_number(status, "tuned_khz", khz, 3);
    if (tuning->radio->fault || !tuning->has_reached)
        return status;
    bool dial_turned = !steering_same_khz(khz, tuning->reached.khz);
    record_set_text(status, "reason",
                    reasons[dial_turned ? STEERING_HAND : tuning->reached.reason]);
    if (!dial_turned && *tuning->reached.station)
        record_set_text(status, "station", tuning->reached.station);
    return status;
}

static void report(struct tuning *tuning)
{
    json_t *status = status_now(tuning);
    bool changed = !json_equal(status, tuning->status);
    if (changed || clock_monotonic() >= tuning->next_report) {
        tuning->next_report = clock_monotonic() + REPORT_EVERY_S;
        json_t *timed = cli_allocated(json_copy(status));
        record_set_time(timed, "time", clock_utc());
        if (changed && tuning->radio->fault)
            cli_note("%s", tuning->radio->fault);
        status_put(tuning->state, timed);
        records_write(timed);
        json_decref(timed);
    }
    json_decref(tuning->status);
    tuning->status = status;
}

/* A dial that the operator has turned stays there until the goal next changes. */
static void look(struct tuning *tuning)
{
    timetable_refresh(&tuning->options->timetable);
    double offset = ship_utc(tuning->state) - clock_utc();
    tuning->utc_offset = isnan(offset) ? 0 : offset;
    double before = logbook_khz(&tuning->radio->logbook);
    if (!radio_look(tuning->radio)) {
        tuning->has_reached = false;
        return;
    }
    double khz = logbook_khz(&tuning->radio->logbook);
    if (!steering_same_khz(khz, before)) {
        tuning->found_khz = khz;
        steering_moved(&tuning->steering);
    }
}

/* True if a new goal was taken up. */
static bool pursue(struct tuning *tuning)
{
    struct steering_goal goal = choose_goal(tuning);
    bool moves = !steering_same_khz(goal.khz, logbook_khz(&tuning->radio->logbook));
    if (tuning->radio->fault || is_reached(tuning, &goal) ||
        (moves && !steering_may_leave(&tuning->steering, &goal, tuning->now)))
        return false;
    /* Some radios mute for a moment at any order, so one that is there already gets none. */
    if (moves || !tuning->has_reached)
        tuning->has_reached = radio_tune(tuning->radio, goal.khz);
    tuning->reached = goal;
    if (moves && tuning->has_reached)
        steering_moved(&tuning->steering);
    return true;
}

static void steer(struct tuning *tuning)
{
    bool due = clock_monotonic() >= tuning->next_look;
    if (state_changed(tuning->state))
        read_orders(tuning);
    if (due)
        look(tuning);
    if (pursue(tuning) || due) {
        report(tuning);
        tuning->next_look = clock_monotonic() + LOOK_EVERY_S;
    }
}

static void take_line(struct tuning *tuning, const struct input *input, const struct line *line)
{
    json_t *record = records_parse(input, line, &(struct message){0});
    if (!record)
        return;
    double khz = logbook_label(&tuning->radio->logbook, record);
    if (steering_same_khz(khz, logbook_khz(&tuning->radio->logbook)))
        steering_hear(&tuning->steering, record, khz, tuning->now);
    records_write(record);
    take_call(tuning, record);
    json_decref(record);
}

void tuning_steer(struct tuning_options *options, struct state *state, struct input *input)
{
    int lock = -1;
    if (!orders_take_charge(state, options->name, &lock))
        cli_fail("another nvx-tune steers the radio '%s'; give this one its own --name",
                 options->name);
    struct tuning tuning = {
        .options = options,
        .radio = &options->radio,
        .state = state,
        .steering = {.schedule = &options->timetable.schedule,
                     .home_khz = options->home_khz,
                     .wait_s = options->wait_s},
        .now = clock_monotonic(),
        .found_khz = NAN,
    };
    for (steer(&tuning); input_fd(input) >= 0 || options->stay; steer(&tuning)) {
        if (poll(&(struct pollfd){.fd = input_fd(input), .events = POLLIN}, 1, TICK_MS) > 0)
            input_fill(input);
        tuning.now = clock_monotonic();
        for (struct line line; input_fd(input) >= 0 && input_take(input, &line);)
            take_line(&tuning, input, &line);
    }
    if (options->radio.fault)
        cli_error("the input has ended, and the radio is still not under control");
    json_decref(tuning.relayed);
    json_decref(tuning.status);
    if (lock >= 0)
        close(lock);
}

void tuning_set(struct tuning_options *options, struct state *state, double khz)
{
    int lock = -1;
    orders_set_hand(state, options->name, khz);
    if (khz > 0 && orders_take_charge(state, options->name, &lock) &&
        !radio_tune(&options->radio, khz))
        cli_error("%s; the order stands until --auto", options->radio.fault);
    if (lock >= 0)
        close(lock);
}

void tuning_check(struct radio *radio)
{
    if (radio_look(radio))
        output_printf("%.10g kHz\n", logbook_khz(&radio->logbook));
    else
        cli_error("%s", radio->fault);
}

void tuning_relay(struct state *state, struct input *input)
{
    for (json_t *record; (record = records_next(input, &(struct message){0}));) {
        records_write(record);
        if (record_is(record, "dsc") && !record_flag(record, "damaged") &&
            record_text_is(record, "telecommand", "fec")) {
            if (isnan(record_time(record, "received", NAN)))
                record_set_time(record, "received", clock_utc());
            orders_relay_call(state, record);
        }
        json_decref(record);
    }
}
