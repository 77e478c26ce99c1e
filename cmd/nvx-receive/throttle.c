#include "throttle.h"

#include "cli/error.h"
#include "db/status.h"
#include "message/record.h"
#include "process/event_loop.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const double ROUTINE_S = 60, SOONEST_S = 0.5;

static bool differs(const json_t *a, const json_t *b, const char *field)
{
    const json_t *one = json_object_get(a, field), *other = json_object_get(b, field);
    return one != other && !json_equal(one, other);
}

/* For a person at a terminal, who may wait hours for the first message. */
static void tell_state(const char *label, const json_t *status, const json_t *last)
{
    const char *state = record_text(status, "state", "");
    if (!isatty(STDERR_FILENO) || !differs(status, last, "state"))
        return;
    if (strcmp(state, "signal") == 0 && json_object_get(status, "centre_hz"))
        turn_note("%s: a signal at %.0f Hz, SNR %.0f dB", label,
                  record_number(status, "centre_hz", 0), record_number(status, "snr_db", 0));
    else if (strcmp(state, "clipping") == 0)
        turn_note("%s: the input is overdriven; turn it down", label);
    else if (!last)
        turn_note("%s: listening", label);
}

static enum throttle_news weigh(const json_t *status, const json_t *last, double age, bool watched)
{
    bool fault = record_flag(status, "fault");
    if (fault != record_flag(last, "fault") || (fault && differs(status, last, "detail")))
        return THROTTLE_FAULT;
    bool changed = differs(status, last, "state") || differs(status, last, "clipping") ||
                   differs(status, last, "tuned_khz");
    /* What tells of no state is told only when there is a reason, and may not come again. */
    double soonest = json_object_get(status, "state") ? SOONEST_S : 0;
    return age >= (changed || watched ? soonest : ROUTINE_S) ? THROTTLE_ROUTINE : THROTTLE_NOTHING;
}

enum throttle_news throttle_judge(struct throttle *throttle, json_t *status, double now,
                                  bool watched)
{
    struct buffer label = {0};
    status_label(status, &label);
    const char *key = buffer_text(&label);
    if (!throttle->parts)
        throttle->parts = cli_allocated(json_object());
    const json_t *known = json_object_get(throttle->parts, key);
    const json_t *last = json_object_get(known, "status");
    enum throttle_news news =
        weigh(status, last, now - record_number(known, "time", -INFINITY), watched);
    if (news == THROTTLE_FAULT)
        turn_note("%s: %s", key,
                  record_flag(status, "fault") ? record_text(status, "detail", "a fault")
                                               : "works again");
    else if (news == THROTTLE_ROUTINE)
        tell_state(key, status, last);
    if (news != THROTTLE_NOTHING)
        json_object_set_new(throttle->parts, key,
                            json_pack("{sO sf}", "status", status, "time", now));
    buffer_free(&label);
    return news;
}

void throttle_free(struct throttle *throttle)
{
    json_decref(throttle->parts);
}
