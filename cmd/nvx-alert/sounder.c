#include "sounder.h"

#include "cli/clock.h"
#include "cli/error.h"
#include "cli/stop.h"

#include <alsa/asoundlib.h>
#include <math.h>
#include <stdatomic.h>

enum { RATE = 48000, LATENCY_US = 200000, RETRY_S = 3, POLL_MS = 50 };

/*
 * Two short beeps are the bridge's signal for a warning. SAR and faults differ in pitch and rate.
 */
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
    atomic_int sound, error;
    atomic_bool restart, closing;
    int16_t samples[RATE];
};

static size_t make_samples(const struct pattern *pattern, int16_t *samples)
{
    const double gap_s = 0.15, ramp_s = 0.01, period_s = pattern->beep_s + gap_s;
    size_t count = (size_t)(pattern->beeps * period_s * RATE);
    for (size_t i = 0; i < count; i++) {
        double t = fmod((double)i / RATE, period_s);
        double envelope = CLAMP(fmin(t, pattern->beep_s - t) / ramp_s, 0, 1);
        samples[i] =
            (int16_t)(INT16_MAX * pattern->level * envelope * sin(2 * M_PI * pattern->hz * t));
    }
    return count;
}

static int write_samples(snd_pcm_t *pcm, const int16_t *samples, size_t count)
{
    double deadline = clock_monotonic() + RETRY_S;
    for (size_t done = 0; done < count;) {
        snd_pcm_sframes_t written = snd_pcm_writei(pcm, samples + done, count - done);
        if (written > 0)
            done += (size_t)written;
        else if (clock_monotonic() > deadline)
            return -ETIMEDOUT;
        else if (written == -EAGAIN || written == 0)
            snd_pcm_wait(pcm, POLL_MS);
        else if (snd_pcm_recover(pcm, (int)written, 1) < 0)
            return (int)written;
    }
    snd_pcm_nonblock(pcm, 0);
    snd_pcm_drain(pcm);
    return 0;
}

/* The card is open only while an alert sounds, so that other programs can use it. */
static int play(struct sounder *sounder, snd_pcm_t **pcm, enum alert_sound sound)
{
    int error = *pcm
                    ? snd_pcm_prepare(*pcm)
                    : snd_pcm_open(pcm, sounder->device, SND_PCM_STREAM_PLAYBACK, SND_PCM_NONBLOCK);
    if (error >= 0 && snd_pcm_state(*pcm) == SND_PCM_STATE_OPEN)
        error = snd_pcm_set_params(*pcm, SND_PCM_FORMAT_S16, SND_PCM_ACCESS_RW_INTERLEAVED, 1, RATE,
                                   1, LATENCY_US);
    if (error >= 0 && sound != SOUND_OFF) {
        snd_pcm_nonblock(*pcm, 1);
        error =
            write_samples(*pcm, sounder->samples, make_samples(&patterns[sound], sounder->samples));
    }
    return MIN(error, 0);
}

static void *run(void *context)
{
    struct sounder *sounder = context;
    snd_pcm_t *pcm = NULL;
    enum alert_sound last = SOUND_OFF;
    double due = 0;
    for (bool closing = false; !closing; poll(NULL, 0, closing ? 0 : POLL_MS)) {
        closing = sounder->closing;
        enum alert_sound sound = sounder->sound;
        bool fresh = atomic_exchange(&sounder->restart, false) || sound != last;
        double now = clock_monotonic();
        last = sound;
        if ((fresh && sound != SOUND_OFF) || now >= due) {
            sounder->error = play(sounder, &pcm, sound);
            due = sounder->error       ? now + RETRY_S
                  : sound == SOUND_OFF ? INFINITY
                                       : now + patterns[sound].every_s;
        }
        if (pcm && (sound == SOUND_OFF || sounder->error || closing)) {
            snd_pcm_close(pcm);
            pcm = NULL;
        }
    }
    snd_config_update_free_global();
    return NULL;
}

/* A failure is reported once as an alert, not by ALSA at every retry. */
static void ignore_alsa_error(const char *file, int line, const char *function, int error,
                              const char *format, ...)
{
    (void)file, (void)line, (void)function, (void)error, (void)format;
}

struct sounder *sounder_open(const char *device)
{
    struct sounder *sounder = cli_allocated(calloc(1, sizeof *sounder));
    sounder->device = device;
    snd_lib_error_set_handler(ignore_alsa_error);
    sounder->thread = thread_start(run, sounder);
    return sounder;
}

void sounder_close(struct sounder *sounder)
{
    sounder->closing = true;
    pthread_join(sounder->thread, NULL);
    if (sounder->error)
        cli_error("%s: no sound: %s", sounder->device, sounder_fault(sounder));
    free(sounder);
}

void sounder_set(struct sounder *sounder, enum alert_sound sound)
{
    sounder->sound = sound;
}

void sounder_restart(struct sounder *sounder)
{
    sounder->restart = true;
}

const char *sounder_fault(struct sounder *sounder)
{
    int error = sounder->error;
    return error ? snd_strerror(error) : NULL;
}
