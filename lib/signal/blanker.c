#include "signal/blanker.h"

#include "signal/simd.h"

/* Plain noise passes this about once in 500 cells, and is then hardly touched. */
static const float ONSET = 2.1f;

INLINE void take_run(struct blanker *blanker, float samples[2][DECIMATOR_OUTPUT])
{
    unsigned run = blanker->newest = (blanker->newest + 1) % BLANKER_RUNS;
    float squares[DECIMATOR_OUTPUT] = {0}, total = 0;
    for (int plane = 0; plane < blanker->planes; plane++) {
        memcpy(blanker->samples[run][plane], samples[plane], sizeof samples[plane]);
        for (int i = 0; i < DECIMATOR_OUTPUT; i++)
            squares[i] += samples[plane][i] * samples[plane][i];
    }
    for (int cell = 0; cell < BLANKER_CELLS; cell++) {
        const float *s = squares + cell * BLANKER_CELL;
        float sum = ((s[0] + s[1]) + (s[2] + s[3])) + ((s[4] + s[5]) + (s[6] + s[7]));
        blanker->cell_power[run][cell] = sum;
    }
#pragma omp simd reduction(+ : total)
    for (int cell = 0; cell < BLANKER_CELLS; cell++)
        total += blanker->cell_power[run][cell];
    blanker->run_power[run] = total / BLANKER_CELLS;
}

INLINE float median(const float values[BLANKER_RUNS])
{
    int below[BLANKER_RUNS] = {0};
    for (int i = 0; i < BLANKER_RUNS; i++)
        for (int j = 0; j < BLANKER_RUNS; j++)
            below[j] += values[i] < values[j];
    float middle = 0;
    for (int i = 0; i < BLANKER_RUNS; i++)
        middle = below[i] <= BLANKER_RUNS / 2 && values[i] > middle ? values[i] : middle;
    return middle;
}

HOT static void blank(struct blanker *blanker, float samples[2][DECIMATOR_OUTPUT])
{
    take_run(blanker, samples);
    unsigned run = (blanker->newest + BLANKER_RUNS - BLANKER_RUNS / 2) % BLANKER_RUNS;
    float level = median(blanker->run_power) + 1e-30f;

    float power[BLANKER_CELLS + 2], gain[BLANKER_CELLS];
    power[0] = blanker->cell_power[(run + BLANKER_RUNS - 1) % BLANKER_RUNS][BLANKER_CELLS - 1];
    memcpy(power + 1, blanker->cell_power[run], sizeof blanker->cell_power[run]);
    power[BLANKER_CELLS + 1] = blanker->cell_power[(run + 1) % BLANKER_RUNS][0];
    for (int cell = 0; cell < BLANKER_CELLS; cell++) {
        float local = (power[cell] + power[cell + 1] + power[cell + 2]) / 3;
        gain[cell] = local > ONSET * level ? 1.4f * level / local : 1;
    }
    for (int plane = 0; plane < blanker->planes; plane++) {
        const float *restrict from = blanker->samples[run][plane];
        float *restrict to = samples[plane];
        for (int cell = 0; cell < BLANKER_CELLS; cell++)
            for (int i = 0; i < BLANKER_CELL; i++)
                to[cell * BLANKER_CELL + i] = from[cell * BLANKER_CELL + i] * gain[cell];
    }
}

void blanker_run(struct blanker *blanker, float samples[2][DECIMATOR_OUTPUT])
{
    blank(blanker, samples);
}
