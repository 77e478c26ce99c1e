#include "config/heard_log.h"

#include "base/hash.h"
#include "cli/clock.h"
#include "cli/error.h"
#include "config/senders.h"
#include "db/heard.h"

#include <stdio.h>

enum { MAX_COUNTS = 10000, MAX_WORD = 32 };

/* Only numbers and short words are copied, which bounds the size of an entry. */
static void copy_fields(json_t *entry, const json_t *from, const char *const *fields)
{
    for (; *fields; fields++) {
        json_t *value = json_object_get(from, *fields);
        if (json_is_number(value) ||
            (json_is_string(value) && json_string_length(value) <= MAX_WORD))
            json_object_set(entry, *fields, value);
    }
}

static json_t *make_entry(const json_t *record, double received, double khz)
{
    static const char *const identity[] = {"id",     "station", "subject", "service",
                                           "reason", "snr_db",  NULL};
    static const char *const quality[] = {"chars", "errors", "cer", "end", NULL};
    json_t *entry = cli_allocated(json_pack("{ss}", "type", "heard"));
    record_set_time(entry, "received", received);
    record_set_number(entry, "khz", khz > 0 ? khz : NAN, 3);
    copy_fields(entry, record, identity);
    /* nvx-merge may have corrected the text from earlier receptions. */
    const json_t *last_copy = json_object_get(record, "last_copy");
    copy_fields(entry, last_copy ? last_copy : record, quality);
    return entry;
}

/*
 * A log without times can hold equal copies that all get the same second. They are numbered, so
 * each is entered, while a recording that is decoded again adds nothing.
 */
static long long fingerprint(struct heard_log *log, const json_t *entry, const char *text)
{
    char name[160];
    snprintf(name, sizeof name, "%s %.3f %s %llx", record_text(entry, "received", ""),
             record_number(entry, "khz", 0), record_text(entry, "id", ""), hash_text(text));
    if (!log->counts)
        log->counts = cli_allocated(json_object());
    if (json_object_size(log->counts) == MAX_COUNTS)
        json_object_clear(log->counts);
    double count = record_number(log->counts, name, 0);
    record_set_number(log->counts, name, count + 1, 0);
    return (long long)(hash_text(name) >> 2) + (long long)count;
}

static json_t *entry_of_message(struct state *state, json_t *record)
{
    struct message message;
    /* A message that was joined from soft copies is not one more reception. */
    if (record_flag(record, "joined") || message_read(&message, record, clock_utc()))
        return NULL;
    json_t *entry = make_entry(record, message.received, message.khz);
    senders_set_field(state, &message, entry);
    return entry;
}

static json_t *entry_of_fragment(const json_t *record)
{
    json_t *entry = make_entry(record, record_time(record, "received", clock_utc()),
                               record_number(record, "khz", KHZ_INTERNATIONAL));
    /* A header in doubt is never guessed. */
    json_object_del(entry, "id");
    json_object_del(entry, "station");
    json_object_del(entry, "subject");
    json_object_set_new(entry, "fragment", json_true());
    if (!json_object_get(entry, "cer"))
        message_count_errors(entry, record_text(record, "text", ""), '*');
    return entry;
}

void heard_log_add(struct heard_log *log, json_t *record)
{
    json_t *entry = record_is(record, "message")    ? entry_of_message(log->state, record)
                    : record_is(record, "fragment") ? entry_of_fragment(record)
                                                    : NULL;
    if (entry)
        heard_add(log->state, entry, fingerprint(log, entry, record_text(record, "text", "")));
    json_decref(entry);
}

void heard_log_free(struct heard_log *log)
{
    json_decref(log->counts);
}

void heard_log_locate(json_t *entry, struct own_position here)
{
    json_t *known = json_object_get(entry, "sender");
    if (!known || json_object_get(known, "distance_nm") ||
        (!position_is_valid(here.position) && !here.navarea))
        return;
    struct position there = {record_number(known, "latitude", NAN),
                             record_number(known, "longitude", NAN)};
    if (position_is_valid(there)) {
        record_set_number(known, "distance_nm", position_distance_nm(here.position, there), 0);
        record_set_number(known, "bearing",
                          fmod(round(position_bearing(here.position, there)), 360), 0);
        return;
    }
    struct message message = {.record = entry,
                              .station = *record_text(entry, "station", ""),
                              .khz = record_number(entry, "khz", 0),
                              .text = ""};
    struct sender sender = sender_identify(senders_list(), &here, &message);
    json_object_set_new(entry, "sender", sender_record(&sender));
}

static void join_station(json_t *newer, const json_t *older)
{
    record_set_number(newer, "count",
                      record_number(newer, "count", 0) + record_number(older, "count", 0), 0);
    record_set_time(newer, "first",
                    fmin(record_time(newer, "first", NAN), record_time(older, "first", NAN)));
    record_set_number(
        newer, "best_snr_db",
        fmax(record_number(newer, "best_snr_db", NAN), record_number(older, "best_snr_db", NAN)),
        1);
    json_t *sender = json_object_get(older, "sender");
    if (record_text_is(sender, "certainty", "likely"))
        json_object_set(newer, "sender", sender);
}

json_t *heard_log_stations(struct state *state)
{
    struct own_position here = own_position_fixed(state);
    json_t *stations = heard_stations(state), *by_name = cli_allocated(json_object());
    for (size_t i = 0; i < json_array_size(stations);) {
        json_t *station = json_array_get(stations, i);
        char name[256];
        heard_log_locate(station, here);
        snprintf(name, sizeof name, "%.10g %s %s", record_number(station, "khz", 0),
                 record_text(station, "station", ""),
                 record_text(json_object_get(station, "sender"), "name", ""));
        if (json_object_get(by_name, name)) {
            join_station(json_object_get(by_name, name), station);
            json_array_remove(stations, i);
        } else {
            json_object_set(by_name, name, station);
            i++;
        }
    }
    json_decref(by_name);
    return stations;
}
