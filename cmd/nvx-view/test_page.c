#include "test_page.h"

#include "screen.h"

#include <fcntl.h>
#include <signal.h>
#include <unistd.h>

enum { LONGEST_REPORT = 1 << 14 };

static void start(struct display *display)
{
    struct pipeline *pipeline = &display->test.pipeline;
    if (pipeline->count == 0) {
        pipeline_add(pipeline, "nvx-selftest");
        pipeline_argument(pipeline, "--state");
        pipeline_argument(pipeline, "%s", state_folder(display->state));
        pipeline_option(pipeline, "config", state_sources(display->state)->config_path);
    }
    int input[2], output[2];
    pipeline_pipe(input);
    pipeline_pipe(output);
    pipeline_start(pipeline, input[0], output[1], output[1]);
    close(input[0]);
    close(input[1]);
    close(output[1]);
    fcntl(output[0], F_SETFL, O_NONBLOCK);
    buffer_truncate(&display->test.report, 0);
    display->test.output = output[0];
    display->test.stage = TEST_RUNNING;
}

bool test_page_follow(struct display *display)
{
    if (display->test.stage != TEST_RUNNING)
        return false;
    bool ended = pipeline_reap(&display->test.pipeline) == 0;
    char bytes[LONGEST_REPORT];
    ssize_t count = read(display->test.output, bytes, sizeof bytes);
    if (count > 0 && display->test.report.length < LONGEST_REPORT)
        buffer_add(&display->test.report, bytes, (size_t)count);
    if (ended) {
        bool passed = pipeline_wait(&display->test.pipeline, &display->test.report) == 0;
        close(display->test.output);
        display->test.stage = passed ? TEST_PASSED : TEST_FAILED;
        display_notice(display, passed ? "The self-test passed." : "The self-test FAILED.");
    }
    return ended || count > 0;
}

void test_page_close(struct display *display)
{
    if (display->test.stage == TEST_RUNNING) {
        pipeline_signal(&display->test.pipeline, SIGTERM);
        pipeline_wait(&display->test.pipeline, NULL);
    }
    pipeline_free(&display->test.pipeline);
    buffer_free(&display->test.report);
}

static void draw_pattern(struct pen *pen)
{
    pen_title(pen, "Display");
    pen_received(pen,
                 "ABCDEFGHIJKLMNOPQRSTUVWXYZ -?:()\n"
                 "12345678901234567890123456789012\n"
                 ".,'=/+ DOUBTFUL: *",
                 '*');
    static const struct {
        enum colour colour;
        const char *name;
    } samples[] = {{COLOUR_ACCENT, "  NEW   "},
                   {COLOUR_GOOD, " SIGNAL "},
                   {COLOUR_CAUTION, " ALERT  "},
                   {COLOUR_DANGER, "  SAR   "}};
    for (size_t i = 0; i < COUNT(samples); i++)
        pen_badge(pen, samples[i].colour, samples[i].name);
    pen_line(pen);
}

static int draw(struct display *display, struct box box)
{
    struct pen pen = pen_in(box_inset(box, DISPLAY_MIN_COLUMNS), display->scroll);
    draw_pattern(&pen);
    pen_line(&pen);
    pen_title(&pen, "Self-test");
    if (display->test.stage == TEST_NOT_RUN)
        pen_wrap(&pen, COLOUR_TEXT,
                 "Enter tests the decoder, the inputs, the archive and the printer.");
    else if (display->test.stage == TEST_RUNNING)
        pen_wrap(&pen, COLOUR_ACCENT, "Running");
    else if (display->test.stage == TEST_PASSED)
        pen_wrap(&pen, COLOUR_GOOD, "Passed");
    else
        pen_wrap(&pen, COLOUR_DANGER, "FAILED");
    if (display->test.report.length > 0)
        pen_wrap(&pen, COLOUR_TEXT, buffer_text(&display->test.report));
    return pen.row + display->scroll;
}

static bool take_key(struct display *display, int key)
{
    if (key == PRESS_ENTER && display->test.stage != TEST_RUNNING)
        start(display);
    return key == PRESS_ENTER;
}

const struct page test_page = {"Test", "Enter run the test|b light|c contrast", draw, take_key};
