/* random-bits SECONDS ODDS SEED: the bits of a demodulator that has locked on nothing at all. */
#include "base/random.h"
#include "cli/records.h"
#include "message/bits.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv)
{
    if (argc != 4) {
        fputs("usage: random-bits SECONDS ODDS SEED\n", stderr);
        return 2;
    }
    long seconds = strtol(argv[1], NULL, 10);
    float spread = strtof(argv[2], NULL);
    struct random random = {strtoull(argv[3], NULL, 10)};
    for (long second = 0; second < seconds; second++) {
        struct soft_bit bits[100];
        for (size_t i = 0; i < COUNT(bits); i++) {
            float llr = spread * crealf(random_gaussian_pair(&random));
            bits[i] = (struct soft_bit){llr, {llr, llr}};
        }
        /* Short runs and long ones, for the ends of a run are where least is known. */
        enum bits_end end = random_below(&random, 20) == 0 ? BITS_LOST : BITS_CONTINUE;
        struct reception reception = {(double)second, NAN, NAN, 100, NAN, 0};
        json_t *record = bits_record(&reception, bits, COUNT(bits), end);
        records_write(record);
        json_decref(record);
    }
    return 0;
}
