#include "monitor/sar.h"

#include "cli/error.h"
#include "db/alerts.h"
#include "db/archive.h"
#include "db/listing.h"
#include "db/overview.h"

#include <string.h>

enum { MAX_UNALERTED = 100 };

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
        json_array_append_new(items, json_pack("{so sI sb}", "record", record, "alert",
                                               key_of(alert, "key"), "silenced",
                                               record_text_is(alert, "state", "silenced")));
    }
}

size_t sar_find(const json_t *items, const json_t *wanted)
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

/* Without nvx-alert, the archive alone provides the items. */
static void add_unalerted(const json_t *records, json_t *items)
{
    size_t alerted = json_array_size(items);
    for (size_t i = 0; i < json_array_size(records); i++) {
        json_t *record = json_array_get(records, i);
        json_t *item = json_pack("{sO sI}", "record", record, "message", key_of(record, "key"));
        if (sar_find(items, item) >= alerted)
            json_array_append(items, item);
        json_decref(item);
    }
}

json_t *sar_list(struct state *state, const json_t *known_alerts, const json_t *earlier)
{
    /* In this order, a message whose alert is raised between the two is in both, not in neither. */
    json_t *unalerted = overview_unalerted_sar(state, MAX_UNALERTED);
    json_t *alerts = alerts_list(state);
    json_t *items = cli_allocated(json_array());
    add_alerts(alerts ? alerts : known_alerts, items);
    add_unalerted(unalerted, items);
    for (size_t i = 0; !unalerted && i < json_array_size(earlier); i++)
        if (key_of(json_array_get(earlier, i), "message"))
            json_array_append(items, json_array_get(earlier, i));
    json_decref(unalerted);
    json_decref(alerts);
    return items;
}

/* Whoever acknowledges an alert has read its message. */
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

bool sar_acknowledge(struct state *state, const json_t *item)
{
    if (!key_of(item, "alert"))
        return archive_mark_read(state, key_of(item, "message"), true) != ARCHIVE_FAILED;
    return alerts_acknowledge(state, key_of(item, "alert")) >= 0 &&
           mark_copies_read(state, json_object_get(item, "record"));
}
