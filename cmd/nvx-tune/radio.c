#include "radio.h"

#include "cli/clock.h"
#include "hf/steering.h"
#include "message/message.h"

#include <math.h>

static bool fail(struct radio *radio, const char *why)
{
    radio->fault = why;
    return false;
}

static void note(struct radio *radio, double khz, double utc)
{
    if (!steering_same_khz(khz, frequency_history_khz(&radio->frequency_history)))
        frequency_history_add(&radio->frequency_history, khz, utc);
}

bool radio_poll(struct radio *radio)
{
    double dial_khz;
    if (!rig_read_dial(&radio->rig, &dial_khz))
        return fail(radio, radio->rig.error);
    if (schedule_is_518(dial_khz)) {
        note(radio, KHZ_INTERNATIONAL, clock_utc());
        return fail(radio, "the radio is on 518 kHz, so it is never retuned");
    }
    if (!isnan(dial_khz))
        note(radio, round(dial_khz * 10 + radio->centre_hz / 100) / 10, clock_utc());
    radio->fault = NULL;
    return true;
}

bool radio_tune(struct radio *radio, double khz)
{
    double dial_khz = khz - radio->centre_hz / 1000;
    if (!radio_poll(radio))
        return false;
    if (schedule_is_518(dial_khz) || schedule_is_518(khz))
        return fail(radio, "518 kHz needs its own receiver, which is never retuned");

    /* Some radios shift the dial with the mode, and others recall a mode with each band. */
    if (radio->mode && !rig_set_mode(&radio->rig, radio->mode))
        return fail(radio, radio->rig.error);
    double utc = clock_utc();
    if (!rig_set_dial(&radio->rig, dial_khz))
        return fail(radio, radio->rig.error);
    note(radio, khz, utc);
    if (radio->mode && !rig_set_mode(&radio->rig, radio->mode))
        return fail(radio, radio->rig.error);
    if (!radio_poll(radio))
        return false;
    return steering_same_khz(khz, frequency_history_khz(&radio->frequency_history)) ||
           fail(radio, "the radio did not change to the requested frequency");
}
