#include "config/same_device.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { NAME_SIZE = 64 };

struct pcm_name {
    char card[NAME_SIZE];
    long device;
};

static const char *skip(const char *text, const char *prefix)
{
    return strncmp(text, prefix, strlen(prefix)) == 0 ? text + strlen(prefix) : text;
}

/* For a card that is plugged in, /proc/asound/ID is a link to cardNUMBER. */
static void use_card_number(char card[NAME_SIZE])
{
    char path[2 * NAME_SIZE], target[NAME_SIZE] = "";
    snprintf(path, sizeof path, "/proc/asound/%s", card);
    if (readlink(path, target, sizeof target - 1) > 0)
        snprintf(card, NAME_SIZE, "%s", skip(target, "card"));
}

/* False unless the name is [plug]hw:[CARD=]card[,[DEV=]device]. */
static bool parse_pcm_name(const char *text, struct pcm_name *name)
{
    text = skip(text, "plug");
    if (skip(text, "hw:") == text)
        return false;
    text = skip(skip(text, "hw:"), "CARD=");
    int length = (int)strcspn(text, ",");
    snprintf(name->card, sizeof name->card, "%.*s", length, text);
    use_card_number(name->card);
    char *end;
    name->device = strtol(skip(skip(text + length, ","), "DEV="), &end, 10);
    return *end == '\0';
}

bool same_sound_card(const char *a, const char *b)
{
    struct pcm_name one, other;
    return a && b &&
           (strcmp(a, b) == 0 || (parse_pcm_name(a, &one) && parse_pcm_name(b, &other) &&
                                  strcmp(one.card, other.card) == 0 && one.device == other.device));
}

bool same_stream(const char *a, const char *b)
{
    struct stat one, other;
    return a && b && stat(a, &one) == 0 && stat(b, &other) == 0 && !S_ISREG(one.st_mode) &&
           one.st_dev == other.st_dev && one.st_ino == other.st_ino;
}
