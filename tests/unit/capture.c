/*
 * A sound card that overruns, is unplugged and hangs. No plugin of ALSA's does these things, so
 * two of its calls are wrapped here; all else is the real library, on the device that is named.
 */
#include "audio/audio.h"
#include "check.h"
#include "cli/clock.h"

#include <alsa/asoundlib.h>
#include <dlfcn.h>
#include <math.h>

enum { RATE = 8000, BLOCK = 800 };

static int read_error, opens;
static bool unplugged;

/* The monotonic clock runs only while samples are waited for, so that the test takes no time. */
static double monotonic = 100, utc_ahead = 1e9;

int clock_gettime(clockid_t which, struct timespec *time)
{
    double seconds = monotonic + (which == CLOCK_REALTIME ? utc_ahead : 0);
    *time = (struct timespec){(time_t)seconds, (long)(fmod(seconds, 1) * 1e9)};
    return 0;
}

int poll(struct pollfd *fds, nfds_t count, int milliseconds)
{
    int ready = ppoll(fds, count, &(struct timespec){0}, NULL);
    monotonic += ready == 0 ? milliseconds / 1000.0 : 0;
    return ready;
}

int snd_pcm_open(snd_pcm_t **pcm, const char *name, snd_pcm_stream_t stream, int mode)
{
    int (*real)(snd_pcm_t **, const char *, snd_pcm_stream_t, int) = dlsym(RTLD_NEXT, __func__);
    opens += !unplugged;
    return unplugged ? -ENODEV : real(pcm, name, stream, mode);
}

snd_pcm_sframes_t snd_pcm_readi(snd_pcm_t *pcm, void *buffer, snd_pcm_uframes_t size)
{
    snd_pcm_sframes_t (*real)(snd_pcm_t *, void *, snd_pcm_uframes_t) = dlsym(RTLD_NEXT, __func__);
    int error = unplugged ? -ENODEV : read_error;
    if (read_error == -EPIPE)
        read_error = 0;
    monotonic += 0.1;
    return error ? error : real(pcm, buffer, size);
}

static void expect_samples_on_time(struct audio *audio)
{
    static float frames[BLOCK];
    static size_t total;
    CHECK(audio_read(audio, frames, BLOCK) == BLOCK && !audio_stall_reason(audio));
    total += BLOCK;
    CHECK(fabs(audio_start_time(audio) + (double)total / RATE - clock_utc()) < 0.01);
}

static void expect_stall(struct audio *audio, const char *words, double after_s)
{
    float frames[BLOCK];
    double began = monotonic;
    CHECK(audio_read(audio, frames, BLOCK) == 0 && audio_stall_reason(audio));
    CHECK_TEXT(audio_stall_reason(audio), words);
    CHECK(fabs(monotonic - began - after_s) < 0.25);
}

static void test_live_pipe(void)
{
    int ends[2];
    CHECK(pipe(ends) == 0 && dup2(ends[0], STDIN_FILENO) == STDIN_FILENO);
    struct audio_info info;
    struct audio *audio = audio_open(
        &(struct audio_request){
            .path = "-", .raw = true, .raw_format = PCM_S16, .rate = RATE, .live = true},
        &info);
    expect_stall(audio, "no samples come from the radio", 10);
    expect_stall(audio, "no samples come from the radio", 1);

    float frames[BLOCK];
    CHECK(write(ends[1], (short[BLOCK]){0}, sizeof(short[BLOCK])) > 0 && close(ends[1]) == 0);
    CHECK(audio_read(audio, frames, BLOCK) == BLOCK);
    CHECK(fabs(audio_start_time(audio) + (double)BLOCK / RATE - clock_utc()) < 0.01);
    CHECK(audio_read(audio, frames, BLOCK) == 0 && !audio_stall_reason(audio));
    audio_close(audio);
}

static void test_card(const char *name)
{
    struct audio_info info;
    struct audio *audio = audio_open(&(struct audio_request){.device = name, .rate = RATE}, &info);
    CHECK(info.live);
    expect_samples_on_time(audio);

    monotonic += 3;
    read_error = -EPIPE;
    expect_samples_on_time(audio);
    CHECK(opens == 1);

    utc_ahead += 3600;
    expect_samples_on_time(audio);

    unplugged = true;
    for (int second = 0; second < 30; second++)
        expect_stall(audio, "no such sound card, or it is unplugged", second ? 1 : 2);
    unplugged = false;
    monotonic += 1;
    expect_samples_on_time(audio);
    CHECK(opens == 2);

    read_error = -EAGAIN;
    for (int second = 0; second < 7; second++)
        expect_stall(audio, "no samples come from the sound card", second ? 1 : 2);
    CHECK(opens == 3);
    read_error = 0;
    expect_samples_on_time(audio);
    audio_close(audio);
}

int main(int argc, char **argv)
{
    CHECK(argc == 2);
    test_card(argv[1]);
    test_live_pipe();
    return 0;
}
