#include "palette.h"

#include "base/util.h"

#include <curses.h>
#include <stdlib.h>

const char *const palette_lights[] = {"day", "dusk", "night", NULL};
const char *const palette_contrasts[] = {"low", "normal", "high", NULL};

struct scheme {
    short grounds[GROUND_INK], inks[CONTRASTS][INKS];
};

/* Of xterm's 256. Night has no blue or green, which would spoil the watch's night vision. */
static const struct scheme rich[LIGHTS] = {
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
    short ground, inks[INKS];
} basic[LIGHTS] = {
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
} styles[GROUNDS][INKS];

static bool is_loud(enum ink ink)
{
    return ink == INK_STRONG || ink == INK_CAUTION || ink == INK_DANGER;
}

/* Where colours cannot do it, contrast is a matter of dim and bold type. */
static attr_t weight(enum ink ink, int level)
{
    level += is_loud(ink) - (ink == INK_FAINT || ink == INK_RULE);
    return level > 0 ? A_BOLD : level < 0 ? A_DIM : A_NORMAL;
}

static struct style rich_style(enum light light, enum contrast contrast, enum ground ground,
                               enum ink ink, short pair)
{
    const struct scheme *scheme = &rich[light];
    if (ground == GROUND_INK)
        init_pair(pair, scheme->grounds[GROUND_PAGE], scheme->inks[contrast][ink]);
    else
        init_pair(pair, scheme->inks[contrast][ink], scheme->grounds[ground]);
    bool bold = ink == INK_STRONG || ink == INK_DANGER || ground == GROUND_INK;
    return (struct style){bold ? A_BOLD : A_NORMAL, pair};
}

static struct style basic_style(enum light light, enum contrast contrast, enum ground ground,
                                enum ink ink, short pair)
{
    init_pair(pair, basic[light].inks[ink], basic[light].ground);
    attr_t type = weight(ink, (int)contrast - CONTRAST_NORMAL);
    /* Many terminals show bold black as grey. */
    if (light == LIGHT_DAY && type == A_BOLD)
        type = A_NORMAL;
    return (struct style){ground == GROUND_INK ? A_REVERSE : type, pair};
}

static struct style mono_style(enum light light, enum contrast contrast, enum ground ground,
                               enum ink ink)
{
    int level = (int)contrast - CONTRAST_NORMAL - (light == LIGHT_NIGHT);
    /* In reverse, dim and bold change the ground, so they must not vary with the ink. */
    if ((ground == GROUND_INK) != (light == LIGHT_DAY))
        return (struct style){weight(INK_TEXT, level) | A_REVERSE, 0};
    return (struct style){weight(ink, level), 0};
}

void palette_set(enum light light, enum contrast contrast)
{
    const char *no_colour = getenv("NO_COLOR");
    bool coloured = has_colors() && !(no_colour && *no_colour) && (COLORS || start_color() == OK) &&
                    COLORS >= 8 && COLOR_PAIRS > GROUNDS * INKS;
    for (enum ground ground = 0; ground < GROUNDS; ground++) {
        for (enum ink ink = 0; ink < INKS; ink++) {
            short pair = (short)(1 + ground * INKS + ink);
            styles[ground][ink] = !coloured       ? mono_style(light, contrast, ground, ink)
                                  : COLORS == 256 ? rich_style(light, contrast, ground, ink, pair)
                                                  : basic_style(light, contrast, ground, ink, pair);
        }
    }
    clearok(stdscr, TRUE);
}

void palette_use(enum ink ink, enum ground ground)
{
    attr_set(styles[ground][ink].attributes, styles[ground][ink].pair, NULL);
}
