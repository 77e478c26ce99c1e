#include "signal/dial.h"

#include "base/util.h"

#include <math.h>
#include <stdio.h>

enum { MIN_AUDIO_RATE = 4000, MAX_AUDIO_RATE = 192000, HALF_WIDTH_HZ = 110, CENTRE_HZ = 80 };

static const double DEFAULT_TONE_KHZ = 1.7;

/* Those that carry safety information or DSC, the likeliest first. */
static const double channels_khz[] = {518,    490,   486,     424,     4209.5, 4210,    6314,
                                      8416.5, 12579, 16806.5, 19680.5, 22376,  26100.5, 2187.5,
                                      4207.5, 6312,  8414.5,  12577,   16804.5};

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
        snprintf(error, DIAL_ERROR_SIZE, "there is no channel %d: the input has %d", dial->channel,
                 dial->channels);
    else if (config->input == INPUT_IQ && config->first_channel + 2 > dial->channels)
        snprintf(error, DIAL_ERROR_SIZE, "IQ needs two channels, and the input has %d",
                 dial->channels - config->first_channel);
    else if (config->input == INPUT_AUDIO && dial->rate < MIN_AUDIO_RATE)
        snprintf(error, DIAL_ERROR_SIZE, "a sample rate of %g Hz is too low: audio needs %d Hz",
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

bool dial_plan(const struct dial *dial, struct demodulator_config *config, double *khz,
               char error[DIAL_ERROR_SIZE])
{
    *config = (struct demodulator_config){.rate = dial->rate, .channels = dial->channels};
    if (!choose_planes(dial, config, error))
        return false;
    double edge_hz = dial->rate / 2 - HALF_WIDTH_HZ;
    bool audio = config->input == INPUT_AUDIO;
    double tone_khz = !isnan(dial->centre_hz)     ? dial->centre_hz / 1000
                      : config->input == INPUT_IQ ? 0
                                                  : DEFAULT_TONE_KHZ;
    *khz = !isnan(dial->khz)
               ? dial->khz
               : channel_near(dial->dial_khz, dial->dial_khz + tone_khz, audio ? 0 : edge_hz);
    double hz = (*khz - dial->dial_khz) * 1000;
    if (isnan(*khz))
        *khz = isnan(dial->dial_khz) ? channels_khz[0] : dial->dial_khz;

    /* Beyond any audio passband the channel can only be had from IQ. */
    bool far = fabs(hz) > AUDIO_HIGH_HZ;
    if (far && config->input == INPUT_STEREO && fabs(hz) < edge_hz)
        config->input = INPUT_IQ;
    bool iq = config->input == INPUT_IQ;
    bool named = iq ? far || !isnan(dial->khz) || !dial->dial_from_file
                    : !dial->dial_from_file && !isnan(dial->khz) && fabs(hz) >= AUDIO_LOW_HZ;
    if (!isnan(dial->centre_hz)) {
        /* In IQ a tone is counted from the dial, like the channel. */
        hz = dial->centre_hz;
        search_round(config, hz, CENTRE_HZ);
    } else if (named && !isnan(hz)) {
        /* On HF the next channel is only 500 Hz away. */
        search_round(config, hz, *khz > 1600 ? 250 : 1500);
    } else {
        search_round(config, 0, AUDIO_HIGH_HZ);
        return true;
    }

    double most_hz = iq ? edge_hz : fmin(edge_hz, AUDIO_HIGH_HZ + CENTRE_HZ);
    double least_hz = config->input == INPUT_AUDIO ? AUDIO_LOW_HZ - CENTRE_HZ : 0;
    if (fabs(hz) >= least_hz && fabs(hz) <= most_hz)
        return true;
    snprintf(error, DIAL_ERROR_SIZE,
             "the signal would lie at %.0f Hz, but this input holds only %.0f to %.0f Hz", hz,
             iq ? -most_hz : least_hz, most_hz);
    return false;
}
