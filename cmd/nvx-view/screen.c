#include "screen.h"

#include "base/utf8.h"
#include "cli/error.h"
#include "render/wrap.h"

#include <curses.h>
#include <fcntl.h>
#include <iconv.h>
#include <langinfo.h>
#include <locale.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <wchar.h>

static SCREEN *terminal;
static bool in_utf8;
static bool on_console; /* whose font lacks most signs */
static int stderr_pipe = -1, saved_stderr = -1;
static volatile sig_atomic_t asked_to_end;

static void ask_to_end(int signal_number)
{
    (void)signal_number;
    asked_to_end = true;
}

/* Errors would overwrite the display, so they wait in a pipe. What does not fit is lost. */
static void buffer_stderr(void)
{
    int ends[2];
    if (!isatty(STDERR_FILENO) || pipe2(ends, O_CLOEXEC | O_NONBLOCK) != 0)
        return;
    stderr_pipe = ends[0];
    saved_stderr = fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 3);
    dup2(ends[1], STDERR_FILENO);
    close(ends[1]);
}

static void restore_terminal(void)
{
    endwin();
    delscreen(terminal);
    if (stderr_pipe < 0)
        return;
    dup2(saved_stderr, STDERR_FILENO);
    char bytes[BUFSIZ];
    for (ssize_t count; (count = read(stderr_pipe, bytes, sizeof bytes)) > 0;)
        fwrite(bytes, 1, (size_t)count, stderr);
}

void screen_open(void)
{
    if (!isatty(STDIN_FILENO) || !isatty(STDOUT_FILENO))
        cli_fail("needs a terminal; for a pipe or a file, try 'nvx-store list | nvx-print'");
    setlocale(LC_CTYPE, "");
    const char *type = getenv("TERM");
    in_utf8 = strcmp(nl_langinfo(CODESET), "UTF-8") == 0;
    on_console = type && strcmp(type, "linux") == 0;

    static const int endings[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM};
    for (size_t i = 0; i < COUNT(endings); i++)
        sigaction(endings[i], &(struct sigaction){.sa_handler = ask_to_end}, NULL);
    terminal = newterm(NULL, stdout, stdin);
    if (!terminal)
        cli_fail("the terminal type '%s' is not known: set TERM", type ? type : "");
    atexit(restore_terminal);
    if (!tigetstr("cup"))
        cli_fail("the terminal type '%s' cannot move its cursor: set TERM", type ? type : "");
    buffer_stderr();
    /* Until it has once been left and resumed, ncurses writes each frame a line at a time. */
    endwin();
    refresh();
    /* Raw, since Ctrl-S or Ctrl-Z would leave a display that shows no warning. */
    raw();
    noecho();
    keypad(stdscr, TRUE);
    nodelay(stdscr, TRUE);
    set_escdelay(50);
    curs_set(0);
}

static int name_function_key(wint_t key)
{
    static const int names[][2] = {
        {KEY_UP, PRESS_UP},           {KEY_DOWN, PRESS_DOWN},     {KEY_LEFT, PRESS_LEFT},
        {KEY_RIGHT, PRESS_RIGHT},     {KEY_PPAGE, PRESS_PAGE_UP}, {KEY_NPAGE, PRESS_PAGE_DOWN},
        {KEY_HOME, PRESS_HOME},       {KEY_END, PRESS_END},       {KEY_ENTER, PRESS_ENTER},
        {KEY_BACKSPACE, PRESS_ERASE},
    };
    for (size_t i = 0; i < COUNT(names); i++)
        if (names[i][0] == (int)key)
            return names[i][1];
    return PRESS_OTHER;
}

static int waiting_key(void)
{
    enum { INTERRUPT = 0x03, REDRAW = 0x0C };
    wint_t key;
    int kind = get_wch(&key);
    if (kind == ERR)
        return PRESS_NONE;
    if (kind == KEY_CODE_YES)
        return name_function_key(key);
    if (key == REDRAW)
        clearok(curscr, TRUE);
    return key == INTERRUPT ? PRESS_GONE
           : key == '\r'    ? PRESS_ENTER
           : key == '\b'    ? PRESS_ERASE
                            : (int)key;
}

int screen_key(double seconds)
{
    int key = waiting_key();
    if (key == PRESS_NONE && !asked_to_end) {
        struct pollfd input = {STDIN_FILENO, POLLIN, 0};
        poll(&input, 1, (int)(seconds * 1000));
        asked_to_end |= (input.revents & (POLLHUP | POLLERR | POLLNVAL)) != 0;
        key = waiting_key();
    }
    return asked_to_end ? PRESS_GONE : key;
}

void screen_drop_keys(void)
{
    flushinp();
}

static bool can_show(uint32_t character)
{
    return character < 0x7F ||
           (in_utf8 && wcwidth((wchar_t)character) == wrap_character_columns(character));
}

static void add_in_latin(const char *bytes, size_t length, struct buffer *adapted)
{
    char latin[16], *from = (char *)bytes, *to = latin;
    size_t room = sizeof latin;
    iconv_t converter = iconv_open("ASCII//TRANSLIT", "UTF-8");
    if (converter != (iconv_t)-1) {
        iconv(converter, &from, &length, &to, &room);
        iconv_close(converter);
    }
    if (to == latin)
        *to++ = '?';
    buffer_add(adapted, latin, (size_t)(to - latin));
}

bool screen_adapt(const char *text, struct buffer *adapted)
{
    bool unchanged = true;
    for (const char *start = text; *text; start = text) {
        uint32_t character = utf8_next(&text);
        if (can_show(character) || utf8_is_control(character)) {
            buffer_add_char(adapted, character);
        } else {
            add_in_latin(start, (size_t)(text - start), adapted);
            unchanged = false;
        }
    }
    return unchanged;
}

static uint32_t ascii_substitute(uint32_t character)
{
    static const wchar_t signs[] = L"●○◆▲▼▌─━│·…°▁▂▃▄▅▆▇█░";
    static const char plain[] = "+-#^v>-=|.~ ..::::##.";
    const wchar_t *sign = wcschr(signs, (wchar_t)character);
    return sign && *sign ? (uint32_t)plain[sign - signs] : character;
}

void screen_put(int row, int column, uint32_t character)
{
    if (!in_utf8 || (on_console && !wcschr(L"─│·▲▼", (wchar_t)character)))
        character = ascii_substitute(character);
    wchar_t shown = utf8_is_control(character) ? '*'
                    : can_show(character)      ? (wchar_t)character
                                               : '?';
    mvaddnwstr(row, column, &shown, 1);
}
