/* The display's colours, for each light and contrast, on terminals of 256 colours, 8 or none. */
#ifndef NVX_VIEW_PALETTE_H
#define NVX_VIEW_PALETTE_H

enum light { LIGHT_DAY, LIGHT_DUSK, LIGHT_NIGHT, LIGHTS };
enum contrast { CONTRAST_LOW, CONTRAST_NORMAL, CONTRAST_HIGH, CONTRASTS };

/* Each ends with NULL. */
extern const char *const palette_lights[LIGHTS + 1];
extern const char *const palette_contrasts[CONTRASTS + 1];

enum colour {
    COLOUR_TEXT,
    COLOUR_STRONG,
    COLOUR_FAINT,
    COLOUR_RULE,
    COLOUR_ACCENT,
    COLOUR_GOOD,
    COLOUR_CAUTION,
    COLOUR_DANGER,
    COLOURS
};

/* BACKGROUND_INVERSE is reverse video: the colour becomes the background. */
enum background {
    BACKGROUND_PAGE,
    BACKGROUND_BAR,
    BACKGROUND_CHOSEN,
    BACKGROUND_INVERSE,
    BACKGROUNDS
};

void palette_set(enum light light, enum contrast contrast);

/* Sets the style of what is drawn next. */
void palette_use(enum colour colour, enum background background);

#endif
