/* A schedule of HF broadcasts. */
#include "../fuzz.h"

#include "base/utc.h"
#include "nvx-tune/schedule_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct timetable timetable;
    const struct schedule *schedule = &timetable.schedule;
    timetable.path = fuzz_file(data, size);
    REQUIRE(timetable_read(&timetable));
    for (int i = 0; i < schedule->count; i++) {
        const struct broadcast *broadcast = &schedule->broadcasts[i];
        REQUIRE(broadcast->length > 0 && broadcast->length <= DAY);
        REQUIRE(broadcast->khz >= SCHEDULE_LOWEST_KHZ && broadcast->khz <= SCHEDULE_HIGHEST_KHZ);
        REQUIRE(!schedule_is_watch(broadcast->khz));

        /* The name is listed, and goes into status records. */
        struct buffer name = {0};
        json_t *string = json_string(broadcast->station);
        REQUIRE(string);
        json_decref(string);
        buffer_add_text(&name, broadcast->station);
        fuzz_check_page(&name);
    }
    schedule_now(schedule, FUZZ_NOW);
    REQUIRE((schedule_next(schedule, FUZZ_NOW) != NULL) == (schedule->count > 0));
    timetable_list(&timetable, FUZZ_NOW);
    return 0;
}
