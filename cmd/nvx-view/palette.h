/* The display's colours, for each light and contrast, on terminals of 256 colours, 8 or none. */
#ifndef NVX_VIEW_PALETTE_H
#define NVX_VIEW_PALETTE_H

enum light { LIGHT_DAY, LIGHT_DUSK, LIGHT_NIGHT, LIGHTS };
enum contrast { CONTRAST_LOW, CONTRAST_NORMAL, CONTRAST_HIGH, CONTRASTS };

/* Each ends with NULL. */
extern const char *const palette_lights[LIGHTS + 1];
extern const char *const palette_contrasts[CONTRASTS + 1];

enum ink {
    INK_TEXT,
    INK_STRONG,
    INK_FAINT,
    INK_RULE,
    INK_ACCENT,
    INK_GOOD,
    INK_CAUTION,
    INK_DANGER,
    INKS
};

/* What lies behind the ink. On GROUND_INK the ink itself does, and the letters are cut out of it.
 */
enum ground { GROUND_PAGE, GROUND_BAR, GROUND_CHOSEN, GROUND_INK, GROUNDS };

void palette_set(enum light light, enum contrast contrast);

/* For what is drawn from now on. */
void palette_use(enum ink ink, enum ground ground);

#endif
