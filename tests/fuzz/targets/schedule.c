/* A schedule of HF broadcasts. */
#include "../fuzz.h"

#include "base/utc.h"
#include "nvx-tune/schedule_file.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static struct schedule_file schedule_file;
    const struct schedule *schedule = &schedule_file.schedule;
    schedule_file.path = fuzz_file(data, size);
    REQUIRE(schedule_file_read(&schedule_file));
    for (int i = 0; i < schedule->count; i++) {
        const struct broadcast *broadcast = &schedule->broadcasts[i];
        REQUIRE(broadcast->length > 0 && broadcast->length <= DAY);
        REQUIRE(broadcast->khz >= SCHEDULE_LOWEST_KHZ && broadcast->khz <= SCHEDULE_HIGHEST_KHZ);
        REQUIRE(!schedule_is_518(broadcast->khz));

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
    schedule_file_list(&schedule_file, FUZZ_NOW);
    return 0;
}
