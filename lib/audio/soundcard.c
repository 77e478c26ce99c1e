#include "audio/soundcard.h"

#include "cli/clock.h"
#include "cli/error.h"
#include "cli/output.h"

#include <alsa/asoundlib.h>

enum { PERIOD_US = 100000, BUFFER_US = 2000000, WAIT_MS = 100, REOPEN_EVERY_S = 1 };

/* In order of preference: 16 bits hold more than any receiver's audio. */
static const struct {
    snd_pcm_format_t alsa;
    enum pcm_format pcm;
} formats[] = {
    {SND_PCM_FORMAT_S16_LE, PCM_S16},   {SND_PCM_FORMAT_S32_LE, PCM_S32},
    {SND_PCM_FORMAT_S24_3LE, PCM_S24},  {SND_PCM_FORMAT_S24_LE, PCM_S24_IN_32},
    {SND_PCM_FORMAT_FLOAT_LE, PCM_F32}, {SND_PCM_FORMAT_U8, PCM_U8},
    {SND_PCM_FORMAT_S8, PCM_S8},
};

struct soundcard {
    const char *name;
    char *found_name; /* or NULL */
    struct soundcard_format format;
    snd_pcm_t *pcm; /* NULL while the card is closed after a fault */
    double next_try;
    unsigned long long overruns;
    char fault[200];
};

static void ignore_alsa_error(const char *file, int line, const char *function, int error,
                              const char *format, ...)
{
    (void)file, (void)line, (void)function, (void)error, (void)format;
}

void soundcard_hide_alsa_errors(void)
{
    snd_lib_error_set_handler(ignore_alsa_error);
}

static int choose_format(snd_pcm_t *pcm, snd_pcm_hw_params_t *params, enum pcm_format *chosen)
{
    for (size_t i = 0; i < COUNT(formats); i++)
        if (snd_pcm_hw_params_test_format(pcm, params, formats[i].alsa) == 0) {
            *chosen = formats[i].pcm;
            return snd_pcm_hw_params_set_format(pcm, params, formats[i].alsa);
        }
    return -EINVAL;
}

static int negotiate(snd_pcm_t *pcm, snd_pcm_hw_params_t *params, struct soundcard_format *format)
{
    int error = snd_pcm_hw_params_any(pcm, params);
    /* ALSA's resampler is less exact than the demodulator's filters. */
    if (error >= 0)
        error = snd_pcm_hw_params_set_rate_resample(pcm, params, 0);
    if (error >= 0)
        error = snd_pcm_hw_params_set_access(pcm, params, SND_PCM_ACCESS_RW_INTERLEAVED);
    if (error >= 0)
        error = snd_pcm_hw_params_set_channels_near(pcm, params, &format->channels);
    if (error >= 0)
        error = snd_pcm_hw_params_set_rate_near(pcm, params, &format->rate, NULL);
    if (error >= 0)
        error = choose_format(pcm, params, &format->pcm);
    if (error < 0)
        return error;
    /* These two are only preferences: any sizes work. */
    snd_pcm_hw_params_set_buffer_time_near(pcm, params, &(unsigned){BUFFER_US}, NULL);
    snd_pcm_hw_params_set_period_time_near(pcm, params, &(unsigned){PERIOD_US}, NULL);
    return snd_pcm_hw_params(pcm, params);
}

static void close_pcm(struct soundcard *card)
{
    if (card->pcm)
        snd_pcm_close(card->pcm);
    card->pcm = NULL;
    card->next_try = clock_monotonic() + REOPEN_EVERY_S;
    /* Clears the cached card numbers, which may change when a card is plugged in again. */
    snd_config_update_free_global();
}

static int open_pcm(struct soundcard *card, struct soundcard_format *format)
{
    snd_pcm_hw_params_t *params = NULL;
    int error = snd_pcm_open(&card->pcm, card->name, SND_PCM_STREAM_CAPTURE, SND_PCM_NONBLOCK);
    if (error < 0)
        card->pcm = NULL;
    if (error >= 0)
        error = snd_pcm_hw_params_malloc(&params);
    if (error >= 0)
        error = negotiate(card->pcm, params, format);
    if (error >= 0)
        error = snd_pcm_start(card->pcm);
    snd_pcm_hw_params_free(params);
    if (error < 0)
        close_pcm(card);
    return error;
}

static const char *describe_error(int error)
{
    switch (-error) {
    case ENOENT:
    case ENODEV:
    case ENXIO:
        return "no such sound card, or it is unplugged";
    case EBUSY:
        return "another program is using the sound card";
    case EACCES:
    case EPERM:
        return "no permission to use the sound card; is the user in the group 'audio'?";
    case EINVAL:
        return "not a sound card, or none of its formats can be used; try its plughw name";
    case EHOSTDOWN:
    case ECONNREFUSED:
        return "this name leads to a sound server such as PipeWire, which does not run for this "
               "user; name the card itself, as in plughw:CARD=CODEC ('nvx-demod --list-devices' "
               "lists the names)";
    default:
        return snd_strerror(error);
    }
}

