/* The test pattern, and nvx-selftest run behind the display. */
#ifndef NVX_VIEW_TEST_PAGE_H
#define NVX_VIEW_TEST_PAGE_H

#include "display.h"

/* Takes in what a running test has written. True if there is news. */
bool test_page_follow(struct display *display);

void test_page_close(struct display *display);

#endif
