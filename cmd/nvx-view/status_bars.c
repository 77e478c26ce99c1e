#include "status_bars.h"

#include "alarms.h"
#include "base/utc.h"
#include "cli/clock.h"
#include "db/ship.h"
#include "receivers.h"
#include "render/wrap.h"
#include "rescue.h"

#include <curses.h>
#include <string.h>

enum { BANNER_FROM_ROWS = 21, TITLE_FROM_ROWS = 24, AIRY_FROM_ROWS = 28, TABS_FROM_COLUMNS = 72 };

static const char MORE[] = " ▼ more ";

static const struct page *const pages[PAGES] = {&messages_page, &masks_page, &tuning_page,
                                                &status_page,   &test_page,  &help_page};

const struct page *surround_page(const struct display *display)
{
    return rescue_holds(display) ? &rescue_page : pages[display->page];
}

static void draw_title(const struct display *display, struct box box)
{
    struct pen pen = pen_in(box, 0);
    struct tm now = utc_to_date(*display->trouble ? clock_utc() : ship_best_utc(display->state));
    pen_ground(&pen, GROUND_BAR);
    pen_right(&pen, INK_TEXT, " %02d:%02d UTC ", now.tm_hour, now.tm_min);
    pen_put(&pen, INK_STRONG, " NAVTEX ");
    for (enum page_name page = 0; page < PAGES; page++) {
        bool current = pages[page] == surround_page(display);
        if (!current && (box.columns < TABS_FROM_COLUMNS || page == PAGE_HELP))
            continue;
        pen.ground = current ? GROUND_INK : GROUND_BAR;
        pen_printf(&pen, current ? INK_ACCENT : INK_FAINT, " %c ",
                   page == PAGE_HELP ? '?' : '1' + page);
        pen_printf(&pen, current ? INK_ACCENT : INK_TEXT, "%s ", pages[page]->title);
    }
}

static void draw_lamps(const json_t *receivers, struct pen *pen, bool in_words)
{
    for (size_t i = 0; i < json_array_size(receivers); i++) {
        const json_t *receiver = json_array_get(receivers, i);
        struct condition condition = receivers_condition(receiver);
        char name[RECEIVERS_NAME_SIZE];
        pen_printf(pen, condition.ink, in_words ? " %s " : " %s", condition.lamp);
        pen_put(pen, condition.ink == INK_FAINT ? INK_TEXT : condition.ink,
                receivers_name(receiver, false, name));
        if (in_words)
            pen_printf(pen, condition.ink, " %s ", condition.word);
    }
    if (json_array_size(receivers) == 0)
        pen_put(pen, INK_FAINT, " no receiver");
}

static void put_chip_right(struct pen *pen, enum ink ink, const char *text)
{
    struct pen reserved = pen_reserve(pen, (int)wrap_columns(text));
    pen_chip(&reserved, ink, text);
}

static void draw_indicators(const struct display *display, struct box box, bool fault_untold)
{
    struct pen pen = pen_in(box, 0);
    char unread[32];
    pen_ground(&pen, GROUND_BAR);
    snprintf(unread, sizeof unread, " %lld NEW ", display->inbox.counts.unread);
    if (display->inbox.counts.unread > 0)
        put_chip_right(&pen, INK_ACCENT, unread);
    if (fault_untold)
        put_chip_right(&pen, INK_DANGER, " FAULT ");
    struct pen measure = pen_in((struct box){.columns = pen_room(&pen) + 1}, 0);
    draw_lamps(display->receivers, &measure, true);
    draw_lamps(display->receivers, &pen, pen_room(&measure) > 0);
}

static void draw_rescue_banner(const struct display *display, struct box box, bool with_key)
{
    struct pen pen = pen_in(box, 0);
    size_t count = json_array_size(display->rescue.held);
    pen_band(&pen, INK_DANGER);
    if (count > 1)
        pen_right(&pen, INK_DANGER, " %zu of %zu ", display->rescue.chosen + 1, count);
    else if (with_key)
        pen_right(&pen, INK_DANGER, " a ack ");
    pen_put(&pen, INK_DANGER, " SEARCH AND RESCUE");
}

