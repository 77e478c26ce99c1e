#include "signalk_feed.h"

#include "base/hash.h"
#include "base/utc.h"
#include "cli/clock.h"
#include "cli/error.h"
#include "db/listing.h"
#include "render/signalk.h"
#include "replay.h"

#include <stdio.h>
#include <string.h>

enum {
    KEY_SIZE = 64,
    STORE_DELAY_S = 3, /* a new message, which may cancel another, is in the archive by then */
    CHECK_EVERY_S = 5 * MINUTE,
    CHART_TIMEOUT_S = 66 * HOUR, /* for a message that is not in the archive */
};

/* Copies of one message share the part of the key before the colon. */
static char *key_of(const json_t *record, char key[KEY_SIZE])
{
    snprintf(key, KEY_SIZE, "%s %.10g:%016llx", record_text(record, "id", ""),
             record_number(record, "khz", 0), hash_text(record_text(record, "text", "")));
    return key;
}

static bool same_identity(const char *key, const char *other)
{
    return strncmp(key, other, strcspn(key, ":") + 1) == 0;
}

static bool is_in_force(const json_t *record)
{
    return !record_flag(record, "cancelled") && !record_flag(record, "expired");
}

/* A value of null deletes a resource. */
static void queue_removals(struct feed *feed, json_t *resources)
{
    const char *path;
    json_t *value;
    json_object_foreach (resources, path, value)
        json_object_set(feed->unsent, path, json_null());
}

static void remove_from_chart(struct feed *feed, const char *key)
{
    queue_removals(feed, json_object_get(json_object_get(feed->charted, key), "paths"));
    json_object_del(feed->charted, key);
}

static void add_to_chart(struct feed *feed, const char *key, json_t *resources)
{
    json_t *paths = cli_allocated(json_object()), *value;
    const char *path;
    json_object_foreach (resources, path, value)
        json_object_set(paths, path, json_null());
    json_object_update(feed->unsent, resources);
    json_object_set_new(
        feed->charted, key,
        json_pack("{so sf}", "paths", paths, "ends", clock_monotonic() + CHART_TIMEOUT_S));
    if (json_object_size(feed->charted) > REPLAY_MAX_MESSAGES)
        remove_from_chart(feed, json_object_iter_key(json_object_iter(feed->charted)));
}

void feed_add(struct feed *feed, const struct message *message)
{
    char key[KEY_SIZE];
    const char *other;
    json_t *resources = cli_allocated(json_object()), *entry;
    void *next;
    key_of(message->record, key);
    signalk_add_message(message, feed->unsent);
    signalk_add_chart(message, resources);
    json_object_foreach_safe (feed->charted, next, other, entry) {
        if (message->update ? same_identity(key, other) : strcmp(key, other) == 0)
            remove_from_chart(feed, other);
    }
    if (!is_in_force(message->record))
        queue_removals(feed, resources);
    else if (json_object_size(resources) > 0)
        add_to_chart(feed, key, resources);
    json_decref(resources);
    feed->check_at = clock_monotonic() + STORE_DELAY_S;
}

/* Notes, for each identity and for each text, whether the archive has it in force. */
static void note_stored(const char *line, void *stored)
{
    char key[KEY_SIZE];
    json_t *record = json_loads(line, 0, NULL);
    json_object_set_new(stored, key_of(record, key), json_boolean(is_in_force(record)));
    key[strcspn(key, ":")] = '\0';
    json_object_set_new(stored, key, json_true());
    json_decref(record);
}

/*
 * Removes what the archive has cancelled, expired or replaced by a better copy. listing_follow
 * would miss the first two, since they do not store the message again.
 */
static void follow_archive(struct feed *feed)
{
    struct listing listing = LISTING_ALL;
    listing.last = REPLAY_MAX_MESSAGES;
    json_t *stored = cli_allocated(json_object()), *entry;
    bool readable =
        !state_folder(feed->state) || listing_each(feed->state, &listing, note_stored, stored);
    const char *key;
    void *next;
    json_object_foreach_safe (feed->charted, next, key, entry) {
        bool known = json_object_getn(stored, key, strcspn(key, ":"));
        if (readable && (known ? !json_is_true(json_object_get(stored, key))
                               : clock_monotonic() > record_number(entry, "ends", 0)))
            remove_from_chart(feed, key);
    }
    json_decref(stored);
}

bool feed_next(struct feed *feed, struct buffer *line)
{
    if (json_object_size(feed->charted) > 0 && clock_monotonic() >= feed->check_at) {
        feed->check_at = clock_monotonic() + CHECK_EVERY_S;
        follow_archive(feed);
    }
    void *first = json_object_iter(feed->unsent);
    if (!first)
        return false;
    signalk_delta(json_object_iter_key(first), json_object_iter_value(first), clock_utc(), line);
    json_object_del(feed->unsent, json_object_iter_key(first));
    return true;
}
