/* nvx.conf, as far as the script that would run its station. */
#include "../fuzz.h"

#include "nvx-receive/dry_run.h"

static void write_plan(struct config *config)
{
    static struct plan plan;
    struct buffer script = {0};
    REQUIRE(config_set(config, config_add_section(config, CONFIG_STATION, 0), "state", "state", 0));
    plan_make(&plan, config, false);
    dry_run_script(&plan, &script);
    buffer_free(&script);
    plan_free(&plan);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct config config = {0};
    if (config_parse(&config, (const char *)data, size) && config_complete(&config))
        write_plan(&config);
    else
        REQUIRE(config.error[0]);
    config_free(&config);
    return 0;
}