static void draw_hints(struct box box, const struct page *page, bool more)
{
    const char *hints = page->hints;
    struct pen pen = pen_in(box, 0);
    pen_ground(&pen, GROUND_BAR);
    if (more)
        put_chip_right(&pen, INK_CAUTION, MORE);
    if (page != &rescue_page) {
        pen_right(&pen, INK_FAINT, " help ");
        pen_right(&pen, INK_ACCENT, " ?");
    }
    for (int length; *hints; hints += length + (hints[length] == '|')) {
        int key = (int)strcspn(hints, " ");
        length = (int)strcspn(hints, "|");
        if (length + 1 > pen_room(&pen))
            break;
        pen_printf(&pen, INK_ACCENT, " %.*s", key, hints);
        pen_printf(&pen, INK_FAINT, "%.*s", length - key, hints + key);
        pen_repeat(&pen, INK_FAINT, " ", 1);
    }
}

/* Over the foot of the page, in as many lines as it needs. */
static void draw_overlay(struct box screen, enum ink ink, const char *text)
{
    struct pen pen = pen_in((struct box){.columns = box_inset(screen, 0).columns}, 0);
    pen_wrap(&pen, ink, text);
    struct box box = box_take_bottom(&screen, pen.row);
    int hidden = pen.row - box.rows;
    for (pen = pen_in(box, 0); pen_is_visible(&pen); pen_line(&pen))
        pen_ground(&pen, GROUND_CHOSEN);
    pen = pen_in(box_inset(box, 0), hidden);
    pen.ground = GROUND_CHOSEN;
    pen_wrap(&pen, ink, text);
}

static void draw_prompt(struct box screen, const struct prompt *prompt)
{
    struct buffer text = {0};
    if (prompt->complaint)
        buffer_printf(&text, "%s\n", prompt->complaint);
    buffer_printf(&text, prompt->one_key ? "%s%s" : "%s %s_", prompt->question, prompt->typed);
    draw_overlay(screen, INK_STRONG, buffer_text(&text));
    buffer_free(&text);
}

/* Returns whether more of it lies below. */
static bool draw_page(struct display *display, struct box box)
{
    const struct page *page = surround_page(display);
    display->page_rows = box.rows;
    display->most_scroll = MAX(page->draw(display, box) - box.rows, 0);
    return page == &messages_page ? display->messages.runs_on
                                  : display->scroll < display->most_scroll;
}

static void draw_all(struct display *display, struct box screen)
{
    for (struct pen pen = pen_in(screen, 0); pen_is_visible(&pen); pen_line(&pen))
        pen_ground(&pen, GROUND_PAGE);
    struct box box = screen;
    if (screen.rows >= TITLE_FROM_ROWS)
        draw_title(display, box_take_top(&box, 1));
    struct box indicators = box_take_top(&box, 1), foot = box_take_bottom(&box, 1);

    /* On a low screen the banner takes the place of the hints, and none of the text's. */
    bool held = rescue_holds(display), low = screen.rows < BANNER_FROM_ROWS;
    bool has_banner = held || alarms_draw_banner(display, (struct box){0});
    struct box banner =
        low ? foot : box_take_top(&box, has_banner || screen.rows >= TITLE_FROM_ROWS);
    box_take_top(&box, has_banner && screen.rows >= AIRY_FROM_ROWS);
    draw_indicators(display, indicators, alarms_count_faults(display) > 0);
    bool more = draw_page(display, box);
    draw_hints(foot, surround_page(display), more);
    if (low && more)
        banner.columns -= (int)wrap_columns(MORE);
    if (held)
        draw_rescue_banner(display, banner, low);
    else
        alarms_draw_banner(display, banner);

    if (display->prompt.take)
        draw_prompt(screen, &display->prompt);
    else if (clock_monotonic() < display->notice_ends)
        draw_overlay(screen, INK_STRONG, display->notice);
}

void surround_draw(struct display *display)
{
    struct box screen = {0, 0, LINES, COLS};
    draw_all(display, screen);
    if (display->scroll > display->most_scroll) {
        display->scroll = display->most_scroll;
        draw_all(display, screen);
    }
    refresh();
}
