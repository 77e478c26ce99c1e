#include "palette.h"

#include <curses.h>
#include <stdlib.h>

const char *const palette_lights[] = {"day", "dusk", "night", NULL};
const char *const palette_contrasts[] = {"low", "normal", "high", NULL};

struct scheme {
    short backgrounds[BACKGROUND_INVERSE], colours[CONTRASTS][COLOURS];
};

/* xterm's colour numbers. Night has no blue or green, which would spoil night vision. */
static const struct scheme palette_256[LIGHTS] = {
    [LIGHT_DAY] = {{231, 254, 189},
                   {{241, 238, 245, 252, 67, 65, 137, 167},
                    {235, 16, 242, 250, 25, 28, 130, 160},
                    {16, 16, 237, 243, 18, 22, 94, 124}}},
    [LIGHT_DUSK] = {{234, 236, 237},
                    {{246, 249, 243, 237, 67, 65, 137, 167},
                     {251, 255, 245, 239, 74, 78, 179, 203},
                     {231, 231, 251, 244, 117, 120, 221, 210}}},
    [LIGHT_NIGHT] = {{16, 232, 233},
                     {{88, 124, 88, 52, 88, 88, 94, 124},
                      {124, 160, 88, 52, 130, 94, 130, 160},
                      {160, 196, 124, 88, 166, 130, 172, 196}}},
};

static const struct {
    short background, colours[COLOURS];
} palette_8[LIGHTS] = {
    [LIGHT_DAY] = {COLOR_WHITE,
                   {COLOR_BLACK, COLOR_BLACK, COLOR_BLACK, COLOR_BLUE, COLOR_BLUE, COLOR_BLUE,
                    COLOR_MAGENTA, COLOR_RED}},
    [LIGHT_DUSK] = {COLOR_BLACK,
                    {COLOR_WHITE, COLOR_WHITE, COLOR_WHITE, COLOR_BLUE, COLOR_CYAN, COLOR_GREEN,
                     COLOR_YELLOW, COLOR_RED}},
    [LIGHT_NIGHT] = {COLOR_BLACK,
                     {COLOR_RED, COLOR_RED, COLOR_RED, COLOR_RED, COLOR_RED, COLOR_RED, COLOR_RED,
                      COLOR_RED}},
};

static struct style {
    attr_t attributes;
    short pair;
} styles[BACKGROUNDS][COLOURS];

static bool is_emphasised(enum colour colour)
{
    return colour == COLOUR_STRONG || colour == COLOUR_CAUTION || colour == COLOUR_DANGER;
}

/* With few colours, dim and bold type provide the contrast. */
static attr_t weight(enum colour colour, int level)
{
    level += is_emphasised(colour) - (colour == COLOUR_FAINT || colour == COLOUR_RULE);
    return level > 0 ? A_BOLD : level < 0 ? A_DIM : A_NORMAL;
}

static struct style style_256(enum light light, enum contrast contrast, enum background background,
                              enum colour colour, short pair)
{
    const struct scheme *scheme = &palette_256[light];
    if (background == BACKGROUND_INVERSE)
        init_pair(pair, scheme->backgrounds[BACKGROUND_PAGE], scheme->colours[contrast][colour]);
    else
        init_pair(pair, scheme->colours[contrast][colour], scheme->backgrounds[background]);
    bool bold =
        colour == COLOUR_STRONG || colour == COLOUR_DANGER || background == BACKGROUND_INVERSE;
    return (struct style){bold ? A_BOLD : A_NORMAL, pair};
}

static struct style style_8(enum light light, enum contrast contrast, enum background background,
                            enum colour colour, short pair)
{
    init_pair(pair, palette_8[light].colours[colour], palette_8[light].background);
    attr_t type = weight(colour, (int)contrast - CONTRAST_NORMAL);
    /* Many terminals show bold black as grey. */
    if (light == LIGHT_DAY && type == A_BOLD)
        type = A_NORMAL;
    return (struct style){background == BACKGROUND_INVERSE ? A_REVERSE : type, pair};
}

static struct style mono_style(enum light light, enum contrast contrast, enum background background,
                               enum colour colour)
{
    int level = (int)contrast - CONTRAST_NORMAL - (light == LIGHT_NIGHT);
    /* In reverse video, dim and bold change the background, so they must not vary. */
    if ((background == BACKGROUND_INVERSE) != (light == LIGHT_DAY))
        return (struct style){weight(COLOUR_TEXT, level) | A_REVERSE, 0};
    return (struct style){weight(colour, level), 0};
}

void palette_set(enum light light, enum contrast contrast)
{
    const char *no_colour = getenv("NO_COLOR");
    bool coloured = has_colors() && !(no_colour && *no_colour) && (COLORS || start_color() == OK) &&
                    COLORS >= 8 && COLOR_PAIRS > BACKGROUNDS * COLOURS;
    for (enum background background = 0; background < BACKGROUNDS; background++) {
        for (enum colour colour = 0; colour < COLOURS; colour++) {
            short pair = (short)(1 + background * COLOURS + colour);
            styles[background][colour] = !coloured ? mono_style(light, contrast, background, colour)
                                         : COLORS == 256
                                             ? style_256(light, contrast, background, colour, pair)
                                             : style_8(light, contrast, background, colour, pair);
        }
    }
    clearok(stdscr, TRUE);
}

void palette_use(enum colour colour, enum background background)
{
    attr_set(styles[background][colour].attributes, styles[background][colour].pair, NULL);
}
