#include "throttle.h"

#include "cli/error.h"
#include "db/status.h"
#include "message/record.h"
#include "process/event_loop.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const double ROUTINE_INTERVAL_S = 60, MIN_INTERVAL_S = 0.5;

static bool differs(const json_t *a, const json_t *b, const char *field)
{
    const json_t *one = json_object_get(a, field), *other = json_object_get(b, field);
    return one != other && !json_equal(one, other);
}

/* For a person at a terminal, who may wait for hours for the first message. */
static void log_state(const char *label, const json_t *status, const json_t *last)
{
    const char *state = record_text(status, "state", "");
    if (!isatty(STDERR_FILENO) || !differs(status, last, "state"))
        return;
    if (strcmp(state, "signal") == 0 && json_object_get(status, "centre_hz"))
        event_loop_note("%s: a signal at %.0f Hz, SNR %.0f dB", label,
                        record_number(status, "centre_hz", 0), record_number(status, "snr_db", 0));
    else if (strcmp(state, "clipping") == 0)
        event_loop_note("%s: the input is clipping; reduce the audio level", label);
    else if (!last)
        event_loop_note("%s: listening", label);
}

static enum throttle_result classify(const json_t *status, const json_t *last, double age,
                                     bool has_viewer)
{
    bool fault = record_flag(status, "fault");
    if (fault != record_flag(last, "fault") || (fault && differs(status, last, "detail")))
        return THROTTLE_FAULT;
    bool changed = differs(status, last, "state") || differs(status, last, "clipping") ||
                   differs(status, last, "tuned_khz");
    /* A record without "state" reports a single event and is not repeated, so it must pass. */
    double min_interval = json_object_get(status, "state") ? MIN_INTERVAL_S : 0;
    return age >= (changed || has_viewer ? min_interval : ROUTINE_INTERVAL_S) ? THROTTLE_ROUTINE
                                                                              : THROTTLE_DROP;
}

enum throttle_result throttle_check(struct throttle *throttle, json_t *status, double now,
                                    bool has_viewer)
{
    struct buffer label = {0};
    status_label(status, &label);
    const char *key = buffer_text(&label);
    if (!throttle->parts)
        throttle->parts = cli_allocated(json_object());
    const json_t *known = json_object_get(throttle->parts, key);
    const json_t *last = json_object_get(known, "status");
    enum throttle_result result =
        classify(status, last, now - record_number(known, "time", -INFINITY), has_viewer);
    if (result == THROTTLE_FAULT)
        event_loop_note("%s: %s", key,
                        record_flag(status, "fault") ? record_text(status, "detail", "a fault")
                                                     : "works again");
    else if (result == THROTTLE_ROUTINE)
        log_state(key, status, last);
    if (result != THROTTLE_DROP)
        json_object_set_new(throttle->parts, key,
                            json_pack("{sO sf}", "status", status, "time", now));
    buffer_free(&label);
    return result;
}

void throttle_free(struct throttle *throttle)
{
    json_decref(throttle->parts);
}
