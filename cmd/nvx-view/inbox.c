#include "inbox.h"

#include "base/utc.h"
#include "cli/clock.h"
#include "cli/error.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { ON_518, ON_ANY, MAX_RECORDS = 1000 };

static const double PRIORITY_S = MINUTE;

void inbox_open(struct inbox *inbox, struct state *state)
{
    *inbox = (struct inbox){
        .state = state, .search = LISTING_ALL, .records = cli_allocated(json_object())};
}

void inbox_close(struct inbox *inbox)
{
    free(inbox->keys);
    json_decref(inbox->records);
}

void inbox_choose(struct inbox *inbox, long long place)
{
    inbox->chosen = (size_t)MAX(MIN(place, (long long)inbox->count - 1), 0);
    inbox->scroll = 0;
}

static bool find(const struct inbox *inbox, long long key, size_t *place)
{
    for (size_t i = 0; i < inbox->count; i++) {
        if (inbox->keys[i] == key) {
            *place = i;
            return true;
        }
    }
    return false;
}

static bool load(struct inbox *inbox)
{
    size_t count;
    inbox->search.words = inbox->words;
    long long *keys = listing_keys(inbox->state, &inbox->search, &count);
    if (!keys)
        return false;
    long long chosen_key = inbox->count ? inbox->keys[inbox->chosen] : 0;
    free(inbox->keys);
    inbox->keys = keys;
    inbox->count = count;
    if (!find(inbox, chosen_key, &inbox->chosen))
        inbox_choose(inbox, (long long)inbox->chosen);
    json_object_clear(inbox->records);
    return true;
}

static void note_arrivals(struct inbox *inbox, const struct overview_stamp *stamp)
{
    long long seen = stamp->archive == inbox->stamp.archive ? inbox->stamp.revision : 0;
    for (int rank = ON_518; rank <= ON_ANY; rank++) {
        long long key =
            overview_latest_unread(inbox->state, seen, rank == ON_518 ? KHZ_INTERNATIONAL : 0);
        key = key ? key : inbox->arrivals[rank];
        json_t *record = key ? listing_record(inbox->state, key) : NULL;
        inbox->arrivals[rank] = record_flag(record, "unread") ? key : 0;
        json_decref(record);
    }
}

bool inbox_refresh(struct inbox *inbox, const struct monitor *monitor)
{
    if (json_object_size(inbox->records) > MAX_RECORDS)
        json_object_clear(inbox->records);
    if (inbox->version == monitor->version)
        return true;
    if (!load(inbox))
        return false;
    if (inbox->version > 0)
        note_arrivals(inbox, &monitor->stamp);
    inbox->version = monitor->version;
    inbox->stamp = monitor->stamp;
    return true;
}

void inbox_search(struct inbox *inbox)
{
    inbox->count = inbox->chosen = 0;
    load(inbox);
}

void inbox_clear_search(struct inbox *inbox)
{
    inbox->search = LISTING_ALL;
    inbox->words[0] = '\0';
    load(inbox);
}

bool inbox_is_searching(const struct inbox *inbox)
{
    const struct listing *search = &inbox->search;
    return *inbox->words || search->khz > 0 || search->stations != LETTERS_ALL ||
           search->subjects != LETTERS_ALL || search->only_tagged || search->only_unread;
}

json_t *inbox_record(struct inbox *inbox, size_t place)
{
    if (place >= inbox->count)
        return NULL;
    char name[32];
    snprintf(name, sizeof name, "%lld", inbox->keys[place]);
    if (!json_object_get(inbox->records, name)) {
        json_t *record = listing_record(inbox->state, inbox->keys[place]);
        json_object_set_new(inbox->records, name, record ? record : json_null());
    }
    json_t *record = json_object_get(inbox->records, name);
    return json_is_object(record) ? record : NULL;
}

bool inbox_has_arrival(struct inbox *inbox)
{
    if (inbox->arrivals[ON_518] || !inbox->arrivals[ON_ANY])
        return inbox->arrivals[ON_518];
    const json_t *shown = inbox_record(inbox, inbox->chosen);
    return clock_monotonic() >= inbox->priority_until || !record_flag(shown, "unread") ||
           record_number(shown, "khz", 0) != KHZ_INTERNATIONAL;
}

void inbox_show_arrival(struct inbox *inbox)
{
    int rank = inbox->arrivals[ON_518] ? ON_518 : ON_ANY;
    long long key = inbox->arrivals[rank];
    size_t place;
    if (!find(inbox, key, &place))
        inbox_clear_search(inbox);
    if (find(inbox, key, &place))
        inbox_choose(inbox, (long long)place);
    if (rank == ON_518)
        inbox->priority_until = clock_monotonic() + PRIORITY_S;
    for (rank = ON_518; rank <= ON_ANY; rank++)
        if (inbox->arrivals[rank] == key)
            inbox->arrivals[rank] = 0;
}
