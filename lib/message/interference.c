#include "message/interference.h"

#include <math.h>

/* The mains is 50 or 60 Hz, and a rectifier doubles that. An inverter may be off by 2 %. */
static bool is_mains_rate(double hz)
{
    static const double rates[] = {50, 60, 100, 120};
    for (size_t i = 0; i < COUNT(rates); i++)
        if (fabs(hz / rates[i] - 1) < 0.02)
            return true;
    return false;
}

static void describe_buzz(const json_t *entry, double level_db, struct buffer *words)
{
    double hz = record_number(entry, "rate_hz", 0);
    buffer_printf(words, "Buzz at %.0f Hz raises the noise by %.0f dB: usually %s.", hz, level_db,
                  is_mains_rate(hz) ? "an inverter, a charger, a dimmer or an LED lamp"
                                    : "a generator, an alternator, a motor or an LED dimmer");
}

static void describe_static(const json_t *entry, double level_db, struct buffer *words)
{
    (void)entry;
    buffer_printf(words,
                  "Static raises the noise by %.0f dB: usually lightning, a switch, a pump or a "
                  "loose contact.",
                  level_db);
}

static void describe_carrier(const json_t *entry, double level_db, struct buffer *words)
{
    double hz = record_number(entry, "frequency_hz", 0);
    double offset_hz = record_number(entry, "offset_hz", NAN);
    if (isnan(offset_hz))
        buffer_printf(words, "A carrier at %.0f Hz", hz);
    else
        buffer_printf(words, "A carrier %.0f Hz %s the signal", fabs(offset_hz),
                      offset_hz < 0 ? "below" : "above");
    buffer_printf(words, " is %.0f dB over the noise: usually %s.", level_db,
                  fabs(hz) < 3 ? "the DC offset of the SDR itself"
                               : "a switching power supply, a charger, a screen or a radio beacon");
}

bool interference_describe(const json_t *list, struct buffer *words)
{
    static const struct {
        const char *name;
        void (*describe)(const json_t *entry, double level_db, struct buffer *words);
    } kinds[] = {
        {"buzz", describe_buzz}, {"static", describe_static}, {"carrier", describe_carrier}};
    size_t length = words->length;
    for (size_t i = 0; i < json_array_size(list); i++) {
        const json_t *entry = json_array_get(list, i);
        for (size_t kind = 0; kind < COUNT(kinds); kind++) {
            if (!record_text_is(entry, "kind", kinds[kind].name))
                continue;
            buffer_add_text(words, words->length > 0 ? " " : "");
            kinds[kind].describe(entry, record_number(entry, "level_db", 0), words);
        }
    }
    return words->length > length;
}
