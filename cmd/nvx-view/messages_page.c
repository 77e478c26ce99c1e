/* The first page: a list, and beside it the chosen message followed by older ones. */
#include "card.h"
#include "db/archive.h"
#include "display.h"
#include "print_job.h"
#include "screen.h"
#include "search.h"

enum {
    SPLIT_FROM = 76, /* columns */
    LIST_MIN = 34,
    LIST_MAX = 52,
    SIDE_PANEL_FROM = 160,
    SIDE_PANEL_MAX = 64,
    ENTRY_ROWS = 2,
};

static void draw_list(struct display *display, struct box box)
{
    struct inbox *inbox = &display->inbox;
    size_t length = (size_t)MAX(box.rows / ENTRY_ROWS, 1), *top = &display->messages.list_top;
    *top = MIN(*top, inbox->count - MIN(length, inbox->count));
    *top = CLAMP(*top, inbox->chosen - MIN(length - 1, inbox->chosen), inbox->chosen);
    struct pen pen = pen_in(box, 0);
    for (size_t place = *top; place < MIN(*top + length, inbox->count); place++)
        card_entry(&pen, display->state, inbox_record(inbox, place), place == inbox->chosen);
    display->messages.list_length = length;
    display->messages.shown_from = *top;
    display->messages.shown_count = MIN(length, inbox->count - *top);
}

/* Returns how many it drew. A message that is cut off is marked, or it would look complete. */
static size_t draw_older(struct display *display, struct box box, int rows)
{
    struct inbox *inbox = &display->inbox;
    struct pen pen = pen_in(box, -1);
    size_t count = 0;
    while (inbox->chosen + count + 1 < inbox->count && pen.row + CARD_HEADING_ROWS + 1 < box.rows) {
        card_draw(&pen, display->state, inbox_record(inbox, inbox->chosen + ++count), rows);
        pen_line(&pen);
    }
    if (count > 0 && pen.row - 1 > box.rows) {
        pen = pen_in(box_take_bottom(&box, 1), 0);
        pen_background(&pen, BACKGROUND_PAGE);
        pen_put(&pen, COLOUR_FAINT, "▼ continues");
    }
    return count;
}

static void draw_texts(struct display *display, struct box box)
{
    struct inbox *inbox = &display->inbox;
    json_t *record = inbox_record(inbox, inbox->chosen);
    int rows = display->page_rows = box.rows;
    struct pen pen = pen_in((struct box){.columns = box.columns}, 0);
    card_draw(&pen, display->state, record, rows);
    inbox->scroll = CLAMP(inbox->scroll, 0, MAX(pen.row - rows, 0));
    display->messages.has_more = pen.row - inbox->scroll > rows;

    pen = pen_in(box, inbox->scroll);
    card_draw(&pen, display->state, record, rows);
    box_take_top(&box, pen.row);
    display->messages.shown_from = inbox->chosen;
    display->messages.shown_count = 1 + draw_older(display, box, rows);
}

static void draw_nothing(struct display *display, struct box box)
{
    struct pen pen = pen_in(box_inset(box, DISPLAY_MIN_COLUMNS), -1);
    if (inbox_is_searching(&display->inbox)) {
        pen_wrap(&pen, COLOUR_STRONG, "No message matches.");
    } else if (*display->monitor.db_error) {
        pen_wrap(&pen, COLOUR_STRONG, "The messages cannot be read.");
        pen_line(&pen);
        pen_wrap(&pen, COLOUR_TEXT, display->monitor.db_error);
    } else {
        pen_wrap(&pen, COLOUR_STRONG, "No messages yet.");
        pen_line(&pen);
        pen_wrap(&pen, COLOUR_TEXT,
                 json_array_size(display->monitor.receivers)
                     ? "A station sends every four hours. Press 3 to see what the radio hears."
                     : "No receiver has reported. Start nvx-receive with this state folder:");
        if (json_array_size(display->monitor.receivers) == 0)
            pen_wrap(&pen, COLOUR_ACCENT, state_folder(display->state));
    }
}

static void draw_divider(struct box *box)
{
    for (struct pen pen = pen_in(box_take_left(box, 1), 0); pen_is_visible(&pen); pen_line(&pen))
        pen_put(&pen, COLOUR_RULE, "│");
}

static void draw_side_panel(struct display *display, struct box *box)
{
    struct box aside = *box;
    *box = box_take_left(&aside, box->columns - MIN(box->columns * 3 / 10, SIDE_PANEL_MAX));
    draw_divider(&aside);
    tuning_page.draw(display, aside);
}

