#include "signal/blanker.h"

#include "base/util.h"
#include "signal/simd.h"

enum { RUN = DECIMATOR_OUTPUT, CELL = BLANKER_CELL, CELLS = RUN / CELL };

/* A power ratio that plain noise passes about once in 500 cells, and is then hardly touched. */
static const float CRASH_ONSET = 2.1f;
/* Power ratio and seconds, tuned with buzz, ticks and generator of tests/channel/sweep.
 */
static const float BURST_ONSET = 3;
static const double BURST_REACH = 0.00025;
/* A radio's filter rings after an impulse. That is blanked too if bursts leave time; tuned
 * likewise. */
static const double RING_TIME = 0.001;
static const float RING_SHARE = 0.1f, MAX_RINGING_BURSTS = 150; /* of the power; a second */
/*
 * Geary's ratio, squared: mean magnitude squared over mean power. It is 2/pi = 0.64 for Gaussian
 * noise, more for carriers, and less for bursts. The limit is four standard deviations below 2/pi.
 */
static const float IMPULSIVE = 0.55f;
/* Shares of a run's power, chosen. Noise through an SSB filter seems to be about 0.2 tonal. */
static const float KEYED_TONAL = 0.3f, MODULATED_TONAL = 0.5f;
/* Seconds: longer than the correlation of wideband noise, and shorter than the period of buzz. */
static const double MIN_LAG = 0.0008, MAX_LAG = 0.0017;
/* What is reported: chosen time constants in seconds, and the power ratio of a crash. */
static const float BUZZ_MEMORY = 0.5f, STATIC_MEMORY = 5, CRASH = 6;
static const float TINY = 1e-30f;

/* The run that is so many after the one that comes out next. */
INLINE struct blanker_run *run_at(struct blanker *blanker, int offset)
{
    return &blanker->runs[(blanker->newest + BLANKER_RUNS / 2 + 1 + BLANKER_RUNS + offset) %
                          BLANKER_RUNS];
}

INLINE float cell_power(const float *s)
{
    return (((s[0] + s[1]) + (s[2] + s[3])) + ((s[4] + s[5]) + (s[6] + s[7]))) / CELL;
}

INLINE void take_run(struct blanker *blanker, float samples[2][RUN])
{
    blanker->newest = (blanker->newest + 1) % BLANKER_RUNS;
    struct blanker_run *restrict run = &blanker->runs[blanker->newest];
    float total = 0;
    for (int plane = 0; plane < blanker->planes; plane++) {
        float magnitude = 0;
#pragma omp simd reduction(+ : total, magnitude)
        for (int i = 0; i < RUN; i++) {
            float sample = run->samples[plane][i] = samples[plane][i];
            run->squares[i] = sample * sample + (plane ? run->squares[i] : 0);
            total += sample * sample;
            magnitude += fabsf(sample);
        }
        run->magnitude[plane] = magnitude / RUN;
    }
    for (int cell = 0; cell < CELLS; cell++)
        run->cells[cell] = cell_power(run->squares + cell * CELL);
    run->power = blanker->powers[blanker->newest] = total / RUN;
    run->tonal = NAN;
}

/* The largest autocorrelation at a lag where only narrow signals have any. */
HOT static float tonal_power(struct blanker *blanker, int offset)
{
    struct blanker_run *run = run_at(blanker, offset);
    if (!isnan(run->tonal))
        return run->tonal;
    run->tonal = 0;
    for (int lag = (int)ceil(MIN_LAG * blanker->rate); lag <= MAX_LAG * blanker->rate; lag++) {
        float sum = 0;
        for (int plane = 0; plane < blanker->planes; plane++) {
            const float *samples = run->samples[plane];
#pragma omp simd reduction(+ : sum)
            for (int i = lag; i < RUN; i++)
                sum += samples[i] * samples[i - lag];
        }
        run->tonal = MAX(run->tonal, fabsf(sum) / (float)(RUN - lag));
    }
    return run->tonal;
}

/* Looks at the three newest runs, which cover a whole period of the slowest buzz. */
INLINE void detect_buzz(struct blanker *blanker)
{
    enum { NEWEST = BLANKER_RUNS / 2 };
    float power = 0, magnitude[2] = {0, 0}, tonal = 0;
    for (int offset = NEWEST - 2; offset <= NEWEST; offset++) {
        const struct blanker_run *run = run_at(blanker, offset);
        power += run->power;
        magnitude[0] += run->magnitude[0];
        magnitude[1] += run->magnitude[1];
    }
    bool bursts = magnitude[0] * magnitude[0] + magnitude[1] * magnitude[1] < 3 * IMPULSIVE * power;
    /* A deeply modulated carrier has the same statistics, but leaves the rest of the band clear. */
    for (int offset = NEWEST - 2; bursts && offset <= NEWEST; offset++)
        tonal += tonal_power(blanker, offset);
    bursts = bursts && tonal < MODULATED_TONAL * power;
    blanker->impulsive += ((float)bursts - blanker->impulsive) / 32 + TINY;
    blanker->buzzing = blanker->impulsive > (blanker->buzzing ? 0.4f : 0.6f);
}

INLINE float median_power(const struct blanker *blanker)
{
    const float *powers = blanker->powers;
    float middle = 0;
    int below[BLANKER_RUNS + 1] = {0};
#pragma GCC unroll 15
    for (int i = 0; i < BLANKER_RUNS; i++)
#pragma omp simd
        for (int j = 0; j <= BLANKER_RUNS; j++)
            below[j] += powers[i] < powers[j];
#pragma omp simd reduction(max : middle)
    for (int i = 0; i <= BLANKER_RUNS; i++)
        middle = MAX(middle, powers[i] * (float)(below[i] <= BLANKER_RUNS / 2));
    return middle;
}

