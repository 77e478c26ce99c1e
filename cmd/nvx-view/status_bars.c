#include "status_bars.h"

#include "banner.h"
#include "base/utc.h"
#include "cli/clock.h"
#include "db/ship.h"
#include "render/wrap.h"
#include "sar_page.h"

#include <curses.h>
#include <string.h>

enum {
    BANNER_FROM_ROWS = 21,
    TITLE_FROM_ROWS = 24,
    SPACING_FROM_ROWS = 28,
    TABS_FROM_COLUMNS = 77
};

static const char MORE[] = " ▼ more ";

static const struct page *const pages[PAGES] = {
    &messages_page, &masks_page, &tuning_page, &status_page, &test_page, &heard_page, &help_page};

const struct page *status_bars_page(const struct display *display)
{
    return sar_page_is_shown(display) ? &sar_page : pages[display->page];
}

static void draw_title(const struct display *display, struct box box)
{
    struct pen pen = pen_in(box, 0);
    struct tm now =
        utc_to_date(*display->monitor.db_error ? clock_utc() : ship_best_utc(display->state));
    pen_background(&pen, BACKGROUND_BAR);
    pen_right(&pen, COLOUR_TEXT, " %02d:%02d UTC ", now.tm_hour, now.tm_min);
    pen_put(&pen, COLOUR_STRONG, " NAVTEX ");
    for (enum page_name page = 0; page < PAGES; page++) {
        bool current = pages[page] == status_bars_page(display);
        if (!current &&
            (box.columns < TABS_FROM_COLUMNS || page == PAGE_HELP || display->page == PAGE_HELP))
            continue;
        pen.background = current ? BACKGROUND_INVERSE : BACKGROUND_BAR;
        pen_printf(&pen, current ? COLOUR_ACCENT : COLOUR_FAINT, " %c ",
                   page == PAGE_HELP ? '?' : '1' + page);
        pen_printf(&pen, current ? COLOUR_ACCENT : COLOUR_TEXT, "%s ", pages[page]->title);
    }
}

static void draw_lamps(const json_t *receivers, struct pen *pen, bool in_words)
{
    for (size_t i = 0; i < json_array_size(receivers); i++) {
        const json_t *receiver = json_array_get(receivers, i);
        struct condition condition = receivers_condition(receiver);
        char name[RECEIVERS_NAME_SIZE];
        pen_printf(pen, display_colour_of(condition), in_words ? " %s " : " %s", condition.lamp);
        pen_put(pen, condition.level == CONDITION_IDLE ? COLOUR_TEXT : display_colour_of(condition),
                receivers_name(receiver, false, name));
        if (in_words)
            pen_printf(pen, display_colour_of(condition), " %s ", condition.word);
    }
    if (json_array_size(receivers) == 0)
        pen_put(pen, COLOUR_FAINT, " no receiver");
}

static void put_badge_right(struct pen *pen, enum colour colour, const char *text)
{
    struct pen reserved = pen_reserve(pen, (int)wrap_columns(text));
    pen_badge(&reserved, colour, text);
}

static void draw_indicators(const struct display *display, struct box box, bool has_fault)
{
    struct pen pen = pen_in(box, 0);
    char unread[32];
    pen_background(&pen, BACKGROUND_BAR);
    snprintf(unread, sizeof unread, " %lld NEW ", display->monitor.counts.unread);
    if (display->monitor.counts.unread > 0)
        put_badge_right(&pen, COLOUR_ACCENT, unread);
    if (has_fault)
        put_badge_right(&pen, COLOUR_DANGER, " FAULT ");
    struct pen measure = pen_in((struct box){.columns = pen_remaining(&pen) + 1}, 0);
    draw_lamps(display->monitor.receivers, &measure, true);
    draw_lamps(display->monitor.receivers, &pen, pen_remaining(&measure) > 0);
}

static void draw_sar_banner(const struct display *display, struct box box, bool with_key)
{
    struct pen pen = pen_in(box, 0);
    size_t count = json_array_size(display->sar.items);
    pen_banner(&pen, COLOUR_DANGER);
    if (count > 1)
        pen_right(&pen, COLOUR_DANGER, " %zu of %zu ", display->sar.chosen + 1, count);
    else if (with_key)
        pen_right(&pen, COLOUR_DANGER, " a ack ");
    pen_put(&pen, COLOUR_DANGER, " SEARCH AND RESCUE");
}

