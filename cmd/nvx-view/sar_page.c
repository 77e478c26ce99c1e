#include "sar_page.h"

#include "card.h"
#include "cli/error.h"
#include "db/alerts.h"
#include "db/archive.h"
#include "print_job.h"
#include "screen.h"

#include <string.h>

enum { MAX_UNALERTED = 100 };

bool sar_page_is_shown(const struct display *display)
{
    return json_array_size(display->sar.items) > 0;
}

static long long key_of(const json_t *object, const char *field)
{
    return json_integer_value(json_object_get(object, field));
}

static void add_alerts(const json_t *alerts, json_t *items)
{
    for (size_t i = json_array_size(alerts); i-- > 0;) {
        json_t *alert = json_array_get(alerts, i), *record = json_object_get(alert, "record");
        if (!record_text_is(alert, "kind", "sar") || record_text_is(alert, "state", "acknowledged"))
            continue;
        /* An alert whose record is lost still has the start of its text. */
        record = json_is_object(record) ? json_incref(record)
                                        : json_pack("{ss ss}", "type", "alert", "text",
                                                    record_text(alert, "detail", ""));
        json_array_append_new(
            items, json_pack("{so sI}", "record", record, "alert", key_of(alert, "key")));
    }
}

static size_t place_of(const json_t *items, const json_t *wanted)
{
    const json_t *record = json_object_get(wanted, "record");
    size_t place = 0;
    for (; place < json_array_size(items); place++) {
        const json_t *other = json_object_get(json_array_get(items, place), "record");
        if (strcmp(record_text(record, "text", ""), record_text(other, "text", "")) == 0 &&
            strcmp(record_text(record, "id", ""), record_text(other, "id", "")) == 0)
            break;
    }
    return place;
}

/* Without nvx-alert, the archive alone holds the screen. */
static void add_unalerted(const json_t *records, json_t *items)
{
    size_t alerted = json_array_size(items);
    for (size_t i = 0; i < json_array_size(records); i++) {
        json_t *record = json_array_get(records, i);
        json_t *item = json_pack("{sO sI}", "record", record, "message", key_of(record, "key"));
        if (place_of(items, item) >= alerted)
            json_array_append(items, item);
        json_decref(item);
    }
}

bool sar_page_refresh(struct display *display)
{
    /* In this order, a message whose alert is raised between the two is in both, not in neither. */
    json_t *unalerted = overview_unalerted_sar(display->state, MAX_UNALERTED);
    json_t *alerts = alerts_list(display->state);
    json_t *before = display->sar.items, *items = cli_allocated(json_array());
    add_alerts(alerts ? alerts : display->alerts, items);
    add_unalerted(unalerted, items);
    /* An archive that cannot be read releases nothing. */
    for (size_t i = 0; !unalerted && i < json_array_size(before); i++)
        if (key_of(json_array_get(before, i), "message"))
            json_array_append(items, json_array_get(before, i));
    json_decref(unalerted);
    json_decref(alerts);

    size_t count = json_array_size(items), news = 0;
    while (news < count && place_of(before, json_array_get(items, news)) < json_array_size(before))
        news++;
    size_t kept = place_of(items, json_array_get(before, display->sar.chosen));
    display->sar.chosen = news < count ? news : kept < count ? kept : 0;
    if (news < count || (kept == count && json_array_size(before) > 0))
        display->scroll = 0;
    display->sar.items = items;
    json_decref(before);
    return news < count;
}

static int draw(struct display *display, struct box box)
{
    const json_t *items = display->sar.items;
    struct pen pen = pen_in(box_inset(box, DISPLAY_MIN_COLUMNS), display->scroll);

    card_draw(&pen, display->senders,
              json_object_get(json_array_get(items, display->sar.chosen), "record"), box.rows);
    return pen.row + display->scroll;
}

/* The stored copy of what raised an alert has then been seen too. */
static bool mark_copies_read(struct state *state, const json_t *record)
{
    struct listing copies = LISTING_ALL;
    copies.words = record_text(record, "id", NULL);
    copies.only_unread = true;
    json_t *found = copies.words ? listing_records(state, &copies) : NULL;
    bool marked = true;
    for (size_t i = 0; i < json_array_size(found); i++) {
        const json_t *copy = json_array_get(found, i);
        if (json_equal(json_object_get(copy, "text"), json_object_get(record, "text")) &&
            json_equal(json_object_get(copy, "id"), json_object_get(record, "id")))
            marked &= archive_mark_read(state, key_of(copy, "key"), true) != ARCHIVE_FAILED;
    }
    json_decref(found);
    return marked;
}

static bool acknowledge(struct state *state, const json_t *item)
{
    if (!key_of(item, "alert"))
        return archive_mark_read(state, key_of(item, "message"), true) != ARCHIVE_FAILED;
    return alerts_acknowledge(state, key_of(item, "alert")) >= 0 &&
           mark_copies_read(state, json_object_get(item, "record"));
}

static void acknowledge_all(struct display *display)
{
    state_begin(display->state);
    for (size_t i = 0; i < json_array_size(display->sar.items); i++)
        acknowledge(display->state, json_array_get(display->sar.items, i));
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
        display_saved(display, acknowledge(display->state, item));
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
