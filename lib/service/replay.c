#include "service/replay.h"

#include "archive/listing.h"
#include "archive/masks.h"
#include "host/clock.h"

#include <string.h>

bool replay_ask(struct replay *replay, struct replay_request request)
{
    for (size_t i = 0; i < replay->request_count; i++) {
        const struct replay_request *other = &replay->requests[i];
        if (other->by_ins_mask == request.by_ins_mask && other->khz == request.khz &&
            other->mask.stations == request.mask.stations &&
            other->mask.subjects == request.mask.subjects)
            return true;
    }
    if (replay->request_count == REPLAY_MOST_REQUESTS)
        return false;
    replay->requests[replay->request_count++] = request;
    return true;
}

static void note_key(const char *line, void *context)
{
    struct replay *replay = context;
    json_t *record = json_loads(line, 0, NULL);
    long long key = json_integer_value(json_object_get(record, "key"));
    if (key != 0 && replay->key_count < REPLAY_MOST_MESSAGES)
        replay->keys[replay->key_count++] = key;
    json_decref(record);
}

static void begin_request(struct replay *replay)
{
    struct listing listing = LISTING_ALL;
    replay->current = replay->requests[0];
    memmove(replay->requests, replay->requests + 1,
            --replay->request_count * sizeof *replay->requests);
    if (!replay->current.by_ins_mask) {
        listing.khz = replay->current.khz;
        listing.stations = replay->current.mask.stations;
        listing.subjects = replay->current.mask.subjects;
    }
    listing.last = REPLAY_MOST_MESSAGES;
    replay->key_count = replay->next_key = 0;
    listing_each(replay->state, &listing, note_key, replay);
}

static bool is_wanted(struct replay *replay, json_t *record)
{
    struct message message;
    struct mask mask = MASK_DEFAULT;
    if (!record || message_read(&message, record, clock_utc()))
        return false;
    if (!replay->current.by_ins_mask)
        return true;
    masks_get(replay->state, MASK_INS, message.khz, &mask);
    return mask_judge(mask, &message) == MASK_CHOSEN;
}

json_t *replay_next(struct replay *replay)
{
    json_t *record = NULL;
    while (!record && (replay->next_key < replay->key_count || replay->request_count > 0)) {
        if (replay->next_key == replay->key_count) {
            begin_request(replay);
            continue;
        }
        struct listing listing = LISTING_ALL;
        listing.key = replay->keys[replay->next_key++];
        json_t *found = listing_records(replay->state, &listing);
        if (is_wanted(replay, json_array_get(found, 0)))
            record = json_incref(json_array_get(found, 0));
        json_decref(found);
    }
    return record;
}
