#include "replay.h"

#include "cli/clock.h"
#include "config/choices.h"
#include "db/listing.h"

#include <stdlib.h>
#include <string.h>

bool replay_add_request(struct replay *replay, struct replay_request request)
{
    for (size_t i = 0; i < replay->request_count; i++) {
        const struct replay_request *other = &replay->requests[i];
        if (other->by_ins_mask == request.by_ins_mask && other->khz == request.khz &&
            other->only_in_force == request.only_in_force &&
            other->mask.stations == request.mask.stations &&
            other->mask.subjects == request.mask.subjects)
            return true;
    }
    if (replay->request_count == REPLAY_MAX_REQUESTS)
        return false;
    replay->requests[replay->request_count++] = request;
    return true;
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
    listing.last = REPLAY_MAX_MESSAGES;
    listing.only_in_force = replay->current.only_in_force;
    long long *keys = listing_keys(replay->state, &listing, &replay->key_count);
    for (size_t i = 0; i < replay->key_count; i++)
        replay->keys[i] = keys[i];
    free(keys);
}

static bool is_wanted(struct replay *replay, json_t *record)
{
    struct message message;
    if (!record || message_read(&message, record, clock_utc()))
        return false;
    if (!replay->current.by_ins_mask)
        return true;
    struct mask mask = choices_in_force(replay->state, MASK_INS, message.khz, NULL).mask;
    return mask_judge(mask, &message) == MASK_CHOSEN;
}

json_t *replay_next(struct replay *replay)
{
    while (replay->key_count > 0 || replay->request_count > 0) {
        if (replay->key_count == 0) {
            begin_request(replay);
            continue;
        }
        json_t *record = listing_record(replay->state, replay->keys[--replay->key_count]);
        if (is_wanted(replay, record))
            return record;
        json_decref(record);
    }
    return NULL;
}
