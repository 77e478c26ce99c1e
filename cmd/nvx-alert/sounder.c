#include "sounder.h"

#include "audio/soundcard.h"
#include "cli/clock.h"
#include "cli/error.h"
#include "cli/stop.h"

#include <alsa/asoundlib.h>
#include <endian.h>
#include <math.h>
#include <stdatomic.h>
#include <sys/eventfd.h>

enum {
    PREFERRED_RATE = 48000,
    LATENCY_US = 200000,
    RETRY_S = 3,
    CHECK_EVERY_S = 30,
    HUNG_AFTER_S = 10,
    CARD_WAIT_MS = 50
};

/* On a bridge, two short beeps mean a warning. SAR and faults differ in pitch and rate. */
static const struct pattern {
    int beeps;
    double hz, beep_s, level, every_s;
} patterns[] = {
    [SOUND_WARNING] = {1, 660, 0.6, 0.4, 30},
    [SOUND_FAULT] = {2, 880, 0.2, 0.7, 10},
    [SOUND_SAR] = {2, 2000, 0.2, 0.9, 2},
};

struct sounder {
    const char *device;
    pthread_t thread;
    int wake_fd; /* tells the thread that sound, restart or closing has changed */
    atomic_int sound, error;
    atomic_bool restart, closing, checked;
    _Atomic double busy_since; /* INFINITY while the thread sleeps */
};

/* The open sound card, and the parameters that it has accepted. */
struct card {
    snd_pcm_t *pcm;
    snd_pcm_format_t format;
    unsigned channels, rate;
};

static bool choose_format(struct card *card, snd_pcm_hw_params_t *params)
{
    static const snd_pcm_format_t formats[] = {SND_PCM_FORMAT_S16_LE,   SND_PCM_FORMAT_S32_LE,
                                               SND_PCM_FORMAT_S24_3LE,  SND_PCM_FORMAT_S24_LE,
                                               SND_PCM_FORMAT_FLOAT_LE, SND_PCM_FORMAT_U8};
    for (size_t i = 0; i < COUNT(formats); i++)
        if (snd_pcm_hw_params_set_format(card->pcm, params, card->format = formats[i]) == 0)
            return true;
    return false;
}

/* A hw: device converts nothing, so we take its own format, channels and rate. */
static int open_card(struct card *card, const char *device)
{
    snd_pcm_hw_params_t *params;
    *card = (struct card){.channels = 1, .rate = PREFERRED_RATE};
    int error = snd_pcm_open(&card->pcm, device, SND_PCM_STREAM_PLAYBACK, SND_PCM_NONBLOCK);
    if (error < 0 || (error = snd_pcm_hw_params_malloc(&params)) < 0)
        return error;
    bool chosen = snd_pcm_hw_params_any(card->pcm, params) >= 0 && choose_format(card, params) &&
                  snd_pcm_hw_params_set_channels_near(card->pcm, params, &card->channels) >= 0 &&
                  snd_pcm_hw_params_set_rate_near(card->pcm, params, &card->rate, NULL) >= 0;
    snd_pcm_hw_params_free(params);
    return chosen ? snd_pcm_set_params(card->pcm, card->format, SND_PCM_ACCESS_RW_INTERLEAVED,
                                       card->channels, card->rate, 1, LATENCY_US)
                  : -EINVAL;
}

static void add_frame(const struct card *card, float value, struct buffer *frames)
{
    double full_scale = exp2(snd_pcm_format_width(card->format) - 1);
    uint32_t bits = (uint32_t)(int64_t)((value + (card->format == SND_PCM_FORMAT_U8)) * full_scale);
    if (card->format == SND_PCM_FORMAT_FLOAT_LE)
        memcpy(&bits, &value, sizeof bits);
    bits = htole32(bits);
    for (unsigned channel = 0; channel < card->channels; channel++)
        buffer_add(frames, &bits, (size_t)snd_pcm_format_physical_width(card->format) / 8);
}

static void make_frames(const struct card *card, const struct pattern *pattern,
                        struct buffer *frames)
{
    const double gap_s = 0.15, ramp_s = 0.01, period_s = pattern->beep_s + gap_s;
    size_t count = (size_t)(pattern->beeps * period_s * card->rate);
    for (size_t i = 0; i < count; i++) {
        double t = fmod((double)i / card->rate, period_s);
        double envelope = CLAMP(fmin(t, pattern->beep_s - t) / ramp_s, 0, 1);
        add_frame(card, (float)(pattern->level * envelope * sin(2 * M_PI * pattern->hz * t)),
                  frames);
    }
}

