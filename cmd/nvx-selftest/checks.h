/* The parts of nvx-selftest. */
#ifndef NVX_SELFTEST_CHECKS_H
#define NVX_SELFTEST_CHECKS_H

#include "live/plan.h"

enum selftest_part {
    SELFTEST_DECODER,
    SELFTEST_ARCHIVE,
    SELFTEST_DISPLAY,
    SELFTEST_PRINTER,
    SELFTEST_INPUTS,
    SELFTEST_PARTS
};

extern const char *const selftest_part_names[SELFTEST_PARTS + 1];

/*
 * Tests the parts in a set, with a bit for each, and writes a line for each result. Failures are
 * left in the state and told to the bridge. False if there was any.
 */
bool selftest_run(struct plan *plan, unsigned parts, double listen_s);

#endif
