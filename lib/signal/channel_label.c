#include "signal/channel_label.h"

#include <math.h>
#include <stdlib.h>

/*
 * The balance of random bits has a standard deviation of sqrt(n). That of mode B is n / 7, so a
 * clean signal reaches the chosen threshold after 441 bits.
 */
static const double BALANCE_SIGMAS = 3;
enum { MIN_BITS = 200, MAX_WAIT_BITS = 1000 }; /* chosen */

/* Chosen: SNR readings level off near 25 dB, so a strong signal and its image may read the same. */
static const double IMAGE_MARGIN_DB = 3;

/* Chosen: 50 dB, with room below the 75 dB by which the decimator weakens an alias. */
static const double ALIAS_POWER_RATIO = 1e5;

static const double SAME_HZ = 20; /* chosen: well above the error of a tracked frequency */

void signal_summary_add(struct signal_summary *signal, const struct demodulator_config *config,
                        const struct bit_block *block)
{
    signal->hz = config->offset_hz + block->centre_hz;
    signal->snr_db = block->snr_db;
    for (int i = 0; i < block->count && signal->bit_count < MAX_WAIT_BITS; i++, signal->bit_count++)
        signal->balance += block->bits[i].llr > 0 ? 1 : -1;
}

bool is_mirror_of(const struct signal_summary *signal, const struct signal_summary *other)
{
    return fabs(signal->hz + other->hz) < SAME_HZ;
}

bool is_alias_of(const struct signal_summary *signal, const struct signal_summary *other)
{
    double off_hz = fabs(remainder(signal->hz - other->hz, signal->band_rate));
    double mirror_off_hz = fabs(remainder(signal->hz + other->hz, signal->band_rate));
    return other->band_power > ALIAS_POWER_RATIO * signal->band_power &&
           fmin(off_hz, mirror_off_hz) < SAME_HZ;
}

static enum orientation orientation_of(const struct signal_summary *signal)
{
    if (signal->bit_count < MIN_BITS ||
        abs(signal->balance) < BALANCE_SIGMAS * sqrt(signal->bit_count))
        return ORIENTATION_UNKNOWN;
    return signal->balance > 0 ? ORIENTATION_NORMAL : ORIENTATION_SWAPPED;
}

/* The name of an audio file may give the channel itself, and the tone then says nothing. */
static double audio_channel(const struct dial *dial, const struct dial_band *band, double hz)
{
    enum { TOLERANCE_HZ = 100 }; /* chosen: the dial of an SSB radio is at least this exact */
    double khz = dial_channel_at(dial, hz);
    bool fits = fabs((khz - dial->dial_khz) * 1000 - hz) < TOLERANCE_HZ;
    bool dial_is_channel = fabs(band->khz - dial->dial_khz) < 0.05;
    return fits && !dial_is_channel && dial_is_chosen(dial, khz) ? khz : band->khz;
}

struct channel_label channel_label(const struct dial *dial, const struct dial_band *band,
                                   const struct signal_summary *signal,
                                   const struct signal_summary *twin, enum orientation known,
                                   bool ended)
{
    if (!signal->iq)
        return (struct channel_label){.action = LABEL_ACCEPT,
                                      .khz = audio_channel(dial, band, signal->hz)};
    double direct = dial_channel_at(dial, signal->hz),
           mirrored = dial_channel_at(dial, -signal->hz);
    bool in_mirror = band->kind == BAND_MIRROR;
    /* DSC has no fixed balance of tones. */
    bool is_dsc = dial_is_dsc(direct) || dial_is_dsc(mirrored);
    bool tested = dial->mirrors && direct != mirrored && !(isnan(direct) && isnan(mirrored));
    enum orientation shown = tested && !is_dsc ? orientation_of(signal) : ORIENTATION_UNKNOWN;
    bool matters = tested && (!isnan(mirrored) || known != ORIENTATION_NORMAL);
    if (matters && !is_dsc && shown == ORIENTATION_UNKNOWN && signal->bit_count < MAX_WAIT_BITS &&
        !ended)
        return (struct channel_label){.action = LABEL_WAIT};

    bool swapped = !isnan(mirrored) &&
                   (shown != ORIENTATION_UNKNOWN ? shown == ORIENTATION_SWAPPED
                                                 : isnan(direct) || known == ORIENTATION_SWAPPED);
    double khz = swapped          ? mirrored
                 : !isnan(direct) ? direct
                 : in_mirror      ? round(10 * dial->dial_khz + signal->hz / 100) / 10
                                  : band->khz;
    bool is_image =
        twin && twin->snr_db > signal->snr_db + (swapped ? -IMAGE_MARGIN_DB : IMAGE_MARGIN_DB) &&
        (in_mirror || (shown != ORIENTATION_UNKNOWN && twin->balance * signal->balance < 0));
    bool wanted = khz == band->khz || dial_is_chosen(dial, khz) || (swapped && !in_mirror);

    enum orientation orientation = ORIENTATION_UNKNOWN;
    if (swapped && (shown == ORIENTATION_SWAPPED || (is_dsc && in_mirror)))
        orientation = ORIENTATION_SWAPPED;
    else if (shown == ORIENTATION_NORMAL && !isnan(direct) && !twin)
        orientation = ORIENTATION_NORMAL;
    return (struct channel_label){wanted && !is_image ? LABEL_ACCEPT : LABEL_DROP, khz,
                                  orientation};
}
