#include "status.h"

#include "cli/clock.h"
#include "cli/records.h"

#include <math.h>

/* The passband of a usual SSB radio, less half the shift. */
enum { SSB_LOW_HZ = 400, SSB_HIGH_HZ = 2650 };

static json_t *spectrum_field(const struct dial_band *band, struct demodulator *demodulator)
{
    struct demodulator_spectrum spectrum;
    json_t *field = json_object(), *points = json_array();
    demodulator_spectrum(demodulator, &spectrum);
    for (int i = 0; i < spectrum.count; i++)
        json_array_append_new(points, json_integer(lrintf(spectrum.db[i])));
    record_set_number(field, "from_hz", band->config.offset_hz + spectrum.from_hz, 1);
    record_set_number(field, "step_hz", spectrum.step_hz, 3);
    json_object_set_new(field, "db", points);
    return field;
}

static json_t *interference_field(const struct dial_band *band,
                                  const struct demodulator_status *status)
{
    static const char *const kinds[] = {[INTERFERENCE_BUZZ] = "buzz",
                                        [INTERFERENCE_STATIC] = "static",
                                        [INTERFERENCE_CARRIER] = "carrier"};
    json_t *field = json_array();
    for (int i = 0; i < status->interference_count; i++) {
        const struct interference *found = &status->interference[i];
        json_t *entry = json_pack("{s:s}", "kind", kinds[found->kind]);
        if (found->kind == INTERFERENCE_BUZZ)
            record_set_number(entry, "rate_hz", found->hz, 0);
        if (found->kind == INTERFERENCE_CARRIER)
            record_set_number(entry, "frequency_hz", band->config.offset_hz + found->hz, 0);
        if (found->kind == INTERFERENCE_CARRIER && status->signal)
            record_set_number(entry, "offset_hz", found->hz - status->centre_hz, 0);
        record_set_number(entry, "level_db", found->level_db, 0);
        json_array_append_new(field, entry);
    }
    return field;
}

static json_t *status_record(const struct input_state *input, const struct dial_band *band,
                             double time, const char *state, const char *fault)
{
    json_t *record = json_pack("{s:s, s:s}", "type", "status", "part", "receiver");
    record_set_time(record, "time", time);
    record_set_number(record, "khz", band->khz, 3);
    record_set_text(record, "state", state);
    json_object_set_new(record, "fault", json_boolean(fault));
    if (fault)
        record_set_text(record, "detail", fault);
    record_set_number(record, "position_s", input->position_s, 1);
    record_set_number(record, "length_s", input->length_s, 1);
    return record;
}

void status_write(const struct input_state *input, const struct meter *meter,
                  const struct dial_band *band, struct demodulator *demodulator, bool with_spectrum,
                  const char *fault)
{
    struct demodulator_status status = demodulator_status(demodulator);
    if (band->kind != BAND_CHANNEL && !status.signal)
        return;
    fault = meter_dead(meter) ? "the input is silent" : fault;
    const char *state = fault                   ? "dead"
                        : status.signal         ? "signal"
                        : meter_clipping(meter) ? "clipping"
                                                : "quiet";
    json_t *record = status_record(input, band, input->start + input->seconds, state, fault);
    record_set_number(record, "level_db", meter_level_db(meter), 1);
    if (meter_clipping(meter))
        json_object_set_new(record, "clipping", json_true());
    if (status.signal) {
        record_set_number(record, "centre_hz", band->config.offset_hz + status.centre_hz, 1);
        record_set_number(record, "shift_hz", status.shift_hz, 1);
        record_set_number(record, "snr_db", status.snr_db, 1);
        if (!status.iq && (status.centre_hz < SSB_LOW_HZ || status.centre_hz > SSB_HIGH_HZ))
            record_set_number(record, "retune_hz", status.centre_hz - DIAL_TONE_HZ, 0);
    }
    if (status.interference_count > 0 && !fault)
        json_object_set_new(record, "interference", interference_field(band, &status));
    if (with_spectrum)
        json_object_set_new(record, "spectrum", spectrum_field(band, demodulator));
    records_write_new(record);
}

void status_write_stall(const struct input_state *input, const struct dial_band *band,
                        const char *why)
{
    if (band->kind == BAND_CHANNEL)
        records_write_new(status_record(input, band, clock_utc(), "stalled", why));
}
