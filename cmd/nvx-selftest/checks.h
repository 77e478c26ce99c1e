/* The parts of nvx-selftest. */
#ifndef NVX_SELFTEST_CHECKS_H
#define NVX_SELFTEST_CHECKS_H

#include "live/plan.h"

enum selftest_part {
    SELFTEST_DECODER,
    SELFTEST_ARCHIVE,
    SELFTEST_DISPLAY,
    SELFTEST_PRINTER,
    SELFTEST_BRIDGE,
    SELFTEST_ALERTS,
    SELFTEST_INPUTS,
    SELFTEST_PARTS
};

extern const char *const selftest_part_names[SELFTEST_PARTS + 1];

/*
 * Tests the parts whose bits are set, and writes a line for each result. Failures are saved in the
 * database and sent to the bridge. False if any part failed.
 */
bool selftest_run(struct plan *plan, unsigned parts, double listen_s);

#endif
