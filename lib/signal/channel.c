#include "signal/channel.h"

#include "base/util.h"
#include "signal/notch.h"
#include "signal/simd.h"

#include <kiss_fft.h>
#include <stdlib.h>

enum { SIZE = 512, HOP = SIZE / 2, KEPT = BAND_FRAMES * HOP, ROOM = KEPT + KEPT / 2 };
enum { PASS_HZ = 230, STOP_HZ = 290 };

struct channel {
    const struct band *band;
    kiss_fft_cfg fft;
    struct notch *notch;
    int reach; /* bins on either side of the centre */
    float passband[SIZE];

    enum view view;
    float gain; /* keeps the arithmetic in range at any level of input */
    int64_t next_frame, first;
    int count;
    float complex overlap[HOP];
    float complex samples[ROOM];
};

struct channel *channel_create(const struct band *band)
{
    struct channel *channel = calloc(1, sizeof *channel);
    if (!channel)
        return NULL;
    channel->band = band;
    channel->fft = kiss_fft_alloc(SIZE, 1, NULL, NULL);
    channel->notch = notch_create(channel_rate(channel));
    if (!channel->fft || !channel->notch) {
        channel_destroy(channel);
        return NULL;
    }
    channel->reach = (int)(STOP_HZ / band_bin_hz(band));
    for (int bin = -channel->reach; bin <= channel->reach; bin++) {
        double slope = (abs(bin) * band_bin_hz(band) - PASS_HZ) / (STOP_HZ - PASS_HZ);
        channel->passband[bin + channel->reach] = (float)(1 + cos(M_PI * fmax(slope, 0))) / 2;
    }
    return channel;
}

void channel_destroy(struct channel *channel)
{
    if (!channel)
        return;
    kiss_fft_free(channel->fft);
    notch_destroy(channel->notch);
    free(channel);
}

double channel_rate(const struct channel *channel)
{
    return SIZE * band_bin_hz(channel->band);
}

double channel_begin(const struct channel *channel)
{
    return (double)channel->first / channel_rate(channel);
}

double channel_end(const struct channel *channel)
{
    return (double)(channel->first + channel->count) / channel_rate(channel);
}

void channel_open(struct channel *channel, struct candidate candidate, double from)
{
    int64_t oldest = MAX(band_frame_count(channel->band) - BAND_FRAMES, 0);
    channel->view = candidate.view;
    channel->gain = 0.01f / sqrtf(candidate.power);
    channel->next_frame = MAX((int64_t)(from * channel_rate(channel) / HOP), oldest);
    channel->first = (channel->next_frame - 1) * HOP;
    channel->count = 0;
    memset(channel->overlap, 0, sizeof channel->overlap);
    notch_reset(channel->notch);
    channel_update(channel, candidate.centre_hz);
}

static void add_frame(struct channel *channel, int first_bin, float complex *samples)
{
    float complex bins[SIZE], folded[SIZE] = {0}, frame[SIZE];
    int count = 2 * channel->reach + 1;
    band_read(channel->band, channel->next_frame++, channel->view, first_bin, count, bins);
    for (int i = 0; i < count; i++)
        folded[(unsigned)(first_bin + i) % SIZE] = bins[i] * (channel->gain * channel->passband[i]);
    kiss_fft(channel->fft, (kiss_fft_cpx *)folded, (kiss_fft_cpx *)frame);
    for (int i = 0; i < HOP; i++)
        samples[i] = channel->overlap[i] + frame[i];
    memcpy(channel->overlap, frame + HOP, sizeof channel->overlap);
}

void channel_update(struct channel *channel, double centre_hz)
{
    int first_bin = (int)lround(centre_hz / band_bin_hz(channel->band)) - channel->reach;
    while (channel->next_frame < band_frame_count(channel->band)) {
        if (channel->count == ROOM) {
            memmove(channel->samples, channel->samples + ROOM - KEPT,
                    KEPT * sizeof *channel->samples);
            channel->first += ROOM - KEPT;
            channel->count = KEPT;
        }
        float complex *samples = channel->samples + channel->count;
        add_frame(channel, first_bin, samples);
        notch_run(channel->notch, samples, HOP);
        channel->count += HOP;
        if (channel->count >= NOTCH_SURVEY && channel->count % (NOTCH_SURVEY / 2) == 0)
            notch_survey(channel->notch, samples + HOP - NOTCH_SURVEY, centre_hz);
    }
}

void channel_read(const struct channel *channel, int64_t first, int count, float complex *samples)
{
    int64_t from = MAX(first, channel->first);
    int64_t to = MIN(first + count, channel->first + channel->count);
    memset(samples, 0, count * sizeof *samples);
    if (from < to)
        memcpy(samples + (from - first), channel->samples + (from - channel->first),
               (size_t)(to - from) * sizeof *samples);
}
