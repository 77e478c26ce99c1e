#include "audio/audio.h"

#include "audio/ffmpeg.h"
#include "audio/sigmf.h"
#include "audio/soundcard.h"
#include "audio/soundfile.h"
#include "audio/wav.h"
#include "cli/clock.h"
#include "cli/error.h"
#include "signal/sample_clock.h"

#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK_BYTES = 1 << 16, DEFAULT_CARD_RATE = 48000 };

/* How long a live input may send no samples. A network receiver pauses longer than a card. */
static const double CARD_TIMEOUT_S = 2, PIPE_TIMEOUT_S = 10, CARD_RESTART_S = 5;

struct audio {
    struct audio_info info;
    struct byte_stream stream;
    struct wav wav;              /* in use if it has a stream */
    struct soundfile *soundfile; /* or NULL */
    struct ffmpeg ffmpeg;
    struct sigmf sigmf; /* in use if it has captures */
    size_t capture;
    bool new_segment;
    struct soundcard *card; /* or NULL */

    enum pcm_format pcm;
    uint8_t bytes[BLOCK_BYTES];
    size_t byte_count; /* of an incomplete frame */
    uint64_t frames_read;
    bool nan_reported, ended;

    struct sample_clock clock;
    double last_samples, last_restart; /* on the monotonic clock */
    const char *stall;
};

static size_t frame_size(const struct audio *audio)
{
    return pcm_sample_size(audio->pcm) * (size_t)audio->info.channels;
}

static void check_format(const struct audio_info *info)
{
    if (!(info->rate >= AUDIO_MIN_RATE && info->rate <= AUDIO_MAX_RATE))
        cli_fail("%s: a sample rate of %.10g Hz is impossible; it must be from %d to %d Hz",
                 info->name, info->rate, AUDIO_MIN_RATE, AUDIO_MAX_RATE);
    if (info->channels < 1 || info->channels > AUDIO_MAX_CHANNELS)
        cli_fail("%s: %d channels; there must be from 1 to %d", info->name, info->channels,
                 AUDIO_MAX_CHANNELS);
}

static void set_format(struct audio *audio, enum pcm_format pcm, double rate, int channels,
                       int64_t length)
{
    audio->pcm = pcm;
    audio->info.rate = rate;
    audio->info.channels = channels;
    check_format(&audio->info);
    if (length >= 0)
        audio->info.length_s = (double)length / (double)frame_size(audio) / rate;
}

static volatile sig_atomic_t terminated;

static void on_sigterm(int signal_number)
{
    (void)signal_number;
    terminated = true;
}

static void open_card(struct audio *audio, const struct audio_request *request)
{
    struct soundcard_format format = {
        .rate = request->rate > 0 ? (unsigned)lround(request->rate) : DEFAULT_CARD_RATE,
        .channels = (unsigned)MAX(request->channels, 1),
    };
    /* Capture ends only by a signal, and the demodulator must then flush its last seconds. */
    sigaction(SIGTERM,
              &(struct sigaction){.sa_handler = on_sigterm, .sa_flags = SA_RESETHAND | SA_RESTART},
              NULL);
    audio->info.name = request->device;
    audio->card = soundcard_open(request->device, &format);
    if (request->rate > 0 && fabs(format.rate - request->rate) >= 1)
        cli_note("%s: the sound card lacks that sample rate, so %u Hz is used", request->device,
                 format.rate);
    set_format(audio, format.pcm, format.rate, (int)format.channels, -1);
}

static void apply_metadata(struct audio_info *info, const struct metadata *metadata)
{
    info->start = metadata->local_time ? clock_local_to_utc(metadata->start) : metadata->start;
    info->iq = metadata->content == CONTENT_IQ && info->channels == 2;
    /* In a name such as test-192kHz.wav the number is the sample rate, not the dial. */
    bool names_rate = isnan(metadata->start) && fabs(metadata->dial_khz * 1000 - info->rate) < 1;
    info->dial_khz = names_rate ? NAN : metadata->dial_khz;
}

static void open_raw(struct audio *audio, const struct audio_request *request,
                     const struct metadata *metadata)
{
    double rate = request->rate > 0 ? request->rate : metadata->raw_rate;
    if (rate == 0)
        cli_fail("%s: raw IQ with an unknown sample rate; give --rate, or put the rate in the "
                 "name, as in 240000sps",
                 audio->info.name);
    set_format(audio, request->raw ? request->raw_format : metadata->raw_format, rate,
               metadata->raw_iq ? 2 : MAX(request->channels, 1), audio->stream.size);
}

