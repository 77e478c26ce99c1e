#include "cli/common_options.h"

#include "cli/options.h"
#include "geo/navarea.h"
#include "message/mask.h"

#include <math.h>
#include <string.h>
#include <strings.h>

/* A word that has a letter twice is more likely a name, such as NITON, than a list. */
static bool looks_like_name(const char *text, uint32_t letters)
{
    return !strpbrk(text, ",- ") && letters && (size_t)__builtin_popcount(letters) < strlen(text);
}

uint32_t letters_option(const char *name)
{
    uint32_t letters;
    if (!mask_parse_letters(cli_text(), &letters))
        cli_usage("--%s takes letters such as EGK or A-F,Z, not '%s'", name, cli_text());
    if (looks_like_name(cli_text(), letters))
        cli_note("--%s takes single letters, so '%s' means %s", name, cli_text(),
                 mask_format_letters(letters, (char[LETTERS_SIZE]){0}));
    return letters;
}

struct position position_option(void)
{
    struct position position;
    if (strcasecmp(cli_text(), "none") == 0)
        return (struct position){NAN, NAN};
    if (!position_parse(cli_text(), &position))
        cli_usage("--position takes a position such as " POSITION_EXAMPLES ", not '%s'",
                  cli_text());
    return position;
}

int navarea_option(void)
{
    int navarea = navarea_parse(cli_text());
    if (!navarea && strcasecmp(cli_text(), "none") != 0)
        cli_usage("--navarea takes I to XXI or 1 to 21, not '%s'", cli_text());
    return navarea;
}
