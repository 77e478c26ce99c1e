#include "clip.h"

#include "cli/error.h"
#include "signal/dial.h"
#include "signal/lowpass.h"
#include "signal/simd.h"

#include <errno.h>
#include <samplerate.h>
#include <sndfile.h>
#include <stdlib.h>
#include <unistd.h>

/* IQ is filtered round the signal, which is then moved to the usual tone of an SSB radio. */
enum { TAPS = 192, STOP_DB = 60, TRANSITION_HZ = 150 };
enum { MF_CUTOFF_HZ = 1400, HF_CUTOFF_HZ = 290 }; /* on HF, the next channel is 500 Hz away */
enum { BLOCK = 1024 };

/* Chosen: 28 dB of headroom at first, for static crashes and for a signal that grows stronger. */
static const double TARGET_RMS = 0.04, MAX_RMS = 0.25;

struct clip {
    struct save_folder *folder;
    struct clip_source source;
    struct buffer path;
    int fd;
    SNDFILE *file; /* NULL after a failure */
    SRC_STATE *resampler;
    double gain;
    int64_t frames_in, frames_out;
    float taps[TAPS];
    float complex filter[TAPS + BLOCK]; /* the last TAPS samples, then the new ones */
};

static double cutoff_hz(const struct clip *clip)
{
    return clip->source.khz > DIAL_HF_KHZ ? HF_CUTOFF_HZ : MF_CUTOFF_HZ;
}

static void close_file(struct clip *clip, const char *failure)
{
    errno = 0;
    if (clip->file)
        sf_close(clip->file);
    clip->file = NULL;
    /* libsndfile does not report a failure to write the last block. */
    if (!failure && (errno == ENOSPC || errno == EDQUOT || errno == EFBIG || errno == EIO))
        failure = strerror(errno);
    if (close(clip->fd) != 0 && !failure)
        failure = strerror(errno);
    save_folder_finish(clip->folder, buffer_text(&clip->path), failure);
}

struct clip *clip_open(struct save_folder *folder, const struct clip_source *source, double time)
{
    struct clip *clip = cli_allocated(calloc(1, sizeof *clip));
    clip->folder = folder;
    clip->source = *source;
    clip->resampler = cli_allocated(src_new(SRC_SINC_MEDIUM_QUALITY, 2, &(int){0}));
    lowpass_design(clip->taps, TAPS, cutoff_hz(clip) / CLIP_RATE, STOP_DB);
    clip->fd = save_folder_create(folder, time, source->khz, &clip->path);
    if (clip->fd < 0)
        return clip;
    SF_INFO format = {
        .samplerate = CLIP_RATE, .channels = 1, .format = SF_FORMAT_FLAC | SF_FORMAT_PCM_16};
    clip->file = sf_open_fd(clip->fd, SFM_WRITE, &format, SF_FALSE);
    if (clip->file)
        sf_command(clip->file, SFC_SET_CLIPPING, NULL, SF_TRUE);
    else
        close_file(clip, sf_strerror(NULL));
    return clip;
}

bool clip_covers(const struct clip *clip, const struct clip_source *source)
{
    return source->khz == clip->source.khz && source->downmix == clip->source.downmix &&
           (source->downmix != DOWNMIX_IQ ||
            fabs(source->centre_hz - clip->source.centre_hz) < cutoff_hz(clip) - TRANSITION_HZ);
}

/* Turns the new samples in the filter into audio, and writes them. */
static void write_audio(struct clip *clip, int count)
{
    float audio[BLOCK];
    for (int n = 0; n < count; n++, clip->frames_out++) {
        float complex sample = clip->filter[TAPS + n];
        if (clip->source.downmix == DOWNMIX_IQ) {
            sample = 0;
            for (int i = 0; i < TAPS; i++)
                sample += clip->taps[i] * clip->filter[n + 1 + i];
            sample = cmul(
                sample, phasor((double)(clip->frames_out % CLIP_RATE) * DIAL_TONE_HZ / CLIP_RATE));
        }
        audio[n] = crealf(sample);
    }
    memmove(clip->filter, clip->filter + count, TAPS * sizeof *clip->filter);
    errno = 0;
    if (sf_write_float(clip->file, audio, count) < count || sf_error(clip->file))
        close_file(clip, errno ? strerror(errno) : "the FLAC encoder failed");
}

static void resample(struct clip *clip, const float complex *samples, int count, bool last)
{
    SRC_DATA data = {.data_in = (const float *)samples,
                     .input_frames = count,
                     .data_out = (float *)(clip->filter + TAPS),
                     .output_frames = BLOCK,
                     .src_ratio = CLIP_RATE / clip->source.rate,
                     .end_of_input = last};
    while (clip->file && src_process(clip->resampler, &data) == 0 &&
           data.input_frames_used + data.output_frames_gen > 0) {
        write_audio(clip, (int)data.output_frames_gen);
        data.data_in += 2 * data.input_frames_used;
        data.input_frames -= data.input_frames_used;
    }
}

void clip_write(struct clip *clip, const float (*frames)[2], int count, double rms)
{
    const struct clip_source *source = &clip->source;
    float complex samples[CLIP_MAX_BLOCK], weight = downmix_right_weight(source->downmix);
    int first = downmix_first_plane(source->downmix);
    /* A change of gain disturbs the decoder, so the gain only falls, and only to avoid clipping. */
    if (clip->frames_in == 0 || clip->gain * rms > MAX_RMS)
        clip->gain = TARGET_RMS / fmax(rms, 1e-12);
    for (int n = 0; n < count; n++, clip->frames_in++) {
        samples[n] = (float)clip->gain * (frames[n][first] + weight * frames[n][1]);
        if (source->downmix == DOWNMIX_IQ)
            samples[n] = cmul(samples[n],
                              phasor(-source->centre_hz * (double)clip->frames_in / source->rate));
    }
    resample(clip, samples, count, false);
}

void clip_close(struct clip *clip)
{
    resample(clip, (float complex[1]){0}, 0, true);
    if (clip->file)
        close_file(clip, NULL);
    src_delete(clip->resampler);
    buffer_free(&clip->path);
    free(clip);
}