static void open_with_header(struct audio *audio, struct metadata *metadata)
{
    struct wav wav;
    const struct container *container = ffmpeg_detect(&audio->stream);
    if (container)
        ffmpeg_start(&audio->ffmpeg, container, &audio->stream);
    if (wav_open(&wav, &audio->stream, metadata)) {
        audio->wav = wav;
        set_format(audio, wav.format.pcm, wav.format.rate, wav.format.channels, wav.length);
    } else {
        audio->soundfile = soundfile_open(&audio->stream, wav.blank_size_at, &audio->info);
        set_format(audio, PCM_F32, audio->info.rate, audio->info.channels, -1);
    }
}

static void open_file(struct audio *audio, const struct audio_request *request)
{
    struct byte_stream *stream = &audio->stream;
    struct metadata metadata = metadata_from_name(request->path);
    const uint8_t *first;
    byte_stream_open(stream, request->path);
    audio->info.name = stream->name;
    /* A radio that sends nothing at the start is reported as stalled, not as empty. */
    if (!(request->live && request->raw) && !byte_stream_peek(stream, 1, &first))
        cli_fail("%s: empty; there are no samples", stream->name);
    if (request->raw || metadata.raw_iq)
        open_raw(audio, request, &metadata);
    else
        open_with_header(audio, &metadata);
    byte_stream_release_start(stream);
    apply_metadata(&audio->info, &metadata);
}

/* What a capture does not say follows from the capture before it, or from the name of the file. */
static void enter_capture(struct audio *audio, size_t index)
{
    const struct sigmf_capture *capture = &audio->sigmf.captures[index];
    struct audio_info *info = &audio->info;
    if (!isnan(capture->start))
        info->start = capture->start;
    else if (index > 0)
        info->start +=
            (double)(capture[-1].to - capture[-1].from) / (double)frame_size(audio) / info->rate;
    if (!isnan(capture->dial_khz))
        info->dial_khz = capture->dial_khz;
    audio->capture = index;
    byte_stream_seek(&audio->stream, capture->from);
}

static void open_sigmf(struct audio *audio, const struct audio_request *request)
{
    struct sigmf *sigmf = &audio->sigmf;
    struct metadata metadata = metadata_from_name(request->path);
    audio->info.name = request->path;
    sigmf_open(sigmf, &audio->stream, request->path);
    double rate = request->rate > 0 ? request->rate : sigmf->rate;
    if (rate == 0)
        cli_fail("%s: the SigMF metadata has no core:sample_rate; give --rate", request->path);
    set_format(audio, sigmf->pcm, rate, sigmf->channels,
               sigmf->captures[sigmf->capture_count - 1].to - sigmf->captures[0].from);
    apply_metadata(&audio->info, &metadata);
    audio->info.iq = sigmf->iq;
    enter_capture(audio, 0);
}

bool audio_takes_rate(const char *path)
{
    return metadata_from_name(path).raw_iq || sigmf_is_named(path);
}

double audio_gap(const struct audio_info *earlier, const struct audio_info *later)
{
    /* Names have whole seconds, and a sample clock may be wrong by 100 parts in a million. */
    double tolerance = 1.5 + 1e-4 * earlier->length_s;
    double gap = later->start - (earlier->start + earlier->length_s);
    return fabs(gap) <= tolerance ? 0 : gap;
}

bool audio_same_dial(const struct audio_info *a, const struct audio_info *b)
{
    return fabs(a->dial_khz - b->dial_khz) < 0.01 || (isnan(a->dial_khz) && isnan(b->dial_khz));
}

struct audio *audio_open(const struct audio_request *request, struct audio_info *info)
{
    struct audio *audio = cli_allocated(calloc(1, sizeof *audio));
    audio->info = (struct audio_info){
        .length_s = NAN, .start = NAN, .dial_khz = NAN, .live = request->device || request->live};
    if (request->device)
        open_card(audio, request);
    else if (!request->raw && sigmf_is_named(request->path))
        open_sigmf(audio, request);
    else
        open_file(audio, request);
    if (audio->info.live)
        audio->info.start = clock_utc();
    audio->clock.origin = audio->last_samples = clock_monotonic();
    *info = audio->info;
    return audio;
}

void audio_close(struct audio *audio)
{
    if (!audio)
        return;
    soundcard_close(audio->card);
    soundfile_close(audio->soundfile);
    ffmpeg_free(&audio->ffmpeg);
    byte_stream_close(&audio->stream);
    sigmf_free(&audio->sigmf);
    free(audio);
}

/* The next three functions return 0 at the end, and also when no samples have arrived yet. */

static size_t read_card(struct audio *audio, float *frames, size_t most)
{
    bool gap = false;
    audio->ended = terminated;
    size_t count =
        soundcard_read(audio->card, audio->bytes, MIN(most, BLOCK_BYTES / frame_size(audio)), &gap);
    if (gap)
        audio->clock.running = false;
    pcm_to_float(audio->pcm, audio->bytes, frames, count * (size_t)audio->info.channels);
    return count;
}

