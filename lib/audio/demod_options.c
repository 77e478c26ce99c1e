#include "audio/demod_options.h"

#include "base/number.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

struct demod_options demod_options_default(void)
{
    return (struct demod_options){
        .audio = {.path = "-"}, .centre_hz = NAN, .dial_khz = NAN, .start = NAN};
}

static void add_channel(struct demod_options *options, double khz)
{
    if (options->khz_count == DIAL_MAX_CHANNELS)
        cli_usage("--khz takes at most %d channels", DIAL_MAX_CHANNELS);
    options->khz[options->khz_count++] = khz;
}

/* A comma before one or two digits is a decimal comma, as is that of 4209,500. Others separate. */
static size_t channel_length(const char *text)
{
    size_t length = strcspn(text, ",");
    size_t decimals = text[length] ? strspn(text + length + 1, "0123456789") : 0;
    bool half = decimals == 3 && length >= 4 && strncmp(text + length, ",500", 4) == 0;
    return decimals == 1 || decimals == 2 || half ? length + 1 + strcspn(text + length + 1, ",")
                                                  : length;
}

static void add_channels(struct demod_options *options, const char *list)
{
    /* 12,579 is not a list: it may have a thousands separator, and cli_khz says so. */
    enum { MIN_LISTED_KHZ = 100 };
    if (!list[channel_length(list)] || strspn(list, "0123456789") <= 2) {
        add_channel(options, cli_khz());
        return;
    }
    for (const char *at = list;; at++) {
        char text[32];
        double khz;
        size_t length = channel_length(at);
        snprintf(text, sizeof text, "%.*s", (int)length, at);
        if (!number_parse_real(text, &khz) || khz < MIN_LISTED_KHZ || khz > DIAL_MAX_KHZ)
            cli_usage("--khz: '%s' is not a list of channels such as 518,490,4209.5; write numbers "
                      "without a thousands separator",
                      list);
        add_channel(options, khz);
        at += length;
        if (!*at)
            return;
    }
}

bool demod_options_take(struct demod_options *options, int key)
{
    switch (key) {
    case DEMOD_IQ:
        options->iq = true;
        break;
    case DEMOD_CHANNEL:
        options->channel = strcasecmp(cli_text(), "left") == 0 ? 1
                           : strcasecmp(cli_text(), "right") == 0
                               ? 2
                               : (int)cli_integer(1, AUDIO_MAX_CHANNELS);
        break;
    case DEMOD_CENTRE:
        options->centre_hz = cli_real(-AUDIO_MAX_RATE / 2.0, AUDIO_MAX_RATE / 2.0);
        break;
    case DEMOD_KHZ:
        add_channels(options, cli_text());
        break;
    case DEMOD_DIAL:
        options->dial_khz = cli_real(0, DIAL_MAX_KHZ);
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
        options->audio.raw = true;
        options->audio.raw_format = cli_choice(pcm_raw_names);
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
    case DEMOD_PARTS:
        options->parts = true;
        break;
    case DEMOD_SAVE:
        options->save = cli_text();
        break;
    case DEMOD_SAVE_LIMIT:
        options->save_limit_mb = cli_real(1, DEMOD_MAX_SAVE_LIMIT_MB);
        break;
    default:
        return false;
    }
    return true;
}

void demod_options_check(struct demod_options *options, bool takes_rate)
{
    struct audio_request *audio = &options->audio;
    if (audio->raw && audio->device)
        cli_usage("--raw cannot be used with --device; a sound card has its own format");
    if (audio->raw && audio->rate == 0)
        cli_usage("--raw needs --rate");
    if (!audio->raw && !audio->device && !takes_rate && audio->rate != 0)
        cli_usage("--rate needs --raw or --device; a file has the rate in its header");
    if (options->save ? !*options->save : options->save_limit_mb > 0)
        cli_usage("give a folder with --save");
    if (options->parts && audio->live)
        cli_usage("--parts cannot be used with --live");
    if (options->khz_count > 1 && !isnan(options->centre_hz))
        cli_usage("--centre selects one signal, so it cannot be used with several channels");
    /* Without a header, --channel or --iq implies at least two channels. */
    if ((audio->raw || audio->device) && (options->iq || options->channel))
        audio->channels = MAX(options->channel + options->iq, 2);
}