static void draw_hints(struct box box, const struct page *page, bool more)
{
    const char *hints = page->hints;
    struct pen pen = pen_in(box, 0);
    pen_background(&pen, BACKGROUND_BAR);
    if (more)
        put_badge_right(&pen, COLOUR_CAUTION, MORE);
    if (page != &sar_page) {
        pen_right(&pen, COLOUR_FAINT, " help ");
        pen_right(&pen, COLOUR_ACCENT, " ?");
    }
    for (int length; *hints; hints += length + (hints[length] == '|')) {
        int key = (int)strcspn(hints, " ");
        length = (int)strcspn(hints, "|");
        if (length + 1 > pen_remaining(&pen))
            break;
        pen_printf(&pen, COLOUR_ACCENT, " %.*s", key, hints);
        pen_printf(&pen, COLOUR_FAINT, "%.*s", length - key, hints + key);
        pen_repeat(&pen, COLOUR_FAINT, " ", 1);
    }
}

/* Covers the bottom of the page, in as many lines as it needs. */
static void draw_overlay(struct box screen, enum colour colour, const char *text)
{
    struct pen pen = pen_in((struct box){.columns = box_inset(screen, 0).columns}, 0);
    pen_wrap(&pen, colour, text);
    struct box box = box_take_bottom(&screen, pen.row);
    int hidden = pen.row - box.rows;
    for (pen = pen_in(box, 0); pen_is_visible(&pen); pen_line(&pen))
        pen_background(&pen, BACKGROUND_CHOSEN);
    pen = pen_in(box_inset(box, 0), hidden);
    pen.background = BACKGROUND_CHOSEN;
    pen_wrap(&pen, colour, text);
}

static void draw_prompt(struct box screen, const struct prompt *prompt)
{
    struct buffer text = {0};
    if (prompt->error)
        buffer_printf(&text, "%s\n", prompt->error);
    buffer_printf(&text, prompt->one_key ? "%s%s" : "%s %s_", prompt->question, prompt->typed);
    draw_overlay(screen, COLOUR_STRONG, buffer_text(&text));
    buffer_free(&text);
}

/* Returns whether more lines follow below the box. */
static bool draw_page(struct display *display, struct box box)
{
    const struct page *page = status_bars_page(display);
    display->page_rows = box.rows;
    display->max_scroll = MAX(page->draw(display, box) - box.rows, 0);
    return page == &messages_page ? display->messages.has_more
                                  : display->scroll < display->max_scroll;
}

static void draw_all(struct display *display, struct box screen)
{
    for (struct pen pen = pen_in(screen, 0); pen_is_visible(&pen); pen_line(&pen))
        pen_background(&pen, BACKGROUND_PAGE);
    struct box box = screen;
    if (screen.rows >= TITLE_FROM_ROWS)
        draw_title(display, box_take_top(&box, 1));
    struct box indicators = box_take_top(&box, 1), foot = box_take_bottom(&box, 1);

    /* On a low screen the banner replaces the hints, so that the text keeps its rows. */
    bool sar = sar_page_is_shown(display), low = screen.rows < BANNER_FROM_ROWS;
    bool has_banner = sar || banner_draw(display, (struct box){0});
    struct box banner =
        low ? foot : box_take_top(&box, has_banner || screen.rows >= TITLE_FROM_ROWS);
    box_take_top(&box, has_banner && screen.rows >= SPACING_FROM_ROWS);
    draw_indicators(display, indicators, banner_count_faults(display) > 0);
    bool more = draw_page(display, box);
    draw_hints(foot, status_bars_page(display), more);
    if (low && more)
        banner.columns -= (int)wrap_columns(MORE);
    if (sar)
        draw_sar_banner(display, banner, low);
    else
        banner_draw(display, banner);

    if (display->prompt.take)
        draw_prompt(screen, &display->prompt);
    else if (clock_monotonic() < display->notice_ends)
        draw_overlay(screen, COLOUR_STRONG, display->notice);
}

void status_bars_draw(struct display *display)
{
    struct box screen = {0, 0, LINES, COLS};
    draw_all(display, screen);
    if (display->scroll > display->max_scroll) {
        display->scroll = display->max_scroll;
        draw_all(display, screen);
    }
    refresh();
}