/* The level of a narrow signal that lasts for three runs at or next to this one; or 0. */
static float keyed_power(struct blanker *blanker)
{
    float keyed = 0;
    for (int first = -3; first <= 1; first++) {
        float least = INFINITY;
        for (int offset = first; offset < first + 3 && least > 0; offset++) {
            float power = run_at(blanker, offset)->power;
            least = tonal_power(blanker, offset) > KEYED_TONAL * power ? MIN(least, power) : 0;
        }
        keyed = MAX(keyed, least);
    }
    return keyed;
}

/* Returns the greatest power in the run, in units of the background. */
INLINE float blank_crashes(struct blanker *blanker, float *blanked)
{
    float cells[CELLS + 2], local[CELLS], peak = 0;
    cells[0] = run_at(blanker, -1)->cells[CELLS - 1];
    memcpy(cells + 1, run_at(blanker, 0)->cells, CELLS * sizeof *cells);
    cells[CELLS + 1] = run_at(blanker, 1)->cells[0];
    float level = median_power(blanker) + TINY;
#pragma omp simd reduction(max : peak)
    for (int cell = 0; cell < CELLS; cell++) {
        local[cell] = (cells[cell] + cells[cell + 1] + cells[cell + 2]) / 3;
        peak = MAX(peak, local[cell]);
    }
    if (peak > CRASH_ONSET * level)
        level = fmaxf(level, 2 * keyed_power(blanker)); /* hum doubles a carrier's peaks */
    blanker->background = level;
    if (peak / level > CRASH_ONSET)
        for (int i = 0; i < RUN; i++)
            blanked[i] =
                local[i / CELL] > CRASH_ONSET * level ? 1 - 1.4f * level / local[i / CELL] : 0;
    return peak / level;
}

/* The mean power round each sample, with a share of that in the moment before. */
INLINE void take_local_power(struct blanker *blanker, float *restrict local)
{
    int reach = (int)lround(BURST_REACH * blanker->rate);
    int ring = blanker->bursts < MAX_RINGING_BURSTS ? (int)(RING_TIME * blanker->rate) : 0;
    float squares[3 * RUN];
    for (int offset = -1; offset <= 1; offset++)
        memcpy(squares + (size_t)(offset + 1) * RUN, run_at(blanker, offset)->squares,
               RUN * sizeof *squares);
    memset(local, 0, RUN * sizeof *local);
    for (int shift = -reach - ring; shift <= reach; shift++) {
        float weight = (shift < -reach ? RING_SHARE : 1) / (float)(2 * reach + 1);
        for (int i = 0; i < RUN; i++)
            local[i] += weight * squares[RUN + i + shift];
    }
}

HOT static void blank_bursts(struct blanker *blanker, float *restrict blanked)
{
    float local[RUN], high = 1.5f * blanker->background * (1 + blanker->excess);
    int rises = 0;
    take_local_power(blanker, local);
    for (int i = 1; i < RUN; i++)
        rises += local[i] > high && local[i - 1] <= high;
    blanker->bursts += ((float)rises - blanker->bursts * RUN / (float)blanker->rate) / BUZZ_MEMORY;

    float level = blanker->background, sum = 0, weights = TINY;
#pragma omp simd reduction(+ : sum, weights)
    for (int i = 0; i < RUN; i++) {
        float power = local[i], gain = power > BURST_ONSET * level ? level / power : 1;
        blanked[i] = 1 - gain;
        sum += gain * gain * power;
        weights += gain * gain;
    }
    /* If even the quietest moments were blanked, the background has risen. */
    float share = weights < 1 ? 1 : 0.25f * weights / RUN;
    blanker->background = level + share * (MIN(sum / weights, 4 * level) - level) + TINY;
}

HOT static bool blank(struct blanker *blanker, float samples[2][RUN], float *restrict blanked)
{
    take_run(blanker, samples);
    detect_buzz(blanker);
    float peak = 0;
    if (blanker->buzzing)
        blank_bursts(blanker, blanked);
    else
        peak = blank_crashes(blanker, blanked);
    bool crash = peak > CRASH, active = blanker->buzzing || peak > CRASH_ONSET;

    const struct blanker_run *run = run_at(blanker, 0);
    for (int plane = 0; plane < blanker->planes; plane++) {
#pragma omp simd
        for (int i = 0; i < RUN; i++)
            samples[plane][i] = run->samples[plane][i];
        for (int i = 0; active && i < RUN; i++)
            samples[plane][i] *= 1 - blanked[i];
    }

    float seconds = RUN / (float)blanker->rate;
    float excess =
        blanker->buzzing || crash ? CLAMP(run->power / blanker->background - 1, 0, 1e4f) : 0;
    blanker->excess +=
        (excess - blanker->excess) * seconds / (blanker->buzzing ? BUZZ_MEMORY : STATIC_MEMORY) +
        TINY;
    blanker->crashes +=
        ((float)(crash && !blanker->in_crash) - blanker->crashes * seconds) / STATIC_MEMORY + TINY;
    blanker->in_crash = crash;
    return active;
}

bool blanker_run(struct blanker *blanker, float samples[2][DECIMATOR_OUTPUT],
                 float blanked[DECIMATOR_OUTPUT])
{
    return blank(blanker, samples, blanked);
}
