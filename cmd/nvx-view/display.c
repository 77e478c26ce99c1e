#include "display.h"

#include "base/utf8.h"
#include "cli/clock.h"
#include "screen.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static const double NOTICE_S = 6;

void display_notice(struct display *display, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(display->notice, sizeof display->notice, format, arguments);
    va_end(arguments);
    display->notice_ends = clock_monotonic() + NOTICE_S;
}

bool display_saved(struct display *display, bool saved)
{
    if (!saved)
        display_notice(display, "Not saved: %s", state_error(display->state));
    return saved;
}

enum colour display_colour_of(struct condition condition)
{
    static const enum colour colours[] = {COLOUR_FAINT, COLOUR_GOOD, COLOUR_CAUTION, COLOUR_DANGER};
    return colours[condition.level];
}

void display_ask(struct display *display, struct prompt prompt)
{
    display->prompt = prompt;
}

static void erase_character(char *text)
{
    size_t length = strlen(text);
    while (length > 0 && (text[--length] & 0xC0) == 0x80)
        continue;
    text[length] = '\0';
}

void display_type(struct display *display, int key)
{
    struct prompt *prompt = &display->prompt;
    size_t length = strlen(prompt->typed);
    bool is_text = key < PRESS_UP && !utf8_is_control((uint32_t)key);
    prompt->error = NULL;
    if (is_text && length + UTF8_MAX < sizeof prompt->typed)
        prompt->typed[length + utf8_encode((uint32_t)key, prompt->typed + length)] = '\0';
    if (key == PRESS_ERASE)
        erase_character(prompt->typed);
    if (key == PRESS_CLEAR)
        prompt->typed[0] = '\0';

    bool answered = prompt->one_key ? is_text : key == PRESS_ENTER;
    if (answered)
        prompt->error = prompt->take(display, prompt->typed);
    if (prompt->one_key)
        prompt->typed[0] = '\0';
    if (key == PRESS_ESCAPE || (answered && !prompt->error))
        prompt->take = NULL;
}

void display_show_page(struct display *display, enum page_name page)
{
    display->page = page;
    display->scroll = 0;
}

bool display_scroll(struct display *display, int key)
{
    int scroll = display->scroll, screenful = MAX(display->page_rows - 1, 1);
    if (key == PRESS_UP || key == PRESS_DOWN)
        scroll += key == PRESS_UP ? -1 : 1;
    else if (key == PRESS_PAGE_UP || key == PRESS_PAGE_DOWN || key == ' ')
        scroll += key == PRESS_PAGE_UP ? -screenful : screenful;
    else if (key == PRESS_HOME || key == PRESS_END)
        scroll = key == PRESS_HOME ? 0 : display->max_scroll;
    else
        return false;
    display->scroll = CLAMP(scroll, 0, display->max_scroll);
    return true;
}
