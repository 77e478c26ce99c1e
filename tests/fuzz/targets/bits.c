/* The stream of bits, soft and plain, with mode B and DSC behind it. */
#include "../fuzz.h"

#include "nvx-dsc/loop.h"
#include "nvx-fec/loop.h"

#include <math.h>

size_t LLVMFuzzerCustomMutator(uint8_t *data, size_t size, size_t max_size, unsigned seed)
{
    return fuzz_mutate_records(data, size, max_size, seed);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct input *input = fuzz_input(data, size);
    fec_run(input, (struct fec_options){.russian = size % 2, .soft = true});
    input_close(input);

    input = fuzz_input(data, size);
    dsc_run(input, (struct dsc_options){.pass = size % 2, .khz = NAN});
    input_close(input);
    return 0;
}
