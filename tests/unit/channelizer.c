/* The channelizer and the decimator together: gain, time and alias rejection, measured with tones.
 */
#include "signal/channelizer.h"
#include "base/random.h"
#include "base/util.h"
#include "check.h"
#include "signal/decimator.h"
#include "signal/simd.h"

enum { BANDS = 3, CHANNELS = 3, MAX_READ = 700 };

struct output {
    struct decimator *decimator;
    size_t filled;
    int count;
    float complex last;
};

static void decimate(void *context, size_t band, const float *frames, size_t count)
{
    struct output *output = (struct output *)context + band;
    for (size_t n = 0; n < count; n++) {
        for (int plane = 0; plane < 2; plane++)
            decimator_input(output->decimator, plane)[output->filled] = frames[2 * n + plane];
        if (++output->filled < decimator_input_size(output->decimator))
            continue;
        float samples[2][DECIMATOR_OUTPUT];
        decimator_run(output->decimator, samples);
        output->filled = 0;
        output->count += DECIMATOR_OUTPUT;
        output->last =
            complex_of(samples[0][DECIMATOR_OUTPUT - 1], samples[1][DECIMATOR_OUTPUT - 1]);
    }
}

/* The output of a band, divided by the ideal output, for a tone at hz + folds times the new rate.
 */
static float complex response(const struct dial_plan *plan, size_t band, double hz, int folds,
                              struct random *random)
{
    struct output outputs[BANDS] = {0}, *output = &outputs[band];
    struct channelizer *channelizer = channelizer_create(plan, decimate, outputs);
    for (size_t i = 0; i < BANDS; i++) {
        struct demodulator_config config = channelizer_output(&plan->bands[i]);
        outputs[i].decimator = decimator_create(config.rate, 2, config.offset_hz);
    }
    const struct demodulator_config *input = &plan->bands[band].config;
    double rate = decimator_rate(output->decimator), tone_hz = input->offset_hz + hz + folds * rate;
    for (double frame = 0; output->count == 0;) {
        float frames[MAX_READ][CHANNELS];
        size_t count = 1 + random_below(random, MAX_READ);
        for (size_t n = 0; n < count; n++) {
            float complex sample = phasor(tone_hz * frame++ / input->rate);
            memcpy(frames[n], (float[]){1, crealf(sample), cimagf(sample)}, sizeof frames[n]);
        }
        channelizer_feed(channelizer, frames[0], count);
    }
    double time = (output->count - 1) / rate - decimator_delay(output->decimator);
    for (size_t i = 0; i < BANDS; i++)
        decimator_destroy(outputs[i].decimator);
    channelizer_destroy(channelizer);
    return cmul(output->last, phasor(-hz * time));
}

static void test_rate(double rate, struct random *random)
{
    const double max_error_s = 5e-6;
    double offsets_hz[BANDS] = {0, random_between(random, 0, 0.45 * rate)};
    offsets_hz[2] = -offsets_hz[1];
    struct dial_plan plan = {.count = BANDS};
    for (size_t i = 0; i < BANDS; i++)
        plan.bands[i].config =
            (struct demodulator_config){rate, INPUT_IQ, CHANNELS, 1, .offset_hz = offsets_hz[i]};
    for (size_t band = 0; band < BANDS; band++) {
        double hz = random_between(random, -BAND_EDGE_HZ, BAND_EDGE_HZ);
        float complex gain = response(&plan, band, hz, 0, random);
        CHECK(fabsf(20 * log10f(cabsf(gain))) < 0.2f);
        /* The phase also holds a constant, so the time shows in its slope. */
        float complex next = response(&plan, band, hz - copysign(100, hz), 0, random);
        CHECK(fabsf(cargf(next / gain)) < TAU * 100 * max_error_s);
        for (int folds = -9; folds <= 9; folds++) /* the channelizer folds at the eighth */
            CHECK(folds == 0 ||
                  cabsf(response(&plan, band, hz, folds, random)) < powf(10, -75 / 20.f));
    }
}

int main(void)
{
    static const double rates[] = {192000, 250000, 1024000, 2400000, 10000000};
    struct random random = {1};
    for (size_t i = 0; i < COUNT(rates); i++)
        test_rate(rates[i], &random);
    return 0;
}