static int write_frames(snd_pcm_t *pcm, const struct buffer *frames)
{
    double deadline = clock_monotonic() + RETRY_S;
    snd_pcm_nonblock(pcm, 1);
    for (size_t done = 0; done < frames->length;) {
        snd_pcm_sframes_t left = snd_pcm_bytes_to_frames(pcm, (ssize_t)(frames->length - done));
        snd_pcm_sframes_t written =
            snd_pcm_writei(pcm, frames->bytes + done, (snd_pcm_uframes_t)left);
        if (written > 0)
            done += (size_t)snd_pcm_frames_to_bytes(pcm, written);
        else if (clock_monotonic() > deadline)
            return -ETIMEDOUT;
        else if (written == -EAGAIN || written == 0)
            snd_pcm_wait(pcm, CARD_WAIT_MS);
        else if (snd_pcm_recover(pcm, (int)written, 1) < 0)
            return (int)written;
    }
    snd_pcm_nonblock(pcm, 0);
    snd_pcm_drain(pcm);
    return 0;
}

/* With SOUND_OFF, only checks that the card can be opened. */
static int play(const struct sounder *sounder, struct card *card, enum alert_sound sound)
{
    int error = card->pcm ? snd_pcm_prepare(card->pcm) : open_card(card, sounder->device);
    if (error >= 0 && sound != SOUND_OFF) {
        struct buffer frames = {0};
        make_frames(card, &patterns[sound], &frames);
        error = frames.failed ? -ENOMEM : write_frames(card->pcm, &frames);
        buffer_free(&frames);
    }
    return MIN(error, 0);
}

static void sleep_until(struct sounder *sounder, double due)
{
    sounder->busy_since = INFINITY;
    int wait_ms = (int)ceil(1000 * fmax(due - clock_monotonic(), 0));
    if (poll(&(struct pollfd){sounder->wake_fd, POLLIN, 0}, 1, wait_ms) > 0)
        eventfd_read(sounder->wake_fd, &(eventfd_t){0});
    sounder->busy_since = clock_monotonic();
}

static void *run(void *context)
{
    struct sounder *sounder = context;
    struct card card = {0};
    enum alert_sound last = SOUND_OFF;
    double due = 0;
    for (bool closing = false; !closing;) {
        sleep_until(sounder, due);
        closing = sounder->closing;
        enum alert_sound sound = sounder->sound;
        bool fresh = atomic_exchange(&sounder->restart, false) || sound != last;
        double now = clock_monotonic();
        last = sound;
        if ((fresh && sound != SOUND_OFF) || now >= due) {
            sounder->error = play(sounder, &card, sound);
            sounder->checked = true;
            due = sounder->error       ? now + RETRY_S
                  : sound == SOUND_OFF ? now + CHECK_EVERY_S
                                       : now + patterns[sound].every_s;
        }
        /* The card is open only while an alert sounds, so that other programs can use it. */
        if (card.pcm && (sound == SOUND_OFF || sounder->error || closing)) {
            snd_pcm_close(card.pcm);
            card.pcm = NULL;
        }
    }
    snd_config_update_free_global();
    return NULL;
}

struct sounder *sounder_open(const char *device)
{
    struct sounder *sounder = cli_allocated(calloc(1, sizeof *sounder));
    sounder->device = device;
    sounder->busy_since = INFINITY;
    sounder->wake_fd = eventfd(0, EFD_CLOEXEC);
    if (sounder->wake_fd < 0)
        cli_fail("%s: %s", device, strerror(errno));
    soundcard_hide_alsa_errors(); /* a failure is reported once, as an alert */
    sounder->thread = thread_start(run, sounder);
    return sounder;
}

void sounder_close(struct sounder *sounder)
{
    sounder->closing = true;
    eventfd_write(sounder->wake_fd, 1);
    pthread_join(sounder->thread, NULL);
    close(sounder->wake_fd);
    if (sounder->error)
        cli_error("%s: no sound: %s", sounder->device, sounder_fault(sounder));
    free(sounder);
}

void sounder_set(struct sounder *sounder, enum alert_sound sound)
{
    if (atomic_exchange(&sounder->sound, sound) != (int)sound)
        eventfd_write(sounder->wake_fd, 1);
}

void sounder_restart(struct sounder *sounder)
{
    sounder->restart = true;
    eventfd_write(sounder->wake_fd, 1);
}

const char *sounder_fault(struct sounder *sounder)
{
    if (clock_monotonic() > sounder->busy_since + HUNG_AFTER_S)
        return "the sound card does not respond";
    if (!sounder->checked)
        return NULL;
    int error = sounder->error;
    return error ? snd_strerror(error) : "";
}
