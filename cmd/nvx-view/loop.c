#include "loop.h"

#include "banner.h"
#include "cli/clock.h"
#include "cli/error.h"
#include "config/choices.h"
#include "db/settings.h"
#include "db/ship.h"
#include "print_job.h"
#include "sar_page.h"
#include "screen.h"
#include "status_bars.h"
#include "test_page.h"

#include <curses.h>
#include <string.h>

static const double POLL_INTERVAL_S = 0.2, REFRESH_INTERVAL_S = 2, DB_TIMEOUT_S = 2;
static const double SIDE_PANEL_LIVE_S = 600;
/* For this long after a key, a new message does not interrupt the reader. */
static const double READING_S = 30;
static const double TYPING_S = 1.5;

static const char LIGHT_SETTING[] = "view.light", CONTRAST_SETTING[] = "view.contrast";

static int saved_choice(struct state *state, const char *setting, const char *const *names,
                        int choice)
{
    json_t *saved = settings_get(state, setting);
    for (int i = 0; names[i] && json_is_string(saved); i++)
        if (strcmp(json_string_value(saved), names[i]) == 0)
            choice = i;
    json_decref(saved);
    return choice;
}

static void cycle_colours(struct display *display, bool of_light)
{
    if (of_light)
        display->light = (display->light + 1) % LIGHTS;
    else
        display->contrast = (display->contrast + 1) % CONTRASTS;
    const char *name =
        of_light ? palette_lights[display->light] : palette_contrasts[display->contrast];
    palette_set(display->light, display->contrast);
    display_notice(display, "%s: %s", of_light ? "Light" : "Contrast", name);
    json_t *value = json_string(name);
    settings_set(display->state, of_light ? LIGHT_SETTING : CONTRAST_SETTING, value);
    json_decref(value);
}

static const char *take_second_frequency(struct display *display, const char *typed)
{
    static const double khz[] = {490, 4209.5, 486, 424};
    size_t choice = (size_t)(*typed - '1');
    if (choice >= COUNT(khz))
        return "Press 1 to 4, or Esc.";
    if (display_saved(display, ship_set_second_khz(display->state, khz[choice])))
        display_notice(display, "The second receiver will tune to %.10g kHz.", khz[choice]);
    return NULL;
}

static void take_common_key(struct display *display, int key)
{
    if (key >= '1' && key < '1' + PAGE_HELP)
        display_show_page(display, (enum page_name)(key - '1'));
    else if (key == PRESS_TAB)
        display_show_page(display,
                          display->page + 1 < PAGE_HELP ? display->page + 1 : PAGE_MESSAGES);
    else if (key == '?' || key == 'h')
        display_show_page(display, display->page == PAGE_HELP ? display->home : PAGE_HELP);
    else if (key == PRESS_ESCAPE)
        display_show_page(display, display->home);
    else if (key == 'r')
        display_ask(display, (struct prompt){"Second receiver:\n1  490 kHz\n2  4209.5 kHz\n"
                                             "3  486 kHz\n4  424 kHz",
                                             .one_key = true, .take = take_second_frequency});
}

static void take_command(struct display *display, int key)
{
    const struct page *page = status_bars_page(display);
    key = key == 'j' ? PRESS_DOWN : key == 'k' ? PRESS_UP : key;
    if (key == 'q')
        display->quit = true;
    else if (key == 'b' || key == 'c')
        cycle_colours(display, key == 'b');
    else if (key == PRESS_ESCAPE && display->print_job.left > 0)
        print_job_stop(display);
    else if ((page->take_key && page->take_key(display, key)) || display_scroll(display, key) ||
             banner_take_key(display, key))
        return;
    else if (sar_page_is_shown(display))
        display_notice(display, "Press a to acknowledge this first.");
    else
        take_common_key(display, key);
}

static void take_key(struct display *display, int key)
{
    display->last_key = clock_monotonic();
    display->notice_ends = 0;
    if (display->prompt.take)
        display_type(display, key);
    else if (display->sar.interrupted_typing)
        display_notice(display, "Stop typing, and read this.");
    else
        take_command(display, key);
}

/*
 * The rest of a word that was being typed must not acknowledge an alert. A pause counts only if no
 * key is waiting, since keys queue up while the display is busy.
 */
