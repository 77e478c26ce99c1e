#include "signal/dial.h"

#include "base/util.h"

#include <math.h>
#include <stdio.h>

enum { MIN_AUDIO_RATE = 4000, MAX_AUDIO_RATE = 192000, HALF_WIDTH_HZ = 110, CENTRE_HZ = 80 };

enum { WIDE_IQ_RATE = 48000 }; /* chosen: IQ this wide is often tuned away from the channel */

static const double DEFAULT_TONE_KHZ = DIAL_TONE_HZ / 1000.0;

/* The channels of NAVTEX and HF-MSI, the likeliest first, and then those of DSC. */
static const double channels_khz[] = {518,    490,   486,     424,     4209.5, 4210,    6314,
                                      8416.5, 12579, 16806.5, 19680.5, 22376,  26100.5, 2187.5,
                                      4207.5, 6312,  8414.5,  12577,   16804.5};
enum { FIRST_DSC = 13 }; /* its index */

/* How far from its channel a signal may lie. */
static double channel_reach_hz(double khz)
{
    return khz > DIAL_HF_KHZ ? 250 : 1500;
}

static bool is_listed(const double *list, size_t count, double khz)
{
    for (size_t i = 0; i < count; i++)
        if (list[i] == khz)
            return true;
    return false;
}

bool dial_is_dsc(double khz)
{
    return is_listed(channels_khz + FIRST_DSC, COUNT(channels_khz) - FIRST_DSC, khz);
}

bool dial_is_chosen(const struct dial *dial, double khz)
{
    return dial->khz_count == 0 || is_listed(dial->khz, dial->khz_count, khz);
}

double dial_channel_at(const struct dial *dial, double hz)
{
    for (size_t i = 0; i < dial->khz_count + COUNT(channels_khz); i++) {
        double khz = i < dial->khz_count ? dial->khz[i] : channels_khz[i - dial->khz_count];
        if (fabs((khz - dial->dial_khz) * 1000 - hz) <= channel_reach_hz(khz))
            return khz;
    }
    return NAN;
}

/*
 * The channel that the dial is set to; else the one within an audio passband of it that is nearest
 * to usual_khz; else the first within reach_hz.
 */
static double channel_near(double dial_khz, double usual_khz, double reach_hz)
{
    double nearest = NAN, least = INFINITY;
    for (size_t i = 0; i < COUNT(channels_khz); i++) {
        double hz = fabs(channels_khz[i] - dial_khz) * 1000;
        double off = hz < 50 ? 0 : fabs(channels_khz[i] - usual_khz);
        if (hz < AUDIO_HIGH_HZ && off < least) {
            nearest = channels_khz[i];
            least = off;
        }
    }
    for (size_t i = 0; i < COUNT(channels_khz) && isnan(nearest); i++)
        if (fabs(channels_khz[i] - dial_khz) * 1000 < reach_hz)
            nearest = channels_khz[i];
    return nearest;
}

static bool choose_planes(const struct dial *dial, struct demodulator_config *config, char *error)
{
    bool wide = dial->rate < MIN_AUDIO_RATE || dial->rate > MAX_AUDIO_RATE;
    bool pair = dial->channels >= 2 && dial->channel == 0;
    config->first_channel = MAX(dial->channel - 1, 0);
    config->input = dial->iq || (pair && wide) ? INPUT_IQ : pair ? INPUT_STEREO : INPUT_AUDIO;
    if (dial->channel > dial->channels)
        snprintf(error, DIAL_TEXT_SIZE, "there is no channel %d: the input has %d", dial->channel,
                 dial->channels);
    else if (config->input == INPUT_IQ && config->first_channel + 2 > dial->channels)
        snprintf(error, DIAL_TEXT_SIZE, "IQ needs two channels, and the input has %d",
                 dial->channels - config->first_channel);
    else if (config->input == INPUT_AUDIO && dial->rate < MIN_AUDIO_RATE)
        snprintf(error, DIAL_TEXT_SIZE, "a sample rate of %g Hz is too low: audio needs %d Hz",
                 dial->rate, MIN_AUDIO_RATE);
    else
        return true;
    return false;
}

static void search_round(struct demodulator_config *config, double hz, double reach_hz)
{
    if (config->input == INPUT_IQ && fabs(hz) + reach_hz > AUDIO_HIGH_HZ)
        config->offset_hz = hz;
    config->low_hz = hz - config->offset_hz - reach_hz;
    config->high_hz = hz - config->offset_hz + reach_hz;
}

