/* Wraps random text at every small width. */
#include "render/wrap.h"
#include "base/random.h"
#include "check.h"

static void add_ink(struct buffer *ink, const char *text)
{
    for (; *text; text++)
        if (!strchr(" \n~", *text))
            buffer_add(ink, text, 1);
}

static void check_wrapping(const char *text, size_t width)
{
    struct buffer lines = {0}, before = {0}, after = {0};
    wrap_text(text, width, &lines);
    add_ink(&before, text);
    add_ink(&after, buffer_text(&lines));
    CHECK_TEXT(buffer_text(&after), buffer_text(&before));
    CHECK(lines.length > 0 && lines.bytes[lines.length - 1] == '\n');
    for (char *rest = lines.bytes, *line; (line = strsep(&rest, "\n"));)
        CHECK(wrap_columns(line) <= width);
    buffer_free(&lines);
    buffer_free(&before);
    buffer_free(&after);
}

int main(void)
{
    static const char *const pieces[] = {"A",  "BCD", "EFGHIJK", " ",     "  ",
                                         "\n", "Ж",   "海",      "\u0301"};
    struct random random = {1};
    CHECK(wrap_columns("A海Ж\u0301") == 4);
    for (size_t trial = 0; trial < 5000; trial++) {
        struct buffer text = {0};
        for (int i = 0; i < 30; i++)
            buffer_add_text(&text, pieces[random_below(&random, COUNT(pieces))]);
        check_wrapping(buffer_text(&text), WRAP_MIN_WIDTH + trial % 20);
        buffer_free(&text);
    }
    return 0;
}