static size_t read_sigmf(struct audio *audio, void *bytes, size_t max)
{
    const struct sigmf *sigmf = &audio->sigmf;
    struct byte_stream *stream = &audio->stream;
    while (stream->position >= sigmf->captures[audio->capture].to) {
        if (audio->capture + 1 == sigmf->capture_count)
            return 0;
        enter_capture(audio, audio->capture + 1);
        audio->new_segment = true;
    }
    int64_t remaining = sigmf->captures[audio->capture].to - stream->position;
    return byte_stream_read(stream, bytes, (size_t)MIN((int64_t)max, remaining));
}

static size_t read_pcm(struct audio *audio, float *frames, size_t most)
{
    size_t size = frame_size(audio);
    size_t capacity = MIN(most, BLOCK_BYTES / size) * size - audio->byte_count;
    uint8_t *end = audio->bytes + audio->byte_count;
    size_t got = audio->wav.stream       ? wav_read(&audio->wav, end, capacity)
                 : audio->sigmf.captures ? read_sigmf(audio, end, capacity)
                                         : byte_stream_read(&audio->stream, end, capacity);
    audio->ended = got == 0;
    if (audio->ended)
        ffmpeg_finish(&audio->ffmpeg, audio->info.name);
    size_t count = (audio->byte_count + got) / size;
    pcm_normalize(audio->pcm, audio->sigmf.big_endian, audio->sigmf.is_unsigned, audio->bytes,
                  count * (size_t)audio->info.channels);
    pcm_to_float(audio->pcm, audio->bytes, frames, count * (size_t)audio->info.channels);
    audio->byte_count = (audio->byte_count + got) % size;
    memmove(audio->bytes, audio->bytes + count * size, audio->byte_count);
    return count;
}

static size_t read_some(struct audio *audio, float *frames, size_t most)
{
    if (audio->card)
        return read_card(audio, frames, most);
    if (audio->soundfile) {
        size_t count = soundfile_read(audio->soundfile, frames, most);
        audio->ended = count == 0;
        return count;
    }
    if (audio->info.live && !byte_stream_wait(&audio->stream, 0.1))
        return 0;
    return read_pcm(audio, frames, most);
}

/* The reason for a stall, or NULL until the timeout has passed. */
static const char *check_stall(struct audio *audio, double now)
{
    double silent_s = now - audio->last_samples;
    if (!audio->card)
        return silent_s < PIPE_TIMEOUT_S ? NULL : "no samples come from the radio";
    if (now - fmax(audio->last_samples, audio->last_restart) >= CARD_RESTART_S) {
        audio->last_restart = now;
        soundcard_restart(audio->card);
    }
    const char *fault = soundcard_fault(audio->card);
    return silent_s < CARD_TIMEOUT_S ? NULL : fault ? fault : "no samples come from the sound card";
}

static size_t read_live(struct audio *audio, float *frames, size_t most)
{
    double began = clock_monotonic();
    if (audio->stall)
        audio->clock.running = false;
    audio->stall = NULL;
    while (!audio->ended && !audio->stall) {
        size_t count = read_some(audio, frames, most);
        double now = clock_monotonic();
        if (count > 0) {
            audio->last_samples = now;
            sample_clock_observe(&audio->clock,
                                 (double)(audio->frames_read + count) / audio->info.rate, now);
            return count;
        }
        if (now - began >= 1 && !audio->ended)
            audio->stall = check_stall(audio, now);
    }
    return 0;
}

static void sanitize(struct audio *audio, float *frames, size_t count)
{
    if (!pcm_is_float(audio->pcm))
        return;
    if (pcm_sanitize(frames, count * (size_t)audio->info.channels) > 0 && !audio->nan_reported) {
        audio->nan_reported = true;
        cli_note(
            "%s: some samples are NaN, infinite or far beyond full scale, and are replaced by 0",
            audio->info.name);
    }
}

size_t audio_read(struct audio *audio, float *frames, size_t most)
{
    size_t count = 0;
    if (audio->info.live)
        count = read_live(audio, frames, most);
    else
        while (count == 0 && !audio->ended)
            count = read_some(audio, frames, most);
    sanitize(audio, frames, count);
    audio->frames_read += count;
    return count;
}

bool audio_new_segment(struct audio *audio, struct audio_info *info)
{
    bool is_new = audio->new_segment;
    if (is_new)
        *info = audio->info;
    audio->new_segment = false;
    return is_new;
}

const char *audio_stall_reason(const struct audio *audio)
{
    return audio->stall;
}

double audio_start_time(const struct audio *audio)
{
    /* Counted on the monotonic clock, so that a step of the system clock takes effect at once. */
    return audio->clock.origin + (clock_utc() - clock_monotonic());
}
