/* nvx.conf, as far as the script that would run its station. */
#include "../fuzz.h"

#include "nvx-receive/dry_run.h"

static void write_plan(struct setup *setup)
{
    static struct plan plan;
    struct buffer script = {0};
    REQUIRE(setup_set(setup, setup_begin(setup, SETUP_STATION, 0), "state", "state", 0));
    plan_make(&plan, setup, false);
    plan_script(&plan, &script);
    buffer_free(&script);
    plan_free(&plan);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct setup setup = {0};
    if (setup_parse(&setup, (const char *)data, size) && setup_complete(&setup))
        write_plan(&setup);
    else
        REQUIRE(setup.error[0]);
    setup_free(&setup);
    return 0;
}
