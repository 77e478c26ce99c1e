/* bulletin SEED: an invented message of about 330 characters, with words, figures and positions. */
#include "../unit/check.h"

#include "base/random.h"
#include "base/util.h"

static const char *const words[] = {
    "ADRIFT",   "ANCHOR", "AND",   "APPROACH", "BANK",    "BEACON",     "BUOY",   "CHANNEL",
    "DERELICT", "DIVERS", "EAST",  "EXPECTED", "FAIRWAY", "GALE",       "HAZARD", "ICE",
    "JETTY",    "KEEP",   "LATER", "LOOKOUT",  "MOVED",   "NEAR",       "OF",     "PIPELINE",
    "QUAY",     "SHOAL",  "SOUTH", "THE",      "TOW",     "UNRELIABLE", "WEST",   "WORKS",
};

int main(int argc, char **argv)
{
    CHECK(argc == 2);
    struct random random = {strtoull(argv[1], NULL, 10)};
    unsigned station = random_below(&random, 24), subject = random_below(&random, 5);
    printf("ZCZC %c%c%02u\n", 'A' + station, "ABDEL"[subject], 1 + random_below(&random, 99));
    for (int line = 0; line < 4; line++) {
        for (int word = 0; word < 9; word++)
            printf("%s%c", words[random_below(&random, COUNT(words))], word < 8 ? ' ' : '\n');
        for (int half = 0; half < 2; half++) {
            unsigned degrees = random_below(&random, half ? 180 : 90);
            unsigned tenths = random_below(&random, 600);
            printf("%0*u-%02u.%u%s", 2 + half, degrees, tenths / 10, tenths % 10,
                   half ? "W.\n" : "N ");
        }
    }
    puts("NNNN");
    return 0;
}
