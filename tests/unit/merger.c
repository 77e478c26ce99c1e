/* Merges copies with stars, fades and slips, among copies of a text with another figure. */
#include "merge/merger.h"
#include "base/random.h"
#include "check.h"

enum { TRIALS = 60, COPIES = 4, STRAY_TRIALS = 500, STRAY_LENGTH = 60 };

static void invent(struct random *random, struct buffer *text)
{
    static const char *const words[] = {"BUOY", "UNLIT", "WRECK", "CABLE", "KEEP", "CLEAR",
                                        "OF",   "THE",   "BANK",  "GALE",  "LATER"};
    for (int i = 0; i < 40; i++)
        buffer_printf(text, "%s ", words[random_below(random, COUNT(words))]);
    buffer_printf(text, "AT %04u", random_below(random, 2400));
}

/* The last word stays whole. */
static void damage(struct random *random, const char *text, bool slips, struct buffer *copy)
{
    size_t length = strlen(text), fade = random_below(random, (unsigned)length);
    size_t gained = random_below(random, (unsigned)length);
    for (size_t i = 0; i < length; i++) {
        bool open = i + 8 < length;
        if (open && slips && i >= fade && i < fade + 3)
            continue;
        if (open && slips && i == gained)
            buffer_add_text(copy, "*");
        bool starred = open && ((i >= fade && i < fade + 15) || random_below(random, 100) < 15);
        buffer_add(copy, starred ? "*" : text + i, 1);
    }
}

/* Frees the copy. */
static json_t *take(struct merger *merger, struct buffer *copy)
{
    static double received;
    struct message message;
    json_t *record = json_pack("{ssss}", "id", "GA42", "text", buffer_text(copy));
    CHECK(!message_read(&message, record, received++));
    merger_add(merger, &message);
    buffer_free(copy);
    return record;
}

static json_t *merge(struct merger *merger, struct random *random, const char *text, bool slips)
{
    struct buffer copy = {0};
    damage(random, text, slips, &copy);
    return take(merger, &copy);
}

/* Whether what can be read of the copy stands in the text, in that order. */
static bool is_honest(const char *copy, const char *text)
{
    for (; *copy && text; copy++)
        if (*copy != '*' && (text = strchr(text, *copy)))
            text++;
    return text != NULL;
}

static void check_trials(bool slips, int least_mended)
{
    struct random random = {slips};
    int mended = 0, dishonest = 0;
    for (int trial = 0; trial < TRIALS; trial++) {
        struct buffer text = {0};
        struct merger *merger = merger_create();
        invent(&random, &text);
        for (int i = 0; i < 2 * COPIES; i++) {
            text.bytes[text.length - 1] = i % 2 ? '0' : '5';
            json_t *record = merge(merger, &random, text.bytes, slips);
            const char *result = record_text(record, "text", "");
            CHECK(result[strlen(result) - 1] == text.bytes[text.length - 1]);
            CHECK(2 * record_number(record, "copies", 0) <= i + 2);
            dishonest += !is_honest(result, text.bytes);
            mended += i == 2 * COPIES - 1 && record_number(record, "cer", 100) <= CER_SATISFACTORY;
            json_decref(record);
        }
        merger_destroy(merger);
        buffer_free(&text);
    }
    printf("%d of %d mended, %d records dishonest\n", mended, TRIALS, dishonest);
    CHECK(mended >= least_mended && dishonest == 0);
}

/* Each copy gains a star within two characters of one place. */
static void add_stray(struct random *random, const char *text, size_t place, unsigned per_cent,
                      struct buffer *copy)
{
    size_t stray = place + random_below(random, 5);
    for (size_t i = 0; text[i]; i++) {
        buffer_add_text(copy, i == stray ? "*" : "");
        buffer_add(copy, random_below(random, 100) < per_cent ? "*" : text + i, 1);
    }
}

static void check_strays(unsigned per_cent)
{
    struct random random = {per_cent};
    int merged = 0, dishonest = 0;
    for (int trial = 0; trial < STRAY_TRIALS; trial++) {
        struct buffer text = {0};
        struct merger *merger = merger_create();
        invent(&random, &text);
        buffer_truncate(&text, STRAY_LENGTH);
        size_t place = random_below(&random, STRAY_LENGTH - 5);
        for (int i = 0; i < 3; i++) {
            struct buffer copy = {0};
            add_stray(&random, text.bytes, place, per_cent, &copy);
            json_t *record = take(merger, &copy);
            merged += record_number(record, "copies", 0) == 3;
            dishonest += !is_honest(record_text(record, "text", ""), text.bytes);
            json_decref(record);
        }
        merger_destroy(merger);
        buffer_free(&text);
    }
    printf("strays among %u %% stars: %d of %d merged, %d records dishonest\n", per_cent, merged,
           STRAY_TRIALS, dishonest);
    CHECK(merged >= STRAY_TRIALS * 98 / 100 && dishonest == 0);
}

int main(void)
{
    check_trials(false, TRIALS * 98 / 100);
    check_trials(true, TRIALS * 90 / 100);
    check_strays(0);
    check_strays(15);
    return 0;
}
