#include "process/chain.h"

#include <string.h>

/* Russian letters are a third shift of the code, while Chinese is spelt in Latin letters. */
static bool is_cyrillic(const char *script)
{
    return script && strcmp(script, "cyrillic") == 0;
}

void chain_add_fec(struct pipeline *pipeline, const char *script)
{
    pipeline_add(pipeline, "nvx-fec");
    if (is_cyrillic(script))
        pipeline_argument(pipeline, "--cyrillic");
}

void chain_add_frame(struct pipeline *pipeline, const char *script)
{
    pipeline_add(pipeline, "nvx-frame");
    pipeline_argument(pipeline, "--fragments");
    pipeline_option(pipeline, "script", is_cyrillic(script) ? NULL : script);
}
