#include "transmit.h"

#include "audio/wav.h"
#include "cli/error.h"
#include "cli/output.h"

#include <endian.h>
#include <math.h>
#include <stdlib.h>

enum { SAMPLES_PER_WRITE = 1 << 15 };

static bool write_header(int fd, double rate, size_t channels, uint64_t frames)
{
    struct buffer header = {0};
    wav_add_header(&header, &(struct wav_format){PCM_S16, (int)channels, rate}, (int64_t)frames);
    bool written = !header.failed && write_all(fd, header.bytes, header.length);
    buffer_free(&header);
    return written;
}

static bool write_samples(int fd, const float *samples, size_t count)
{
    uint16_t words[SAMPLES_PER_WRITE];
    for (size_t done = 0; done < count; done += COUNT(words)) {
        size_t part = MIN(count - done, COUNT(words));
        for (size_t i = 0; i < part; i++) {
            float scaled = CLAMP(samples[done + i], -1.0f, 1.0f) * INT16_MAX;
            words[i] = htole16((uint16_t)(int)(scaled + copysignf(0.5f, scaled)));
        }
        if (!write_all(fd, words, part * sizeof *words))
            return false;
    }
    return true;
}

static enum modulator_key key_of_bit(const struct buffer *keys, int64_t bit)
{
    bool on_air = bit >= 0 && bit < (int64_t)keys->length;
    return on_air ? (enum modulator_key)keys->bytes[bit] : MODULATOR_OFF;
}

bool transmit(int fd, const struct modulator_settings *settings, const struct buffer *keys,
              double lead_s, double tail_s)
{
    struct modulator modulator = modulator_start(settings);
    size_t channels = settings->iq ? 2 : 1;
    int64_t first = -llround(lead_s * settings->baud);
    int64_t end = (int64_t)keys->length + llround(tail_s * settings->baud);
    bool written = write_header(fd, settings->rate, channels,
                                modulator_frames(&modulator, (uint64_t)(end - first)));

    size_t most_in_bit = (size_t)(modulator_frames(&modulator, 1) + 1) * channels, count = 0;
    float *samples = cli_allocated(calloc(SAMPLES_PER_WRITE + most_in_bit, sizeof *samples));
    for (int64_t bit = first; bit < end && written; bit++) {
        count += channels * modulator_bit(&modulator, key_of_bit(keys, bit), samples + count);
        if (count >= SAMPLES_PER_WRITE || bit + 1 == end) {
            written = write_samples(fd, samples, count);
            count = 0;
        }
    }
    free(samples);
    return written;
}