static int draw(struct display *display, struct box box)
{
    bool wide = box.columns >= SPLIT_FROM, list_toggled = display->messages.list_toggled;
    display->messages.only_list = !wide && list_toggled;
    display->messages.has_more = false;
    display->messages.shown_count = 0;
    if (inbox_is_searching(&display->inbox)) {
        struct pen pen = pen_in(box_inset(box_take_top(&box, 1), DISPLAY_MIN_COLUMNS), 0);
        search_describe(&display->inbox, &pen);
    }
    int list_columns = CLAMP(box.columns / 3, LIST_MIN, LIST_MAX);
    display->messages.has_side_panel = box.columns >= SIDE_PANEL_FROM && !list_toggled &&
                                       json_array_size(display->monitor.receivers);
    if (display->messages.has_side_panel)
        draw_side_panel(display, &box);
    if (display->inbox.count == 0) {
        draw_nothing(display, box);
    } else if (display->messages.only_list) {
        draw_list(display, box);
    } else {
        if (wide && !list_toggled) {
            draw_list(display, box_take_left(&box, list_columns));
            draw_divider(&box);
        }
        draw_texts(display, box_inset(box, DISPLAY_MIN_COLUMNS));
    }
    return 0;
}

static bool move_choice(struct display *display, int key)
{
    struct inbox *inbox = &display->inbox;
    long long chosen = (long long)inbox->chosen;
    long long stride = (long long)MAX(display->messages.list_length, 1);
    int screenful = MAX(display->page_rows - 1, 1);
    bool listed = display->messages.only_list, onward = key == PRESS_PAGE_DOWN || key == ' ';
    if (onward && !listed && display->messages.has_more)
        inbox->scroll += screenful;
    else if (key == PRESS_PAGE_UP && !listed && inbox->scroll > 0)
        inbox->scroll -= screenful;
    else if (key == PRESS_RIGHT || (onward && listed))
        inbox_choose(inbox, chosen + stride);
    else if (key == PRESS_LEFT || (key == PRESS_PAGE_UP && listed))
        inbox_choose(inbox, chosen - stride);
    else if (key == PRESS_DOWN || onward)
        inbox_choose(inbox, chosen + 1);
    else if (key == PRESS_UP || key == PRESS_PAGE_UP)
        inbox_choose(inbox, chosen - 1);
    else if (key == PRESS_HOME || key == PRESS_END)
        inbox_choose(inbox, key == PRESS_HOME ? 0 : (long long)inbox->count);
    else
        return false;
    display->messages.browsing = inbox->chosen > 0;
    return true;
}

static void toggle_tag(struct display *display, const json_t *record, long long key)
{
    bool tagged = !record_flag(record, "tagged");
    enum archive_result result = archive_tag(display->state, key, tagged);
    if (result == ARCHIVE_TAGS_FULL)
        display_notice(display,
                       "Tags fill a quarter of this frequency's capacity: untag one first.");
    else if (display_saved(display, result != ARCHIVE_FAILED))
        display_notice(display, tagged ? "Tagged: it will be kept." : "No longer tagged.");
}

/* Also moves to the next message, if that is unread. */
static void mark_read(struct display *display, long long key)
{
    struct inbox *inbox = &display->inbox;
    if (display_saved(display, archive_mark_read(display->state, key, true) != ARCHIVE_FAILED) &&
        !inbox->search.only_unread &&
        record_flag(inbox_record(inbox, inbox->chosen + 1), "unread")) {
        inbox_choose(inbox, (long long)inbox->chosen + 1);
        display->messages.browsing = true;
    }
}

static bool act_on_chosen(struct display *display, int key)
{
    struct inbox *inbox = &display->inbox;
    const json_t *record = inbox_record(inbox, inbox->chosen);
    if (!record)
        return false;
    if (key == PRESS_ENTER && display->messages.only_list)
        display->messages.list_toggled = false;
    else if (key == PRESS_ENTER)
        mark_read(display, inbox->keys[inbox->chosen]);
    else if (key == 't')
        toggle_tag(display, record, inbox->keys[inbox->chosen]);
    else if (key == 'p')
        print_job_record(display, record);
    else
        return false;
    return true;
}

static bool take_key(struct display *display, int key)
{
    if (key == 'l')
        display->messages.list_toggled = !display->messages.list_toggled;
    else if (key == 'P')
        print_job_ask(display);
    else if (key == 'R')
        display_saved(display,
                      overview_mark_all_read(display->state, display->inbox.stamp.revision));
    else
        return move_choice(display, key) || act_on_chosen(display, key) ||
               search_take_key(display, key);
    return true;
}

const struct page messages_page = {
    "Messages",
    "Enter read|l list|/ find|t tag|p print|b light|s station|u subject|R all read|q quit", draw,
    take_key};
