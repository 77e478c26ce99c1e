#include "search.h"

#include "base/number.h"
#include "screen.h"

#include <stdio.h>

static const char *take_words(struct display *display, const char *typed)
{
    snprintf(display->inbox.words, sizeof display->inbox.words, "%s", typed);
    inbox_search(&display->inbox);
    return NULL;
}

static const char *take_letters(struct inbox *inbox, const char *typed, uint32_t *letters)
{
    uint32_t given;
    if (!mask_parse_letters(typed, &given))
        return "Type letters, such as EGK or a-f.";
    *letters = given ? given : LETTERS_ALL;
    inbox_search(inbox);
    return NULL;
}

static const char *take_stations(struct display *display, const char *typed)
{
    return take_letters(&display->inbox, typed, &display->inbox.search.stations);
}

static const char *take_subjects(struct display *display, const char *typed)
{
    return take_letters(&display->inbox, typed, &display->inbox.search.subjects);
}

static const char *take_frequency(struct display *display, const char *typed)
{
    double khz = 0;
    if (*typed && (!number_parse_real(typed, &khz) || khz < 1))
        return "Type kHz, such as 518 or 4209.5.";
    display->inbox.search.khz = khz;
    inbox_search(&display->inbox);
    return NULL;
}

/* From all to the unread, to the tagged, and back. */
static void cycle_marks(struct inbox *inbox)
{
    bool was_all = !inbox->search.only_unread && !inbox->search.only_tagged;
    inbox->search.only_tagged = inbox->search.only_unread;
    inbox->search.only_unread = was_all;
    inbox_search(inbox);
}

bool search_take_key(struct display *display, int key)
{
    if (key == '/')
        display_ask(display, (struct prompt){"Find words:", .take = take_words});
    else if (key == 's')
        display_ask(display, (struct prompt){"Find stations (B1):", .take = take_stations});
    else if (key == 'u')
        display_ask(display, (struct prompt){"Find subjects (B2):", .take = take_subjects});
    else if (key == 'f')
        display_ask(display, (struct prompt){"Find frequency (kHz):", .take = take_frequency});
    else if (key == 'o')
        cycle_marks(&display->inbox);
    else if (key == PRESS_ESCAPE && inbox_is_searching(&display->inbox))
        inbox_clear_search(&display->inbox);
    else
        return false;
    return true;
}

void search_describe(const struct inbox *inbox, struct pen *pen)
{
    const struct listing *search = &inbox->search;
    char letters[LETTERS_SIZE];
    pen_printf(pen, COLOUR_ACCENT, "%zu found:", inbox->count);
    if (search->stations != LETTERS_ALL)
        pen_printf(pen, COLOUR_TEXT, " station %s", mask_format_letters(search->stations, letters));
    if (search->subjects != LETTERS_ALL)
        pen_printf(pen, COLOUR_TEXT, " subject %s", mask_format_letters(search->subjects, letters));
    if (search->khz > 0)
        pen_printf(pen, COLOUR_TEXT, " %.10g kHz", search->khz);
    if (search->only_unread || search->only_tagged)
        pen_put(pen, COLOUR_TEXT, search->only_unread ? " unread" : " tagged");
    if (*inbox->words)
        pen_printf(pen, COLOUR_TEXT, " \"%s\"", inbox->words);
    pen_right(pen, COLOUR_FAINT, " Esc clears");
}
