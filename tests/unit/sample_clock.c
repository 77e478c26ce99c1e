/* Live time over weeks, on a simulated clock. */
#include "signal/sample_clock.h"
#include "base/random.h"
#include "base/utc.h"
#include "check.h"

#include <math.h>

/*
 * Blocks of half a second come up to 0.2 s late. Each day the reader is held up for a minute, and
 * later 2 s of samples go missing with no word of it.
 */
static void test_weeks(double card_speed)
{
    struct sample_clock keeper = {0};
    struct random random = {1};
    double taken = 1000, samples_s = 0, held_until = 0, now = 0, lost_at = 0;
    for (long block = 0; block < 2L * 21 * DAY; block++) {
        taken += 0.5 / card_speed;
        samples_s += 0.5;
        if (block % (2L * DAY) == 5000)
            held_until = taken + MINUTE;
        if (block % (2L * DAY) == 9000)
            lost_at = taken += 2;
        now = fmax(fmax(now, held_until), taken + random_between(&random, 0, 0.2));
        sample_clock_observe(&keeper, samples_s, now);
        CHECK(fabs(keeper.origin + samples_s - taken) < (taken < lost_at + 25 ? 2.3 : 0.25));
    }
}

static void test_faster_than_real_time(void)
{
    struct sample_clock keeper = {0};
    for (int second = 0; second < DAY; second++)
        sample_clock_observe(&keeper, second, 50 + second / 100.0);
    CHECK(keeper.origin == 50);
}

int main(void)
{
    test_weeks(1.0002);
    test_weeks(0.9998);
    test_faster_than_real_time();
    return 0;
}
