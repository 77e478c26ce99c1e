#include "host/position_option.h"

#include "host/cli.h"

struct position position_option(void)
{
    struct position position;
    if (!position_parse(cli_text(), &position))
        cli_usage("--position takes a position such as " POSITION_EXAMPLES ", not '%s'",
                  cli_text());
    return position;
}
