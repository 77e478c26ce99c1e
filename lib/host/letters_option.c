#include "host/letters_option.h"

#include "host/cli.h"
#include "message/mask.h"

uint32_t letters_option(const char *name)
{
    uint32_t letters;
    if (!mask_parse_letters(cli_text(), &letters))
        cli_usage("--%s takes letters such as EGK or A-F,Z, not '%s'", name, cli_text());
    return letters;
}
