#include "signal/channelizer.h"

#include "base/util.h"
#include "signal/decimator.h"
#include "signal/simd.h"

#include <stdlib.h>

/*
 * The low-pass prototype is a cubic B-spline, ORDER outputs long. It has a zero of that order at
 * each multiple of the output rate, which is where aliases come from. At MIN_RATE they are weakened
 * by 100 dB at the band's edge, and by more inside it. The decimator removes all the rest.
 */
enum { ORDER = 4, MIN_RATE = 62400 };

enum {
    BLOCK = 16, /* outputs that are computed together; their sums stay in registers */
    COLUMNS = BLOCK + ORDER - 1,
};

/* The two input frames that meet a tap and its conjugate, for each output of a block. */
struct pair {
    _Alignas(32) float sum[2 * BLOCK], difference[2 * BLOCK];
};

struct band {
    size_t filter;
    float sign; /* of its frequency */
    float frames[2 * DECIMATOR_OUTPUT];
};

struct channelizer {
    channelizer_sink *sink;
    void *context;
    size_t channels, first_channel, factor;

    /* The input of a block; and the same in polyphase form, with a column for each output. */
    float complex *input, (*rows)[COLUMNS];
    size_t filled;

    /* The second half of a filter is the conjugate of the first, so the taps come in pairs. */
    struct pair *pairs;
    size_t pair_count;
    float complex *taps; /* pair_count for each filter */

    /* One filter serves a band and its mirror image. */
    double filter_hz[DIAL_MAX_BANDS];
    struct band bands[DIAL_MAX_BANDS];
    size_t filter_count, band_count, output_count;
};

static size_t factor_of(const struct demodulator_config *config)
{
    return config->input == INPUT_AUDIO ? 1 : (size_t)fmax(1, config->rate / MIN_RATE);
}

struct demodulator_config channelizer_output(const struct dial_band *band)
{
    struct demodulator_config config = band->config;
    size_t factor = factor_of(&config);
    if (factor > 1) {
        config.rate /= (double)factor;
        config.channels = 2;
        config.first_channel = 0;
    }
    return config;
}

static double cubic_spline(double x)
{
    return (pow(2 - fabs(x), 3) - 4 * pow(fmax(1 - fabs(x), 0), 3)) / 6;
}

static void add_filter(struct channelizer *channelizer, double hz, double rate)
{
    float complex *taps = channelizer->taps + channelizer->filter_count * channelizer->pair_count;
    double factor = (double)channelizer->factor;
    for (size_t i = 0; i < channelizer->pair_count; i++) {
        double at = (double)i + 0.5 - (double)channelizer->pair_count;
        taps[i] = (float)(cubic_spline(at / factor) / factor) * phasor(-hz / rate * at);
    }
    channelizer->filter_hz[channelizer->filter_count++] = hz;
}

static void add_band(struct channelizer *channelizer, const struct demodulator_config *config)
{
    double hz = fabs(config->offset_hz);
    size_t filter = 0;
    while (filter < channelizer->filter_count && channelizer->filter_hz[filter] != hz)
        filter++;
    if (filter == channelizer->filter_count)
        add_filter(channelizer, hz, config->rate);
    channelizer->bands[channelizer->band_count++] =
        (struct band){.filter = filter, .sign = config->offset_hz < 0 ? -1 : 1};
}

struct channelizer *channelizer_create(const struct dial_plan *plan, channelizer_sink *sink,
                                       void *context)
{
    const struct demodulator_config *input = &plan->bands[0].config;
    size_t factor = factor_of(input), pair_count = ORDER / 2 * factor;
    struct channelizer *channelizer = malloc(sizeof *channelizer);
    if (!channelizer)
        return NULL;
    *channelizer = (struct channelizer){
        .sink = sink,
        .context = context,
        .channels = (size_t)input->channels,
        .first_channel = (size_t)input->first_channel,
        .factor = factor,
        .input = calloc(COLUMNS * factor, sizeof *channelizer->input),
        .rows = calloc(factor, sizeof *channelizer->rows),
        .filled = pair_count, /* silence before the input cancels the delay of the filters */
        .pairs = aligned_alloc(_Alignof(struct pair), pair_count * sizeof(struct pair)),
        .pair_count = pair_count,
        .taps = calloc(plan->count * pair_count, sizeof *channelizer->taps),
    };
    if (!channelizer->input || !channelizer->rows || !channelizer->pairs || !channelizer->taps) {
        channelizer_destroy(channelizer);
        return NULL;
    }
    for (size_t i = 0; i < plan->count; i++)
        add_band(channelizer, &plan->bands[i].config);
    return channelizer;
}

