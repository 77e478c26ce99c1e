#include "audio/audio.h"

#include "audio/soundcard.h"
#include "audio/soundfile.h"
#include "audio/wav.h"
#include "base/utc.h"
#include "cli/clock.h"
#include "cli/error.h"
#include "signal/sample_clock.h"

#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>

enum { BLOCK_BYTES = 1 << 16, DEFAULT_CARD_RATE = 48000 };

/* How long a live source may give nothing. A network receiver pauses for longer than a card. */
static const double CARD_PATIENCE_S = 2, PIPE_PATIENCE_S = 10, CARD_RESTART_S = 5;

struct audio {
    struct audio_info info;
    struct byte_stream stream;
    struct wav wav;              /* in use if it has a source */
    struct soundfile *soundfile; /* or NULL */
    struct soundcard *card;      /* or NULL */

    enum pcm_format pcm;
    uint8_t bytes[BLOCK_BYTES];
    size_t byte_count; /* the start of a frame that has not all come */
    uint64_t frames_read;
    bool told_of_nan, ended;

    struct sample_clock keeper;
    double last_heard, last_restart; /* on the steady clock */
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

static volatile sig_atomic_t told_to_end;

static void note_end(int signal_number)
{
    (void)signal_number;
    told_to_end = true;
}

static void open_card(struct audio *audio, const struct audio_request *request)
{
    struct soundcard_format format = {
        .rate = request->rate > 0 ? (unsigned)lround(request->rate) : DEFAULT_CARD_RATE,
        .channels = (unsigned)MAX(request->channels, 1),
    };
    /* A card has no other end, and the receiver still holds the last seconds. */
    sigaction(SIGTERM,
              &(struct sigaction){.sa_handler = note_end, .sa_flags = SA_RESETHAND | SA_RESTART},
              NULL);
    audio->info.name = request->device;
    audio->card = soundcard_open(request->device, &format);
    if (request->rate > 0 && fabs(format.rate - request->rate) >= 1)
        cli_note("%s: the card's nearest rate is %u Hz", request->device, format.rate);
    set_format(audio, format.pcm, format.rate, (int)format.channels, -1);
}

static double from_local_time(double wall_clock)
{
    struct tm date = utc_to_date(wall_clock);
    date.tm_isdst = -1;
    return (double)mktime(&date);
}

static void apply_metadata(struct audio_info *info, const struct metadata *metadata)
{
    info->start = metadata->local_time ? from_local_time(metadata->start) : metadata->start;
    info->iq = metadata->content == CONTENT_IQ && info->channels == 2;
    /* In a name such as test-192kHz.wav the figure is no dial. */
    bool names_rate = isnan(metadata->start) && fabs(metadata->dial_khz * 1000 - info->rate) < 1;
    info->dial_khz = names_rate ? NAN : metadata->dial_khz;
}

static void open_file(struct audio *audio, const struct audio_request *request)
{
    static const enum pcm_format raw_formats[] = {
        [RAW_U8] = PCM_U8, [RAW_S8] = PCM_S8, [RAW_S16] = PCM_S16, [RAW_F32] = PCM_F32};
    struct byte_stream *stream = &audio->stream;
    struct metadata metadata = metadata_from_name(request->path);
    const uint8_t *first;
    byte_stream_open(stream, request->path);
    audio->info.name = stream->name;
    /* A radio that never starts is a stall, to be reported while it lasts. */
    if (!(request->live && request->raw != RAW_NONE) && !byte_stream_peek(stream, 1, &first))
        cli_fail("%s: empty, with no samples", stream->name);

    struct wav wav;
    if (request->raw != RAW_NONE) {
        set_format(audio, raw_formats[request->raw], request->rate,
                   metadata.raw_rate > 0 ? 2 : MAX(request->channels, 1), stream->size);
    } else if (metadata.raw_rate > 0) {
        set_format(audio, PCM_F32, metadata.raw_rate, 2, stream->size);
    } else if (wav_open(&wav, stream, &metadata)) {
        audio->wav = wav;
        set_format(audio, wav.format.pcm, wav.format.rate, wav.format.channels, wav.length);
    } else {
        audio->soundfile = soundfile_open(stream, wav.blank_size_at, &audio->info);
        set_format(audio, PCM_F32, audio->info.rate, audio->info.channels, -1);
    }
    byte_stream_release_start(stream);
    apply_metadata(&audio->info, &metadata);
}

struct audio *audio_open(const struct audio_request *request, struct audio_info *info)
{
    struct audio *audio = cli_allocated(calloc(1, sizeof *audio));
    audio->info = (struct audio_info){
        .length_s = NAN, .start = NAN, .dial_khz = NAN, .live = request->device || request->live};
    if (request->device)
        open_card(audio, request);
    else
        open_file(audio, request);
    if (audio->info.live)
        audio->info.start = clock_utc();
    audio->keeper.origin = audio->last_heard = clock_monotonic();
    *info = audio->info;
    return audio;
}

void audio_close(struct audio *audio)
{
    if (!audio)
        return;
    soundcard_close(audio->card);
    soundfile_close(audio->soundfile);
    byte_stream_close(&audio->stream);
    free(audio);
}

/* The next three return 0 when nothing has come yet, as well as at the end. */

static size_t read_card(struct audio *audio, float *frames, size_t most)
{
    bool gap = false;
    audio->ended = told_to_end;
    size_t count =
        soundcard_read(audio->card, audio->bytes, MIN(most, BLOCK_BYTES / frame_size(audio)), &gap);
    if (gap)
        audio->keeper.running = false;
    pcm_to_float(audio->pcm, audio->bytes, frames, count * (size_t)audio->info.channels);
    return count;
}

static size_t read_pcm(struct audio *audio, float *frames, size_t most)
{
    size_t size = frame_size(audio);
    size_t room = MIN(most, BLOCK_BYTES / size) * size - audio->byte_count;
    uint8_t *end = audio->bytes + audio->byte_count;
    size_t got = audio->wav.stream ? wav_read(&audio->wav, end, room)
                                   : byte_stream_read(&audio->stream, end, room);
    audio->ended = got == 0;
    size_t count = (audio->byte_count + got) / size;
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

/* Why a live source has given nothing for too long; NULL while it may yet. */
static const char *find_stall(struct audio *audio, double now)
{
    double silent_s = now - audio->last_heard;
    if (!audio->card)
        return silent_s < PIPE_PATIENCE_S ? NULL : "no samples come from the radio";
    if (now - fmax(audio->last_heard, audio->last_restart) >= CARD_RESTART_S) {
        audio->last_restart = now;
        soundcard_restart(audio->card);
    }
    const char *fault = soundcard_fault(audio->card);
    return silent_s < CARD_PATIENCE_S ? NULL
           : fault                    ? fault
                                      : "no samples come from the sound card";
}

static size_t read_live(struct audio *audio, float *frames, size_t most)
{
    double began = clock_monotonic();
    if (audio->stall)
        audio->keeper.running = false;
    audio->stall = NULL;
    while (!audio->ended && !audio->stall) {
        size_t count = read_some(audio, frames, most);
        double now = clock_monotonic();
        if (count > 0) {
            audio->last_heard = now;
            sample_clock_observe(&audio->keeper,
                                 (double)(audio->frames_read + count) / audio->info.rate, now);
            return count;
        }
        if (now - began >= 1 && !audio->ended)
            audio->stall = find_stall(audio, now);
    }
    return 0;
}

static void clean(struct audio *audio, float *frames, size_t count)
{
    if (audio->pcm != PCM_F32 && audio->pcm != PCM_F64)
        return;
    if (pcm_sanitize(frames, count * (size_t)audio->info.channels) > 0 && !audio->told_of_nan) {
        audio->told_of_nan = true;
        cli_note("%s: some samples are NaN, infinite or far beyond full scale, and are taken as 0",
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
    clean(audio, frames, count);
    audio->frames_read += count;
    return count;
}

const char *audio_stall_reason(const struct audio *audio)
{
    return audio->stall;
}

double audio_start_time(const struct audio *audio)
{
    /* By way of the steady clock, so that a step in UTC is followed at once. */
    return audio->info.live ? audio->keeper.origin + (clock_utc() - clock_monotonic())
                            : audio->info.start;
}

void audio_list_devices(void)
{
    soundcard_list();
}
