/* The test pattern, and nvx-selftest running in the background. */
#ifndef NVX_VIEW_TEST_PAGE_H
#define NVX_VIEW_TEST_PAGE_H

#include "display.h"

/* Reads a running test's output. True if the page has changed. */
bool test_page_follow(struct display *display);

void test_page_close(struct display *display);

#endif
