#include "base/ini.h"

#include "base/util.h"

#include <ctype.h>
#include <string.h>

/* Text that was pasted from a web page or a word processor has no-break spaces and curly quotes. */
static const char *const BLANKS[] = {" ", "\t", "\xC2\xA0"};
static const char *const QUOTES[][2] = {
    {"\"", "\""}, {"'", "'"}, {"\xE2\x80\x9C", "\xE2\x80\x9D"}, {"\xE2\x80\x98", "\xE2\x80\x99"}};

static size_t blank_at(const char *text)
{
    for (size_t i = 0; i < COUNT(BLANKS); i++)
        if (strncmp(text, BLANKS[i], strlen(BLANKS[i])) == 0)
            return strlen(BLANKS[i]);
    return 0;
}

static char *skip_blanks(char *text)
{
    while (blank_at(text))
        text += blank_at(text);
    return text;
}

static char *trim(char *text)
{
    char *start = skip_blanks(text), *end = start;
    for (char *at = start; *at; at = skip_blanks(at))
        end = ++at;
    *end = '\0';
    return start;
}

static bool holds_nothing(char *text)
{
    return strchr("#;", *skip_blanks(text)) != NULL;
}

static char *take_line(struct ini *ini)
{
    char *line = ini->rest, *end = line + strcspn(line, "\r\n");
    size_t ending = strncmp(end, "\r\r\n", 3) == 0 ? 3 : strncmp(end, "\r\n", 2) == 0 ? 2 : !!*end;
    ini->rest = end + ending;
    ini->line++;
    *end = '\0';
    return trim(line);
}

static void read_section(char *line, struct ini_entry *entry)
{
    char *close = strchr(line, ']');
    if (!close || !holds_nothing(close + 1))
        return;
    *close = '\0';
    char *end = entry->key = trim(line + 1);
    while (*end && !blank_at(end))
        end++;
    entry->value = skip_blanks(end);
    *end = '\0';
    entry->kind = INI_SECTION;
}

static void read_setting(char *line, struct ini_entry *entry)
{
    char *sign = strchr(line, '=');
    if (!sign || sign == line)
        return;
    *sign = '\0';
    entry->key = trim(line);
    entry->value = trim(sign + 1);
    entry->kind = INI_SETTING;
}

bool ini_next(struct ini *ini, struct ini_entry *entry)
{
    while (*ini->rest) {
        char *line = take_line(ini);
        if (holds_nothing(line))
            continue;
        *entry = (struct ini_entry){INI_INVALID, ini->line, line + strlen(line), line};
        if (*line == '[')
            read_section(line, entry);
        else
            read_setting(line, entry);
        for (char *at = entry->key; *at; at++)
            *at = (char)(*at == '_' ? '-' : tolower((unsigned char)*at));
        return true;
    }
    return false;
}

char *ini_unquote(char *value)
{
    for (size_t i = 0; i < COUNT(QUOTES); i++) {
        size_t width = strlen(QUOTES[i][0]);
        char *close =
            strncmp(value, QUOTES[i][0], width) ? NULL : strstr(value + width, QUOTES[i][1]);
        if (close && holds_nothing(close + width)) {
            *close = '\0';
            return value + width;
        }
    }
    for (char *at = value; *at; at++)
        if ((*at == '#' && at == value) || (blank_at(at) && strchr("#;", at[blank_at(at)]))) {
            *at = '\0';
            break;
        }
    return trim(value);
}
