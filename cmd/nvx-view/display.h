/* What the pages of nvx-view share. */
#ifndef NVX_VIEW_DISPLAY_H
#define NVX_VIEW_DISPLAY_H

#include "inbox.h"
#include "monitor/receivers.h"
#include "pen.h"
#include "process/pipeline.h"

enum page_name {
    PAGE_MESSAGES,
    PAGE_MASKS,
    PAGE_TUNING,
    PAGE_STATUS,
    PAGE_TEST,
    PAGE_HEARD,
    PAGE_HELP,
    PAGES
};

enum {
    DISPLAY_MIN_COLUMNS = 32, /* columns of message text */
    DISPLAY_TEXT_SIZE = 512,
};

struct display;

struct page {
    const char *title;
    const char *hints; /* "key what it does|key ...", the most needed first */
    /* Returns the number of lines, or 0 if the page does its own scrolling. */
    int (*draw)(struct display *display, struct box box);
    bool (*take_key)(struct display *display, int key); /* false if the key is not the page's */
};

extern const struct page messages_page, masks_page, tuning_page, status_page, test_page, heard_page,
    help_page, sar_page;

/* A question at the foot of the screen. */
struct prompt {
    char question[DISPLAY_TEXT_SIZE], typed[LISTING_MAX_WORDS_SIZE + 1];
    bool one_key;                                                    /* it needs no Enter */
    const char *(*take)(struct display *display, const char *typed); /* returns what is wrong */
    const char *error;
};

struct display {
    struct state *state;
    enum light light;
    enum contrast contrast;
    double opened;
    enum page_name page, home;
    int scroll, max_scroll, page_rows;
    bool quit;
    double last_key;

    struct monitor monitor;
    struct inbox inbox;

    struct prompt prompt;
    char notice[DISPLAY_TEXT_SIZE];
    double notice_ends;

    struct {
        bool list_toggled; /* the list is hidden on a wide screen, or fills a narrow one */
        bool only_list, has_side_panel, has_more;
        bool browsing; /* the user has moved away from the newest */
        size_t list_top, list_length;
        size_t shown_from, shown_count;
    } messages;
    struct {
        json_t *items; /* the monitor's, as last shown */
        size_t chosen;
        bool interrupted_typing;
    } sar;
    struct {
        long long *keys; /* newest first; printed from the end */
        size_t left, queued;
    } print_job;
    struct {
        int row, letter;
    } masks;
    size_t tuned;
    struct {
        struct pipeline pipeline;
        struct buffer report;
        int output;
        enum { TEST_NOT_RUN, TEST_RUNNING, TEST_PASSED, TEST_FAILED } stage;
    } test;
};

/* Shows a line at the bottom of the screen until the next key, or for a few seconds. */
void display_notice(struct display *display, const char *format, ...) PRINTF_LIKE(2, 3);

/* Shows a notice if a write failed. Returns saved. */
bool display_saved(struct display *display, bool saved);

enum colour display_colour_of(struct condition condition);

void display_ask(struct display *display, struct prompt prompt);
void display_type(struct display *display, int key); /* into the prompt */

void display_show_page(struct display *display, enum page_name page);

/* Scrolls the page. False if the key is not a scrolling key. */
bool display_scroll(struct display *display, int key);

#endif
