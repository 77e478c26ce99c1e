#include "monitor/receivers.h"

#include "cli/error.h"
#include "message/interference.h"
#include "message/message.h"
#include "signal/dial.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* A demodulator reports every second, and a satellite receiver every 10 s. */
static const double STOPPED_S = 10, STOPPED_SATELLITE_S = 30, STOPPED_THROTTLED_S = 90;
static const double FAINT_INPUT_DB = -70, WEAK_SNR_DB = 6, SHIFT_HZ = 170, SHIFT_SLACK_HZ = 30;
static const double DEFAULT_CENTRE_KHZ = DIAL_TONE_HZ / 1000.0;

json_t *receivers_among(const json_t *statuses, bool throttled)
{
    json_t *receivers = cli_allocated(json_array());
    size_t first_rank = 0;
    for (size_t i = 0; i < json_array_size(statuses); i++) {
        json_t *status = json_array_get(statuses, i);
        double khz = record_number(status, "khz", 0);
        if (!record_text_is(status, "part", "receiver") || !record_text(status, "state", NULL))
            continue;
        size_t place = khz == KHZ_INTERNATIONAL ? first_rank++ : json_array_size(receivers);
        double limit_s = throttled ? STOPPED_THROTTLED_S
                         : khz > 0 ? STOPPED_S
                                   : STOPPED_SATELLITE_S;
        json_t *receiver = json_copy(status);
        json_object_set_new(receiver, "stopped",
                            json_boolean(record_number(status, "age_s", INFINITY) > limit_s));
        json_array_insert_new(receivers, place, receiver);
    }
    return receivers;
}

static double tuned_khz(const json_t *receiver)
{
    return record_number(receiver, "tuned_khz", record_number(receiver, "khz", 0));
}

static bool has_stopped(const json_t *receiver)
{
    return record_flag(receiver, "stopped");
}

struct condition receivers_condition(const json_t *receiver)
{
    if (record_flag(receiver, "fault"))
        return (struct condition){CONDITION_FAILED, "!", "fault", !has_stopped(receiver)};
    if (has_stopped(receiver))
        return (struct condition){CONDITION_FAILED, "!", "stopped", false};
    if (record_text_is(receiver, "state", "signal"))
        return (struct condition){CONDITION_GOOD, "●", "receiving", true};
    if (record_text_is(receiver, "state", "clipping"))
        return (struct condition){CONDITION_POOR, "▲", "overdriven", true};
    return (struct condition){CONDITION_IDLE, "○", "listening", true};
}

char *receivers_name(const json_t *receiver, bool in_full, char name[RECEIVERS_NAME_SIZE])
{
    const char *given = record_text(receiver, "name", "");
    double khz = tuned_khz(receiver);
    if (khz <= 0)
        snprintf(name, RECEIVERS_NAME_SIZE, in_full ? "%s" : "%.9s", *given ? given : "radio");
    else if (in_full)
        snprintf(name, RECEIVERS_NAME_SIZE, "%.10g kHz%s%s", khz, *given ? " " : "", given);
    else
        snprintf(name, RECEIVERS_NAME_SIZE, "%.10g", khz);
    return name;
}

static void advise_on_signal(const json_t *receiver, struct buffer *advice)
{
    double shift = record_number(receiver, "shift_hz", SHIFT_HZ);
    double retune_hz = record_number(receiver, "retune_hz", 0);
    if (fabs(shift - SHIFT_HZ) > SHIFT_SLACK_HZ)
        buffer_printf(advice, "The tones are %.0f Hz apart, not 170: this may not be NAVTEX.",
                      shift);
    else if (retune_hz != 0)
        buffer_printf(advice,
                      "The tones are at the edge of the audio band. Tune a USB radio %.1f kHz %s.",
                      fabs(retune_hz) / 1000, retune_hz > 0 ? "higher" : "lower");
    else if (record_number(receiver, "snr_db", INFINITY) < WEAK_SNR_DB)
        buffer_add_text(advice, "A weak signal: expect * in the text. Try the antenna further from "
                                "chargers and screens.");
    else
        buffer_add_text(advice, "A good signal. Each message is shown when it has ended.");
}

static void advise_on_quiet(const json_t *receiver, struct buffer *advice)
{
    if (record_number(receiver, "level_db", 0) < FAINT_INPUT_DB) {
        buffer_add_text(advice, "The input is very faint. Turn up the radio or the capture level.");
        return;
    }
    buffer_add_text(advice, "No signal now. A station sends for 10 minutes in 4 hours.");
    if (tuned_khz(receiver) > DEFAULT_CENTRE_KHZ)
        buffer_printf(advice, " An SSB radio should be on %.10g kHz USB.",
                      tuned_khz(receiver) - DEFAULT_CENTRE_KHZ);
}

void receivers_advise(const json_t *receiver, struct buffer *advice)
{
    bool fault = record_flag(receiver, "fault");
    if (fault)
        buffer_printf(advice, "Fault: %s. ", record_text(receiver, "detail", "cause unknown"));
    if (has_stopped(receiver))
        buffer_add_text(advice, "It no longer reports. Is nvx-receive running?");
    else if (fault)
        buffer_add_text(advice, "Check the radio's power, its cable and the input.");
    else if (record_flag(receiver, "clipping") || record_text_is(receiver, "state", "clipping"))
        buffer_add_text(advice,
                        "The input is overdriven. Turn down the radio or the capture level.");
    else if (record_text_is(receiver, "state", "signal"))
        advise_on_signal(receiver, advice);
    else
        advise_on_quiet(receiver, advice);
    if (!fault && !has_stopped(receiver) &&
        interference_describe(json_object_get(receiver, "interference"), advice))
        buffer_add_text(advice, " Switch things off one at a time, and watch this line.");
}