static int next_key(struct display *display)
{
    bool paused = clock_monotonic() - display->last_key > TYPING_S;
    int key = screen_key(0);
    if (key != PRESS_NONE)
        return key;
    display->sar.interrupted_typing &= !paused;
    return screen_key(display->print_job.left > 0 ? 0 : POLL_INTERVAL_S);
}

static bool shows_spectrum(const struct display *display)
{
    return display->page == PAGE_TUNING ||
           (display->page == PAGE_MESSAGES && display->messages.has_side_panel &&
            clock_monotonic() - fmax(display->last_key, display->opened) < SIDE_PANEL_LIVE_S);
}

/* A key that was pressed before an alert appeared must not acknowledge it. */
static void interrupt(struct display *display)
{
    screen_drop_keys();
    display->sar.interrupted_typing |= display->prompt.take != NULL;
    if (display->sar.interrupted_typing)
        display->last_key = clock_monotonic();
    display->prompt.take = NULL;
    display->notice_ends = 0;
    beep();
}

static void read_state(struct display *display)
{
    size_t faults = banner_count_faults(display);
    monitor_refresh(&display->monitor, shows_spectrum(display));
    if (!inbox_refresh(&display->inbox, &display->monitor))
        monitor_note_failure(&display->monitor);
    if (sar_page_refresh(display))
        interrupt(display);
    else if (banner_count_faults(display) > faults && choices_faults_are_audible(display->state))
        beep();
}

static void show_arrival(struct display *display)
{
    const struct inbox *inbox = &display->inbox;
    bool at_newest = display->page == PAGE_MESSAGES && inbox->scroll == 0 &&
                     !display->prompt.take && !inbox_is_searching(inbox) &&
                     !display->messages.browsing;
    bool idle = clock_monotonic() - display->last_key > READING_S && display->home == PAGE_MESSAGES;
    if (sar_page_is_shown(display) || !(at_newest || idle) || !inbox_has_arrival(&display->inbox))
        return;
    inbox_show_arrival(&display->inbox);
    display_show_page(display, PAGE_MESSAGES);
    display->prompt.take = NULL;
    display->messages.browsing = false;
    if (display->messages.only_list)
        display->messages.list_toggled = false;
}

static void run(struct display *display)
{
    double next_read = 0;
    for (int key = PRESS_NONE; key != PRESS_GONE && !display->quit;) {
        bool stale = key != PRESS_NONE || display->print_job.left > 0;
        print_job_step(display);
        stale |= test_page_follow(display);
        /* A failing database is retried only at the refresh interval. */
        stale |= (!*display->monitor.db_error && state_changed(display->state)) ||
                 clock_monotonic() >= next_read;
        if (stale) {
            read_state(display);
            show_arrival(display);
            status_bars_draw(display);
            next_read = clock_monotonic() + REFRESH_INTERVAL_S;
        }
        key = next_key(display);
        if (key != PRESS_NONE && key < PRESS_OTHER)
            take_key(display, key);
    }
}

void loop_run(const struct loop_options *options)
{
    screen_open();
    struct state *state = state_resolve(&options->state, STATE_ALWAYS);
    state_set_timeout(state, DB_TIMEOUT_S);
    struct display display = {.state = state,
                              .page = options->page,
                              .home = options->page,

                              .opened = clock_monotonic(),
                              .last_key = -INFINITY};
    display.light = options->light != LOOP_AS_SAVED
                        ? options->light
                        : saved_choice(state, LIGHT_SETTING, palette_lights, LIGHT_DUSK);
    display.contrast =
        options->contrast != LOOP_AS_SAVED
            ? options->contrast
            : saved_choice(state, CONTRAST_SETTING, palette_contrasts, CONTRAST_NORMAL);
    palette_set(display.light, display.contrast);
    monitor_open(&display.monitor, state);
    inbox_open(&display.inbox, state);
    run(&display);

    test_page_close(&display);
    if (display.print_job.left > 0)
        cli_note("%zu messages were not yet queued for the printer", display.print_job.left);
    print_job_stop(&display);
    inbox_close(&display.inbox);
    monitor_close(&display.monitor);
    json_decref(display.sar.items);
    state_close(state);
}
