#include "sar_page.h"

#include "card.h"
#include "monitor/sar.h"
#include "print_job.h"
#include "screen.h"

bool sar_page_is_shown(const struct display *display)
{
    return json_array_size(display->sar.items) > 0;
}

bool sar_page_refresh(struct display *display)
{
    json_t *before = display->sar.items, *items = json_incref(display->monitor.sar);
    size_t count = json_array_size(items), first_new = 0;
    while (first_new < count &&
           sar_find(before, json_array_get(items, first_new)) < json_array_size(before))
        first_new++;
    size_t kept = sar_find(items, json_array_get(before, display->sar.chosen));
    display->sar.chosen = first_new < count ? first_new : kept < count ? kept : 0;
    if (first_new < count || (kept == count && json_array_size(before) > 0))
        display->scroll = 0;
    display->sar.items = items;
    json_decref(before);
    return first_new < count;
}

static int draw(struct display *display, struct box box)
{
    const json_t *items = display->sar.items;
    struct pen pen = pen_in(box_inset(box, DISPLAY_MIN_COLUMNS), display->scroll);

    card_draw(&pen, display->state,
              json_object_get(json_array_get(items, display->sar.chosen), "record"), box.rows);
    return pen.row + display->scroll;
}

static void acknowledge_all(struct display *display)
{
    state_begin(display->state);
    for (size_t i = 0; i < json_array_size(display->sar.items); i++)
        sar_acknowledge(display->state, json_array_get(display->sar.items, i));
    display_saved(display, state_commit(display->state));
}

static const char *take_confirmation(struct display *display, const char *typed)
{
    if (*typed == 'y')
        acknowledge_all(display);
    return NULL;
}

static bool take_key(struct display *display, int key)
{
    size_t count = json_array_size(display->sar.items), *chosen = &display->sar.chosen;
    const json_t *item = json_array_get(display->sar.items, *chosen);
    if (key == 'a') {
        display_saved(display, sar_acknowledge(display->state, item));
    } else if (key == 'A') {
        display_ask(display, (struct prompt){"Acknowledge them all, seen or not? (y/n)",
                                             .one_key = true, .take = take_confirmation});
    } else if (key == 'p') {
        print_job_record(display, json_object_get(item, "record"));
    } else if (key == 'n' || key == PRESS_RIGHT || key == PRESS_LEFT) {
        *chosen = (*chosen + (key == PRESS_LEFT ? count - 1 : 1)) % count;
        display->scroll = 0;
    } else {
        return false;
    }
    return true;
}

const struct page sar_page = {"Search and rescue", "a acknowledge|z silence|n next|p print|b light",
                              draw, take_key};