void channelizer_destroy(struct channelizer *channelizer)
{
    if (!channelizer)
        return;
    free(channelizer->input);
    free(channelizer->rows);
    free(channelizer->pairs);
    free(channelizer->taps);
    free(channelizer);
}

/* Transposes the input into the rows, so that each tap meets consecutive samples. */
HOT static void make_pairs(const float complex *input, size_t factor,
                           float complex (*restrict rows)[COLUMNS], struct pair *restrict pair)
{
    for (size_t row = 0; row < factor; row++)
#pragma GCC unroll 20
        for (size_t column = 0; column < COLUMNS; column++)
            memcpy(&rows[row][column], &input[column * factor + row], sizeof *input);
    for (size_t column = 0; column < ORDER / 2; column++)
        for (size_t row = 0; row < factor; row++, pair++) {
            const float *early = (const float *)(rows[row] + column);
            const float *late = (const float *)(rows[factor - 1 - row] + ORDER - 1 - column);
#pragma GCC unroll 8
            for (size_t i = 0; i < 2 * BLOCK; i++) {
                pair->sum[i] = early[i] + late[i];
                pair->difference[i] = early[i] - late[i];
            }
        }
}

/* Adds a block to each band of this filter: even + j odd, or even - j odd for a mirror image. */
HOT static void filter_pairs(struct channelizer *channelizer, size_t filter)
{
    const float complex *taps = channelizer->taps + filter * channelizer->pair_count;
    float even[2 * BLOCK] = {0}, odd[2 * BLOCK] = {0};
    for (size_t k = 0; k < channelizer->pair_count; k++)
#pragma GCC unroll 8
        for (size_t i = 0; i < 2 * BLOCK; i++) {
            even[i] += crealf(taps[k]) * channelizer->pairs[k].sum[i];
            odd[i] += cimagf(taps[k]) * channelizer->pairs[k].difference[i];
        }
    for (size_t b = 0; b < channelizer->band_count; b++) {
        struct band *band = &channelizer->bands[b];
        if (band->filter != filter)
            continue;
        float *frames = band->frames + 2 * channelizer->output_count, sign = band->sign;
        for (size_t i = 0; i < 2 * BLOCK; i += 2) {
            frames[i] = even[i] - sign * odd[i + 1];
            frames[i + 1] = even[i + 1] + sign * odd[i];
        }
    }
}

static void filter_input(struct channelizer *channelizer)
{
    size_t factor = channelizer->factor;
    make_pairs(channelizer->input, factor, channelizer->rows, channelizer->pairs);
    channelizer->filled = (ORDER - 1) * factor;
    memcpy(channelizer->input, channelizer->input + BLOCK * factor,
           channelizer->filled * sizeof *channelizer->input);
    for (size_t filter = 0; filter < channelizer->filter_count; filter++)
        filter_pairs(channelizer, filter);
    channelizer->output_count = (channelizer->output_count + BLOCK) % DECIMATOR_OUTPUT;
    for (size_t b = 0; b < channelizer->band_count && channelizer->output_count == 0; b++)
        channelizer->sink(channelizer->context, b, channelizer->bands[b].frames, DECIMATOR_OUTPUT);
}

/* The next two functions return the number of frames that they took. */

static size_t add_input(struct channelizer *channelizer, const float *frames, size_t count)
{
    size_t size = COLUMNS * channelizer->factor, taken = MIN(count, size - channelizer->filled);
    float complex *input = channelizer->input + channelizer->filled;
    if (channelizer->channels == 2)
        memcpy(input, frames, taken * sizeof *input);
    else
        for (size_t n = 0; n < taken; n++)
            memcpy(input + n, frames + n * channelizer->channels + channelizer->first_channel,
                   sizeof *input);
    channelizer->filled += taken;
    if (channelizer->filled == size)
        filter_input(channelizer);
    return taken;
}

/* With several bands, each piece is so short that a demodulator ends at most one block in it. */
static size_t pass_on(const struct channelizer *channelizer, const float *frames, size_t count)
{
    size_t taken = channelizer->band_count > 1 ? MIN(count, DECIMATOR_OUTPUT) : count;
    for (size_t b = 0; b < channelizer->band_count; b++)
        channelizer->sink(channelizer->context, b, frames, taken);
    return taken;
}

void channelizer_feed(struct channelizer *channelizer, const float *frames, size_t count)
{
    for (size_t taken; count > 0; frames += taken * channelizer->channels, count -= taken)
        taken = channelizer->factor > 1 ? add_input(channelizer, frames, count)
                                        : pass_on(channelizer, frames, count);
}