/* Where the channel is NaN, the dial chooses it. False, with the reason, if the input lacks it. */
static bool plan_channel(const struct dial *dial, double chosen_khz, struct dial_band *band,
                         char *error)
{
    struct demodulator_config *config = &band->config;
    double edge_hz = dial->rate / 2 - HALF_WIDTH_HZ;
    bool chosen = !isnan(chosen_khz), audio = config->input == INPUT_AUDIO;
    double tone_khz = !isnan(dial->centre_hz)     ? dial->centre_hz / 1000
                      : config->input == INPUT_IQ ? 0
                                                  : DEFAULT_TONE_KHZ;
    band->khz = chosen
                    ? chosen_khz
                    : channel_near(dial->dial_khz, dial->dial_khz + tone_khz, audio ? 0 : edge_hz);
    double hz = (band->khz - dial->dial_khz) * 1000;
    if (isnan(band->khz))
        band->khz = isnan(dial->dial_khz) ? channels_khz[0] : dial->dial_khz;

    /* Only IQ can hold a channel beyond the audio passband. */
    bool far = fabs(hz) > AUDIO_HIGH_HZ;
    if (far && config->input == INPUT_STEREO && fabs(hz) < edge_hz)
        config->input = INPUT_IQ;
    bool iq = config->input == INPUT_IQ;
    bool named = iq ? far || chosen || !dial->dial_from_file
                    : chosen && (far || (!dial->dial_from_file && fabs(hz) >= AUDIO_LOW_HZ));
    if (!isnan(dial->centre_hz)) {
        /* In IQ a tone is counted from the dial, like the channel. */
        hz = dial->centre_hz;
        search_round(config, hz, CENTRE_HZ);
    } else if (named && !isnan(hz)) {
        search_round(config, hz, channel_reach_hz(band->khz));
    } else {
        search_round(config, 0, AUDIO_HIGH_HZ);
        return true;
    }

    double max_hz = iq ? edge_hz : fmin(edge_hz, AUDIO_HIGH_HZ + CENTRE_HZ);
    double min_hz = config->input == INPUT_AUDIO ? AUDIO_LOW_HZ - CENTRE_HZ : 0;
    if (fabs(hz) >= min_hz && fabs(hz) <= max_hz)
        return true;
    int length =
        isnan(dial->centre_hz)
            ? snprintf(error, DIAL_TEXT_SIZE,
                       "there is no %.10g kHz channel with the dial at %.10g kHz: ", band->khz,
                       dial->dial_khz)
            : 0;
    snprintf(error + length, (size_t)(DIAL_TEXT_SIZE - length),
             "the signal would lie at %.0f Hz, but this input holds only %.0f to %.0f Hz", hz,
             iq ? -max_hz : min_hz, max_hz);
    return false;
}

static double middle_hz(const struct demodulator_config *config)
{
    return config->offset_hz + (config->low_hz + config->high_hz) / 2;
}

/* Adds the band, unless another already covers its middle. */
static void add_band(struct dial_plan *plan, const struct dial_band *band)
{
    for (size_t i = 0; i < plan->count; i++) {
        const struct demodulator_config *config = &plan->bands[i].config;
        double hz = middle_hz(&band->config) - config->offset_hz;
        if (hz >= config->low_hz && hz <= config->high_hz)
            return;
    }
    plan->bands[plan->count++] = *band;
}

static void add_channel(const struct dial *dial, struct dial_band band, double khz,
                        struct dial_plan *plan)
{
    if (plan_channel(dial, khz, &band, plan->problem))
        add_band(plan, &band);
}

static void plan_chosen(const struct dial *dial, const struct dial_band *blank,
                        struct dial_plan *plan)
{
    for (size_t i = 0; i < dial->khz_count; i++)
        add_channel(dial, *blank, dial->khz[i], plan);
    if (dial->khz_count > 1 && isnan(dial->dial_khz))
        snprintf(plan->problem, DIAL_TEXT_SIZE,
                 "the dial frequency is unknown, so the signal is labelled %.10g kHz; give --dial",
                 *dial->khz);
    /* Audio from another channel is still decoded, and labelled with its true channel. */
    if (plan->count == 0 && dial->dial_from_file && blank->config.input != INPUT_IQ)
        add_channel(dial, *blank, NAN, plan);
}

static void plan_all(const struct dial *dial, const struct dial_band *blank, struct dial_plan *plan)
{
    struct dial_band centre = *blank;
    double tone_khz = blank->config.input == INPUT_IQ ? 0 : DEFAULT_TONE_KHZ;
    double near_khz = channel_near(dial->dial_khz, dial->dial_khz + tone_khz, 0);
    for (size_t i = 0; i < COUNT(channels_khz); i++) {
        double hz = fabs(channels_khz[i] - dial->dial_khz) * 1000;
        if (hz > AUDIO_HIGH_HZ && hz < dial->rate / 2 - HALF_WIDTH_HZ)
            add_channel(dial, *blank, channels_khz[i], plan);
    }
    centre.khz = isnan(near_khz) ? dial->dial_khz : near_khz;
    centre.kind = isnan(near_khz) && plan->count > 0 ? BAND_CENTRE : BAND_CHANNEL;
    search_round(&centre.config, 0, AUDIO_HIGH_HZ);
    add_band(plan, &centre);
}

void dial_plan(const struct dial *dial, struct dial_plan *plan)
{
    struct dial_band blank = {
        .config = {.rate = dial->rate, .channels = dial->channels, .all = dial->all}};
    *plan = (struct dial_plan){0};
    if (!choose_planes(dial, &blank.config, plan->problem))
        return;
    bool searches = isnan(dial->centre_hz) && !isnan(dial->dial_khz);
    if (dial->khz_count > 0)
        plan_chosen(dial, &blank, plan);
    else if (dial->all && searches && blank.config.input != INPUT_AUDIO)
        plan_all(dial, &blank, plan);
    else
        add_channel(dial, blank, NAN, plan);
    if (dial->mirrors && blank.config.input == INPUT_IQ && dial->rate >= WIDE_IQ_RATE &&
        isnan(dial->centre_hz) && isnan(dial->dial_khz))
        snprintf(plan->problem, DIAL_TEXT_SIZE,
                 "the centre frequency of the IQ is unknown, so only 3 kHz on each side of the "
                 "centre is searched; give --dial");

    for (size_t i = 0, count = plan->count; i < count && dial->mirrors && searches; i++) {
        struct dial_band mirror = plan->bands[i];
        mirror.kind = BAND_MIRROR;
        mirror.config.offset_hz *= -1;
        mirror.config.low_hz = -plan->bands[i].config.high_hz;
        mirror.config.high_hz = -plan->bands[i].config.low_hz;
        if (mirror.config.input == INPUT_IQ)
            add_band(plan, &mirror);
    }
}