static bool can_capture(const void *hint)
{
    char *direction = snd_device_name_get_hint(hint, "IOID");
    bool captures = !direction || *direction != 'O';
    free(direction);
    return captures;
}

/* The name of the only card that can capture, to be freed. NULL if there are none or several. */
static char *find_only_card(void)
{
    void **hints;
    if (snd_device_name_hint(-1, "pcm", &hints) < 0)
        return NULL;
    char *found = NULL;
    int count = 0;
    for (void **hint = hints; *hint; hint++) {
        char *name = snd_device_name_get_hint(*hint, "NAME");
        if (name && strncmp(name, "plughw:", strlen("plughw:")) == 0 && can_capture(*hint) &&
            count++ == 0)
            found = name;
        else
            free(name);
    }
    snd_device_name_free_hint(hints);
    if (count == 1)
        return found;
    free(found);
    return NULL;
}

struct soundcard *soundcard_open(const char *name, struct soundcard_format *format)
{
    soundcard_hide_alsa_errors();
    struct soundcard opened = {.name = name};
    int error = open_pcm(&opened, format);
    /* PipeWire and PulseAudio take over the name "default", but run only for a logged-in user. */
    if ((error == -EHOSTDOWN || error == -ECONNREFUSED) && strcmp(name, "default") == 0 &&
        (opened.found_name = find_only_card())) {
        cli_note("default: no sound server is running, so %s is used", opened.found_name);
        opened.name = opened.found_name;
        error = open_pcm(&opened, format);
    }
    if (error < 0)
        cli_fail("%s: %s", opened.name, describe_error(error));
    opened.format = *format;
    return memcpy(cli_allocated(malloc(sizeof opened)), &opened, sizeof opened);
}

void soundcard_close(struct soundcard *card)
{
    if (!card)
        return;
    close_pcm(card);
    free(card->found_name);
    free(card);
}

static void close_with_fault(struct soundcard *card, const char *why)
{
    close_pcm(card);
    snprintf(card->fault, sizeof card->fault, "%s", why);
}

static void reopen(struct soundcard *card)
{
    if (clock_monotonic() < card->next_try) {
        poll(NULL, 0, WAIT_MS);
        return;
    }
    struct soundcard_format format = card->format;
    int error = open_pcm(card, &format);
    if (error < 0)
        close_with_fault(card, describe_error(error));
    else if (format.pcm != card->format.pcm || format.rate != card->format.rate ||
             format.channels != card->format.channels)
        cli_fail("%s: the sound card came back with another format", card->name);
}

static void recover(struct soundcard *card, int error)
{
    if (error == -EPIPE) {
        card->overruns++;
        /* Only at powers of 2, to keep the log short. */
        if ((card->overruns & (card->overruns - 1)) == 0)
            cli_note("%s: overrun %llu: samples were lost", card->name, card->overruns);
    }
    bool transient = error == -EPIPE || error == -ESTRPIPE;
    if (!transient || snd_pcm_prepare(card->pcm) < 0 || snd_pcm_start(card->pcm) < 0)
        close_with_fault(card, describe_error(error));
}

size_t soundcard_read(struct soundcard *card, uint8_t *bytes, size_t most_frames, bool *gap)
{
    output_flush();
    if (!card->pcm) {
        *gap = true;
        reopen(card);
        return 0;
    }
    size_t wanted = MIN(most_frames, card->format.rate / 10);
    /* A plugin that has run out of input does not write, which must not replay old samples. */
    memset(bytes, card->format.pcm == PCM_U8 ? 128 : 0,
           wanted * card->format.channels * pcm_sample_size(card->format.pcm));
    snd_pcm_wait(card->pcm, WAIT_MS); /* the read reports any error */
    snd_pcm_sframes_t count = snd_pcm_readi(card->pcm, bytes, wanted);
    if (count >= 0)
        return (size_t)count;
    if (count != -EAGAIN && count != -EINTR) {
        *gap = true;
        recover(card, (int)count);
    }
    return 0;
}

const char *soundcard_fault(const struct soundcard *card)
{
    return card->pcm ? NULL : card->fault;
}

void soundcard_restart(struct soundcard *card)
{
    if (card->pcm)
        close_with_fault(card, "no samples come from the sound card");
}

static bool list_one(const void *hint)
{
    char *name = snd_device_name_get_hint(hint, "NAME");
    char *description = snd_device_name_get_hint(hint, "DESC");
    bool captures = name && strcmp(name, "null") != 0 && can_capture(hint);
    for (char *at = description; at && *at; at++)
        if ((unsigned char)*at < ' ')
            *at = ' ';
    if (captures)
        output_printf("%s\t%s\n", name, description ? description : "");
    free(name);
    free(description);
    return captures;
}

void soundcard_list(void)
{
    soundcard_hide_alsa_errors();
    void **hints;
    int error = snd_device_name_hint(-1, "pcm", &hints);
    if (error < 0)
        cli_fail("cannot list the sound cards: %s", snd_strerror(error));
    bool any = false;
    for (void **hint = hints; *hint; hint++)
        any |= list_one(*hint);
    snd_device_name_free_hint(hints);
    snd_config_update_free_global();
    if (!any)
        cli_note("no sound card can capture");
}
