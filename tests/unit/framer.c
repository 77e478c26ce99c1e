/* Frames a broadcast with characters starred at random. Each message is of one letter. */
#include "frame/framer.h"
#include "base/random.h"
#include "check.h"
#include "message/error_burst.h"

enum { MESSAGES = 5000, WORDS = 6 };

static const char letters[] = "ABDEFGHJKL";

struct count {
    size_t sent, kept, messages, mixed;
};

static size_t count_letters(const char *text, const char *set)
{
    size_t count = 0;
    for (; *text; text++)
        count += strchr(set, *text) != NULL;
    return count;
}

static void take(json_t *record, void *context)
{
    struct count *count = context;
    const char *text = record_text(record, "text", "");
    count->kept += count_letters(text, letters);
    if (!record_is(record, "message"))
        return;
    char own[] = {letters[(int)record_number(record, "serial", 0) % 10], '\0'};
    count->messages++;
    count->mixed += count_letters(text, letters) != count_letters(text, own);
}

static struct count broadcast(unsigned per_cent, bool phasing)
{
    struct count count = {0};
    struct random random = {per_cent};
    struct framer *framer = framer_create(false, take, &count);
    for (int i = 0; i < MESSAGES; i++) {
        struct buffer text = {0};
        buffer_printf(&text, "\nZCZC XV%02d\n", i % 100);
        for (int k = 0; k < 5 * WORDS; k++)
            buffer_add_char(&text, k % 5 == 4 ? ' ' : (uint32_t)letters[i % 10]);
        buffer_add_text(&text, "\nNNNN\n\n");
        for (size_t k = 0; k < text.length; k++)
            if (random_below(&random, 100) < per_cent)
                text.bytes[k] = '*';
        count.sent += count_letters(text.bytes, letters);
        struct input_text input_text = input_text_plain(text.bytes, 518, 0);
        input_text.end = phasing || i == MESSAGES - 1 ? "phasing" : NULL;
        framer_add(framer, &input_text);
        buffer_free(&text);
    }
    framer_destroy(framer);
    return count;
}

static void check_broadcast(unsigned per_cent, bool phasing, size_t least, size_t most_mixed)
{
    struct count count = broadcast(per_cent, phasing);
    printf("%u %%: %zu messages, %zu mixed\n", per_cent, count.messages, count.mixed);
    CHECK(count.kept == count.sent);
    CHECK(count.messages >= least);
    CHECK(count.mixed <= most_mixed);
}

static size_t worst_by_trial(const char *text)
{
    size_t worst = 0;
    for (size_t from = 0; text[from]; from++) {
        size_t stars = 0;
        for (size_t length = 1; text[from] == '*' && text[from + length - 1]; length++)
            if (text[from + length - 1] == '*' && 100 * ++stars > 33 * length)
                worst = MAX(worst, length);
    }
    return worst;
}

static void check_stretches(void)
{
    struct random random = {1};
    for (unsigned trial = 0; trial < 500; trial++) {
        char text[120] = "";
        for (size_t i = 0; i < sizeof text - 1; i++)
            text[i] = random_below(&random, 100) < trial % 50 ? '*' : 'A';
        CHECK(error_burst_worst(text, '*').length == worst_by_trial(text));
    }
}

int main(void)
{
    /* B1B2B3B4 itself survives with a chance of 0.9^4 = 66 %, and 0.7^4 = 24 %. */
    check_broadcast(0, false, MESSAGES, 0);
    check_broadcast(10, true, MESSAGES * 63 / 100, 0);
    check_broadcast(30, true, MESSAGES * 21 / 100, 0);
    /* A log shows no phasing, so NNNN and the next header can be lost together. */
    check_broadcast(10, false, MESSAGES * 63 / 100, MESSAGES / 1000);
    check_stretches();
    return 0;
}
