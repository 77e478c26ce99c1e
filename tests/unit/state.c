/* state FOLDER: what other programs rely on, through two connections to one database. */
#include "base/utc.h"
#include "check.h"
#include "cli/records.h"
#include "db/archive.h"
#include "db/listing.h"
#include "db/settings.h"
#include "db/ship.h"
#include "db/status.h"

#include <poll.h>

static bool is_woken(const struct state *state)
{
    return poll(&(struct pollfd){state_change_fd(state), POLLIN, 0}, 1, 0) > 0;
}

static void check_wake_ups(struct state *writer, struct state *reader)
{
    state_changed(reader);
    CHECK(settings_number(writer, "test.value", -1) == -1 && !is_woken(reader));
    state_begin(writer);
    CHECK(settings_set_number(writer, "test.value", 1) && !is_woken(reader));
    CHECK(state_commit(writer) && is_woken(reader));
    CHECK(state_changed(reader) && !is_woken(reader));
    CHECK(state_run(writer, SQL("DELETE FROM settings")) && is_woken(reader));
}

static void check_transactions(struct state *writer, struct state *reader)
{
    state_begin(writer);
    settings_set_number(writer, "test.value", 1);
    state_run(writer, SQL("INSERT INTO nowhere VALUES (1)"));
    CHECK(!state_commit(writer));
    CHECK(strstr(state_error(writer), "nowhere"));
    CHECK(settings_number(writer, "test.value", -1) == -1);

    CHECK(state_changed(reader) && !state_changed(reader));
    CHECK(settings_set_number(writer, "test.value", 4209.5));
    CHECK(state_changed(reader) && !state_changed(reader));
    CHECK(settings_number(reader, "test.value", -1) == 4209.5);
    CHECK(settings_set_number(writer, "test.value", NAN));
    CHECK(!settings_get(reader, "test.value"));
}

static size_t count(json_t *list)
{
    CHECK(list);
    size_t size = json_array_size(list);
    json_decref(list);
    return size;
}

static void check_faults(struct state *writer, struct state *reader)
{
    CHECK(status_set_fault(writer, "printer", "lp0", 0, "out of paper"));
    for (int khz = 1; khz <= STATUS_MAX_RECORDS + 5; khz++) {
        json_t *record = records_status("receiver", NULL, khz, NULL);
        CHECK(status_put(writer, record));
        json_decref(record);
    }
    CHECK(count(status_list(reader, false)) == STATUS_MAX_RECORDS);
    json_t *faults = status_list(reader, true);
    CHECK_TEXT(record_text(json_array_get(faults, 0), "detail", ""), "out of paper");
    CHECK(record_number(json_array_get(faults, 0), "age_s", -1) >= 0);
    CHECK(count(faults) == 1);
    CHECK(status_set_fault(writer, "printer", "lp0", 0, NULL));
    CHECK(count(status_list(reader, true)) == 0);
    CHECK(status_forget(writer, "receiver") && count(status_list(reader, false)) == 1);
}

static void check_listing(struct state *writer, struct state *reader)
{
    json_t *records = json_pack("[{ss ss}]", "id", "GA01", "text", "BUOY UNLIT");
    struct listing unread = LISTING_ALL;
    unread.only_unread = true;
    CHECK(archive_add(writer, records, NAN) && count(listing_records(reader, &unread)) == 1);
    CHECK(archive_mark_read(writer, 1, true) == ARCHIVE_DONE);
    CHECK(count(listing_records(reader, &unread)) == 0);
    json_decref(records);
}

static size_t add_at(struct state *state, double bridge_hours, const char *id)
{
    json_t *records = json_pack("[{ss ss}]", "id", id, "text", "BUOY UNLIT");
    CHECK(ship_set_utc(state, 1773446400 + bridge_hours * HOUR));
    CHECK(archive_add(state, records, NAN));
    json_decref(records);
    return count(listing_records(state, &LISTING_ALL));
}

static void check_time_off(struct state *state)
{
    CHECK(add_at(state, 0, "GA02") == 2);
    CHECK(add_at(state, 100, "GA03") == 3); /* a step while running ages nothing */
    CHECK(state_run(state, SQL("UPDATE settings SET value = json_set(value, '$.boot', 'earlier')"
                               " WHERE name = 'archive.bridge_time'")));
    CHECK(add_at(state, 167, "GA04") == 2);
}

int main(int argc, char **argv)
{
    CHECK(argc == 2);
    struct state *writer = state_open(argv[1]), *reader = state_open(argv[1]);
    check_transactions(writer, reader);
    check_wake_ups(writer, reader);
    check_faults(writer, reader);
    check_listing(writer, reader);
    check_time_off(writer);
    state_close(writer);
    state_close(reader);
    return 0;
}
