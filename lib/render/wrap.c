#include "render/wrap.h"

#include "base/utf8.h"

#include <string.h>

/* wcwidth(3) knows these only in a UTF-8 locale, which a service need not have. */
static const struct {
    uint32_t first, last;
    int columns;
} unusual[] = {
    {0x0300, 0x036F, 0}, {0x0483, 0x0489, 0},   {0x1100, 0x115F, 2},   {0x1AB0, 0x1AFF, 0},
    {0x1DC0, 0x1DFF, 0}, {0x200B, 0x200D, 0},   {0x20D0, 0x20FF, 0},   {0x2E80, 0x303E, 2},
    {0x3041, 0x3098, 2}, {0x3099, 0x309A, 0},   {0x309B, 0xA4CF, 2},   {0xAC00, 0xD7A3, 2},
    {0xF900, 0xFAFF, 2}, {0xFE00, 0xFE0F, 0},   {0xFE30, 0xFE6F, 2},   {0xFF01, 0xFF60, 2},
    {0xFFE0, 0xFFE6, 2}, {0x1F300, 0x1FAFF, 2}, {0x20000, 0x3FFFD, 2},
};

int wrap_character_columns(uint32_t character)
{
    for (size_t i = 0; i < COUNT(unusual) && character >= unusual[i].first; i++)
        if (character <= unusual[i].last)
            return unusual[i].columns;
    return 1;
}

size_t wrap_columns(const char *line)
{
    size_t columns = 0;
    for (uint32_t character; (character = utf8_next(&line));)
        columns += (size_t)wrap_character_columns(character);
    return columns;
}

struct page {
    struct buffer *lines;
    size_t width, column;
};

static void put(struct page *page, uint32_t character)
{
    buffer_add_char(page->lines, utf8_is_control(character) ? '*' : character);
    page->column += (size_t)wrap_character_columns(character);
}

static void end_line(struct page *page)
{
    buffer_add_text(page->lines, "\n");
    page->column = 0;
}

/* Scripts with wide characters have no spaces, so each of those is a word. */
static const char *find_word_end(const char *at, size_t *columns)
{
    *columns = 0;
    for (bool wide = false; *at && !strchr(" \t\r\n", *at);) {
        const char *next = at;
        int more = wrap_character_columns(utf8_next(&next));
        if (more > 0 && *columns > 0 && (wide || more == 2))
            break;
        wide |= more == 2;
        *columns += (size_t)more;
        at = next;
    }
    return at;
}

static void put_word(struct page *page, const char *at, const char *end, size_t columns)
{
    while (at < end) {
        uint32_t character = utf8_next(&at);
        size_t more = (size_t)wrap_character_columns(character);
        if (page->column + columns > page->width && page->column + more >= page->width) {
            put(page, WRAP_MARK);
            end_line(page);
        }
        put(page, character);
        columns -= more;
    }
}

void wrap_text(const char *text, size_t width, struct buffer *lines)
{
    struct page page = {lines, width > 0 ? MAX(width, WRAP_MIN_WIDTH) : SIZE_MAX, 0};
    while (*text) {
        size_t spaces = 0, columns;
        for (; *text && strchr(" \t\r", *text); text++)
            spaces += *text != '\r';
        const char *end = find_word_end(text, &columns);
        if (page.column + spaces + columns > page.width) {
            if (page.column > 0 && end > text)
                end_line(&page);
            spaces = 0;
        }
        while (spaces-- > 0)
            put(&page, ' ');
        put_word(&page, text, end, columns);
        text = end;
        if (*text == '\n' || !*text)
            end_line(&page);
        text += *text == '\n';
    }
}
