#include "audio/demod_options.h"

#include <math.h>

struct demod_options demod_options_default(void)
{
    return (struct demod_options){.audio = {.path = "-", .raw = RAW_NONE},
                                  .centre_hz = NAN,
                                  .khz = NAN,
                                  .dial_khz = NAN,
                                  .start = NAN};
}

bool demod_options_take(struct demod_options *options, int key)
{
    static const char *const formats[] = {"u8", "s8", "s16", "f32", NULL};
    switch (key) {
    case DEMOD_IQ:
        options->iq = true;
        break;
    case DEMOD_CHANNEL:
        options->channel = (int)cli_integer(1, AUDIO_MAX_CHANNELS);
        break;
    case DEMOD_CENTRE:
        options->centre_hz = cli_real(-AUDIO_MAX_RATE / 2.0, AUDIO_MAX_RATE / 2.0);
        break;
    case DEMOD_KHZ:
        options->khz = cli_khz();
        break;
    case DEMOD_DIAL:
        options->dial_khz = cli_real(0, 2000000);
        break;
    case DEMOD_START:
        options->start = cli_time();
        break;
    case DEMOD_ALL:
        options->all = true;
        break;
    case DEMOD_HARD:
        options->hard = true;
        break;
    case DEMOD_RAW:
        options->audio.raw = cli_choice(formats);
        break;
    case DEMOD_RATE:
        options->audio.rate = cli_real(AUDIO_MIN_RATE, AUDIO_MAX_RATE);
        break;
    case DEMOD_DEVICE:
        options->audio.device = cli_text();
        break;
    case DEMOD_LIVE:
        options->audio.live = true;
        break;
    default:
        return false;
    }
    return true;
}

void demod_options_check(struct demod_options *options)
{
    struct audio_request *audio = &options->audio;
    bool raw = audio->raw != RAW_NONE;
    if (raw && audio->device)
        cli_usage("--raw cannot be used with --device; a sound card has its own format");
    if (raw && audio->rate == 0)
        cli_usage("--raw needs --rate");
    if (!raw && !audio->device && audio->rate != 0)
        cli_usage("--rate needs --raw or --device; a file has the rate in its header");
    /* Without a header, --channel or --iq implies at least two channels. */
    if ((raw || audio->device) && (options->iq || options->channel))
        audio->channels = MAX(options->channel + options->iq, 2);
}
