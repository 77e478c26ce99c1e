/* Sends invented Chinese with a letter lost, gained or starred, and reads it again. */
#include "charset/chinese.h"
#include "base/random.h"
#include "base/utf8.h"
#include "charset/chinese_send.h"
#include "check.h"

enum { TRIALS = 600 };

static void invent(struct random *random, struct buffer *text)
{
    static const char *const words[] = {"灯浮", "熄灭", "沉船", "附近", "水域", "施工",
                                        "各轮", "注意", "大风", "警报", "东北", "测量",
                                        "半径", "礁石", "岛",   "港"};
    for (int i = 0; i < 16; i++) {
        if (random_below(random, 5) == 0)
            buffer_printf(text, "(%02u-%02uN)", random_below(random, 90), random_below(random, 60));
        buffer_add_text(text, words[random_below(random, COUNT(words))]);
    }
}

static void damage(struct random *random, int kind, const char *letters, struct buffer *copy)
{
    size_t at = random_below(random, (unsigned)strlen(letters));
    const char *const insertions[] = {"", "*", (char[]){(char)('A' + random_below(random, 26)), 0},
                                      "*"};
    buffer_printf(copy, "%.*s%s%s", (int)at, letters, insertions[kind], letters + at + (kind < 2));
}

/* Whether all before the first star and after the last is right, and nothing is gone unmarked. */
static bool is_honest(const char *read, const char *sent)
{
    const char *first = strchr(read, '*'), *last = strrchr(read, '*');
    if (!first)
        return strcmp(read, sent) == 0;
    size_t tail = strlen(last + 1);
    return strncmp(read, sent, (size_t)(first - read)) == 0 &&
           strcmp(last + 1, sent + strlen(sent) - tail) == 0;
}

int main(void)
{
    struct random random = {1};
    size_t dishonest = 0, stars = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        struct buffer sent = {0}, letters = {0}, copy = {0}, read = {0}, sure = {0};
        invent(&random, &sent);
        CHECK(chinese_send_line(sent.bytes, sent.length, &letters) == 0);
        CHECK(chinese_read(letters.bytes, NULL, &read, &sure));
        CHECK_TEXT(read.bytes, sent.bytes);
        buffer_free(&read);
        buffer_free(&sure);

        damage(&random, trial % 4, letters.bytes, &copy);
        CHECK(chinese_read(copy.bytes, NULL, &read, &sure));
        CHECK(sure.length == utf8_length(read.bytes) && strchr(read.bytes, '*'));
        dishonest += !is_honest(read.bytes, sent.bytes);
        for (const char *at = read.bytes; *at; at++)
            stars += *at == '*';
        struct buffer *const all[] = {&sent, &letters, &copy, &read, &sure};
        for (size_t i = 0; i < COUNT(all); i++)
            buffer_free(all[i]);
    }
    printf("%d faults: %zu stars, %zu texts with an unmarked error\n", TRIALS, stars, dishonest);
    CHECK(dishonest <= TRIALS / 100 && stars <= 2 * (size_t)TRIALS);
    return 0;
}
