/* The terminal: setting it up and restoring it, its keys, and the characters that it can show. */
#ifndef NVX_VIEW_SCREEN_H
#define NVX_VIEW_SCREEN_H

#include "base/buffer.h"

/* A key is a character, or one of these. */
enum {
    PRESS_NONE = 0,
    PRESS_TAB = '\t',
    PRESS_ENTER = '\n',
    PRESS_CLEAR = 0x15, /* Ctrl-U */
    PRESS_ESCAPE = 0x1B,
    PRESS_ERASE = 0x7F,
    PRESS_UP = 0x110000,
    PRESS_DOWN,
    PRESS_LEFT,
    PRESS_RIGHT,
    PRESS_PAGE_UP,
    PRESS_PAGE_DOWN,
    PRESS_HOME,
    PRESS_END,
    PRESS_OTHER, /* also a change of size */
    PRESS_GONE,  /* the terminal has hung up, or a signal asks the program to end */
};

/* Ends the program if there is no suitable terminal. Buffers standard error until exit. */
void screen_open(void);

/* The next key, or PRESS_NONE after the timeout. */
int screen_key(double seconds);

/* Forgets the keys that were typed and not yet taken. */
void screen_drop_keys(void);

/*
 * Appends received text. A character that this terminal cannot draw at the width that
 * render/wrap.h expects is transliterated or replaced by '?'. False if any was changed.
 */
bool screen_adapt(const char *text, struct buffer *adapted);

/* Draws a character, or an ASCII substitute. A control character is never sent. */
void screen_put(int row, int column, uint32_t character);

#endif
